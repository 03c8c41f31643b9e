"""From a solution in floats to short exact values, with every forced equation kept."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np
from flint import fmpq
from scipy import linalg

from ...solvers.spectrahedron import blocks_of, pack, unpack
from ..algebra import Floats, Rational, approximate, content, rational, simplest_near
from .forms import Affine
from .joint import Joint
from .matrices import Point

_HALVINGS = 50
_KEPT = 0.1  # the share of each Gram matrix that a rounding must leave
_SNAPS = (1e-3, 1e-5, 1e-7)
_SIMPLE = 0.02  # denominator² times tolerance, below which a fit is unlikely to be chance


def grids(values: Floats, steps: Floats, space: Affine) -> Iterator[list[Rational]]:
    """Roundings from coarse to fine. `steps` are the changes that matter equally."""
    size, last = max(np.abs(values / steps).max(initial=0), 1e-300), None
    for halving in range(_HALVINGS):
        widths = map(_round_width, steps * size * 2.0**-halving)
        free = [
            w * (rational(x) / w + fmpq(1, 2)).floor() for x, w in zip(values, widths, strict=True)
        ]
        if free != last:
            yield space.completed(last := free)


def _round_width(width: float) -> Rational:
    """The greatest of 1, 2 and 5 times a power of ten that is within the width."""
    power = math.floor(math.log10(width))
    lead = width / 10.0**power
    return fmpq(10) ** power * (5 if lead >= 5 else 2 if lead >= 2 else 1)


def snapped(values: Floats, steps: Floats, space: Affine) -> Iterator[list[Rational]]:
    """Simple rationals that the values are suspiciously near. A boundary has no other hope."""
    size, last = max(np.abs(values / steps).max(initial=0), 1.0), None
    for tolerance in _SNAPS:
        pairs = zip(values, tolerance * size * steps, strict=True)
        free = [simplest_near(x, e) for x, e in pairs]
        worst = max((int(x.q) for k, x in enumerate(free) if k not in space.solved), default=1)
        if free != last and worst**2 * tolerance < _SIMPLE:
            yield space.completed(last := free)


def steps_of(joint: Joint) -> Floats:
    steps = np.ones(joint.setting.count)
    steps[joint.matrices.unknowns] = joint.matrices.steps
    return steps


def roundings(joint: Joint, point: Point) -> Iterator[list[Rational]]:
    """The coarsest values that should leave the Gram matrices positive definite, and finer ones."""
    if point.margin <= 0:
        yield from snapped(point.values, steps_of(joint), joint.space)
        return
    fits, wait = _fit(joint, point), 0
    for values in grids(point.values, steps_of(joint), joint.space):
        wait -= 1
        if wait < 0 and fits(np.array(list(map(approximate, values)))):
            scale = content(values) if joint.is_homogeneous and not joint.setting.cost else 1
            yield [value / scale for value in values]
            wait = 4


def _fit(joint: Joint, point: Point) -> Callable[[Floats], bool]:
    """Whether the least change to the Gram matrices, measured against them, leaves enough."""
    m, grams, start = joint.matrices, iter(point.grams), 0
    moved = m.free[:, len(m.ideal_norms) :]
    responses = []
    for identity, (gram, ideal) in zip(joint.identities, m.pieces, strict=True):
        rows, start = slice(start, start + gram.shape[0]), start + gram.shape[0]
        if not identity.blocks:
            continue
        dense, parts, offset = gram.toarray(), [], 0
        sizes = [len(block.basis) for block in identity.blocks]
        for size in sizes:
            values, vectors = np.linalg.eigh(next(grams))
            root, length = vectors * np.abs(values) ** 0.5, size * (size + 1) // 2
            own = dense[:, offset : offset + length]
            met, part = own.any(axis=1), np.zeros_like(own)
            part[met] = pack(root.T @ unpack(own[met], size) @ root)
            parts.append(part)
            offset += length
        scaled, wanted = np.hstack(parts), -moved[rows].toarray()
        if ideal.shape[1]:
            beside = linalg.null_space(ideal.toarray().T).T
            scaled, wanted = beside @ scaled, beside @ wanted
        if len(scaled) and wanted.size:
            responses.append((sizes, linalg.lstsq(scaled, wanted, 1e-13, lapack_driver="gelsy")[0]))

    def fits(values: Floats) -> bool:
        change = (values - point.values)[m.unknowns] * point.weight / m.steps
        for sizes, response in responses:
            for block in blocks_of(response @ change, sizes):
                if np.linalg.eigvalsh(block)[0] < _KEPT - 1:
                    return False
        return True

    return fits
