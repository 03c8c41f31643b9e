"""The outcome of an enclosure, from the events of its search.

The side of a "bound" event is "lower" or "upper", with a value, or "unbounded" or "empty".
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

from ..core.journal import Event, Record
from ..core.problem import Objective, Problem
from ..kernel import Statement, check
from ..kernel.limits import require
from ..kernel.record import statement_of
from ..kernel.spelling import number, spell
from .task import Task, labelled

SIDES = ("lower", "upper")
ENDINGS = ("unbounded", "empty")
Found = dict[str, tuple[Fraction | None, Record]]


def best_events(events: Iterable[Event]) -> list[Event]:
    """The best of each side. It need not be the last, since a restarted search begins again."""
    bounds = [event for event in events if event["kind"] == "bound"]
    return [
        best(candidates, key=lambda event: Fraction(event["value"] or 0))
        for side, best in (("lower", max), ("upper", min), *((end, max) for end in ENDINGS))
        if (candidates := [event for event in bounds if event["side"] == side])
    ]


def best_bounds(events: Iterable[Event], problem: Problem) -> Found:
    """If the objective is unbounded or has no point, only the record that shows so."""
    best = best_events(events)
    return {
        event["side"]: (
            Fraction(event["value"]) if event["side"] in SIDES else None,
            labelled(event["record"], problem) | {"name": f"{problem.name}.{event['side']}"},
        )
        for event in [event for event in best if event["side"] in ENDINGS] or best
    }


def relative_gap(lower: Fraction | None, upper: Fraction | None) -> Fraction | None:
    """The width, over the least size that the optimum can have, or over 1 if that is less."""
    if lower is None or upper is None:
        return None
    return (upper - lower) / max(Fraction(1), lower, -upper)


def reported_gap(gap: Fraction | None) -> float | None:
    return None if gap is None else float(min(gap, Fraction(10**300)))


def confirm_bound(event: Event, task: Task) -> None:
    """Raise `Rejected` unless the record shows this bound. It has come from another machine."""
    assert task.objective is not None
    _match(event, task.statement, task.objective)
    check(event["record"])


def event_of(record: Record, side: str, problem: Problem) -> Event | None:
    """The bound on this side of the problem that a checked record shows, if it shows one."""
    assert problem.objective is not None
    with suppress(Exception):  # the record may be about anything
        value = str(Fraction(record["problem"]["prove"].split()[-1])) if side in SIDES else None
        event = {"kind": "bound", "side": side, "value": value, "record": record}
        _match(event, problem.statement, problem.objective)
        return event
    return None


def _match(event: Event, statement: Statement, objective: Objective) -> None:
    side, record, minimum = event["side"], event["record"], objective.sense == "minimize"
    require(side in SIDES + ENDINGS, "it is no kind of bound")
    is_proof = side == "empty" or side == ("lower" if minimum else "upper")
    operator = (">" if minimum else "<") + ("=" if is_proof or side == "unbounded" else "")
    level = spell(number(Fraction(event["value"]) if side in SIDES else 0))
    goal = None if side == "empty" else f"{objective.expression} {operator} {level}"
    if side == "empty" and statement_of(record).prove is not None:
        goal = f"0*({objective.expression}) > 0"  # false wherever the objective is defined
    claim = Statement(statement.variables, statement.assume, goal)
    require(statement_of(record) == claim, "it is about another statement")
    verdict = "proved" if is_proof else "refuted"
    require(record.get("status") == verdict, "it bounds the other side")
    require(side != "unbounded" or "curve" in record["witness"], "it is one point, not a curve")
