"""The best bounds so far. A value enters only with evidence that the kernel has accepted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING

from flint import fmpq

from ...core.journal import Journal, Record
from ...core.problem import Hint, Objective
from ...core.settings import Settings
from ...kernel import Statement
from ...kernel.spelling import number, spell
from ..algebra import Floats, Rational, approximate, as_fraction, rational, simplest
from ..proofs.facts import Refutation
from ..run import Run
from .model import Cutoff, Model
from .propagation import probed
from .region import Region, decimal

if TYPE_CHECKING:
    from ..method import Plan

_SIMPLE_BITS = 20  # a value this short may be the optimum itself
_FAVOUR = 3.0
_AIM = 0.9  # of the gap: what a proof may leave, so that the rounded bounds still meet it


@dataclass
class Enclosure:
    """All values here are those of the objective times `sign`, which is to be minimised."""

    statement: Statement
    objective: Objective
    hints: Sequence[Hint]
    settings: Settings
    journal: Journal
    plan: Plan
    proved: Rational | None = None
    attained: Rational | None = None
    best: Floats | None = None  # where it is attained
    may_be_optimal: bool = False  # whether that is the short and exact value of a point
    ending: str | None = None  # "unbounded" or "empty"
    estimates: dict[str, float] = field(default_factory=dict)
    _cutoff: tuple[Rational | None, Cutoff | None] = (None, None)  # with the value that it is for

    @property
    def sign(self) -> int:
        return 1 if self.objective.sense == "minimize" else -1

    @cached_property
    def template(self) -> Statement:
        """The claim whose counterexamples have the objective below zero."""
        return self.claim(fmpq(0)).statement

    @cached_property
    def model(self) -> Model:
        return Model(self.template)

    @cached_property
    def region(self) -> Region:
        return probed(Region.whole(self.model), None, self.journal.check_time)

    @property
    def has_objective(self) -> bool:
        """Whether the model has it. A negative fractional power has no name there."""
        return self.model.goal is not None

    @cached_property
    def _places(self) -> list[int]:
        """Where the model has the template's variables. Its named quotients lie among them."""
        new = self.model.statement.definitions.values()
        own = len(self.statement.variables)
        return [*range(own), *(own + k for k, d in enumerate(new) if d.function != "let")]

    def own_coordinates(self, x: Floats) -> Floats:
        return x[..., self._places]

    @property
    def tree_point(self) -> Floats | None:
        """The best point, if the model has the same variables."""
        return self.best if len(self._places) == self.model.size else None

    def tolerance(self, near: float | None = None) -> float:
        """The gap as an absolute number."""
        if near is None:
            near = 0.0 if self.attained is None else approximate(self.attained)
        return self.settings.gap * max(1.0, abs(near) / (1 + self.settings.gap))

    @property
    def gap(self) -> float:
        if self.proved is None or self.attained is None:
            return inf
        return approximate(self.attained - self.proved)

    @property
    def is_closed(self) -> bool:
        return self.ending is not None or self.gap <= self.tolerance()

    def target(self) -> Rational | None:
        """A short bound that would close the gap."""
        if self.attained is None:
            return None
        room = _AIM * self.tolerance()
        if room < 1e-300:
            return self.attained
        return decimal(self.attained - rational(0.95 * room), room / 10)

    def cutoff(self) -> Cutoff | None:
        if self._cutoff[0] is not self.attained:
            level = self.target()
            self._cutoff = (
                self.attained,
                None if level is None else (level, self.model.below(level)),
            )
        return self._cutoff[1]

    def level_under(self, bound: Rational) -> Rational:
        """A short number to claim, given a proof of this bound. It gives up little of the gap."""
        size = abs(approximate(bound))
        left = size + 1 if self.attained is None else approximate(self.attained - bound)
        step = rational(max(min(left, size + 1) / 1000, 1e-15 * size, 1e-30))
        return simplest(bound - step, bound - step / 100)

    def claim(self, value: Rational, strict: bool = False) -> Run:
        """The work on the claim that the objective does not pass the value."""
        operator = (">" if self.sign > 0 else "<") + ("" if strict else "=")
        level = spell(number(self.sign * as_fraction(value)))
        return self._run(f"{self.objective.expression} {operator} {level}")

    def emptiness(self) -> Run:
        """The work on the claim that there is no point, or none where the objective is defined."""
        template, bare = self.template, self.statement
        is_plain = (template.names, template.nonzero) == (bare.names, bare.nonzero)
        return self._run(None if is_plain else f"0*({self.objective.expression}) > 0")

    def _run(self, goal: str | None) -> Run:
        statement = replace(self.statement, prove=goal)
        return Run(statement, self.hints, self.settings, self.journal, self.plan)

    def estimate(self, method: str, bound: float) -> None:
        """Note what a method could prove. It only decides which method is given the time."""
        self.estimates[method] = max(bound, self.estimates.get(method, -inf))

    def favour(self, method: str) -> float:
        """The method with the best bound is the likeliest to close the gap, or one yet to try."""
        is_ahead = self.estimates.get(method, inf) >= max(self.estimates.values(), default=inf)
        return _FAVOUR if is_ahead else 1 / _FAVOUR

    def prove(self, level: Rational, refutation: Refutation, method: str) -> bool:
        run = self.claim(level)
        evidence = run.proved_by(self.model.proof(refutation, level))
        return self.accept(run, level, evidence, method)

    def attain(
        self, value: Rational, witness: dict[str, object], x: Floats, is_exact: bool
    ) -> bool:
        run = self.claim(value, strict=True)
        evidence = run.checked({"status": "refuted", "witness": witness})
        if evidence:
            self.best, self.may_be_optimal = x, is_exact and value.height_bits() <= _SIMPLE_BITS
        return self.accept(run, value, evidence, "local search")

    def accept(
        self, run: Run, value: Rational, evidence: Record | None, method: str | None = None
    ) -> bool:
        if evidence is None:
            return False
        is_proof = evidence["status"] == "proved"
        side = "lower" if is_proof == (self.sign > 0) else "upper"
        self._tell(side, str(self.sign * value), run, evidence, method)
        if not is_proof:
            self.attained = value
        elif self.proved is None or value > self.proved:
            self.proved = value
        return True

    def end(self, ending: str, run: Run, evidence: Record | None, method: str | None) -> bool:
        if evidence:
            self._tell(ending, None, run, evidence, method)
            self.ending = ending
        return evidence is not None

    def _tell(
        self, side: str, value: str | None, run: Run, evidence: Record, method: str | None
    ) -> None:
        record = run.record(evidence)
        if method:
            record["search"]["method"] = method
        self.journal.tell("bound", side=side, value=value, record=record)
