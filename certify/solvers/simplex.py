"""A sequence of linear programs of one shape, each started from the basis of an earlier one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from .highs import DUAL, PRIMAL, highs
from .spectrahedron import Floats

Basis = Any
_STATUS = highspy.HighsModelStatus
_DEVEX = 1  # exact steepest-edge weights cost a solve for each row at every warm start
_PIVOTS_PER_ROW = 10  # a guard against cycling
_OPTIONS = {
    "solver": "simplex",
    "presolve": "off",  # it would discard the basis
    "simplex_scale_strategy": 0,  # the caller has scaled
    "simplex_dual_edge_weight_strategy": _DEVEX,
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}


@dataclass(frozen=True)
class Solution:
    """Without a point, the program is infeasible and `duals` is a ray that shows it."""

    point: Floats | None
    duals: Floats


class Simplex:
    def __init__(self) -> None:
        self.highs = highs(**_OPTIONS)
        self.is_fresh = True

    def load(
        self,
        matrix: sparse.csr_array,
        rows: tuple[Floats, Floats],
        columns: tuple[Floats, Floats],
        basis: Basis | None,
    ) -> None:
        """The constraints: `matrix @ x` lies within `rows`, and x within `columns`."""
        height, width = matrix.shape
        by_rows, minimise = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
        self.highs.passModel(
            *(width, height, len(matrix.data), by_rows, minimise, 0.0, np.zeros(width)),
            *(*columns, *rows, matrix.indptr, matrix.indices, matrix.data),
            np.zeros(width, np.int32),
        )
        if basis is not None:
            self.highs.setBasis(basis)
        self.highs.setOptionValue("simplex_iteration_limit", _PIVOTS_PER_ROW * (height + width))
        self.is_fresh = True

    def minimise(self, cost: Floats, seconds: float) -> Solution | None:
        """None if the program is unbounded, or the solver fails."""
        if seconds <= 0:  # HiGHS would refuse such a limit, and then run without one
            return None
        solver = self.highs
        # A new cost leaves the last basis feasible, which suits the primal method.
        solver.setOptionValue("simplex_strategy", DUAL if self.is_fresh else PRIMAL)
        solver.setOptionValue("time_limit", solver.getRunTime() + seconds)
        solver.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        solver.run()
        if solver.getModelStatus() in (_STATUS.kSolveError, _STATUS.kUnknown, _STATUS.kNotset):
            solver.clearSolver()  # the basis may be too ill conditioned for the new matrix
            solver.run()
        status = solver.getModelStatus()
        self.is_fresh = status != _STATUS.kOptimal
        if status == _STATUS.kOptimal:
            solution = solver.getSolution()
            return Solution(np.array(solution.col_value), np.array(solution.row_dual))
        if status == _STATUS.kInfeasible:
            _, exists, ray = solver.getDualRay()
            return Solution(None, np.array(ray)) if exists else None
        return None

    def basis(self) -> Basis | None:
        basis = self.highs.getBasis()
        return basis if basis.valid else None
