"""Following the user's hints: lemmas, cases, orderings and restrictions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ..core.problem import Case, Cases, Hint, Lemma, Order, Using
from ..kernel import syntax
from ..kernel.statement import Atom, Condition, Disjunction, conjuncts, measure
from .proofs.facts import Alternatives, Fact, Known, Search, split, suppositions
from .proofs.signs import Signs
from .proofs.symmetric import meaning
from .roots.hinted import HintReader
from .schedule import Steps, race, within
from .splits.cases import by_order
from .splits.disjunctions import refute_known
from .splits.orderings import by_unlike_orders
from .translation import Translation

_GLANCE_SECONDS = 0.01  # to see that a hinted case is empty
_VACUITY_SECONDS = 0.007


def search(given: Translation, has_example: bool = False) -> Steps[dict[str, object] | None]:
    """A proof of a statement whose translation has been started, as the JSON of a record."""
    prover, found = given.prover, None
    if given.goal and not has_example:
        # A proof that needs no goal is worth preferring, because it shows the claim to be vacuous.
        others = {*given.goal, *given.denominators.factors.values()}
        premises = [known for known in given.known if known not in others]
        premises += map(given.denominators.cleared, given.nonzero)
        if premises:
            found = yield from within(_VACUITY_SECONDS, refute_known(given, premises))
    found = found or (yield from race(prover.dispatcher.entrants(prover.plan.goal, given)))
    return given.proof(found) if found else None


def by_hints(given: Translation) -> Search:
    """Follow the hints, if there are any, and search without them if that fails."""
    guide, state = _Guide(given), _State(tuple(given.known), given.goal)
    found = yield from guide.follow(state, given.hints)
    if found is None and given.hints:
        found = yield from guide.follow(state, ())
    divisors = given.denominators.factors.values()
    if found is None and any(fact.side for fact in divisors):
        # The search gave up, and may have set aside a denominator that is the whole reason.
        for fact in divisors:
            fact.side = False
        found = yield from guide.follow(state, ())
    return found


@dataclass(frozen=True)
class _State:
    known: tuple[Known, ...]
    goal: tuple[Known, ...]  # the negation of what this step proves, which `Using` always keeps

    def plus(self, *more: Known) -> _State:
        return replace(self, known=(*self.known, *more))

    @property
    def facts(self) -> list[Fact]:
        return [k for k in self.known if isinstance(k, Fact)]


Continue = Callable[[_State], Search]


class _Guide:
    def __init__(self, given: Translation) -> None:
        self.given, self.expand, self.prover = given, given.expand, given.prover
        self.reader = HintReader(given.statement)

    def conditions(self, text: str) -> Sequence[Condition]:
        return conjuncts(self.reader.formula(text))

    def follow(self, state: _State, hints: Sequence[Hint]) -> Search:
        if not hints:
            return refute_known(self.given, state.known, top=True)
        hint, rest = hints[0], hints[1:]
        then = partial(self.follow, hints=rest)
        match hint:
            case Lemma(claim, own):
                return self.lemma(state, self.conditions(claim), own, then)
            case Cases(cases):
                return self.cases(state, cases, rest)
            case Order(variables):
                values = [self.expand.generators[name] for name in variables]
                if len(state.facts) == len(state.known):
                    return by_unlike_orders(
                        values,
                        state.facts,
                        lambda facts, links: then(replace(state, known=(*facts, *links))),
                    )
                return by_order(values, lambda links: then(state.plus(*links)))
            case Using(entries):
                return self.using(state, entries, rest)

    def fact(self, atom: Atom, state: _State) -> Fact:
        """The polynomial fact that a hint's relation amounts to where its denominator is not 0."""
        p, denominator = self.expand(atom.difference)
        cleared: list[Fact] = []
        if not denominator.is_one() and atom.operator in (">=", ">"):
            signs = Signs(state.facts)
            for factor, exponent in denominator.factor()[1]:
                known = signs.sign(factor)
                p *= 1 if exponent % 2 == 0 else known[0] if known else factor
                cleared += known[1].facts * int(exponent) if known and known[1].is_strict else ()
        return Fact(p, atom.operator, cleared=tuple(cleared))

    def lemma(
        self, state: _State, claims: Sequence[Condition], hints: Sequence[Hint], then: Continue
    ) -> Search:
        """Go on as if the claims held, and prove those that turn out to be used."""
        if not claims:
            return (yield from then(state))
        claim, rest = claims[0], partial(self.lemma, claims=claims[1:], hints=hints, then=then)
        if isinstance(claim, Disjunction):

            def obligation(denied: _State) -> Search:
                return self.follow(replace(denied, goal=denied.known[len(state.known) :]), hints)

            return (yield from self.suppose(state, [claim], rest, obligation))
        fact = self.fact(claim, state)
        found = yield from rest(state.plus(fact))
        if found is None or fact not in suppositions(found):
            return found
        proof = yield from self.follow(
            _State((*state.known, fact.opposite), (fact.opposite,)), hints
        )
        if proof is None:
            relation = syntax.Relation(claim.left, claim.operator, claim.right)
            self.prover.journal.note("hint", f"could not prove {self.reader.written(relation)}")
            return (yield from rest(state))
        fact.proved_by(proof)
        return found

    def cases(self, state: _State, cases: Sequence[Case], rest: Sequence[Hint]) -> Search:
        if not cases:
            return self.follow(state, rest)
        return self.suppose(
            state,
            self.conditions(cases[0].condition),
            partial(self.follow, hints=[*cases[0].hints, *rest]),
            partial(self.cases, cases=cases[1:], rest=rest),
        )

    def suppose(
        self, state: _State, conditions: Sequence[Condition], then: Continue, otherwise: Continue
    ) -> Search:
        """Split until the conditions are known to hold, or known not to."""
        if not conditions:
            return then(state)
        first, rest = conditions[0], conditions[1:]
        if isinstance(first, Disjunction):
            if not first.arms:
                return otherwise(state)
            others = [Disjunction(first.arms[1:]), *rest]
            fallback = partial(self.suppose, conditions=others, then=then, otherwise=otherwise)
            return self.suppose(state, [*first.arms[0], *rest], then, fallback)
        onward = partial(self.suppose, conditions=rest, then=then, otherwise=otherwise)
        return split(
            self.fact(first, state),
            lambda yes: self.unless_empty(state.plus(yes), onward),
            lambda no: self.unless_empty(state.plus(no), otherwise),
        )

    def unless_empty(self, state: _State, then: Continue) -> Search:
        linear = [fact for fact in state.facts if fact.degree <= 1]
        found = yield from within(_GLANCE_SECONDS, self.prover.refute(linear, 0))
        return found or (yield from then(state))

    def using(self, state: _State, entries: Sequence[str], rest: Sequence[Hint]) -> Search:
        names = list(self.expand.generators)
        allowed = {names.index(entry) for entry in entries if entry in names}
        for r, new in enumerate(self.given.statement.definitions.values(), self.given.first_new):
            inside = {names.index(name) for u in new.arguments for name in measure(u).names}
            allowed |= {r} if inside <= allowed else set()
        claims = [c for entry in entries if entry not in names for c in self.conditions(entry)]
        present = {meaning(fact): fact for fact in state.facts}
        matches = [
            present.get(meaning(self.fact(claim, state))) if isinstance(claim, Atom) else None
            for claim in claims
        ]
        missing = [claim for claim, match in zip(claims, matches, strict=True) if not match]

        def restricted(whole: _State) -> Search:
            chosen = {*whole.goal, *filter(None, matches), *whole.known[len(state.known) :]}
            scope = allowed.union(*(k.variables for k in chosen if isinstance(k, Fact)))
            kept = tuple(k for k in whole.known if k in chosen or _within(k, allowed, scope))
            return self.follow(replace(whole, known=kept), rest)

        return self.lemma(state, missing, (), restricted)


def _within(known: Known, allowed: set[int], scope: set[int]) -> bool:
    """Whether a fact is in the allowed variables, or is a side fact in the variables at hand."""
    if isinstance(known, Alternatives):
        return all(_within(k, allowed, allowed) for arm in known.arms for k in arm)
    return known.variables <= (scope if known.side else allowed)
