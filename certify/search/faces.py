"""Facial reduction: shrink the blocks until some Gram matrices are positive definite.

A sharp inequality has no positive definite certificate, and a singular one does not survive
rounding. The vectors in the kernel come from the system's zeros, or from a numerical solution.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import fmpz_mat
from scipy import linalg

from ..algebra import Floats
from ..hunt.points import Point
from ..solvers.spectrahedron import Centre
from .exact import integer_kernel
from .gram import Block


def through_zeros(blocks: Sequence[Block], zeros: Sequence[Point]) -> list[Block]:
    """Every term vanishes at a zero, so its square does wherever its product does not."""
    vectors: dict[object, list[list[int]]] = {}
    found = []
    for block in blocks:
        family = block.table.family
        if family not in vectors:
            vectors[family] = [
                row
                for zero in zeros
                if all(zero.sign(image.polynomial) for image in family.product)
                for row in zero.vanishing_conditions(family.basis)
            ]
        rows = vectors[family]
        found.append(
            block.restricted(integer_kernel(fmpz_mat(rows) * block.span)) if rows else block
        )
    return [block for block in found if block.size]


def through_kernel(blocks: Sequence[Block], centre: Centre) -> list[Block] | None:
    """The face that a singular solution lies in, or None if no part of it looks rational."""
    found, changed = [], False
    for block, slack in zip(blocks, centre.slack, strict=True):
        span = _range(slack, block.shifts - block.shifts.min(), max(centre.gap, abs(centre.margin)))
        changed |= span is not None
        found.append(block if span is None else block.restricted(span))
    return [block for block in found if block.size] if changed else None


def _range(gram: Floats, shifts: Floats, gap: float) -> fmpz_mat | None:
    values, vectors = np.linalg.eigh(gram)
    values = np.append(np.maximum(values, gap), 1.0)
    jumps = values[1:] / values[:-1]
    # An eigenvalue on its way to zero is about the gap, or its square root after two steps.
    suspect = (values[:-1] < min(30 * gap**0.5, 1e-3)) & (jumps > 30)
    for k in sorted(np.flatnonzero(suspect).tolist(), key=lambda k: -jumps[k])[:3]:
        if k + 1 == len(gram):
            return fmpz_mat(len(gram), 0)
        noise = 1 / jumps[k]
        kernel = rational_rows(vectors[:, : k + 1].T * 2.0**shifts, noise)
        if kernel:
            return integer_kernel(fmpz_mat(kernel))
    return None


def rational_rows(rows: Floats, noise: float) -> list[list[int]]:
    """Integer vectors in the span of the rows, as many as can be recognised."""
    pivots = linalg.qr(rows, mode="r", pivoting=True, check_finite=False)[1][: len(rows)]
    echelon = np.linalg.solve(rows[:, pivots], rows)
    best: list[list[int]] = []
    tolerance = max(noise, 1e-11)
    while tolerance < min(30 * noise**0.5, 2e-2) and len(best) < len(rows):
        found = [vector for row in echelon if (vector := _whole(row, tolerance))]
        best = max(best, found, key=len)
        tolerance *= 8
    return best


def _whole(row: Floats, tolerance: float) -> list[int]:
    """The integer multiple of the row, unless a fit that good could be chance."""
    multiple = 1
    while multiple * tolerance < 0.05:
        scaled = multiple * row
        misfit = np.abs(scaled - np.round(scaled))
        worst = int(misfit.argmax())
        if misfit[worst] <= multiple * tolerance:
            parts = np.sort(np.abs(row - np.round(row)))
            distinct = int((np.diff(parts) > 4 * tolerance).sum())
            if distinct and multiple * (2 * multiple * tolerance) ** distinct > 0.01:
                return []
            whole: list[int] = np.round(scaled).astype(int).tolist()
            return whole
        multiple *= _denominator(float(scaled[worst]), multiple * tolerance)
    return []


def _denominator(x: float, tolerance: float) -> int:
    """The denominator of the first convergent within the tolerance."""
    rest, (p, q), (r, s) = Fraction(x), (1, 0), (0, 1)
    while True:
        whole = rest.numerator // rest.denominator
        (p, q), (r, s) = (whole * p + r, whole * q + s), (p, q)
        if abs(x - p / q) <= tolerance:
            return q
        rest = 1 / (rest - whole)
