"""`bound`, and what it returns."""

from __future__ import annotations

import html
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from .. import workers
from ..core.problem import InputError, Objective
from ..core.settings import Settings
from ..formats.assemble import Problem
from ..formats.hints import Hint, Written
from ..workers.enclosure import relative_gap, reported_gap
from .functions import named, whole
from .result import Result


def bound(
    problem: Problem | None = None,
    *,
    minimize: Written | None = None,
    maximize: Written | None = None,
    assume: Iterable[Written] | Written | None = None,
    variables: Iterable[Written] | Written | None = None,
    hints: Iterable[Hint] | Hint | None = None,
    timeout: float = Settings.timeout,
    seed: int = Settings.seed,
    solver: str = Settings.solver,
    max_degree: int | None = None,
    gap: float = Settings.gap,
) -> Bounds:
    """Enclose the infimum or supremum of an expression between two checked rationals."""
    settings = Settings(timeout, seed, solver, max_degree, gap)
    parts: dict[str, Any] = {"minimize": minimize, "maximize": maximize, "assume": assume}
    parts |= {"variables": variables, "hints": hints}
    if problem is None and (minimize is not None or maximize is not None):
        problem = Problem(**parts)
    elif isinstance(problem, Problem):
        problem = whole(problem, parts)
    if not isinstance(problem, Problem) or problem.objective is None:
        raise InputError("bound needs minimize= or maximize=, or a Problem that has one of them")
    sides = workers.enclose(named(problem), settings)
    values = {side: value for side, (value, _) in sides.items()}
    results = {side: Result(record, problem._symbols) for side, (_, record) in sides.items()}
    return Bounds(
        problem.objective,
        lower=values.get("lower"),
        upper=values.get("upper"),
        lower_result=results.get("lower"),
        upper_result=results.get("upper"),
        unbounded="unbounded" in sides,
        empty="empty" in sides,
        ending_result=results.get("unbounded", results.get("empty")),
    )


@dataclass(frozen=True)
class Bounds:
    """lower <= the optimum <= upper, each with its evidence. A side that was not found is None."""

    _objective: Objective = field(repr=False)
    lower: Fraction | None
    upper: Fraction | None
    lower_result: Result | None = field(repr=False)
    upper_result: Result | None = field(repr=False)
    unbounded: bool = False
    empty: bool = False
    ending_result: Result | None = field(default=None, repr=False)  # the evidence for either

    @property
    def gap(self) -> float | None:
        """upper - lower, relative to the optimum where that is larger than 1."""
        return reported_gap(relative_gap(self.lower, self.upper))

    @property
    def point(self) -> dict[str, Any] | None:
        """The best feasible point that was found."""
        reached = self.upper_result if self._objective.sense == "minimize" else self.lower_result
        return None if reached is None else reached.witness

    def __str__(self) -> str:
        optimum = "inf" if self._objective.sense == "minimize" else "sup"
        if self.unbounded or self.empty:
            value = "-∞" if self.unbounded == (optimum == "inf") else "∞"
            reason = ", since no point satisfies the assumptions" * self.empty
            return f"{optimum}({self._objective.expression}) = {value}{reason}"
        lower = "-∞" if self.lower is None else self.lower
        upper = "∞" if self.upper is None else self.upper
        return f"{lower} ≤ {optimum}({self._objective.expression}) ≤ {upper}"

    def _repr_html_(self) -> str:
        sides = (self.lower_result, self.upper_result, self.ending_result)
        results = [r for r in sides if r is not None]
        evidence = (
            f"<details><summary>{html.escape(repr(r)[1:-1])}</summary>{r._repr_html_()}</details>"
            for r in results
        )
        return f"<p>{html.escape(str(self))}</p>{''.join(evidence)}"
