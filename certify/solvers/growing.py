"""A linear program that gains columns and changes its costs, and restarts from its last vertex."""

import highspy
import numpy as np

from .highs import PRIMAL, highs
from .spectrahedron import Floats


class GrowingProgram:
    """Minimise cost @ x with columns @ x = target and x >= 0, by the primal simplex method."""

    def __init__(self, target: Floats) -> None:
        self._solver = highs(presolve="off", simplex_strategy=PRIMAL)
        none = np.zeros(0, np.int32)
        self._solver.addRows(len(target), target, target, 0, none, none, np.zeros(0))

    def add(self, columns: Floats) -> None:
        """Each row of the array is a new column."""
        count = len(columns)
        which, rows = np.nonzero(columns)
        starts = np.searchsorted(which, np.arange(count)).astype(np.int32)
        zeros, values = np.zeros(count), columns[which, rows]
        self._solver.addCols(
            count, zeros, zeros, zeros + np.inf, len(rows), starts, rows.astype(np.int32), values
        )

    def forbid(self, count: int) -> None:
        """Hold the first columns at zero."""
        zeros = np.zeros(count)
        self._solver.changeColsBounds(count, np.arange(count, dtype=np.int32), zeros, zeros)

    def solve(self, cost: Floats, seconds: float) -> tuple[Floats, Floats] | None:
        """A best vertex and the prices of the rows."""
        solver = self._solver
        solver.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        solver.setOptionValue("time_limit", solver.getRunTime() + max(seconds, 1e-3))
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = solver.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)
