"""Semidefinite programs with a linear objective and free variables, and their back ends."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy import sparse

from .memory import reserve
from .spectrahedron import Floats, blocks_of, triangle

_ACCURACY = 1e-10  # asked of the libraries, which mostly stop a little short of it
_USABLE = 1e-4  # a rougher solution is no guide to an exact one
_SCS_ITERATIONS = 50_000
# Seconds for a whole solve: for each operation of its largest factorisation, and for its calls.
_DENSE_OPERATION, _DENSE_CALLS = 2e-9, 4e-3
_SPARSE_OPERATION, _SPARSE_ENTRY = 1e-9, 1e-4
_PRECISION_WORTH = 0.1  # the seconds that the dense method's further digits are worth


@dataclass(frozen=True)
class Conic:
    """Minimise `cost @ z` with `matrix @ z = target`.

    z is the packed blocks, each positive semidefinite, and then any number of free variables.
    A block of size 1 is a non-negative number. The rows may be dependent.
    """

    sizes: list[int]
    matrix: sparse.csr_array
    target: Floats
    cost: Floats
    rough: float = 0.0  # an error of this share of the value is small enough

    @cached_property
    def packed(self) -> int:
        return sum(n * (n + 1) // 2 for n in self.sizes)

    def solution(self, z: Floats, dual: Floats) -> Solution | None:
        """A back end's point with its error measured, if it is good enough to use."""
        value = float(self.cost @ z)
        residual = np.abs(self.matrix @ z - self.target).max(initial=0)
        gap = abs(value - self.target @ dual) / (1 + abs(value))
        error = float(max(gap, residual / (1 + np.abs(self.target).max(initial=0))))
        if not error < _USABLE:
            return None
        return Solution(blocks_of(z, self.sizes), z[self.packed :], dual, value, error)


@dataclass(frozen=True)
class Solution:
    """`cost - dual @ matrix` is in the cone, and `dual @ target` is about `value`."""

    blocks: list[Floats]
    free: Floats
    dual: Floats
    value: float
    error: float  # the greater of the relative gap and the relative residual


Outcome = Solution | Literal["infeasible", "unbounded", "failed"]


def choose(requested: str, problem: Conic) -> tuple[str, float]:
    """A back end and its likely seconds. Raises `MemoryError` if the program is too large."""
    rows, columns = problem.matrix.shape
    entries = [n * (n + 1) // 2 for n in problem.sizes]
    dense = _DENSE_OPERATION * rows * (rows * columns + 2 * sum(n**3 for n in problem.sizes))
    dense += _DENSE_CALLS * (1 + len(set(problem.sizes)))
    thin = sum(_SPARSE_OPERATION * k**3 + _SPARSE_ENTRY * k for k in entries)
    if requested == "auto":
        requested = "schur" if dense < thin + _PRECISION_WORTH else "sparse clarabel"
    reserve(80 * rows * columns if requested == "schur" else 64 * sum(k**2 for k in entries))
    return requested, dense if requested == "schur" else thin


def minimise(problem: Conic, backend: str, seconds: float) -> Outcome:
    """Solve with a back end that `choose` has named."""
    if backend == "schur":
        from .embedding import by_embedding

        return by_embedding(problem, seconds)
    if backend == "sparse clarabel":
        return _by_clarabel(problem, seconds)
    return _by_cvxpy(problem, backend, seconds)


def _by_clarabel(problem: Conic, seconds: float) -> Outcome:
    import clarabel

    from .sparse import settings_for

    rows, columns = problem.matrix.shape
    result = clarabel.DefaultSolver(
        sparse.csc_matrix((columns, columns)),
        problem.cost,
        sparse.csc_matrix(sparse.vstack([problem.matrix, -sparse.eye(problem.packed, columns)])),
        np.concatenate([problem.target, np.zeros(problem.packed)]),
        [clarabel.ZeroConeT(rows), *map(clarabel.PSDTriangleConeT, problem.sizes)],
        settings_for(seconds, _ACCURACY),
    ).solve()
    if "Infeasible" in str(result.status):
        return "infeasible" if "Primal" in str(result.status) else "unbounded"
    return problem.solution(np.array(result.x), -np.array(result.z[:rows])) or "failed"


def _by_cvxpy(problem: Conic, backend: str, seconds: float) -> Outcome:
    import warnings

    import cvxpy as cp

    parts: list[Any] = []
    for size in problem.sizes:
        rows, columns, weights = triangle(size)
        parts.append(cp.multiply(weights, cp.Variable((size, size), PSD=True)[rows, columns]))
    free = len(problem.cost) - problem.packed
    z = cp.hstack([*parts, cp.Variable(free)] if free else parts)
    equations = sparse.csr_matrix(problem.matrix) @ z == problem.target
    model = cp.Problem(cp.Minimize(problem.cost @ z), [equations])
    options: dict[str, float] = {"time_limit": seconds}
    options |= dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), _ACCURACY)
    if backend == "scs":
        options = {"eps": _ACCURACY, "max_iters": _SCS_ITERATIONS, "time_limit_secs": seconds}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # `Conic.solution` judges the accuracy
        try:
            model.solve(solver=backend.upper(), **options)
        except cp.SolverError:
            return "failed"
    if z.value is None:
        return "infeasible" if model.status.startswith("infeasible") else "unbounded"
    return problem.solution(z.value, -np.asarray(equations.dual_value)) or "failed"
