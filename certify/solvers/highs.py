"""Linear programs, by the simplex method of HiGHS."""

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .spectrahedron import Floats

DUAL, PRIMAL = 1, 4  # HiGHS's numbers for the two simplex methods
_LARGE_ROWS = 800
# Tight tolerances find narrow margins, but slow a large program tenfold.
_TIGHT = {"small_matrix_value": 1e-12, "primal_feasibility_tolerance": 1e-9}


def highs(**options: object) -> highspy.Highs:
    """A silent solver on one thread."""
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        solver.setOptionValue(name, value)
    return solver


def vertex(
    matrix: sparse.csc_array, target: Floats, cost: Floats, free: NDArray[np.bool_], seconds: float
) -> Floats | None:
    """A vertex that minimises `cost @ x` with `matrix @ x = target`, and x >= 0 unless free."""
    if seconds <= 0:  # HiGHS would refuse such a limit, and then run without one
        return None
    program, is_small = highspy.HighsLp(), len(target) < _LARGE_ROWS
    program.num_row_, program.num_col_ = matrix.shape
    program.col_cost_ = cost
    program.col_lower_ = np.where(free, -np.inf, 0.0)
    program.col_upper_ = np.full(len(cost), np.inf)
    program.row_lower_ = program.row_upper_ = target
    program.a_matrix_.format_ = highspy.MatrixFormat.kColwise
    program.a_matrix_.start_ = matrix.indptr
    program.a_matrix_.index_ = matrix.indices
    program.a_matrix_.value_ = matrix.data
    solver = highs(solver="simplex", time_limit=seconds, **_TIGHT if is_small else {})
    solver.passModel(program)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return np.array(solver.getSolution().col_value)
