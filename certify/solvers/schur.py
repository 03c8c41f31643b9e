"""A primal-dual interior-point method that works on the dense Schur complement.

General conic solvers factor a matrix with a row for each Gram entry, and stop near 1e-8. This one
factors a matrix with a row for each constraint, stops as soon as the margin's sign is clear, and
otherwise goes on to about 1e-12, which the recovery of a kernel needs.

With X = Y + t*I it minimises the trace of Y >= 0. It uses the Nesterov-Todd scaling G, for which
Y = G diag(s) G^T and the dual slack is G^-T diag(s) G^-1, and Mehrotra's corrector.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy import linalg

from .spectrahedron import Centre, Floats, Spectrahedron, pack, triangle

_RANK_TOLERANCE = 1e-11
_EMPTY = -2e-8
_FINAL_GAP = 1e-12
_ITERATIONS = 60


def centre(problem: Spectrahedron, seconds: float) -> Centre | None:
    deadline = time.monotonic() + seconds
    normals = _orthonormal_rows(problem)
    identity, order = problem.identity(), sum(problem.sizes)
    tilt = identity @ normals
    start = identity - normals @ tilt
    if start @ identity < 1e-12 * order:
        return None
    start *= order / (start @ identity)
    least = min(np.linalg.eigvalsh(block)[0] for block in problem.unpack(start))
    if least > 1e-3 or not normals.size:
        return Centre(problem.unpack(start - least * identity), least, 1 - least)
    normals -= np.outer(identity, tilt / order)
    path = _Path(problem.sizes, normals, -tilt, start + (1 - 1.5 * least) * identity)
    best: tuple[Floats, float, float] | None = None
    for _ in range(_ITERATIONS):
        slack = path.primal()
        margin = float(1 - slack @ identity / order)
        error = np.abs(slack @ normals + tilt).max()
        gap = max(path.gap() / order, error)
        if margin + gap < _EMPTY and error < 1e-9:
            return None
        if best is not None and gap > best[2] and error >= gap:
            break
        best = slack, margin, gap
        if gap < max(_FINAL_GAP, margin) or time.monotonic() > deadline:
            break
        try:
            if path.step(careful=gap < 1e-7) < 0.02:
                break
        except np.linalg.LinAlgError:
            break
    return Centre(problem.unpack(best[0]), best[1], best[2]) if best else None


def _orthonormal_rows(problem: Spectrahedron) -> Floats:
    """An orthonormal basis of the constraints, as columns."""
    rows = problem.constraints
    dense = rows if isinstance(rows, np.ndarray) else rows.toarray()
    if not len(dense):
        return np.zeros((dense.shape[1], 0))
    q, r, _ = linalg.qr(dense.T, mode="economic", pivoting=True, check_finite=False)
    basis: Floats = q[:, np.abs(r.diagonal()) > _RANK_TOLERANCE]
    return basis


class _Stack:
    """Blocks padded to one size, so that NumPy treats them in one call."""

    def __init__(self, members: list[tuple[int, int]], normals: Floats, start: Floats) -> None:
        self.size = n = members[0][0]
        self.rows, self.columns, self.weights = triangle(n)
        width = len(self.rows)
        # The packed entries of a smaller block come first in the packing of a larger one.
        lengths = [size * (size + 1) // 2 for size, _ in members]
        self.real = np.concatenate([k * width + np.arange(m) for k, m in enumerate(lengths)])
        self.places = np.concatenate(
            [offset + np.arange(m) for (_, offset), m in zip(members, lengths, strict=True)]
        )
        self.length = len(members) * width
        self.lookup = np.empty((n, n), int)
        self.lookup[self.rows, self.columns] = self.lookup[self.columns, self.rows] = range(width)
        self.eye = np.eye(n)
        padded = np.zeros((self.length, normals.shape[1]))
        padded[self.real] = normals[self.places]
        padded = padded.reshape(len(members), width, -1) / self.weights[:, None]
        self.tensor = padded[:, self.lookup].reshape(len(members), n, -1)
        first = np.tile(self.weights == 1, len(members)).astype(float)
        first[self.real] = start[self.places]
        values, vectors = np.linalg.eigh(self.unpack(first))
        self.spectrum = np.sqrt(values)
        self.scaling = vectors * np.sqrt(self.spectrum)[:, None, :]

    def unpack(self, packed: Floats) -> Floats:
        blocks: Floats = (packed.reshape(-1, len(self.rows)) / self.weights)[:, self.lookup]
        return blocks

    def diagonal(self) -> Floats:
        blocks: Floats = self.spectrum[:, :, None] * self.eye
        return blocks

    def scaled_normals(self) -> Floats:
        transposed = self.scaling.transpose(0, 2, 1)
        half = (transposed @ self.tensor).reshape(len(transposed), self.size, self.size, -1)
        full = (transposed[:, None] @ half)[:, self.rows, self.columns]
        full *= self.weights[:, None]
        scaled: Floats = full.reshape(self.length, -1)
        return scaled

    def relative_spectrum(self, direction: Floats) -> Floats:
        root = self.spectrum**-0.5
        values: Floats = np.linalg.eigvalsh(direction * root[:, :, None] * root[:, None, :])
        return values

    def move(self, primal: Floats, dual: Floats) -> None:
        here = self.diagonal()
        root = np.linalg.cholesky(here + primal)
        values, vectors = np.linalg.eigh(root.transpose(0, 2, 1) @ (here + dual) @ root)
        if values.min() <= 0:
            raise np.linalg.LinAlgError
        self.spectrum = np.sqrt(values)
        self.scaling = self.scaling @ root @ vectors / np.sqrt(self.spectrum)[:, None, :]


class _Path:
    """A point near the central path, feasible on both sides."""

    def __init__(self, sizes: list[int], normals: Floats, target: Floats, start: Floats) -> None:
        offsets = np.cumsum([0, *(n * (n + 1) // 2 for n in sizes)]).tolist()
        groups: list[list[tuple[int, int]]] = []
        waste = 0
        for size, offset in sorted(zip(sizes, offsets, strict=False), reverse=True):
            # Pad a block while the wasted entries cost less than another stack's calls.
            waste += (groups[-1][0][0] ** 2 - size**2) * (20 + len(target)) if groups else 0
            if not groups or waste > 20_000:
                groups.append([])
                waste = 0
            groups[-1].append((size, offset))
        self.stacks = [_Stack(group, normals, start) for group in groups]
        ends = np.cumsum([0, *(stack.length for stack in self.stacks)])
        self.slices = [slice(a, b) for a, b in pairwise(ends)]
        self.order = sum(stack.spectrum.size for stack in self.stacks)
        self.target, self.length = target, len(start)

    def gap(self) -> float:
        return float(sum((stack.spectrum**2).sum() for stack in self.stacks))

    def primal(self) -> Floats:
        packed = np.empty(self.length)
        for s in self.stacks:
            blocks = (s.scaling * s.spectrum[:, None, :]) @ s.scaling.transpose(0, 2, 1)
            packed[s.places] = pack(blocks).ravel()[s.real]
        return packed

    def step(self, careful: bool) -> float:
        """One predictor-corrector step. Returns the shorter of its two lengths."""
        stacks = self.stacks
        normals = np.concatenate([s.scaled_normals() for s in stacks])
        here = np.concatenate([pack(s.diagonal()).ravel() for s in stacks])
        project = _projector(normals, self.target - here @ normals, careful)

        guess = project(-here)
        guesses = [s.unpack(guess[part]) for s, part in zip(stacks, self.slices, strict=True)]
        spectra = [s.relative_spectrum(g) for s, g in zip(stacks, guesses, strict=True)]
        # The predictor's two directions sum to -diag(s), so one spectrum serves both.
        forward = _length(min(values.min() for values in spectra), 1.0)
        backward = _length(-1 - max(values.max() for values in spectra), 1.0)
        reached = (here + forward * guess) @ (here - backward * (here + guess)) / (here @ here)
        shorter = min(forward, backward)
        goal = max(reached, 0.0) ** max(1.0, 3 * shorter**2) * (here @ here) / self.order
        goal = max(goal, 0.02 * (here @ here) / self.order)

        totals = []
        for s, g in zip(stacks, guesses, strict=True):
            diagonal = s.diagonal()
            cross = g @ (diagonal + g)
            wanted = 2 * (goal * s.eye - diagonal**2) + cross + cross.transpose(0, 2, 1)
            totals.append(wanted / (s.spectrum[:, :, None] + s.spectrum[:, None, :]))
        direction = project(np.concatenate([pack(total).ravel() for total in totals]))
        primals = [s.unpack(direction[part]) for s, part in zip(stacks, self.slices, strict=True)]
        duals = [t - p for t, p in zip(totals, primals, strict=True)]
        forward, backward = (
            _length(
                min(s.relative_spectrum(d).min() for s, d in zip(stacks, side, strict=True)),
                0.9 + 0.07 * shorter,
            )
            for side in (primals, duals)
        )
        for s, primal, dual in zip(stacks, primals, duals, strict=True):
            s.move(forward * primal, backward * dual)
        return min(forward, backward)


def _length(least: float, fraction: float) -> float:
    return 1.0 if least > -fraction else -fraction / least


def _projector(normals: Floats, residual: Floats, careful: bool) -> Callable[[Floats], Floats]:
    """The projection onto the directions d with `d @ normals = residual`."""
    if not careful:
        factor, failed = linalg.lapack.dpotrf(normals.T @ normals)
        if not failed:

            def project(v: Floats) -> Floats:
                for _ in range(2):
                    v = v + normals @ linalg.lapack.dpotrs(factor, residual - v @ normals)[0]
                return v

            return project
    # Near the end the Schur complement's condition passes 1e16. Its square root's does not.
    q, r = linalg.qr(normals, mode="economic", check_finite=False)
    offset = linalg.solve_triangular(r, residual, trans="T", check_finite=False)
    return lambda v: v + q @ (offset - v @ q)
