"""The search on polynomial facts: presolve, then race the methods of the plan."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..core.journal import Journal
from ..core.settings import Settings
from .charts.chart import shifted_terms
from .context import Context
from .method import Dispatcher, Plan
from .presolve.presolver import Presolver
from .presolve.vanishing import vanishing
from .proofs.facts import Fact, Identity, Refutation, Search
from .schedule import Steps, race, within
from .situation import SPLITS, Situation
from .team.sharing import shared

# Expected seconds: a fixed part, and a part for each term or for each fact.
_PRESOLVE_SECONDS, _TERM_SECONDS = 2e-4, 2e-5
_CHART_SECONDS, _FACT_SECONDS, _SHIFT_SECONDS = 1e-3, 2e-4, 2e-6
_REMAINDER_SECONDS = 1.0  # for the points where a multiplier vanishes, which are few


class Prover:
    def __init__(
        self, settings: Settings, journal: Journal, random: np.random.Generator, plan: Plan
    ) -> None:
        self.settings, self.journal, self.random, self.plan = settings, journal, random, plan
        self.presolve = Presolver(journal.check_time)
        self.dispatcher = Dispatcher(journal)
        self.has_symmetry_rule = True

    def without_symmetry_rule(self) -> Prover:
        """A prover for facts in another ring, whose refutations survive a substitution."""
        other = Prover(self.settings, self.journal, self.random, self.plan)
        other.has_symmetry_rule = False
        return other

    def refute(self, given: Sequence[Fact], splits: int = SPLITS) -> Search:
        """Search for a contradiction, with at most so many rounds of case splits."""
        return shared(given, self._refute(given, splits))

    def _refute(self, given: Sequence[Fact], splits: int) -> Search:
        yield _PRESOLVE_SECONDS + _TERM_SECONDS * sum(len(fact.polynomial) for fact in given)
        facts = self.presolve(given)
        if isinstance(facts, Identity):
            return facts
        parts = _components(facts)
        return (yield from race((1, self._connected(part, splits)) for part in parts))

    def _connected(self, facts: list[Fact], splits: int) -> Search:
        conclude = partial(self._conclude, splits)
        context = Context(
            self.settings, self.journal, self.random, conclude, self.has_symmetry_rule
        )
        system = Situation(facts, splits, context, self.refute, self.presolve.factors_of)
        rewritings = self.dispatcher.entrants(self.plan.rewritings, system)
        found = yield from race([*rewritings, (1, self._as_given(system))])
        return None if isinstance(found, bool) else found

    def _as_given(self, system: Situation) -> Steps[Refutation | bool | None]:
        """A refutation, or True if the system is seen to be feasible."""
        facts = system.facts
        yield _CHART_SECONDS + _FACT_SECONDS * len(facts) + _SHIFT_SECONDS * shifted_terms(facts)
        if system.degrees and not system.is_open and system.is_decisive:
            return True
        return (yield from race(self.dispatcher.entrants(self.plan.system, system)))

    def _conclude(self, splits: int, identity: Identity, facts: Sequence[Fact]) -> Search:
        if any(term.is_strict for term in identity.terms):
            return identity
        if splits < -1:
            return None
        equations = vanishing(identity, facts[0].polynomial ** 0)
        return (
            yield from within(_REMAINDER_SECONDS, self.refute([*equations, *facts], splits - 1))
        )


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
