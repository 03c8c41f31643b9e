"""Clarabel, called directly, for programs with many small and loosely linked blocks."""

import clarabel
import numpy as np
from scipy import sparse

from .spectrahedron import Centre, Spectrahedron

_ACCURACY = 1e-9
_REGULARISATION = 1e-7  # with its default, dependent constraints break Clarabel's factorisation


def settings_for(seconds: float, accuracy: float) -> clarabel.DefaultSettings:
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit, settings.max_threads = False, seconds, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = accuracy
    settings.chordal_decomposition_enable = False
    return settings


def centre(problem: Spectrahedron, seconds: float) -> Centre | None:
    identity, order = problem.identity(), sum(problem.sizes)
    constraints = sparse.vstack([sparse.csr_array(problem.constraints), identity[None] / order])
    rows, length = constraints.shape
    # The unknowns are the packed slack and then the margin.
    matrix = sparse.block_array(
        [[constraints, (constraints @ identity)[:, None]], [-sparse.eye_array(length), None]]
    )
    target, objective = np.zeros(rows + length), np.zeros(length + 1)
    target[rows - 1], objective[-1] = 1, -1
    settings = settings_for(seconds, _ACCURACY)
    settings.static_regularization_constant = _REGULARISATION
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((length + 1, length + 1)),
        objective,
        sparse.csc_matrix(matrix),
        target,
        [clarabel.ZeroConeT(rows), *map(clarabel.PSDTriangleConeT, problem.sizes)],
        settings,
    ).solve()
    if "Solved" not in str(solution.status):
        return None
    gap = max(abs(solution.obj_val - solution.obj_val_dual), solution.r_prim, _ACCURACY / 10)
    return Centre(problem.unpack(np.array(solution.x[:-1])), solution.x[-1], gap)
