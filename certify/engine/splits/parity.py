"""A contradiction among the signs of products, with no split on the signs of their factors.

It seeks strict facts whose product is minus a square, or minus a square times one more fact:

    f₁·…·fₖ + g·s² = 0

With u = a − b, v = b − c and w = a − c, the facts uw > 0, vw > 0 and −uv ≥ 0 give
uw·vw + (−uv)·w² = 0. The choice of facts is a linear system, modulo 2, in the factors' exponents.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..algebra import Polynomial
from ..proofs.facts import Fact, Identity, Search, Term, key_of
from ..situation import Situation

_SECONDS = 1e-4
_NEGATIVE = 1  # the bit of a vector that holds the sign


def has_products(system: Situation) -> bool:
    facts = (fact for fact in system.facts if fact.is_strict and fact.is_inequality)
    return any(fact.degree > 1 and len(system.factors_of(fact)) > 1 for fact in facts)


def by_parity(system: Situation) -> Search:
    yield _SECONDS
    facts = [fact for fact in system.facts if fact.is_inequality]
    roots = {key_of(f): f for fact in facts for f, _ in system.factors_of(fact)}
    bits = {key: 2 << i for i, key in enumerate(roots)}
    powers = {f: Counter({key_of(q): k for q, k in system.factors_of(f)}) for f in facts}
    basis: dict[int, tuple[int, set[Fact]]] = {}  # by its highest bit: a vector, and its facts
    for fact in sorted(facts, key=lambda fact: (not fact.is_strict, len(fact.polynomial))):
        vector = sum(bits[key] for key, k in powers[fact].items() if k % 2)
        vector += _NEGATIVE * (fact.polynomial.leading_coefficient() < 0)
        chosen = {fact}
        while vector.bit_length() in basis:
            other, its = basis[vector.bit_length()]
            vector, chosen = vector ^ other, chosen ^ its
        if vector == _NEGATIVE:
            found = _identity([f for f in facts if f in chosen], powers, roots)
            if found:
                system.context.journal.note("signs of factors", "found")
                return found
        elif vector and fact.is_strict:
            basis[vector.bit_length()] = vector, chosen
    return None


def _identity(
    facts: Sequence[Fact], powers: dict[Fact, Counter[str]], roots: dict[str, Polynomial]
) -> Identity | None:
    """For facts whose product is minus a square, and of which at most one is weak."""
    one = facts[0].polynomial ** 0
    weak = [[fact] for fact in facts if not fact.is_strict]
    for apart in weak or [*([fact] for fact in facts), []]:
        strict = Term(tuple(fact for fact in facts if fact not in apart))
        left: Counter[str] = sum((powers[fact] for fact in strict.facts), Counter())
        for fact in apart:
            left.subtract(powers[fact])
        if min(left.values(), default=0) >= 0:
            root = one
            for key, k in left.items():
                root *= roots[key] ** (k // 2)
            other = Term(tuple(apart), square=root)
            ratio = -strict.expanded(one) / other.expanded(one)
            return Identity([strict, other.scaled(ratio.leading_coefficient())])
    return None
