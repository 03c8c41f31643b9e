"""A path-following method for programs whose rows are sparse, as those of moment relaxations are.

It factors one matrix with a row for each constraint, and builds it from each block's own few rows.
The direction is that of Helmberg, Kojima and Monteiro, with Mehrotra's corrector, from an
infeasible start. It reaches about 1e-8, and does not tell an infeasible program from a hard one.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from .conic import Conic, Outcome
from .spectrahedron import Floats, lookup, pack, triangle

ACCURACY = 1e-8
_ITERATIONS = 60
_START = 10.0  # the data is expected to be scaled to about 1
_PATIENCE = 6  # steps without a better point
_LOST = 30  # an error this many times the least so far will not recover
_FLOP, _ENTRY, _CALL = 4e-11, 8e-9, 4e-4  # seconds


class _Stack:
    """The blocks of one size, with their primal and dual matrices."""

    def __init__(self, n: int, offsets: list[int], problem: Conic, columns: sparse.csc_array):
        weights, places = triangle(n)[2], lookup(n).ravel()
        self.places = np.add.outer(offsets, np.arange(len(weights)))
        entries = np.add.outer(offsets, places).ravel()
        scale = np.tile(1 / weights[places], len(offsets))
        self.matrix = sparse.csc_array(columns[:, entries] @ sparse.diags_array(scale))
        self.cost = (problem.cost[entries] * scale).reshape(-1, n, n)
        self.x = np.tile(_START * np.eye(n), (len(offsets), 1, 1))
        self.s, self.inverse = self.x.copy(), self.x.copy()
        self.own = []  # each block's rows, as matrices side by side and one above another
        for k in range(len(offsets) if n > 1 else 0):
            part = sparse.csr_array(self.matrix[:, k * n * n : (k + 1) * n * n])
            used = np.flatnonzero(np.diff(part.indptr))
            tall = sparse.csr_array(part[used].reshape((len(used) * n, n)))
            self.own.append((np.ix_(used, used), part[used], tall))

    def adjoint(self, y: Floats) -> Floats:
        blocks: Floats = (y @ self.matrix).reshape(self.x.shape)
        return blocks

    def add_schur(self, schur: Floats) -> None:
        self.inverse, n = np.asarray(np.linalg.inv(self.s), np.float64), self.x.shape[1]
        if n == 1:
            ratios = sparse.diags_array((self.x * self.inverse).ravel())
            product = sparse.coo_array(self.matrix @ ratios @ self.matrix.T)
            schur[product.row, product.col] += product.data
        for (place, wide, tall), x, inverse in zip(self.own, self.x, self.inverse, strict=False):
            images = inverse @ (tall @ x).reshape(-1, n, n)
            schur[place] += wide @ images.reshape(-1, n * n).T


def step_seconds(problem: Conic) -> float:
    """The likely time of one iteration. There are about 25."""
    rows, columns = problem.matrix.shape[0], sparse.csc_array(problem.matrix)
    seconds, start = _FLOP * (rows + len(problem.cost) - problem.packed) ** 3 / 2, 0
    for n in problem.sizes:
        end = start + n * (n + 1) // 2
        used = min(rows, columns.indptr[end] - columns.indptr[start])
        seconds += (n > 1) * (used * (n * n + used) * _ENTRY + 2 * _FLOP * used * n**3 + _CALL / 4)
        start = end
    return float(seconds + 2 * _ENTRY * rows**2 + 2 * _CALL * len(set(problem.sizes)))


def follow(problem: Conic, gap: float, penalty: float) -> Generator[None, None, Outcome]:
    """Yields before each iteration. It stops once gap and residual are within `gap`, absolutely.

    The blocks' traces are charged at `penalty`. Where the dual has little interior, that keeps them
    from growing until the factorisation has no digits left.
    """
    traces = np.concatenate([triangle(n)[2] == 1 for n in problem.sizes])
    plain, cost = problem.cost, problem.cost.copy()
    cost[: problem.packed] += penalty * traces
    problem = replace(problem, cost=cost)
    columns, target = sparse.csc_array(problem.matrix), problem.target
    offsets = np.cumsum([0, *(n * (n + 1) // 2 for n in problem.sizes)]).tolist()
    stacks = [
        _Stack(
            n, [o for o, m in zip(offsets, problem.sizes, strict=False) if m == n], problem, columns
        )
        for n in sorted(set(problem.sizes))
    ]
    kept = problem.packed + _independent(columns[:, problem.packed :])
    links, free_cost = columns[:, kept], problem.cost[kept]
    y, free = np.zeros(len(target)), np.zeros(len(free_cost))
    best: tuple[float, int, Floats, Floats] | None = None
    for iteration in range(_ITERATIONS):
        yield
        residual = target - links @ free - sum(k.matrix @ k.x.ravel() for k in stacks)
        slips = [k.cost - k.s - k.adjoint(y) for k in stacks]
        total = sum(float((k.x * k.s).sum()) for k in stacks)
        error = max(total, np.abs(residual).sum(), *(np.abs(slip).max() for slip in slips))
        if best is None or error < best[0]:
            z = np.zeros(len(problem.cost))
            z[kept] = free
            for k in stacks:
                z[k.places] = pack(k.x)
            best = error, iteration, z, y
        if not gap < error < _LOST * best[0] or iteration > best[1] + _PATIENCE:
            break
        try:
            sides = residual, free_cost - y @ links
            dy, dfree = _step(stacks, links, sides, slips, total, sum(problem.sizes))
        except np.linalg.LinAlgError:
            break
        y, free = y + dy, free + dfree
    assert best is not None
    found = problem.solution(best[2], best[3])
    return replace(found, value=float(plain @ best[2])) if found else "failed"


def _independent(columns: sparse.csc_array) -> NDArray[np.int64]:
    if not columns.shape[1]:
        return np.zeros(0, np.int64)
    _, order, rank, _ = linalg.lapack.dpstrf((columns.T @ columns).toarray(), tol=1e-11)
    return np.sort(order[:rank] - 1).astype(np.int64)


_Solve = Callable[[Floats, Floats], tuple[Floats, Floats]]


def _factored(stacks: list[_Stack], links: sparse.csc_array) -> _Solve:
    """Solves M·dy + B·dfree = a with Bᵀ·dy = b, where M is the Schur complement."""
    schur = np.zeros((links.shape[0],) * 2)
    for stack in stacks:
        stack.add_schur(schur)
    # Adding B·Bᵀ changes no solution, and makes the matrix definite.
    weight = float(np.median(schur.diagonal())) or 1.0
    outer = sparse.coo_array(links @ links.T)
    schur[outer.row, outer.col] += weight * outer.data
    lower = _cholesky(schur)
    half = linalg.solve_triangular(lower, links.toarray(), lower=True, check_finite=False)
    inner = _cholesky(half.T @ half)

    def solve(a: Floats, b: Floats) -> tuple[Floats, Floats]:
        u = linalg.solve_triangular(lower, a + weight * (links @ b), lower=True, check_finite=False)
        free = linalg.cho_solve((inner, True), u @ half - b, check_finite=False) if len(b) else b
        u -= half @ free
        return linalg.solve_triangular(lower, u, lower=True, trans="T", check_finite=False), free

    return solve


def _cholesky(matrix: Floats) -> Floats:
    """With the least shift that dependent rows and rounding call for."""
    diagonal = matrix.diagonal().copy()
    for shift in (1e-15, 1e-13, 1e-10, 1e-7):
        np.fill_diagonal(matrix, diagonal * (1 + shift) + 1e-30)
        factor, failed = linalg.lapack.dpotrf(matrix, lower=True)
        if not failed:
            return np.asarray(factor)
    raise np.linalg.LinAlgError


def _step(
    stacks: list[_Stack],
    links: sparse.csc_array,
    residuals: tuple[Floats, Floats],
    slips: list[Floats],
    total: float,
    order: int,
) -> tuple[Floats, Floats]:
    """Move the blocks, and return the moves of the dual and the free variables."""
    solve = _factored(stacks, links)

    def direction(
        aims: list[Floats], refinements: int
    ) -> tuple[list[Floats], list[Floats], Floats, Floats]:
        ds = [slip.copy() for slip in slips]
        dx = [aim - k.x @ d @ k.inverse for k, aim, d in zip(stacks, aims, ds, strict=True)]
        a = residuals[0] - sum(k.matrix @ d.ravel() for k, d in zip(stacks, dx, strict=True))
        dy, dfree, b = 0 * a, 0 * residuals[1], residuals[1]
        for _ in range(refinements):
            more, more_free = solve(a, b)
            dy, dfree = dy + more, dfree + more_free
            for k, d, e in zip(stacks, dx, ds, strict=True):
                change = k.adjoint(more)
                e -= change
                d += (moved := k.x @ change @ k.inverse)
                a = a - k.matrix @ moved.ravel()
            a, b = a - links @ more_free, b - more @ links
        return [(d + d.transpose(0, 2, 1)) / 2 for d in dx], ds, dy, dfree

    roots = [[np.linalg.inv(np.linalg.cholesky(m)) for m in (k.x, k.s)] for k in stacks]

    def length(side: int, moves: list[Floats], share: float) -> float:
        scaled = (
            r[side] @ d @ r[side].transpose(0, 2, 1) for r, d in zip(roots, moves, strict=True)
        )
        least = min(float(np.linalg.eigvalsh(d).min()) for d in scaled)
        return 1.0 if least > -share else -share / least

    dx, ds, _, _ = direction([-k.x for k in stacks], 1)
    forward, backward = length(0, dx, 1.0), length(1, ds, 1.0)
    moves = list(zip(stacks, dx, ds, strict=True))
    reached = sum(float(((k.x + forward * d) * (k.s + backward * e)).sum()) for k, d, e in moves)
    shorter = min(forward, backward)
    goal = max(max(reached / total, 0.0) ** max(1.0, 3 * shorter**2), 0.01) * total / order
    dx, ds, dy, dfree = direction(
        [goal * k.inverse - k.x - d @ e @ k.inverse for k, d, e in moves], 3
    )
    forward, backward = (length(side, d, 0.9 + 0.08 * shorter) for side, d in enumerate((dx, ds)))
    for k, d, e in zip(stacks, dx, ds, strict=True):
        k.x += forward * d
        k.s += backward * e
    return backward * dy, forward * dfree
