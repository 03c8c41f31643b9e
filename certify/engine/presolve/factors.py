"""Dividing facts by the factors whose signs are known."""

from __future__ import annotations

from math import comb

import numpy as np
from flint import fmpq

from ..algebra import Polynomial, content
from ..proofs.facts import Fact, Identity, Multiple, Term, product, rewritten, times
from ..proofs.signs import Signs


def factorise(fact: Fact) -> list[tuple[Polynomial, int]]:
    """The irreducible factors and their exponents, as far as they are cheap to find."""
    p = fact.polynomial
    if fact.degree == 1:
        return [(p / content(p.coeffs()), 1)]
    if len(fact.variables) <= 16 and len(p) <= 3000:
        is_low = fact.degree <= 100
        factors = [(f, int(k)) for f, k in (p.factor() if is_low else p.factor_squarefree())[1]]
        # At a high degree, few terms are worth more than a factor.
        if is_low or all(len(f) <= len(p) for f, _ in factors):
            return factors
    shared = fact.exponents.min(axis=0).tolist()
    found = [(p.context().gen(i), k) for i, k in enumerate(shared) if k]
    rest = p / p.term_content()
    return found if rest.is_constant() else [*found, (rest, 1)]


def nonzero_factor(fact: Fact, factor: Polynomial) -> Fact:
    """A factor of a polynomial that is `> 0` or `!= 0` is not zero."""
    return Fact(
        factor,
        "!=",
        lambda no: Identity([Term((fact,))], [Multiple(-fact.factor / factor, no)]),
        fact.side or fact.is_inequality,
    )


def cancelled(fact: Fact, factors: list[tuple[Polynomial, int]], signs: Signs) -> list[Fact] | None:
    """Simpler facts that say the same, or None if there are none."""
    if len(factors) == 1 and factors[0][1] == 1 and fact.relation != "=":
        return None
    if fact.relation == "!=":
        return [nonzero_factor(fact, f) for f, _ in factors]
    one = fact.polynomial.context().constant(1)
    if fact.relation == "=":
        return _radical(fact, factors, signs, one)
    dropped, extra = Term(), []
    for f, k in factors:
        known = signs.sign(f)
        if known and known[1].is_strict:
            dropped = times(dropped, known[1], k)
        elif known and fact.is_strict:
            dropped = times(dropped, known[1], k)
            extra.append(nonzero_factor(fact, f))
        elif k > 1 and (square := signs.positive_square(f)):
            dropped = times(dropped, square, k // 2)
        elif k > 1 and fact.is_strict:
            root = one if dropped.square is None else dropped.square
            dropped.square = root * f ** (k // 2)
            extra.append(nonzero_factor(fact, f))
    if not dropped.facts and dropped.square is None:
        return None
    return [rewritten(fact, fact.polynomial / dropped.expanded(one), dropped), *extra]


def _radical(
    equation: Fact, factors: list[tuple[Polynomial, int]], signs: Signs, one: Polynomial
) -> list[Fact] | None:
    """The product of the factors that can vanish, each taken once."""
    radical, dropped, highest = one, Term(), 1
    for f, k in factors:
        if square := signs.positive_square(f):
            dropped = times(dropped, square, (k + 1) // 2)
        else:
            radical, highest = radical * f, max(highest, k)
    if not dropped.facts and highest == 1:
        return None

    def derive(no: Fact) -> Identity:
        term = dropped.times(*[no] * ((highest + 1) // 2))
        return Identity([term], [Multiple(-term.expanded(one) / equation.polynomial, equation)])

    return [Fact(radical, "=", derive)]


def rooted(facts: list[Fact], signs: Signs) -> list[Fact] | None:
    """X^q >= Y^q becomes X >= Y, for monomials X, Y >= 0. Were Y − X > 0, so would Y^q − X^q be."""
    changes = [_root_of_binomial(fact, signs) for fact in facts]
    return [new or fact for new, fact in zip(changes, facts, strict=True)] if any(changes) else None


def _root_of_binomial(fact: Fact, signs: Signs) -> Fact | None:
    p = fact.polynomial
    if fact.relation != ">=" or len(p) != 2 or (q := int(np.gcd.reduce(fact.exponents, None))) < 2:
        return None
    (low, small), (high, large) = sorted(p.terms(), key=lambda term: term[1])
    ratio = -small / large
    root = fmpq(ratio.p.root(q), ratio.q.root(q)) if small < 0 < large else None
    if root is None or root**q != ratio:
        return None
    x, y = (p.context().term(c, tuple(int(k) // q for k in e)) for c, e in ((1, high), (root, low)))
    base, other = signs.sign(x), signs.sign(y)
    if not (base and other and base[0] > 0 < other[0]):
        return None

    def derive(no: Fact) -> Identity:
        return Identity([Term((fact,), 1 / large), *difference_of_powers(Term((no,)), base[1], q)])

    return Fact(x - y, ">=", derive, fact.side)


def difference_of_powers(gap: Term, base: Term, q: int) -> list[Term]:
    """(base + gap)^q − base^q = Σ C(q, k)·gapᵏ·base^(q − k), over k >= 1."""
    return [product([gap] * k + [base] * (q - k)).scaled(fmpq(comb(q, k))) for k in range(1, q + 1)]
