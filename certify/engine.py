"""From a statement to a record: the hunt and the search race, and the kernel judges."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial

import numpy as np

from . import kernel, schedule
from .algebra import Expander
from .hunt.hunter import Hunter
from .hunt.system import System
from .journal import GaveUp, Journal, OutOfTime, Record, unknown_record
from .kernel import Statement
from .problem import Hint, InputError
from .search.guide import search
from .search.prover import Prover
from .settings import Settings

_HUNT_SHARE = 0.25
_HUNT_ROUNDS = 40
_SAMPLE_ROUNDS = 5
_RECURSION = 20_000  # each hint, split and lemma nests a few calls


def settle(
    statement: Statement, hints: Sequence[Hint], settings: Settings, journal: Journal
) -> Record:
    run = Run(statement, settings, journal)

    def both() -> schedule.Steps[Record | None]:
        found = yield from run.hunt(range(1))
        entrants = [(1.0, run.prove(hints)), (_HUNT_SHARE, run.hunt(range(1, _HUNT_ROUNDS)))]
        return found or (yield from schedule.race(entrants))

    return run.record(both())


def sample(statement: Statement, settings: Settings, journal: Journal) -> Record:
    """The hunt alone."""
    run = Run(statement, settings, journal)
    return run.record(run.hunt(range(_SAMPLE_ROUNDS)))


def warm_up() -> None:
    """Pay the costs of a first call, so that no problem's time includes them."""
    statement = Statement(("x", "y"), ("x >= 0", "x <= 3"), "x^3 + y^2 + 1 >= x*y + x")
    settle(statement, (), Settings(), Journal(10))


class Run:
    """The work on one statement. Its searches return evidence that the kernel has accepted."""

    def __init__(self, statement: Statement, settings: Settings, journal: Journal) -> None:
        self.statement, self.settings, self.journal = statement, settings, journal
        self.expand = Expander(statement.variables)
        self.hunter: Hunter | None = None

    def record(self, steps: schedule.Steps[Record | None]) -> Record:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION))
        try:
            with np.errstate(all="ignore"):
                evidence = schedule.run(steps, self.journal)
        except OutOfTime:
            evidence = None
        record = unknown_record(
            self.statement, self.settings, self.journal.events, self.journal.elapsed()
        )
        log = record.pop("search")
        return {**record, **(evidence or {}), "search": log}

    def checked(self, evidence: Record) -> Record:
        """The evidence, if the kernel accepts it for the statement as the user wrote it."""
        record = unknown_record(self.statement, self.settings, (), 0)
        try:
            return {**evidence, "status": kernel.check({**record, **evidence})}
        except kernel.Rejected as reason:
            raise GaveUp(f"rejected by the kernel: {reason}") from None

    def prove(self, hints: Sequence[Hint]) -> schedule.Steps[Record | None]:
        prover = Prover(self.settings, self.journal, np.random.default_rng([self.settings.seed, 1]))
        proof = yield from search(self.statement, hints, self.expand, prover)
        check = partial(self.checked, {"status": "proved", "proof": proof})
        return self.journal.attempt("exact check", check) if proof else None

    def hunt(self, levels: range) -> schedule.Steps[Record | None]:
        if self.hunter is None:
            try:
                system = System.of(self.statement.conditions, self.expand)
            except ZeroDivisionError as error:
                raise InputError(str(error)) from None
            random = np.random.default_rng(self.settings.seed)
            self.hunter = Hunter(system, random, self.journal.check_time)
        for level in levels:
            yield self.hunter.cost(level)
            if found := self.journal.attempt("hunt", partial(self._round, self.hunter, level)):
                return found
        return None

    def _round(self, hunter: Hunter, level: int) -> Record:
        try:
            for point in hunter.round(level):
                witness = point.witness(self.statement.variables)
                return self.checked({"status": "refuted", "witness": witness})
            raise GaveUp("no counterexample")
        finally:
            closest = hunter.closest and {
                "point": dict(
                    zip(self.statement.variables, hunter.closest[1].tolist(), strict=False)
                ),
                "violation": max(hunter.closest[0], 0.0),
            }
            self.journal.tell("hunt", points=hunter.points, closest=closest)
