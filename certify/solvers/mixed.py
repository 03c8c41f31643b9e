"""A feasible point of a mixed-integer linear program, by HiGHS."""

from __future__ import annotations

import highspy
import numpy as np

from .highs import highs
from .spectrahedron import Floats

Row = dict[int, float]


class MixedProgram:
    def __init__(self) -> None:
        self.low: list[float] = []
        self.high: list[float] = []
        self._binaries: list[int] = []
        self._rows: list[tuple[Row, float, float]] = []

    def column(self, low: float, high: float) -> int:
        self.low.append(low)
        self.high.append(high)
        return len(self.low) - 1

    def binary(self) -> int:
        self._binaries.append(self.column(0, 1))
        return self._binaries[-1]

    def row(self, entries: Row, low: float, high: float) -> None:
        self._rows.append((entries, low, high))

    def solve(self, seconds: float) -> Floats | None:
        """A vertex of what is left once the binaries are fixed, so that it is simple to round."""
        if seconds <= 0:
            return None
        solver = highs(time_limit=seconds)
        solver.addVars(len(self.low), np.array(self.low, float), np.array(self.high, float))
        rows, low, high = zip(*self._rows, strict=True) if self._rows else ((), (), ())
        starts = np.cumsum([0, *map(len, rows)])
        columns = np.array([j for row in rows for j in row], np.int32)
        values = np.array([c for row in rows for c in row.values()], float)
        solver.addRows(
            len(rows),
            np.array(low, float),
            np.array(high, float),
            len(values),
            starts[:-1],
            columns,
            values,
        )
        binaries, count = np.array(self._binaries, np.int32), len(self._binaries)
        solver.changeColsIntegrality(count, binaries, np.ones(count, np.uint8))
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        fixed = np.round(np.array(solver.getSolution().col_value)[binaries])
        solver.changeColsIntegrality(count, binaries, np.zeros(count, np.uint8))
        solver.changeColsBounds(count, binaries, fixed, fixed)
        solver.setOptionValue("time_limit", 2 * seconds)
        solver.run()
        return np.array(solver.getSolution().col_value)
