"""`bound` from start to end: search, store both sides and report."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from itertools import chain

from ..core.journal import Event, Record
from ..core.problem import InputError, Problem
from ..core.settings import Settings
from ..store import Stems, Store, read_checked
from ..workers.enclosure import (
    ENDINGS,
    SIDES,
    Found,
    best_bounds,
    event_of,
    relative_gap,
    reported_gap,
)
from ..workers.task import Outcome, Task, labelled
from . import terminal
from .batch import search, suited
from .loading import Loaded
from .progress import Progress
from .status import Status
from .wording import abridged, faults

_OUTWARD = {"lower": ROUND_FLOOR, "upper": ROUND_CEILING}


@dataclass
class _Item:
    entry: Loaded
    stems: dict[str, str] = field(default_factory=dict)  # by side
    stored: list[Event] = field(default_factory=list)  # what `--resume` found
    row: Record | None = None  # once it is finished
    lines: list[tuple[str, str]] = field(default_factory=list)


@dataclass
class Enclosures:
    settings: Settings
    store: Store
    json: bool
    hints: bool = True
    resume: bool = False
    jobs: int | None = None
    scheduler: str | None = None

    def run(self, unread: Iterable[Loaded]) -> Status:
        with Progress() as progress:
            progress.doing("reading the problems")
            items = [_Item(suited(entry, "enclose")) for entry in unread]
            progress.total, shown = len(items), 0
            tasks = dict(self._tasks(items))
            live: defaultdict[int, dict[str, Fraction]] = defaultdict(dict)

            def hear(i: int, event: Event) -> None:
                if event["kind"] == "bound" and event["side"] in SIDES:
                    live[i][event["side"]] = Fraction(event["value"])
                progress.doing(f"{items[i].entry.name}: {_closing_in(live[i])}", i)

            entries = [item.entry for item in items]
            progress.doing("starting the solvers")
            with closing(search(tasks, entries, self.jobs, self.scheduler, progress, hear)) as ends:
                unsearched = ((i, None) for i in range(len(items)) if i not in tasks)
                for i, outcome in chain(unsearched, ends):
                    self._finish(items[i], outcome)
                    progress.done(i)
                    while shown < len(items) and items[shown].row:
                        self._show(items[shown])
                        shown += 1
        rows = [item.row for item in items if item.row]
        if len(rows) > 1 and not self.json:
            terminal.say(_summary(rows))
        return max(map(_status, rows), default=Status.SETTLED)

    def _tasks(self, items: list[_Item]) -> Iterator[tuple[int, Task]]:
        """A task for each problem that still needs a search."""
        names = Stems()
        if any(isinstance(item.entry.problem, Problem) for item in items):
            self.store.prepare()
        for i, item in enumerate(items):
            problem = item.entry.problem
            if not isinstance(problem, Problem):
                continue
            subject = replace(problem.statement, prove=str(problem.objective))
            for side in SIDES + ENDINGS:
                item.stems[side] = names.claim(f"{problem.name}.{side}", subject)
                with suppress(InputError):
                    record = self.resume and read_checked(self.store.path(item.stems[side]))
                    if record and (event := event_of(record, side, problem)):
                        item.stored.append(event)
            if not self._is_closed(best_bounds(item.stored, problem)):
                given = problem if self.hints else replace(problem, hints=())
                yield i, Task.of("enclose", given, self.settings)

    def _is_closed(self, found: Found) -> bool:
        gap = _gap(found)
        return not found.keys().isdisjoint(ENDINGS) or (
            gap is not None and gap <= self.settings.gap
        )

    def _finish(self, item: _Item, outcome: Outcome | InputError | None) -> None:
        entry, problem = item.entry, item.entry.problem
        row: Record = {"name": entry.name, **dict.fromkeys((*SIDES, "gap")), "seconds": 0.0}
        item.row = row
        try:
            if isinstance(problem, InputError):
                raise problem
            if isinstance(outcome, InputError):
                raise InputError(f"{entry.name}: {outcome}")
            found = best_bounds([*item.stored, *(outcome.events if outcome else ())], problem)
            for side, (value, _) in found.items():
                row[side] = True if value is None else str(value)
            row |= {
                "gap": reported_gap(_gap(found)),
                "closed": self._is_closed(found),
                "records": {},
            }
            row |= (
                {"seconds": outcome.record["search"]["seconds"]} if outcome else {"resumed": True}
            )
            item.lines = list(self._lines(problem, found, row))
            self._keep(item, problem, found, outcome)
        except InputError as error:
            row["error"] = str(error)
        item.stored = []

    def _keep(self, item: _Item, problem: Problem, found: Found, outcome: Outcome | None) -> None:
        assert item.row is not None
        origin, paths = item.entry.origin, item.row["records"]
        for side, (_, record) in found.items():
            stored = self.store.put(item.stems[side], record, origin, outcome is None)
            paths[side] = str(stored.path)
            for notice in stored.notices:
                terminal.note(f"note: {notice}")
        if outcome:
            self.store.log_only(labelled(outcome.record, problem), origin)
        if outcome and not item.row["closed"]:
            for fault in faults(problem.name, outcome.record["search"]):
                terminal.note(f"note: {fault}")
        item.lines.append(("records", ", ".join(paths.values()) or "none"))

    def _lines(self, problem: Problem, found: Found, row: Record) -> Iterator[tuple[str, str]]:
        assert problem.objective is not None
        where = " and ".join(f"({formula})" for formula in problem.statement.assume)
        goal = f"{problem.objective.expression}{where and ' where '}{where}"
        yield problem.objective.sense, f"{problem.name}: {abridged(goal)}"
        if "empty" in found:
            yield "empty", "no point satisfies the assumptions, so there is no optimum"
        elif "unbounded" in found:
            curve = found["unbounded"][1]["witness"]["curve"]
            along = ", ".join(f"{name} = {value}" for name, value in curve.items())
            limit = "-∞" if problem.objective.sense == "minimize" else "∞"
            yield "unbounded", f"the objective tends to {limit} as t grows, along {abridged(along)}"
        else:
            for side in SIDES:
                yield side, _with_decimal(Fraction(row[side]), side) if row[side] else "unknown"
            yield "gap", self._verdict(problem, row)

    def _verdict(self, problem: Problem, row: Record) -> str:
        assert problem.objective is not None
        if row["closed"]:
            return f"closed to {row['gap']:.1e}" if row["gap"] else "closed: the optimum is exact"
        if row["gap"] is not None:
            return f"still open: {row['gap']:.1e}, where {self.settings.gap:g} was asked for"
        attained, proved = reversed(SIDES) if problem.objective.sense == "minimize" else SIDES
        lacks = {attained: "no feasible point was found", proved: f"no {proved} bound was proved"}
        return f"still open: {', and '.join(text for side, text in lacks.items() if not row[side])}"

    def _show(self, item: _Item) -> None:
        assert item.row is not None
        if "error" in item.row:
            terminal.complain(InputError(item.row["error"]))
        if self.json:
            terminal.say_json(item.row)
        for head, rest in () if self.json else item.lines:
            terminal.say_status(head, rest)


def _gap(found: Found) -> Fraction | None:
    return relative_gap(*(found[side][0] if side in found else None for side in SIDES))


def _status(row: Record) -> Status:
    if "error" in row:
        return Status.BAD_INPUT
    return Status.SETTLED if row["closed"] or row["gap"] is not None else Status.UNSETTLED


def _summary(rows: list[Record]) -> str:
    closed = sum(bool(row.get("closed")) for row in rows)
    errors = sum("closed" not in row for row in rows)
    counts = {"closed": closed, "still open": len(rows) - closed - errors, "in error": errors}
    return f"{len(rows)} problems: " + ", ".join(f"{n} {what}" for what, n in counts.items() if n)


def _closing_in(sides: dict[str, Fraction]) -> str:
    lower, upper = (_decimal(sides[side], side, 7) if side in sides else "?" for side in SIDES)
    return f"[{lower}, {upper}]"


def _decimal(value: Fraction, side: str, digits: int) -> str:
    """Rounded outward, so that it is a true bound too."""
    context = Context(prec=digits, rounding=_OUTWARD[side])
    return f"{context.divide(value.numerator, value.denominator):g}"


def _with_decimal(value: Fraction, side: str) -> str:
    decimal = _decimal(value, side, 12)
    if value.denominator == 1 or Fraction(decimal) == value:
        return str(value) if len(str(value)) <= len(decimal) or value.denominator == 1 else decimal
    return f"{decimal}  (exactly {value})"
