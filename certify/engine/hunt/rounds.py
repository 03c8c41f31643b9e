"""The hunt as a method of the plan: rounds of growing length, until the kernel accepts a point."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...core.journal import GaveUp, Record
from ...core.problem import Cases
from ...kernel import syntax
from ...kernel.statement import Atom, Condition, conjuncts
from ..context import guarded
from ..costs import length, reading_cost
from ..schedule import Steps
from .hunter import Hunter
from .points import Point
from .system import System
from .witness import simplified

if TYPE_CHECKING:
    from ..run import Run

_ROUNDS = 40
SAMPLE_ROUNDS = 5
_HINTED_CASES = 2
_FIRST_SECONDS = 8e-3
_WEAK_DELAY = 4  # a head start for the search, which gives up as soon as it sees a solution
_CHARACTER_SECONDS = 5e-6
# A round that follows a near miss is likely to succeed, so this much of it is not charged. A true
# and sharp claim has near misses too, and must not pay more than that for them.
_WARM_SHARE, _WARM_SECONDS = 0.98, 0.1


def hunt(run: Run, rounds: int = _ROUNDS, cases: Sequence[Condition] = ()) -> Steps[Record | None]:
    """Seek a point that meets the conditions for a counterexample, and these cases too."""
    if not cases:  # a point that the user suggests comes first
        # A strict goal, or none, may fail just where it is tight, which the search cannot see.
        is_weak = any(isinstance(c, Atom) and c.operator == ">" for c in run.statement.denied)
        yield (
            _FIRST_SECONDS * (_WEAK_DELAY if is_weak else 1)
            + _CHARACTER_SECONDS * length(run.statement)
            + reading_cost(run.statement)
        )
    system = System.of([*run.statement.conditions, *cases], run.expand)
    hunter = Hunter(system, np.random.default_rng(run.settings.seed), run.journal.check_time)
    if run.statement.prove is not None:
        hunter.is_admissible = run.written.is_assumed
    run.hunters.append(hunter)
    for level in range(rounds):
        if level:
            cost = hunter.cost(level)
            yield cost - hunter.is_warm * min(_WARM_SHARE * cost, _WARM_SECONDS)
        point = run.journal.attempt("hunt", partial(_round, run, hunter, level))
        if point and (
            found := run.refuted_by(simplified(run.written, point, run.journal.check_time))
        ):
            return found
    return None


def hunt_in_cases(run: Run) -> list[Steps[Record | None]]:
    """A short hunt inside each of the first cases that the hints name."""
    cases = [case for hint in run.hints if isinstance(hint, Cases) for case in hint.cases]
    formulas = [syntax.parse(case.condition) for case in cases[:_HINTED_CASES]]
    functions = syntax.Call | syntax.Radical
    conditions = [
        conjuncts(f) for f in formulas if not any(isinstance(n, functions) for n in syntax.walk(f))
    ]
    return [hunt(run, SAMPLE_ROUNDS, case) for case in reversed(conditions)]


def _round(run: Run, hunter: Hunter, level: int) -> Point:
    try:
        point = guarded(lambda: next(hunter.round(level), None))
    finally:
        tell_totals(run)
    if point is None:
        raise GaveUp("no counterexample")
    return point


def tell_totals(run: Run) -> None:
    closest = None
    if misses := [hunter.closest for hunter in run.hunters if hunter.closest]:
        violation, x = min(misses, key=lambda miss: miss[0])
        point = dict(zip(run.statement.variables, x.tolist(), strict=False))
        closest = {"point": point, "violation": max(0.0, violation)}
    run.journal.tell(
        "hunt", points=run.samples + sum(h.points for h in run.hunters), closest=closest
    )
