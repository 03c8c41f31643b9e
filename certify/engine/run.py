"""The work on one statement. Its searches return only evidence that the kernel has accepted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from .. import kernel
from ..core.journal import Event, GaveUp, Journal, OutOfTime, Record, crash, unknown_record
from ..core.problem import Hint, InputError
from ..core.relations import stated_relations
from ..core.settings import Settings
from ..kernel import Statement
from .algebra import Expander
from .costs import expansion_cost
from .guide import search
from .hunt.hunter import Hunter
from .hunt.points import Point
from .hunt.witness import accepted, witnesses
from .hunt.written import Written
from .method import Dispatcher, Plan
from .prover import Prover
from .roots.hinted import Unusable, with_hinted_roots
from .schedule import Steps, race
from .shorten import shortened
from .translation import Translation

_CHECK = "the kernel's check"


class Run:
    def __init__(
        self,
        statement: Statement,
        hints: Sequence[Hint],
        settings: Settings,
        journal: Journal,
        plan: Plan,
        shortens: bool = True,
    ) -> None:
        self.shortens = shortens
        self.statement, self.hints = statement, hints
        self.settings, self.journal, self.plan = settings, journal, plan
        self.hunters: list[Hunter] = []
        self.has_example = False  # whether some sample clearly meets the assumptions
        self.samples = 0  # the points tried by hunts that have no Hunter

    @cached_property
    def expand(self) -> Expander:
        return Expander(self.statement.names)

    @cached_property
    def written(self) -> Written:
        return Written(self.statement)

    def prover(self) -> Prover:
        random = np.random.default_rng([self.settings.seed, 1])
        return Prover(self.settings, self.journal, random, self.plan)

    def settle(self) -> Steps[Record | None]:
        """Race every method of the plan for a proof or a counterexample."""
        return race(Dispatcher(self.journal).entrants(self.plan.statement, self))

    def prove(
        self,
        statement: Statement | None = None,
        prepare: Callable[[Translation], Steps[bool]] | None = None,
    ) -> Steps[Record | None]:
        """The search for a proof. If the kernel refuses one, it goes on without that method.

        A method may give the statement with a `let` of its own, and `prepare` its facts.
        """
        hints: Sequence[Hint] = ()
        if statement is None:
            statement, hints = self._hinted()
        prover = self.prover()
        methods = prover.dispatcher
        while True:
            try:
                yield expansion_cost(statement)
                expand = self.expand if statement is self.statement else Expander(statement.names)
                given = Translation(statement, expand, prover, hints)
                yield from given.start()
                if prepare and not (yield from prepare(given)):
                    return None
                proof = yield from search(given, self.has_example)
                if proof is None:
                    return None
                if found := self.proved_by(proof):
                    return found
            except (OutOfTime, InputError):
                raise
            except Exception as error:
                self.journal.note("writing the proof", crash(error))
            if not methods.successes:
                return None
            methods.banned.add(methods.successes[0])
            methods.successes.clear()

    def _hinted(self) -> tuple[Statement, Sequence[Hint]]:
        try:
            return with_hinted_roots(self.statement, self.hints), self.hints
        except Unusable as reason:
            self.journal.note("hint", str(reason))
            return self.statement, ()

    def proved_by(self, proof: dict[str, object]) -> Record | None:
        """The shorter proof is checked first, so that the long one need not be."""
        hints = stated_relations(self.hints)
        shorter = shortened(self.statement, proof, hints, self.journal) if self.shortens else None
        found = self.checked({"status": "proved", "proof": shorter}) if shorter else None
        return found or self.checked({"status": "proved", "proof": proof})

    def refuted_by(self, point: Point) -> Record | None:
        witness = accepted(self.statement, point) if self.statement.definitions else None
        witness = witness or next(witnesses(self.statement, point))
        return self.checked({"status": "refuted", "witness": witness})

    def checked(self, evidence: Record) -> Record | None:
        """The evidence, if the kernel accepts it for the statement as the user wrote it."""

        def check() -> Record:
            record = unknown_record(self.statement, self.settings, (), 0)
            record |= {**evidence, "format": kernel.FORMAT}
            try:
                status = kernel.check(record)
            except kernel.Rejected as reason:
                raise GaveUp(f"rejected: {reason}") from None
            version = kernel.least_format(record, self.statement)
            return {**evidence, "status": status, "format": version}

        return self.journal.attempt(_CHECK, check)

    def record(self, evidence: Record | None) -> Record:
        events, seconds = self.journal.events, self.journal.elapsed()
        record = unknown_record(self.statement, self.settings, events, seconds)
        log = record.pop("search")
        if evidence:
            log |= _methods(events) if "proof" in evidence else {"method": "hunt"}
            if "proof" in evidence and (hints := stated_relations(self.hints)):
                log["hints"] = hints
        return {**record, **(evidence or {}), "search": log}


def _methods(events: Sequence[Event]) -> Record:
    """What found a proof, for its log."""
    found = [
        e
        for e in events
        if e.get("outcome") == "found" and not e["method"].startswith(("hunt", _CHECK))
    ]
    names = dict.fromkeys(event["method"].partition(",")[0] for event in found)
    degree = max((event["degree"] for event in found if event.get("degree")), default=None)
    solvers = sorted({event["solver"] for event in found if event.get("solver")})
    return {
        "method": ", ".join(names) or "presolve",
        "degree": degree,
        "solver": ", ".join(solvers) or None,
    }
