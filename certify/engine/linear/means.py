"""The inequality of the means, for a fact that bounds a sum of non-negative terms by one term.

From T₁ + … + Tₙ ≤ U it derives ∏ (Tᵢ/pᵢ)^pᵢ ≤ (U/q)^q, where q = Σ pᵢ. The weights are those that
make this a statement about a product that another fact bounds, or about nothing but constants. So
x + 2y = 3 gives x·y² ≤ 1, and Motzkin's x⁴y² + x²y⁴ + 1 < 3x²y² gives 0 < 0.

The proof takes the terms off one at a time. With a = (what is left of U)/(the weight left) and
b = Tᵢ/pᵢ, each step is
    ((w·a + p·b)/(w + p))^(w + p) − a^w·b^p = (a − b)²·(a positive form in a and b).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import comb, gcd, prod

import numpy as np
from flint import fmpq, fmpz_mat

from ..algebra import Integers, Polynomial, sign, total
from ..premises import Premises
from ..proofs.facts import Fact, Identity, Multiple, Search, Term, product
from ..proofs.signs import Signs
from ..schedule import within

_SUMMANDS = 20
_EXPANSION = 300_000  # terms in all the powers of partial sums, which the kernel has to expand
_DEGREE = 5_000
_WORTHWHILE = 5  # the weight below which the other methods are as quick, and read better
_HANDICAP = 0.3  # seconds; its proofs have high powers, so the other methods go first
_TERM_SECONDS = 2e-6  # expected, for each term of the expansion
_REST_SECONDS = 1.0  # for the binomials that are left


def has_bounded_sum(premises: Premises) -> bool:
    return any(_bound_of(fact) for fact in premises.facts)


def _bound_of(fact: Fact) -> tuple[int, int] | None:
    """For a fact ±(U − Σ T), the place of U among its terms, and that sign."""
    if fact.relation == "!=" or not 2 < len(fact.polynomial) <= _SUMMANDS + 1:
        return None
    signs = [sign(c) for c in fact.polynomial.coeffs()]
    options = (1,) if fact.is_inequality else (1, -1)
    return next(((signs.index(s), s) for s in options if signs.count(s) == 1), None)


def by_means(premises: Premises) -> Search:
    yield _HANDICAP
    facts = premises.facts
    binomials = [fact for fact in facts if len(fact.polynomial) <= 2]
    ratios = [f.exponents[0] - f.exponents[-1] for f in binomials if len(f.variables) > 1]
    signs, derived = Signs(facts), []
    for fact in (fact for fact in facts if _bound_of(fact)):
        for ratio in (0 * fact.degrees, *ratios):
            means = _Means(fact, ratio * (fact.degrees > 0), signs)
            if means.weights:
                yield _TERM_SECONDS * means.expansion
                derived.append(means.inequality())
                break
    if not derived:
        return None
    found = yield from within(_REST_SECONDS, premises.refute([*derived, *binomials]))
    premises.prover.journal.note("means", "found" if found else "no certificate")
    return found


class _Means:
    """`weights` is empty unless the inequality applies, and its proof is not too long."""

    def __init__(self, fact: Fact, ratio: Integers, signs: Signs) -> None:
        place, self.sign = _bound_of(fact) or (0, 0)
        ring, self.fact = fact.polynomial.context(), fact
        terms = [ring.term(self.sign * c, m) for m, c in fact.polynomial.terms()]
        self.bound, self.summands = terms.pop(place), [-term for term in terms]
        self.weights = _weights(np.delete(fact.exponents, place, 0) - fact.exponents[place], ratio)
        lefts = list(accumulate(reversed(self.weights)))[::-1]
        self.expansion = sum(left * comb(left + k, k) for k, left in enumerate(lefts))
        weight, self.signed = sum(self.weights), list[Term]()
        if (
            weight >= _WORTHWHILE
            and weight * fact.degree <= _DEGREE
            and self.expansion <= _EXPANSION
        ):
            known = (signs.sign(term) for term in self.summands)
            self.signed = [seen[1] for seen in known if seen and seen[0] > 0]
        if len(self.signed) < len(self.summands):
            self.weights = []

    def inequality(self) -> Fact:
        q, pairs = sum(self.weights), zip(self.summands, self.weights, strict=True)
        difference = (self.bound / q) ** q - prod((term / p) ** p for term, p in pairs)
        found = Fact(difference, ">" if self.fact.is_strict else ">=")
        lefts = [self._left(k) for k in range(len(self.summands))]
        parts = [part.scaled(fmpq(1, p)) for part, p in zip(self.signed, self.weights, strict=True)]
        if self.fact.is_strict:
            # Were it false, the product would be at least a positive power, so no part is 0.
            power = Term((lefts[0],) * q, fmpq(1, q**q))
            parts = [self._positive(parts, i, found.opposite, power) for i in range(len(parts))]
        terms, earlier, weight = [Term((found.opposite,))], Term(), q
        for part, p, left in zip(parts, self.weights, lefts[1:], strict=False):
            weight -= p
            a = Term((left,), fmpq(1, weight))
            square = a.expanded(difference**0) - part.expanded(difference**0)
            for j, c in enumerate(_young(weight, p)):
                term = product([earlier, *[a] * (weight + p - 2 - j), *[part] * j])
                terms.append(Term(term.facts, term.weight * c, square))
            earlier = product([earlier, *[part] * p])
        # What is left for the last part exceeds it by the fact itself.
        a = Term((lefts[-1],), fmpq(1, weight))
        last = [
            product([earlier, *[a] * (weight - 1 - j), *[parts[-1]] * j]) for j in range(weight)
        ]
        if self.fact.is_inequality:
            found.proved_by(
                Identity([*terms, *(t.times(self.fact).scaled(a.weight) for t in last)])
            )
        else:
            cofactor = total([t.expanded(difference**0) for t in last], 0 * difference)
            found.proved_by(Identity(terms, [Multiple(cofactor * self.sign / weight, self.fact)]))
        return found

    def _left(self, k: int) -> Fact:
        """The bound without the first k summands is at least the others."""
        rest, fact = self.bound - total(self.summands[:k], 0 * self.bound), self.fact

        def derive(no: Fact) -> Identity:
            terms = [Term((no,)), *self.signed[k:]]
            if fact.is_inequality:
                return Identity([*terms, Term((fact,))])
            return Identity(terms, [Multiple(self.sign * rest**0, fact)])

        return Fact(rest, ">" if fact.is_strict else ">=", derive)

    def _positive(self, parts: Sequence[Term], i: int, denial: Fact, power: Term) -> Term:
        if parts[i].is_strict:
            return parts[i]
        counts = [p - (j == i) for j, p in enumerate(self.weights)]
        rest = product([part for part, k in zip(parts, counts, strict=True) for _ in range(k)])
        value: Polynomial = parts[i].expanded(self.bound**0)
        fact = Fact(value, ">", lambda no: Identity([Term((denial,)), power, rest.times(no)]))
        return Term((fact,))


def _weights(offsets: Integers, ratio: Integers) -> list[int]:
    """The only positive weights that sum the rows to a multiple of the ratio, or none."""
    rows = np.vstack([offsets, ratio]) if ratio.any() else offsets
    kernel, nullity = fmpz_mat(rows.T.tolist()).nullspace()
    found = [int(kernel[i, 0]) for i in range(len(offsets))]
    if nullity != 1 or not (min(found) > 0 or max(found) < 0):
        return []
    unit = gcd(*(int(kernel[i, 0]) for i in range(len(rows))))
    return [abs(weight) // unit for weight in found]


def _young(w: int, p: int) -> Iterator[fmpq]:
    """The positive form's coefficients, by rising powers of b. Two running sums undo (a − b)²."""
    n = w + p
    form = (fmpq(comb(n, j) * w ** (n - j) * p**j, n**n) - int(j == p) for j in range(n - 1))
    return accumulate(accumulate(form))
