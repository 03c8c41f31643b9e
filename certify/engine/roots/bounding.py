"""A sum of roots, with each replaced by a rational bound that is tight at the equality cases.

For a square root t and any w, the squares (t − w)²ᵐ >= 0 and t·(t − w)²ᵐ >= 0 are linear in t once
t² is replaced. So they bound t from above and from below: with m = 1,

    2·t²·w/(t² + w²) <= t <= (t² + w²)/(2·w).

These are the tangent and Cauchy–Schwarz steps of olympiad proofs. Other roots get the same from
AM–GM. `approximants` chooses w, and what is left is an inequality with no root in it. Where it
can, `sandwich` finds a w that is a bound by itself, which leaves a lower degree.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from math import prod

from flint import fmpq

from ..algebra import Polynomial, total
from ..premises import Premises
from ..proofs.facts import Fact, Search, Term, combination, key_of, product, rewritten, suppositions
from ..schedule import Steps, after, race, within
from .approximants import Fit, Radical
from .cloud import Cloud, relative_at
from .sandwich import Sandwich
from .squaring import by_squaring
from .sums import POINTS, SampledSum
from .table import Exponents

_VARIABLES = 6
_PARTS = 8
# The extra degree of w's numerator and denominator, and m, by the degree that they lead to.
# With m = 0, w is itself the bound.
_LADDER = (
    (0, 0),
    (1, 0),
    (0, 1),
    (2, 0),
    (1, 1),
    (3, 0),
    (0, 2),
    (4, 0),
    (2, 1),
    (1, 2),
    (6, 0),
    (0, 3),
)
_CLOUD_SECONDS, _FIT_SECONDS = 0.02, 0.02
_LEMMA_SECONDS = 0.5  # for the sign of a denominator, or the points where it vanishes
_NEXT_SHARE = 0.25  # for the longer bounds, against the first that fits


def can_bound(premises: Premises) -> bool:
    roots = premises.roots
    is_nested = any(len(r.equation.variables & roots.variables) > 1 for r in roots.table)
    return not is_nested and any(claim.is_inequality for claim in roots.claims)


def by_rational_bounds(premises: Premises) -> Search:
    yield _CLOUD_SECONDS
    roots = premises.roots
    claims = [roots.reduced(claim) for claim in roots.claims if claim.is_inequality]
    goal = max(claims, key=lambda claim: len(roots.classes(claim.polynomial)))
    cloud = Cloud(roots, goal, premises.prover.random)
    if not (
        0 < len(cloud.free) <= _VARIABLES and 2 <= len(roots.classes(goal.polynomial)) <= _PARTS
    ):
        return None
    points = cloud.scattered(POINTS // 2)
    if len(points) < 20 or (relative_at(goal.polynomial, points) > 1e-9).any():
        return None
    return (yield from _Bounding(premises, SampledSum(roots, goal, cloud, points)).search())


class _Bounding:
    def __init__(self, premises: Premises, sampled: SampledSum) -> None:
        self.premises, self.roots, self.sum = premises, premises.roots, sampled
        self.goal, self.one = sampled.goal, sampled.one
        self.lemmas: dict[tuple[str, bool], Fact] = {}

    def search(self) -> Search:
        pivots = self._pivots()
        return self._from([(pivot, *rung) for rung in self._rungs() for pivot in pivots])

    def _rungs(self) -> list[tuple[int, bool, int]]:
        has_scales = any(not root.scale.is_constant() for root in self.roots.table)
        return [(extra, s, m) for extra, m in _LADDER for s in (False, True)[: 1 + has_scales]]

    def _from(self, choices: Sequence[tuple[Fact, int, bool, int]]) -> Search:
        """The first choice that fits, raced against the later ones."""
        for k, (goal, extra, scaled, m) in enumerate(choices):
            radicals = self.sum.radicals(goal)
            if m > 1 and all(r.order > 2 for r in radicals.values()):
                continue
            if not m and any(r.above and r.below for r in radicals.values()):
                continue
            yield 1e-3
            options = [
                self.sum.ansatz(goal, e, r, extra, scaled, not m) for e, r in radicals.items()
            ]
            if None in options:
                continue
            yield _FIT_SECONDS
            parts, shapes = list(radicals.values()), list(filter(None, options))
            fit = (
                Fit(goal.polynomial, parts, shapes, m)
                if m
                else Sandwich(goal.polynomial, parts, shapes)
            )
            if numerators := fit.numerators(self.sum.cloud, self.sum.points):
                ws = [(p, shape.denominator) for p, shape in zip(numerators, shapes, strict=True)]
                first = self._refute(goal, radicals, ws, m)
                later = after(_FIT_SECONDS, self._from(choices[k + 1 :]))
                return (yield from race([(1, first), (_NEXT_SHARE, later)]))
        return None

    def _pivots(self) -> list[Fact]:
        """The goal times each monomial in the roots that makes one of its terms rational."""
        roots, found = self.roots, []
        for exponents in sorted(roots.classes(self.goal.polynomial), key=any):
            powers = (
                r.value ** (-k % r.index) for r, k in zip(roots.table, exponents, strict=True)
            )
            factor = prod(powers, start=self.one)
            scale = self._signed(factor, strict=True)
            goal = (
                roots.reduced(rewritten(self.goal, self.goal.polynomial * factor, right=scale))
                if any(exponents)
                else self.goal
            )
            found.append(self._primitive(goal))
        if all(map(any, roots.classes(self.goal.polynomial))):
            found.append(self.goal)
        # A symmetric goal comes first, and of the others one stands for its images.
        symmetric = [goal for goal in found if self.sum.is_symmetric(goal.polynomial)]
        return [
            *symmetric,
            *[goal for goal in found if goal not in symmetric][: 2 - bool(symmetric)],
        ]

    def _primitive(self, fact: Fact) -> Fact:
        """Without the factor that all its terms share, if that has a sign."""
        shared = reduce(lambda a, b: a.gcd(b), self.roots.classes(fact.polynomial).values())
        if shared.is_constant() or any(not self.sum.sign(f) for f, _ in shared.factor()[1]):
            return fact
        shared *= self.sum.sign(shared)
        return rewritten(
            fact, fact.polynomial / shared, left=self._signed(shared, not fact.is_strict)
        )

    def _signed(self, p: Polynomial, strict: bool) -> Term:
        """p as a product of facts. Those that cannot be read off are lemmas, yet to be proved."""
        terms = []
        for f, k in p.factor()[1]:
            known = self.roots.signs.sign(f)
            if known and (known[1].is_strict or not strict):
                terms += [known[1]] * int(k)
            else:
                # A factor that changes sign has an even exponent.
                sign, relation = self.sum.sign(f), ">" if strict else ">="
                claim, count = (sign * f, int(k)) if sign else (f**2, int(k) // 2)
                lemma = self.lemmas.setdefault(
                    (key_of(claim), strict), Fact(claim, relation, side=True)
                )
                terms += [Term((lemma,))] * count
        term = product(terms)
        return term.scaled(p.leading_coefficient() / term.expanded(self.one).leading_coefficient())

    def _refute(
        self,
        goal: Fact,
        radicals: dict[Exponents, Radical],
        ws: list[tuple[Polynomial, Polynomial]],
        m: int,
    ) -> Search:
        yield 5e-3
        parts, claimed = [], []
        for (exponents, radical), (p, below) in zip(radicals.items(), ws, strict=True):
            for weight, is_upper in ((radical.above, True), (radical.below, False)):
                if weight:
                    if m:
                        bound = self._primitive(self._bound(exponents, p, below, m, is_upper))
                    else:
                        claimed.append(
                            bound := Fact((below * radical.value - p) * (-1) ** is_upper, ">=")
                        )
                    slope = (
                        self.roots.classes(bound.polynomial).get(exponents, 0 * p)
                        * (-1) ** is_upper
                    )
                    if self.sum.sign(slope) <= 0 or self.sum.sign(weight) <= 0:
                        return None
                    parts.append(
                        (self._signed(weight, False).times(bound), self._signed(slope, True))
                    )
        free = _combined(goal, parts, self.one)
        if not (yield from self._prove_lemmas(free)):
            return None
        known = [fact for fact in self.premises.facts if fact not in self.roots.claims]
        for bound in claimed:
            proof = yield from by_squaring(replace(self.premises, facts=[bound.opposite, *known]))
            if proof is None:
                return None
            bound.proved_by(proof)
        return (yield from self.premises.refute([free, *self.roots.plain]))

    def _bound(
        self, exponents: Exponents, p: Polynomial, below: Polynomial, m: int, is_upper: bool
    ) -> Fact:
        """A fact that is linear in the monomial t, from a multiple of (L·t − p)²."""
        t, q = self.roots.monomial(exponents), self.roots.order(exponents)
        gap, terms = below * t.expanded(self.one) - p, [Term()]
        if q > 2:
            x, y = product([t, self._signed(below, False)]), self._signed(p, False)
            x, y = (x, y) if is_upper else (y, x)
            terms = [product([x] * (q - 2 - k) + [y] * k).scaled(fmpq(k + 1)) for k in range(q - 1)]
        terms = [product([term] if is_upper else [term, t]) for term in terms]
        squares = [Term(term.facts, term.weight, gap ** (m if q == 2 else 1)) for term in terms]
        value = total([term.expanded(self.one) for term in squares], 0 * p)
        return self.roots.reduced(combination(value, squares.copy, strict=False))

    def _prove_lemmas(self, fact: Fact) -> Steps[bool]:
        """Each holds by the plain facts, or fails only where the whole problem is easier."""
        lemmas = set(self.lemmas.values())
        for lemma in _unproved(fact, lemmas):
            searches = [(2.0, self.roots.plain), (1.0, self.premises.facts)]
            entrants = [
                (share, self.premises.refute([lemma.opposite, *facts])) for share, facts in searches
            ]
            if (proof := (yield from within(_LEMMA_SECONDS, race(entrants)))) is None:
                return False
            lemma.proved_by(proof)
        return True


def _unproved(fact: Fact, lemmas: set[Fact]) -> Iterator[Fact]:
    used = suppositions(fact.derivation, given=lemmas)
    return (k for k in sorted(lemmas & used, key=lambda lemma: lemma.key) if k.derive is None)


def _combined(goal: Fact, parts: Sequence[tuple[Term, Term]], one: Polynomial) -> Fact:
    """The goal plus Σ weight·bound/slope, in which the roots cancel, over a common denominator."""
    common = reduce(Counter.__or__, (Counter(slope.facts) for _, slope in parts))
    terms = [Term((goal, *common.elements()))]
    for term, slope in parts:
        rest = common - Counter(slope.facts)
        terms.append(term.times(*rest.elements()).scaled(1 / slope.weight))
    value = total([term.expanded(one) for term in terms], 0 * one)
    return combination(value, terms.copy, goal.is_strict)
