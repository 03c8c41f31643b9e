"""Squaring away a few roots, which loses nothing.

If X + Y > 0 and Y <= 0, then X > 0 and X^q − (−Y)^q > 0. With X and Y each one or two terms
c·√u, the new fact has fewer such terms. A sign that cannot be read off becomes a case split.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from ..algebra import Polynomial, total
from ..premises import Premises
from ..presolve.factors import difference_of_powers
from ..proofs.facts import Fact, Search, Term, combination, product, rewritten, split
from ..proofs.signs import Signs
from ..schedule import within
from .table import Exponents, Roots

_CLASSES = 4  # with five, each side of the square has as many terms again
_CLAIMS = 3
_ROUNDS = 12  # nested roots bring new terms in, so there must be an end
_DEGREE = 48
_GLANCE_SECONDS = 0.02  # to see that a case of a split is empty
_TERM_SECONDS = 2e-5


def can_square(premises: Premises) -> bool:
    roots = premises.roots
    return 0 < len(roots.claims) <= _CLAIMS and all(f.is_inequality for f in roots.claims)


def root_terms(premises: Premises) -> int:
    return _terms(_roots(premises))


def by_squaring(premises: Premises) -> Search:
    roots = _roots(premises)
    return _Squaring(premises, roots).step(roots.claims, [], _ROUNDS)


def _terms(roots: Roots) -> int:
    """The most terms with different roots that a fact has."""
    return max((len(roots.classes(roots.reduced(f).polynomial)) for f in roots.claims), default=0)


def _roots(premises: Premises) -> Roots:
    """All of them, or if that gives too many terms, those that are not numbers."""
    if _terms(premises.roots) <= _CLASSES or premises.has_surds_only:
        return premises.roots
    return Roots(premises.facts, premises.radicals, surds=False)


class _Squaring:
    def __init__(self, premises: Premises, roots: Roots) -> None:
        self.premises, self.roots = premises, roots

    def step(self, pending: Sequence[Fact], cases: Sequence[Fact], rounds: int) -> Search:
        """Refute the plain facts with the pending ones, which may have roots, and the cases."""
        roots = self.roots
        plain = [fact for fact in cases if roots.variables.isdisjoint(fact.variables)]
        if not pending:
            return (yield from self.premises.refute([*plain, *roots.plain]))
        yield 5e-4 + _TERM_SECONDS * len(pending[0].polynomial)
        fact, rest = roots.reduced(pending[0]), pending[1:]
        signs = Signs([*self.premises.facts, *cases])
        classes = roots.classes(fact.polynomial)
        if roots.variables.isdisjoint(fact.variables):
            return (yield from self.step(rest, [*cases, fact], rounds))
        if roots.is_evident(fact, signs) or (len(classes) == 1 and not fact.is_strict):
            return (yield from self.step(rest, cases, rounds))
        if len(classes) == 1:
            ((exponents, coefficient),) = classes.items()
            bare = rewritten(fact, coefficient, left=roots.monomial(exponents))
            return (yield from self.step([bare, *rest], cases, rounds))
        if len(classes) > _CLASSES or not rounds or fact.degree > _DEGREE:
            return None
        known = {e: signs.sign(c) for e, c in classes.items()}
        if all(sign and sign[0] > 0 for sign in known.values()):
            return (yield from self.step(rest, cases, rounds))
        parts = self._parts(classes)
        for part in parts:
            if below := self._nonpositive(part, classes, signs):
                new = self._powers(fact, below, part, classes)
                return (yield from self.step([*new, *rest], cases, rounds - 1))
        unknown = [classes[e] for e, sign in known.items() if sign is None]
        wholes = [self._sum(part, classes) for part in parts]
        pivot = min(unknown or [p for p in wholes if not signs.sign(p)], key=len, default=None)
        if pivot is None:
            return None

        def case(side: Fact) -> Search:
            if unknown:
                glance = self.premises.refute([side, *plain, *roots.plain], 0)
                if found := (yield from within(_GLANCE_SECONDS, glance)):
                    return found
            more = [] if unknown else [side]
            return (yield from self.step([fact, *more, *rest], [*cases, side], rounds - 1))

        return (yield from split(Fact(-pivot, ">="), case, case))

    def _parts(self, classes: dict[Exponents, Polynomial]) -> list[tuple[Exponents, ...]]:
        """The choices for Y that leave fewer terms."""
        if len(classes) > 2 and any(self.roots.order(e) > 2 for e in classes):
            return []
        sizes = [k for k in (1, 2) if 0 < len(classes) - k <= 2]
        return [part for k in sizes for part in combinations(classes, k)]

    def _sum(self, part: Sequence[Exponents], classes: dict[Exponents, Polynomial]) -> Polynomial:
        one = classes[part[0]] ** 0
        return total([classes[e] * self.roots.monomial(e).expanded(one) for e in part], 0 * one)

    def _nonpositive(
        self, part: Sequence[Exponents], classes: dict[Exponents, Polynomial], signs: Signs
    ) -> Term | None:
        """−Y as a term, if Y is known to be <= 0."""
        whole, known = self._sum(part, classes), [signs.sign(classes[e]) for e in part]
        terms = [
            product([sign[1], self.roots.monomial(e)])
            for e, sign in zip(part, known, strict=True)
            if sign and sign[0] < 0
        ]
        if len(terms) == len(part):
            return terms[0] if len(part) == 1 else Term((combination(-whole, terms.copy, False),))
        sign = signs.sign(whole)
        return sign[1] if sign and sign[0] < 0 else None

    def _powers(
        self,
        fact: Fact,
        below: Term,
        part: Sequence[Exponents],
        classes: dict[Exponents, Polynomial],
    ) -> list[Fact]:
        first, second, *_ = classes
        ratio = (a - b for a, b in zip(first, second, strict=True))
        q = self.roots.order(ratio) if len(classes) == 2 else 2
        y, gap = self._sum(part, classes), Term((fact,))
        x, terms = fact.polynomial - y, difference_of_powers(gap, below, q)
        powers = combination(x**q - (-y) ** q, terms.copy, fact.is_strict)
        if q % 2:
            return [powers]
        return [powers, combination(x, lambda: [gap, below], fact.is_strict)]
