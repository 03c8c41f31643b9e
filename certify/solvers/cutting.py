"""A linear program that grows by rows, which HiGHS solves again from its last basis."""

import highspy
import numpy as np

from .highs import highs
from .spectrahedron import Floats

_OPTIONS = {
    "solver": "simplex",
    "presolve": "off",
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
}
_ITERATIONS = 5_000  # for one solve. More means that it is cycling among near copies of a row.


class Cutting:
    """Minimise `cost @ z` with every |z| at most its `reach`, and `rows @ z >= lower`."""

    def __init__(self, cost: Floats, reach: Floats) -> None:
        self._solver = solver = highs(simplex_iteration_limit=_ITERATIONS, **_OPTIONS)
        solver.addVars(len(cost), -reach, reach)
        solver.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)

    def add(self, rows: Floats, lower: Floats) -> None:
        count, width = rows.shape
        starts = np.arange(count, dtype=np.int32) * width
        columns = np.tile(np.arange(width, dtype=np.int32), count)
        upper = np.full(count, np.inf)
        self._solver.addRows(count, lower, upper, rows.size, starts, columns, rows.ravel())

    def solve(self) -> tuple[Floats, Floats, float] | None:
        """A vertex, each row's weight in the proof that it is optimal, and the greatest reach's."""
        for _ in range(2):
            self._solver.run()
            if self._solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                solution = self._solver.getSolution()
                pressure = float(np.abs(solution.col_dual).max())
                return np.array(solution.col_value), np.array(solution.row_dual), pressure
            self._solver.clearSolver()  # an old basis may have become singular
        return None
