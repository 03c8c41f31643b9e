"""prove, and the steps that bound and find share with it."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from .. import workers
from ..core import problem as internal
from ..core.journal import Record
from ..core.problem import InputError
from ..core.settings import Settings
from ..formats.assemble import Problem
from ..formats.hints import Hint, Written
from .result import Result


def prove(
    claim: Problem | Written | None = None,
    assume: Iterable[Written] | Written | None = None,
    *,
    variables: Iterable[Written] | Written | None = None,
    hints: Iterable[Hint] | Hint | None = None,
    timeout: float = Settings.timeout,
    seed: int = Settings.seed,
    solver: str = Settings.solver,
    max_degree: int | None = None,
) -> Result:
    """Prove or refute a claim: a string, a SymPy relation or a whole `Problem`.

    Without a claim, prove that the assumptions have no real solution. Nothing is stored.
    """
    settings = Settings(timeout, seed, solver, max_degree)
    parts: dict[str, Any] = {"assume": assume, "variables": variables, "hints": hints}
    problem = whole(claim, parts) if isinstance(claim, Problem) else Problem(**parts, prove=claim)
    if problem.program:
        raise InputError("this problem has unknowns; pass it to find")
    if problem.objective:
        raise InputError(f"this problem asks to {problem.objective.sense}; pass it to bound")
    record = workers.solve(named(problem), settings)
    warn_of_crashes(record)
    return Result(record, problem._symbols)


def warn_of_crashes(record: Record) -> None:
    """A verdict is sound without the method that crashed, but an unknown may be due to it."""
    for attempt in record["search"]["attempts"]:
        if attempt["outcome"].startswith(("crashed", "printed")):
            warnings.warn(
                f"{attempt['method']}: {attempt['outcome']}", RuntimeWarning, stacklevel=3
            )


def whole(problem: Problem, parts: dict[str, Any]) -> Problem:
    for key, value in parts.items():
        if value is not None:
            raise InputError(f"{key} belongs inside the Problem, not beside it")
    return problem


def named(problem: Problem) -> internal.Problem:
    return replace(problem._plain(), name=problem.name or "claim")
