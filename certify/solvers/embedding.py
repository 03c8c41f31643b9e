"""A dense interior-point method on the homogeneous self-dual embedding of a `Conic` program.

It solves A x = τ b, Aᵀy + s = τ c and bᵀy − cᵀx = κ with x, s in the cone and τ, κ ≥ 0 (Ye, Todd
and Mizuno 1994). So it needs no feasible start, tells an empty program by τ → 0, and ends in the
relative interior of the optimal face. Steps use the Nesterov-Todd scaling and Mehrotra's corrector.
Projections go by QR, which reaches about 1e-12 where the normal equations stop near 1e-8.
"""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable

import numpy as np
from scipy import linalg

from .conic import Conic, Outcome
from .spectrahedron import Floats, pack, unpack

_RANK_TOLERANCE = 1e-11
_FINAL_ERROR = 1e-12
_ROUGH = 1e-6  # the greatest error at which a solve may end
_RAY_ERROR = 1e-9  # of a direction that shows one side to be empty
_ITERATIONS = 80
_PATIENCE = 5  # steps without a smaller error, once that is small
_TO_BOUNDARY = 0.95


def by_embedding(problem: Conic, seconds: float) -> Outcome:
    """Project the free variables and the dependent rows away, solve, and put them back."""
    dense, n = problem.matrix.toarray(), problem.packed
    inverse, beside = _inverse(dense[:, n:])
    shift = problem.cost[n:] @ inverse
    drift = np.abs(shift @ dense[:, n:] - problem.cost[n:]).max(initial=0)
    rows = beside.T @ dense[:, :n]
    left, values, right = linalg.svd(rows, full_matrices=False, lapack_driver="gesvd")
    kept = values > _RANK_TOLERANCE * max(values.max(initial=0), 1)
    wanted, left = beside.T @ problem.target, left[:, kept]
    if np.abs(wanted - left @ (wanted @ left)).max(initial=0) > 1e-8 * (1 + linalg.norm(wanted)):
        return "infeasible"
    normals, target = right[kept], wanted @ left / values[kept]
    cost = problem.cost[:n] - shift @ dense[:, :n]
    part = normals @ cost
    cost = cost - part @ normals
    size, price = (float(linalg.norm(v)) or 1.0 for v in (target, cost))
    offset = (shift @ problem.target + part @ target) / (size * price)
    embedding = _Embedding(problem.sizes, normals, target / size, cost / price)
    found = embedding.run(seconds, lambda value: min(problem.rough * abs(value + offset), _ROUGH))
    if isinstance(found, str):
        return "infeasible" if found == "infeasible" else "unbounded"
    if drift > 1e-8 * linalg.norm(problem.cost):
        return "unbounded"
    x, y = found[0] * size, found[1] * price + part
    z = np.concatenate([x, inverse @ (problem.target - dense[:, :n] @ x)])
    return problem.solution(z, shift + beside @ (left @ (y / values[kept]))) or "failed"


def _inverse(columns: Floats) -> tuple[Floats, Floats]:
    """The pseudo-inverse, and an orthonormal basis of what is orthogonal to the columns."""
    if not columns.size:
        return columns.T, np.eye(len(columns))
    left, values, right = linalg.svd(columns, lapack_driver="gesvd")
    rank = int((values > _RANK_TOLERANCE * values.max()).sum())
    return right[:rank].T / values[:rank] @ left[:, :rank].T, left[:, rank:]


class _Blocks:
    """The blocks of one size, as X = G diag(λ) Gᵀ and S = G⁻ᵀ diag(λ) G⁻¹."""

    def __init__(self, size: int, offsets: list[int], data: Floats) -> None:
        self.places = np.add.outer(offsets, np.arange(size * (size + 1) // 2))
        self.eye = np.eye(size)
        self.data = self.unpack(data)
        self.spectrum = np.ones((len(offsets), size))
        self.scaling = np.tile(self.eye, (len(offsets), 1, 1))

    def unpack(self, packed: Floats) -> Floats:
        return unpack(packed[..., self.places], len(self.eye))

    def least(self, direction: Floats) -> float:
        """The least eigenvalue of a direction, relative to the point."""
        root = self.spectrum**-0.5
        return float(np.linalg.eigvalsh(direction * root[:, :, None] * root[:, None, :]).min())

    def move(self, primal: Floats, dual: Floats) -> None:
        here = self.spectrum[:, :, None] * self.eye
        lower, other = np.linalg.cholesky(here + np.array([primal, dual]))
        vectors, self.spectrum, _ = np.linalg.svd(lower.swapaxes(1, 2) @ other)
        self.scaling = self.scaling @ lower @ vectors / np.sqrt(self.spectrum)[:, None, :]


class _Embedding:
    def __init__(self, sizes: list[int], normals: Floats, target: Floats, cost: Floats) -> None:
        offsets, start = defaultdict(list), 0
        for size in sizes:
            offsets[size].append(start)
            start += size * (size + 1) // 2
        data = np.vstack([normals, cost])
        self.groups = [_Blocks(size, places, data) for size, places in offsets.items()]
        self.normals, self.target, self.cost = normals, target, cost
        self.order = sum(sizes) + 1
        self.y, self.tau, self.kappa = np.zeros(len(target)), 1.0, 1.0
        self.shrunk = 1.0  # every step shrinks all residuals by one factor

    def packed(self, blocks: list[Floats]) -> Floats:
        whole = np.empty((*blocks[0].shape[:-3], len(self.cost)))
        for group, block in zip(self.groups, blocks, strict=True):
            whole[..., group.places] = pack(block)
        return whole

    def run(self, seconds: float, enough: Callable[[float], float]) -> tuple[Floats, Floats] | str:
        deadline, least, waited = time.monotonic() + seconds, np.inf, 0
        best = self.cost * 0, self.y
        for _ in range(_ITERATIONS):
            scalings = [(g.scaling, g.spectrum[:, None, :]) for g in self.groups]
            x = self.packed([(g * spectrum) @ g.swapaxes(1, 2) for g, spectrum in scalings])
            primal, dual = float(self.cost @ x), float(self.target @ self.y)
            residual = np.abs(self.normals @ x - self.tau * self.target).max(initial=0)
            error = max(residual, self.shrunk, abs(primal - dual)) / self.tau
            if error < least:
                best, least, waited = (x / self.tau, self.y / self.tau), error, 0
            if max(self.tau, self.shrunk) < _RAY_ERROR * max(dual, -primal) and least > 1e-6:
                return "infeasible" if dual > -primal else "unbounded"
            waited += least < 1e-6
            is_done = error < max(_FINAL_ERROR, enough(primal / self.tau))
            if is_done or waited > _PATIENCE or time.monotonic() > deadline:
                break
            try:
                if self.step() < 1e-3:
                    break
            except (np.linalg.LinAlgError, ValueError):
                break
        return best

    def step(self) -> float:
        """One predictor-corrector step in the scaled space, where x = s = diag(λ)."""
        groups, b, tau, kappa = self.groups, self.target, self.tau, self.kappa
        scaled = self.packed([g.scaling.swapaxes(1, 2) @ g.data @ g.scaling for g in groups])
        a, c = scaled[:-1], scaled[-1]
        here = self.packed([g.spectrum[:, :, None] * g.eye for g in groups])
        q, r = linalg.qr(a.T, mode="economic", check_finite=False)
        primal_residual, dual_residual = tau * b - a @ here, tau * c - self.y @ a - here
        gap_residual = kappa + c @ here - b @ self.y

        def project(v: Floats, wanted: Floats) -> tuple[Floats, Floats]:
            """The dx = v + Aᵀdy with A dx = wanted."""
            if not len(wanted):
                return v, wanted
            w = linalg.lapack.dtrtrs(r, wanted, trans=1)[0] - v @ q
            return v + q @ w, linalg.lapack.dtrtrs(r, w)[0]

        x_slope, y_slope = project(-c, b)

        def direction(
            total: Floats, product: float, share: float
        ) -> tuple[list[Floats], list[Floats], Floats, float, float, float]:
            dx, dy = project(total - share * dual_residual, share * primal_residual)
            dtau = share * gap_residual + c @ dx - b @ dy + product / tau
            dtau /= x_slope @ x_slope + kappa / tau
            dx, dkappa = dx + dtau * x_slope, (product - kappa * dtau) / tau
            both = np.array([dx, total - dx])
            pairs = [g.unpack(both) for g in groups]
            xs, ss = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
            lows = [g.least(pair) for g, pair in zip(groups, pairs, strict=True)]
            reach = -1 / min(*lows, dtau / tau, dkappa / kappa, -1e-3)
            return xs, ss, dy + dtau * y_slope, dtau, dkappa, reach

        xs, ss, _, dtau, dkappa, reach = direction(-here, -tau * kappa, 1.0)
        sigma = max((1 - min(reach, 1)) ** 2, 0.02)
        goal = sigma * (float(here @ here) + tau * kappa) / self.order
        totals = []
        for g, dx, ds in zip(groups, xs, ss, strict=True):
            wanted = 2 * (goal - g.spectrum[:, :, None] ** 2) * g.eye - dx @ ds - ds @ dx
            totals.append(wanted / (g.spectrum[:, :, None] + g.spectrum[:, None, :]))
        product = goal - tau * kappa - dtau * dkappa
        xs, ss, dy, dtau, dkappa, reach = direction(self.packed(totals), product, 1 - sigma)
        length = min(_TO_BOUNDARY * reach, 1.0)
        for g, dx, ds in zip(groups, xs, ss, strict=True):
            g.move(length * dx, length * ds)
        self.y = self.y + length * dy
        self.tau, self.kappa = tau + length * dtau, kappa + length * dkappa
        self.shrunk *= 1 - length * (1 - sigma)
        return length
