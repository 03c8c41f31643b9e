"""The plan of the search: which methods meet a system, and what share of the time each gets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from math import factorial

import numpy as np

from ..algebra import Polynomial
from ..journal import Journal
from ..schedule import Steps, after, race, within
from ..settings import Settings
from .chart import Chart
from .context import Context
from .elimination import homogenised, solvable, substituted
from .facts import Fact, Identity, Refutation, Search
from .intervals import by_intervals
from .linear import linear_certificates
from .presolve import Presolver
from .signs import Signs
from .sparsity import cliques
from .splits import by_order, by_signs, by_zero
from .squares import square_certificates
from .subdivision import subdivision
from .vanishing import vanishing
from .zeros import Zeros

Entrants = Iterator[tuple[float, Search]]
_REMAINDER_SECONDS = 1.0
_SPLITS = 3
_BISECTED_VARIABLES = 24


class Prover:
    def __init__(self, settings: Settings, journal: Journal, random: np.random.Generator) -> None:
        self.settings, self.journal, self.random = settings, journal, random
        self.presolve = Presolver(journal.check_time)
        self.last_method = ""

    def refute(self, given: Sequence[Fact], splits: int = _SPLITS) -> Search:
        """Search for a contradiction, with at most so many rounds of case splits."""
        yield 2e-4 + 2e-5 * sum(len(fact.polynomial) for fact in given)
        facts = self.presolve(given)
        if isinstance(facts, Identity):
            return facts
        parts = _components(facts)
        return (yield from race((1, self._connected(part, splits)) for part in parts))

    def _connected(self, facts: list[Fact], splits: int) -> Search:
        found = yield from race(
            [*self._rewritings(facts, splits), (1, self._as_given(facts, splits))]
        )
        return None if isinstance(found, bool) else found

    def _as_given(self, facts: list[Fact], splits: int) -> Steps[Refutation | bool | None]:
        """A refutation, or True if the system is seen to be feasible."""
        yield 1e-3 + 2e-4 * len(facts)
        context = Context(self.settings, self.journal, self.random, partial(self._conclude, splits))
        chart = Chart(facts)
        entrants: list[tuple[float, Steps[Refutation | bool | None]]] = []
        if chart.others or chart.equations:
            zeros = Zeros(chart, context)
            # The chart leaves out `!=`, so its being feasible may say nothing of the system.
            decisive = all(fact.relation != "!=" or fact.side for fact in facts)
            if not zeros.feasible:
                entrants += self._relaxations(chart, zeros, context)
                entrants += [(0.3, zeros.watch())] if decisive else []
            elif decisive:
                return True
        if splits > 0:
            entrants += self._splits(facts, chart, splits)
        return (yield from race(entrants))

    def _conclude(self, splits: int, identity: Identity, facts: Sequence[Fact]) -> Search:
        if any(term.is_strict for term in identity.terms):
            return identity
        if splits < -1:
            return None
        equations = vanishing(identity, facts[0].polynomial ** 0)
        return (
            yield from within(_REMAINDER_SECONDS, self.refute([*equations, *facts], splits - 1))
        )

    def _rewritings(self, facts: list[Fact], splits: int) -> Entrants:
        """The system without one of its equations, which may be simpler or may not."""
        signs = Signs(facts)
        equations = [fact for fact in facts if fact.relation == "="]
        options = sorted(solvable(facts, signs), key=lambda option: (option[0], len(option[3])))
        if options and (reduced := substituted(facts, *options[0][1:3], signs)) is not None:
            # An equation that is linear in several variables may be worth its symmetry.
            is_symmetric = len(equations) == 1 < len(options)
            yield (2 if is_symmetric else 12), self.refute(reduced, splits)
        if len(equations) == 1 and (forms := homogenised(facts, equations[0])) is not None:
            yield 1, self.refute(forms, splits)

    def _relaxations(self, chart: Chart, zeros: Zeros, context: Context) -> Entrants:
        degrees = [image.degree for image in (*chart.others, *chart.equations)]
        is_curved, on_orthant = max(degrees) > 1, len(chart.positive) == chart.size
        is_allowed = self.settings.max_degree is None or max(degrees) <= self.settings.max_degree
        # A product of facts that are positive at a zero cannot be a term of an identity.
        linear = [image.polynomial for image in chart.inequalities if image.degree == 1]
        inner_zero = sum(degree > 1 for degree in degrees) == 1 and any(
            all(map(zero.sign, linear)) for zero in zeros.points
        )
        if is_curved and is_allowed and on_orthant and chart.size <= _BISECTED_VARIABLES:
            yield 4, context.logged("signs of coefficients", subdivision(chart, depth=0))
            yield (0.1 if inner_zero else 0.5), context.logged("bisection", subdivision(chart))
        if not inner_zero:
            yield self._favoured(
                "LP", 1 if on_orthant else 0.3, linear_certificates(chart, context)
            )
        if is_allowed and max(degrees) > 2 and len(degrees) > 1:
            yield 1, self._intervals(chart.facts)
        if is_curved:
            if chart.straddles:
                chart = Chart(chart.facts, centred=True)
                zeros = Zeros(chart, context)
            if chart.size > 5 and 2 * max(map(len, groups := cliques(chart))) <= chart.size:
                yield 2, square_certificates(chart, zeros, context, groups)
            yield self._favoured("squares", 1, square_certificates(chart, zeros, context))

    def _favoured(self, method: str, share: float, search: Search) -> tuple[float, Search]:
        """The method that settled the last case is the likeliest to settle the next."""

        def noted() -> Search:
            if found := (yield from search):
                self.last_method = method
            return found

        return share * (20 if method == self.last_method else 1), noted()

    def _intervals(self, facts: Sequence[Fact]) -> Search:
        yield 2e-3 + 5e-5 * sum(len(fact.polynomial) for fact in facts)
        return self.journal.attempt("intervals", partial(by_intervals, facts))

    def _splits(self, facts: list[Fact], chart: Chart, splits: int) -> Entrants:
        def refute(left: int, extra: list[Fact]) -> Search:
            return self.refute([*extra, *facts], left)

        # These two splits remove a fact or a factor for good, so they are not counted.
        for fact in (fact for fact in facts if not fact.side):
            factors = [f for f, _ in self.presolve.factors_of(fact)]
            if fact.relation == "!=":
                yield 2, by_signs([fact.polynomial], partial(refute, splits))
                return
            if len(factors) > 1 and not fact.is_strict:
                share = 4 if fact.relation == "=" else 1
                yield (
                    share,
                    by_zero(min(factors, key=len), partial(refute, min(splits, _SPLITS - 1))),
                )
                return
        unsigned = [fact.polynomial for fact in facts if fact.relation == "!="]
        free = [form for i, form in enumerate(chart.forms) if i not in chart.positive]
        if 0 < len(unsigned) <= 4:
            yield 0.5, after(0.01, by_signs(unsigned, partial(refute, splits - 1)))
        if 0 < len(free) <= 4:
            yield 0.15, after(0.02, by_signs(free, partial(refute, splits - 1)))
        for alike in _alike(chart) if not free and splits == _SPLITS else ():
            yield 0.5, after(0.002 * factorial(len(alike)), by_order(alike, partial(refute, 0)))


def _alike(chart: Chart) -> list[list[Polynomial]]:
    """Groups of a few coordinates with the same degrees in the facts: those worth ordering."""
    groups: dict[int, list[Polynomial]] = {}
    for i, form in enumerate(chart.forms):
        degrees = (int(image.exponents[:, i].max()) for image in (*chart.others, *chart.equations))
        groups.setdefault(max(degrees, default=0), []).append(form)
    return [group for group in groups.values() if 2 <= len(group) <= 5]


def _components(facts: Sequence[Fact]) -> list[list[Fact]]:
    """Groups of facts that share no variable. A contradiction needs only one."""
    labels: dict[int, set[int]] = {}
    for fact in facts:
        known = {id(labels[v]): labels[v] for v in fact.variables if v in labels}
        joined = set(fact.variables).union(*known.values())
        if len(known) != 1 or len(joined) > len(*known.values()):
            labels.update(dict.fromkeys(joined, joined))
    groups: dict[int, list[Fact]] = {}
    for fact in facts:
        groups.setdefault(id(labels[min(fact.variables)]), []).append(fact)
    return list(groups.values())
