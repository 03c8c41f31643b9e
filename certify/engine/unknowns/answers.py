"""Candidates become answers here: the prover settles each requirement, and the kernel judges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from flint import fmpq

from ... import kernel
from ...core.journal import GaveUp, Journal, Record, unknown_record
from ...core.settings import Settings
from ...core.witness import rational_point
from ...kernel import Program, Statement
from ...kernel.instances import consequences
from ..algebra import Rational, as_fraction
from ..settle import settle

Instance = dict[str, Any]
_PROOF_SHARE = 0.25  # of the time left, for one requirement of one candidate
_GLANCE_SECONDS = 0.5
_READABLE = 200  # characters of the values
_CLOSED, _SMALL = fmpq(9, 10**6), fmpq(1, 1000)  # a relative gap, and the least size it is against


class Answers:
    """The best answer so far, and what is known of the candidates that failed."""

    def __init__(self, program: Program, settings: Settings, journal: Journal) -> None:
        self.program, self.settings, self.journal = program, settings, journal
        self.sign = -1 if program.sense == "maximize" else 1
        self.evidence: Record = {}
        self.method: str | None = None
        self.failures: list[Instance] = []  # rational points at which candidates failed
        self.resisted: Record | None = None
        self.is_near_best = False  # whether a convex program has already done what can be done
        self._settled: dict[Statement, Record] = {}
        self._order = list(range(len(program.requirements)))  # the last to fail goes first

    @property
    def cost(self) -> Rational | None:
        """The objective of the best solution, with the sign that makes less better."""
        value = self.evidence.get("objective")
        return None if value is None else self.sign * fmpq(value)

    @property
    def floor(self) -> Rational | None:
        """The same for the limit."""
        limit = self.evidence.get("limit")
        return None if limit is None else self.sign * fmpq(limit["value"])

    @property
    def is_closed(self) -> bool:
        """Whether the solution and the limit are as near as the search tries to bring them."""
        cost, floor = self.cost, self.floor
        if cost is None or floor is None:
            return False
        return bool(cost - floor <= _CLOSED * max(abs(cost), _SMALL))

    def settle(
        self, statement: Statement, share: float = _PROOF_SHARE, shortens: bool = False
    ) -> Record:
        if statement not in self._settled:
            self.journal.check_time()
            left = self.journal.remaining()
            seconds = max(share * left, min(_GLANCE_SECONDS, left))
            self._settled[statement] = settle(
                statement, (), self.settings, Journal(seconds), shortens
            )
        return self._settled[statement]

    def offer(self, values: Mapping[str, str], method: str, share: float = _PROOF_SHARE) -> bool:
        """Whether these values are a solution. It is kept if it is the best so far."""
        attempt = partial(self._prove, dict(values), method, share)
        return bool(self.journal.attempt("proving the requirements", attempt))

    def _prove(self, values: dict[str, str], method: str, share: float) -> bool:
        try:
            calculus = self.program.solution(values)
            statements = [self.program.statement(i, calculus) for i in range(len(self._order))]
            for statement in statements:
                _ = statement.formulas
        except kernel.Rejected as reason:
            raise GaveUp(f"rejected: {reason}") from None
        # Nobody reads a proof about long numbers, or one that a later candidate replaces.
        shortens = share == _PROOF_SHARE and sum(map(len, values.values())) <= _READABLE
        for i in self._order:
            if (record := self.settle(statements[i], share, shortens))["status"] != "proved":
                self._note_failure(i, values, record)
                verb = "is false" if record["status"] == "refuted" else "was not proved"
                raise GaveUp(f"requirement {i + 1} {verb}")
        found: Record = {"status": "found", "values": values}
        if self.program.sense:
            value = calculus.expand(self.program.goal(calculus))
            found["objective"] = str(Fraction(value.leading(), value.scale))
            if self.cost is not None and self.cost <= self.sign * fmpq(found["objective"]):
                return True
        found["proofs"] = [self._settled[statement]["proof"] for statement in statements]
        self._keep(self.evidence | found, method)
        return True

    def _note_failure(self, i: int, values: dict[str, str], record: Record) -> None:
        self._order = [i, *(k for k in self._order if k != i)]
        witness = record.get("witness", {})
        near = ((record["search"].get("hunt") or {}).get("closest") or {}).get("point")
        if (point := rational_point(witness) if witness else None) is not None:
            self.failures.append({"require": i, "at": point})
        # A candidate that was only too hard to prove says more than one that was false.
        if not (witness and self.resisted and not self.resisted["refuted"]):
            place = point or near
            self.resisted = {"require": i, "values": values, "refuted": bool(witness), "at": place}

    def statement(self, instances: Sequence[Instance], floor: Rational | None = None) -> Statement:
        limit = None if floor is None else self.sign * as_fraction(floor)
        try:
            statement = consequences(self.program, list(instances), limit)
            _ = statement.formulas
        except kernel.Rejected as reason:
            raise GaveUp(f"rejected: {reason}") from None
        return statement

    def exclude(self, instances: Sequence[Instance], proof: object, method: str) -> None:
        self._keep({"status": "none", "instances": list(instances), "proof": proof}, method)

    def limit(self, floor: Rational, instances: Sequence[Instance], proof: object) -> None:
        if self.floor is None or floor > self.floor:
            limit = {"value": str(self.sign * floor), "instances": list(instances), "proof": proof}
            self._keep(self.evidence | {"limit": limit}, self.method)

    def _keep(self, evidence: Record, method: str | None) -> None:
        try:
            kernel.check({"format": kernel.FORMAT, "problem": self.program.to_json(), **evidence})
        except kernel.Rejected as reason:
            raise GaveUp(f"rejected: {reason}") from None
        self.evidence, self.method = evidence, method
        if self.program.sense:  # the search goes on, and may be cut short
            self.journal.tell("answer", record=self.record())

    def record(self) -> Record:
        journal = self.journal
        record = unknown_record(self.program, self.settings, journal.events, journal.elapsed())
        log = record.pop("search") | {"method": self.method}
        if self.resisted and not self.evidence:
            log["resisted"] = self.resisted
        return {**record, **self.evidence, "search": log}
