"""From a program to a record. The order of the methods is here.

claims linear in the unknowns   squares.py   one joint program, rounded and then proved
                                duals.py     `none` and the `limit`, from a linear program
one number that makes them so   parameter.py
other products or assumptions   alternation.py
anything                        exchange.py  exact candidates and counterexamples in turn
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from ...core.journal import GaveUp, Journal, OutOfTime, Record, crash
from ...core.problem import InputError
from ...core.settings import Settings
from ...kernel import Program, Rejected
from ..algebra import approximate
from ..context import guarded
from . import duals, exchange, parameter
from .alternation import Alternation
from .answers import Answers
from .cuts import Cuts, Vertex
from .model import Claim, Model, Template
from .squares import Relaxation, Squares
from .templates import templates

T = TypeVar("T")
_GLANCE_ROUNDS, _FEW_ROUNDS, _MANY_ROUNDS = 6, 12, 60  # of the linear program
_GLANCE_SHARE, _CUT_SHARE = 0.005, 0.05  # of the time left, for those rounds
_FEW_EXCHANGES, _MANY_EXCHANGES = 3, 60
_EARLY_LEVELS = 2  # tried before the linear program gives candidates, and for a sparse template
_CUT_UNKNOWNS = 150  # past this, a limit's exact weights are too long for the kernel
_HIGHER_SHARE = 0.25  # of the time, for higher degrees once there is a solution
_NARROWED_UNKNOWNS, _NARROWING_SHARE = 4, 0.1  # exchanges close in on only a few numbers
_BETTER = 1e-6  # the relative gain for which a higher degree is worth its longer proof


def find(program: Program, settings: Settings, journal: Journal) -> Record:
    answers = Answers(program, settings, journal)
    with suppress(OutOfTime), np.errstate(all="ignore"):
        for template in templates(program):
            _attempt(journal, None, partial(_search, template, answers))
            if answers.evidence:
                break
        else:
            _attempt(journal, exchange.METHOD, partial(exchange.exchange, answers, _MANY_EXCHANGES))
        is_few = sum(len(program.coefficients(u)) for u in program.unknowns) <= _NARROWED_UNKNOWNS
        if answers.cost is not None and is_few and not answers.is_near_best:
            seconds = _NARROWING_SHARE * journal.remaining()
            _attempt(journal, None, partial(exchange.narrow, answers, seconds))
    return answers.record()


def _attempt(journal: Journal, method: str | None, action: Callable[[], T]) -> T | None:
    """Keeps the fault of one method from the rest. Without a name, only a failure is logged."""
    try:
        return journal.attempt(method, partial(guarded, action)) if method else guarded(action)
    except (OutOfTime, InputError):
        raise
    except (GaveUp, Rejected) as reason:
        journal.note(method or "the search", str(reason))
    except Exception as error:
        journal.note(method or "the search", crash(error))
    return None


def _search(template: Template, answers: Answers) -> None:
    model = Model(answers.program, template, np.random.default_rng(answers.settings.seed))
    attempt = partial(_attempt, answers.journal)
    claims = list(model.claims())
    linear = _Linear(model, [claim for claim in claims if claim], answers)
    if not claims:
        return
    if all(claims):
        linear.search()
        return
    # Some of the claims are enough for a contradiction, or for a limit.
    if linear.exclude(_FEW_ROUNDS):
        return
    if model.count > 1 and linear.has_room:
        attempt(exchange.METHOD, partial(exchange.exchange, answers, _FEW_EXCHANGES))
        if linear.is_finished:
            return
    if model.count == 1:
        attempt(parameter.METHOD, partial(parameter.by_prover, model, answers))
    elif (k := parameter.pivotal(model)) is not None:
        attempt(parameter.METHOD, partial(parameter.by_squares, model, k, answers))
    if model.count > 1 and (not answers.evidence or answers.method == exchange.METHOD):
        attempt(None, lambda: Alternation(model, answers).run())
    if answers.cost is not None and answers.failures:
        attempt("proving the limit", partial(exchange.limit_from_failures, answers))
    if answers.cost is not None and not linear.is_finished:
        linear.limit()


class _Linear:
    def __init__(self, model: Model, claims: Sequence[Claim], answers: Answers) -> None:
        self.model, self.claims, self.answers = model, claims, answers
        self.journal, self.squares = answers.journal, Squares(model, claims, answers)
        self.attempt = partial(_attempt, answers.journal)
        self.has_room = model.is_whole and model.count <= _CUT_UNKNOWNS
        self.has_cuts = bool(claims) and self.has_room
        self.vertex: Vertex | None = None  # the linear program's least cost

    @cached_property
    def cuts(self) -> Cuts:
        return Cuts(self.model, self.claims, self.journal)

    @property
    def is_finished(self) -> bool:
        answers = self.answers
        return bool(answers.evidence) if answers.cost is None else answers.is_closed

    def search(self) -> None:
        relaxations = self.squares.relaxations()
        for count, found in enumerate(relaxations, 1):
            if found and self.attempt(None, partial(self._solve, found, relaxations)):
                break
            if count == 1 and (self.exclude(_FEW_ROUNDS) or self._exchange()):
                break
            if count == _EARLY_LEVELS and not self.model.is_whole:
                return
            if count == _EARLY_LEVELS:
                if self.exclude(_MANY_ROUNDS) or self._from_cuts():
                    return
                if not self.answers.resisted and self.attempt(None, self.squares.offer_nearest):
                    break
        if not self.answers.evidence and self.exclude(_MANY_ROUNDS):
            return
        if not self.is_finished and self.has_cuts:
            self._from_cuts()

    def _solve(self, found: Relaxation, higher: Iterator[Relaxation | None]) -> bool:
        """With an objective, first raise the degree for as long as that gains something."""
        ladder, deadline = [found], self._deadline(_HIGHER_SHARE)
        if found.optimum is not None and not self._is_sharp(found):
            highest, self.squares.highest = self.squares.highest, self.squares.level.extra + 1
            for better in higher:
                least = ladder[-1].value - _BETTER * abs(ladder[-1].value)
                if better and better.value < least:
                    ladder.append(better)
                    self.squares.highest = self.squares.level.extra + 1
                    if self._is_sharp(better):
                        break
                if self.journal.elapsed() > deadline:
                    break
            self.squares.highest = highest
        if not any(self.squares.round(each) for each in reversed(ladder)):
            return False
        self.has_cuts &= not found.is_unbounded
        self.answers.is_near_best = found.is_unbounded or found.optimum is not None
        if found.optimum is not None:
            self.limit()
        return True

    def _deadline(self, share: float) -> float:
        return self.journal.elapsed() + share * self.journal.remaining()

    def _is_sharp(self, found: Relaxation) -> bool:
        """Whether a few instances already show that no degree can do better."""

        def run() -> bool:
            assert found.optimum is not None
            self.cuts.seed(found.optimum.values)
            enough = found.value - duals.GAP * abs(found.value)
            self.vertex = self._cuts(_GLANCE_SHARE).lowest(_GLANCE_ROUNDS, enough)
            return self.vertex.level >= enough and self.vertex.is_bounded

        return bool(self.has_cuts and self.attempt("instances for a limit", run))

    def _cuts(self, share: float) -> Cuts:
        self.cuts.deadline = self._deadline(share)
        return self.cuts

    def _exchange(self) -> bool:
        """A requirement that has no unknown in it may be the one that fails."""
        run = partial(exchange.exchange, self.answers, _FEW_EXCHANGES)
        return bool(self.answers.failures and self.has_cuts and self.attempt(exchange.METHOD, run))

    def exclude(self, rounds: int) -> bool:
        def run() -> bool:
            return duals.exclude(self._cuts(_CUT_SHARE), self.answers, rounds)

        return bool(self.has_cuts and self.attempt("instances for a contradiction", run))

    def limit(self) -> None:
        cost = np.inf if self.answers.cost is None else approximate(self.answers.cost)
        enough = cost - 2 * duals.GAP * abs(cost) if cost < np.inf else cost

        is_known = self.vertex and self.vertex.level >= enough and self.vertex.is_bounded

        def run() -> None:
            self.vertex = self._cuts(_CUT_SHARE).lowest(_MANY_ROUNDS, enough)

        if self.has_cuts and self.model.cost and not is_known:
            self.attempt("instances for a limit", run)
        if self.vertex and cost < np.inf:
            prove = partial(duals.prove_limit, self.cuts, self.answers, self.vertex)
            self.attempt("proving the limit", prove)

    def _from_cuts(self) -> bool:
        def run() -> bool:
            floor = self.vertex.level if self.vertex and self.vertex.is_bounded else None
            return duals.offer(self._cuts(_CUT_SHARE), self.answers, _MANY_ROUNDS, floor)

        if self.vertex is None:
            self.limit()
        # While the linear program is still moving, its candidates are no better than it is.
        if self.answers.evidence and not (self.vertex and self.vertex.is_settled):
            return False
        if not (self.has_cuts and self.attempt("instances for a candidate", run)):
            return False
        if not self.is_finished:
            self.limit()
        return True
