"""Polynomials that are symmetric in some tuples, written in their power sums.

The power sum of a monomial m is P(m) = Σᵢ m(xᵢ), over the tuples xᵢ. Every symmetric polynomial is
a polynomial in these, by Newton's recursion: Σ_{i≠j} a(xᵢ)·b(xⱼ) = P(a)·P(b) − P(ab). An equation
that each tuple meets makes some sums depend on others, as x² + y² = 1 gives P(x²) = n − P(y²).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from math import factorial, prod
from operator import add

from flint import fmpq

from ..algebra import Polynomial, Rational, exponents, ring, substitute, total
from .tuples import Tuples

Monomial = tuple[int, ...]  # the exponents in one tuple, or in the variables that are in none
_Sums = tuple[Monomial, ...]  # a product of power sums, in order
Formal = dict[tuple[Monomial, _Sums], Rational]  # by the monomial outside the tuples, and the sums

_FACTORS = 6  # tuples that one term may touch; the recursion has a term for each partition of them


class PowerSums:
    """`equations` are those of the first tuple."""

    def __init__(self, tuples: Tuples, equations: Sequence[Polynomial], one: Polynomial) -> None:
        self.tuples, self.equations, self.one = tuples, equations, one
        inside = {i for each in tuples for i in each}
        self.outside = [i for i in range(one.context().nvars()) if i not in inside]
        self._reduced: dict[Monomial, Formal] = {}

    def monomial(self, m: Monomial, variables: Sequence[int]) -> Polynomial:
        gen = self.one.context().gen
        return prod((gen(i) ** k for i, k in zip(variables, m, strict=True) if k), start=self.one)

    def summed(self, p: Polynomial) -> Formal:
        """Σᵢ p(xᵢ), for p in the first tuple."""
        for equation in self.equations:
            p %= equation
        table, found = exponents(p), Formal()
        rests, owns = table[:, self.outside].tolist(), table[:, list(self.tuples[0])].tolist()
        for rest, own, c in zip(rests, owns, p.coeffs(), strict=True):
            sums = (tuple(own),) if any(own) else ()
            found[tuple(rest), sums] = c if sums else c * len(self.tuples)
        return found

    def written(self, p: Polynomial) -> Formal | None:
        """p in power sums, if it is symmetric. One term of each orbit is all that is read."""
        table, orbits = exponents(p), Formal()
        rests, owns = table[:, self.outside].tolist(), table[:, self.tuples].tolist()
        for rest, own, c in zip(rests, owns, p.coeffs(), strict=True):
            orbits[tuple(rest), tuple(sorted(tuple(m) for m in own if any(m)))] = c
        if any(len(factors) > _FACTORS for _, factors in orbits):
            return None
        found: Formal = {}
        for (rest, factors), c in orbits.items():
            repeats = prod(map(factorial, Counter(factors).values()))
            for sums, weight in _over_distinct(factors).items():
                term: Formal = {(rest, ()): c * weight / repeats}
                for m in sums:
                    term = _times(term, self._sum(m))
                _add_to(found, term.items())
        return found

    def _sum(self, m: Monomial) -> Formal:
        if m not in self._reduced:
            self._reduced[m] = self.summed(self.monomial(m, self.tuples[0]))
        return self._reduced[m]


@cache
def _over_distinct(factors: _Sums) -> dict[_Sums, int]:
    """Σ a(xᵢ)·b(xⱼ)·… over distinct tuples: let the last run over all, and take off the repeats."""
    if not factors:
        return {(): 1}
    *others, last = factors
    found = Counter(
        {tuple(sorted((*s, last))): c for s, c in _over_distinct(tuple(others)).items()}
    )
    for k, m in enumerate(others):
        merged = [*others[:k], tuple(map(add, m, last)), *others[k + 1 :]]
        found.subtract(_over_distinct(tuple(sorted(merged))))
    return found


def _add_to(formal: Formal, terms: Iterable[tuple[tuple[Monomial, _Sums], Rational]]) -> None:
    for key, c in terms:
        formal[key] = formal.get(key, fmpq(0)) + c
        if not formal[key]:
            del formal[key]


def _times(p: Formal, q: Formal) -> Formal:
    found: Formal = {}
    for (a, left), c in p.items():
        terms = q.items()
        _add_to(
            found,
            (
                ((tuple(map(add, a, b)), tuple(sorted(left + right))), c * d)
                for (b, right), d in terms
            ),
        )
    return found


def sums_in(formal: Formal) -> set[Monomial]:
    return {m for _, sums in formal for m in sums}


class Coordinates:
    """A ring with a variable for each of some power sums, and then for each variable outside."""

    def __init__(self, power_sums: PowerSums, sums: Iterable[Monomial]) -> None:
        self.sums = sorted(sums)
        one, tuples = power_sums.one, power_sums.tuples
        self.images = [
            *(total([power_sums.monomial(m, t) for t in tuples], 0 * one) for m in self.sums),
            *map(one.context().gen, power_sums.outside),
        ]
        self.ring = ring(len(self.images))

    def polynomial(self, formal: Formal) -> Polynomial:
        return self.ring.from_dict(
            {(*map(sums.count, self.sums), *rest): c for (rest, sums), c in formal.items()}
        )

    def expanded(self, p: Polynomial) -> Polynomial:
        """In the statement's own variables."""
        return substitute(p, self.images)
