"""SCS and Clarabel through CVXPY."""

import warnings

import cvxpy as cp
import numpy as np
from scipy import sparse

from .spectrahedron import Centre, Spectrahedron, triangle

_ACCURACY = 1e-9


def centre_by_scs(problem: Spectrahedron, seconds: float) -> Centre | None:
    return _centre(problem, cp.SCS, eps=_ACCURACY, max_iters=50_000, time_limit_secs=seconds)


def centre_by_clarabel(problem: Spectrahedron, seconds: float) -> Centre | None:
    tolerances = dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), _ACCURACY)
    return _centre(problem, cp.CLARABEL, time_limit=seconds, **tolerances)


def _centre(problem: Spectrahedron, solver: str, **options: float) -> Centre | None:
    blocks = [cp.Variable((n, n), PSD=True) for n in problem.sizes]
    margin, identity = cp.Variable(), problem.identity()
    entries = []
    for block, size in zip(blocks, problem.sizes, strict=True):
        rows, columns, weights = triangle(size)
        entries.append(cp.multiply(weights, block[rows, columns]))
    packed = cp.hstack(entries) + margin * identity
    constraints = [identity @ packed == sum(problem.sizes)]
    if problem.constraints.shape[0]:
        constraints.append(sparse.csr_matrix(problem.constraints) @ packed == 0)
    with warnings.catch_warnings():
        # An inaccurate solution is still a fine guess: what follows is exact.
        warnings.simplefilter("ignore", UserWarning)
        try:
            cp.Problem(cp.Maximize(margin), constraints).solve(solver=solver, **options)
        except cp.SolverError:
            return None
    if margin.value is None:
        return None
    error = max(np.abs(c.residual).max() for c in constraints)
    return Centre([b.value for b in blocks], float(margin.value), max(float(error), _ACCURACY))
