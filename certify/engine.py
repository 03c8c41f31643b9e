"""From a statement to a record: the hunt and the search race, and the kernel judges."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from . import kernel, schedule
from .algebra import Expander
from .hunt.hunter import Hunter
from .hunt.points import Point
from .hunt.system import System
from .journal import Event, GaveUp, Journal, Record, unknown_record
from .kernel import Statement, syntax
from .kernel.statement import Condition, conjuncts
from .problem import Cases, Hint
from .search.guide import search
from .search.prover import Prover
from .settings import Settings

_HUNT_SHARE = 0.25
_HUNT_ROUNDS = 40
_SAMPLE_ROUNDS = 5
_CHECK = "the kernel's check"


def settle(
    statement: Statement, hints: Sequence[Hint], settings: Settings, journal: Journal
) -> Record:
    run = Run(statement, settings, journal)

    entrants = [(_HUNT_SHARE, run.hunt(range(_HUNT_ROUNDS))), (1.0, run.prove(hints))]
    for case in [case for hint in hints if isinstance(hint, Cases) for case in hint.cases][:2]:
        conditions = conjuncts(syntax.parse(case.condition))
        entrants.insert(0, (_HUNT_SHARE / 4, run.hunt(range(_SAMPLE_ROUNDS), conditions)))
    return run.record(schedule.run(schedule.race(entrants), journal))


def sample(statement: Statement, settings: Settings, journal: Journal) -> Record:
    """The hunt alone."""
    run = Run(statement, settings, journal)
    return run.record(schedule.run(run.hunt(range(_SAMPLE_ROUNDS)), journal))


def warm_up() -> None:
    """Pay the costs of a first call, so that no problem's time includes them."""
    statement = Statement(("x", "y"), ("x >= 0", "x <= 3"), "x^3 + y^2 + 1 >= x*y + x")
    settle(statement, (), Settings(), Journal(10))


class Run:
    """The work on one statement. Its searches return evidence that the kernel has accepted."""

    def __init__(self, statement: Statement, settings: Settings, journal: Journal) -> None:
        self.statement, self.settings, self.journal = statement, settings, journal
        self.expand = Expander(statement.variables)
        self.hunters: list[Hunter] = []

    def record(self, evidence: Record | None) -> Record:
        events, seconds = self.journal.events, self.journal.elapsed()
        record = unknown_record(self.statement, self.settings, events, seconds)
        log = record.pop("search")
        if evidence:
            log |= _methods(events) if "proof" in evidence else {"method": "hunt"}
        return {**record, **(evidence or {}), "search": log}

    def _checked(self, evidence: Record) -> Record | None:
        """The evidence, if the kernel accepts it for the statement as the user wrote it."""

        def check() -> Record:
            record = unknown_record(self.statement, self.settings, (), 0)
            try:
                return {**evidence, "status": kernel.check({**record, **evidence})}
            except kernel.Rejected as reason:
                raise GaveUp(f"rejected: {reason}") from None

        return self.journal.attempt(_CHECK, check)

    def refuted_by(self, point: Point) -> Record | None:
        witness = point.witness(self.statement.variables)
        return self._checked({"status": "refuted", "witness": witness})

    def prove(self, hints: Sequence[Hint]) -> schedule.Steps[Record | None]:
        prover = Prover(self.settings, self.journal, np.random.default_rng([self.settings.seed, 1]))
        proof = yield from search(self.statement, hints, self.expand, prover)
        return self._checked({"status": "proved", "proof": proof}) if proof else None

    def hunt(self, levels: range, cases: Sequence[Condition] = ()) -> schedule.Steps[Record | None]:
        """Hunt where these conditions hold too."""
        system = System.of([*self.statement.conditions, *cases], self.expand)
        random = np.random.default_rng(self.settings.seed)
        hunter = Hunter(system, random, self.journal.check_time)
        self.hunters.append(hunter)
        for level in levels:
            if level:  # the first round comes before any search
                yield hunter.cost(level) * (0.02 if hunter.is_warm else 1)
            point = self.journal.attempt("hunt", partial(self._round, hunter, level))
            if point and (found := self.refuted_by(point)):
                return found
        return None

    def _round(self, hunter: Hunter, level: int) -> Point:
        try:
            point = next(hunter.round(level), None)
        except (np.linalg.LinAlgError, OverflowError) as error:
            raise GaveUp(f"numerical failure: {error}") from None
        finally:
            self._tell_totals()
        if point is None:
            raise GaveUp("no counterexample")
        return point

    def _tell_totals(self) -> None:
        closest = None
        if misses := [hunter.closest for hunter in self.hunters if hunter.closest]:
            violation, x = min(misses, key=lambda miss: miss[0])
            point = dict(zip(self.statement.variables, x.tolist(), strict=False))
            closest = {"point": point, "violation": max(0.0, violation)}
        self.journal.tell("hunt", points=sum(h.points for h in self.hunters), closest=closest)


def _methods(events: Sequence[Event]) -> Record:
    """What found a proof, for its log."""
    found = [
        e for e in events if e.get("outcome") == "found" and e["method"] not in ("hunt", _CHECK)
    ]
    names = dict.fromkeys(event["method"].partition(",")[0] for event in found)
    degree = max((event["degree"] for event in found if event.get("degree")), default=None)
    solvers = sorted({event["solver"] for event in found if event.get("solver")})
    return {
        "method": ", ".join(names) or "presolve",
        "degree": degree,
        "solver": ", ".join(solvers) or None,
    }
