"""Signs that can be read off: from a fact, or term by term from the signs of the variables."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from .. import algebra
from ..algebra import Integers, Polynomial, Rational, constant_term, exponents
from .facts import Fact, Identity, Term, combination, key_of

Key = TypeVar("Key")


def _keep_stronger(table: dict[Key, Fact], key: Key, fact: Fact) -> None:
    if key not in table or (fact.is_strict and not table[key].is_strict):
        table[key] = fact


class Signs:
    def __init__(self, facts: Iterable[Fact]) -> None:
        self.by_key: dict[str, Fact] = {}
        self.nonzero: dict[str, Fact] = {}
        self.variables: dict[int, Fact] = {}  # each fact is a non-zero multiple of its variable
        for fact in facts:
            self.add(fact)

    def add(self, fact: Fact) -> None:
        if fact.relation == "!=":
            self.nonzero[fact.key] = fact
        elif fact.is_inequality:
            _keep_stronger(self.by_key, fact.key, fact)
            if fact.degree == 1 and len(fact.variables) == 1:
                self._add_bound(fact)

    def _add_bound(self, bound: Fact) -> None:
        offset = -constant_term(bound.polynomial)
        if offset > 0:
            terms = [Term((bound,)), Term(weight=offset)]
            bound = combination(bound.polynomial + offset, lambda: terms, strict=True, side=True)
        if offset >= 0:
            _keep_stronger(self.variables, min(bound.variables), bound)

    def sign(self, p: Polynomial) -> tuple[int, Term] | None:
        """A sign s and a term that equals s * p, strict if that can be seen."""
        if p.is_constant():
            value = constant_term(p)
            return (algebra.sign(value), Term(weight=abs(value))) if value else None
        key = key_of(p)
        fact = self.by_key.get(key)
        if fact is None or not fact.is_strict:
            seen = self.termwise(p)
            fact = seen if seen and (fact is None or seen.is_strict) else fact
        if fact is None:
            return None
        if not fact.is_strict and key in self.nonzero:
            fact = strengthened(fact, self.nonzero[key])
        self.by_key[key] = fact
        ratio = p.leading_coefficient() / fact.polynomial.leading_coefficient()
        return algebra.sign(ratio), Term((fact,), abs(ratio))

    def positive_square(self, p: Polynomial) -> Term | None:
        """A strict term that equals p^2."""
        known = self.sign(p)
        if known and known[1].is_strict:
            return known[1].times(*known[1].facts).scaled(known[1].weight)
        if fact := self.nonzero.get(key_of(p)):
            ratio = p.leading_coefficient() / fact.polynomial.leading_coefficient()
            return Term((fact,), ratio**2)
        return None

    def termwise(self, p: Polynomial, table: Integers | None = None) -> Fact | None:
        """That p or -p is non-negative, if all its terms plainly have one sign."""
        table = exponents(p) if table is None else table
        signs, strict = np.zeros((2, table.shape[1]), int)
        for i, fact in self.variables.items():
            signs[i], strict[i] = (
                algebra.sign(fact.polynomial.leading_coefficient()),
                fact.is_strict,
            )
        odd = table % 2
        if odd[:, signs == 0].any():
            return None
        coefficients = p.coeffs()
        flips = odd[:, signs < 0].sum(axis=1) % 2
        positive = {(c > 0) != flip for c, flip in zip(coefficients, flips.tolist(), strict=True)}
        if len(positive) != 1:
            return None
        is_strict = not table[:, strict == 0].any(axis=1).all()

        def terms() -> list[Term]:
            return [self._monomial(p, row, c) for row, c in zip(table, coefficients, strict=True)]

        return combination(p if positive == {True} else -p, terms, is_strict, side=True)

    def _monomial(self, p: Polynomial, row: Integers, coefficient: Rational) -> Term:
        facts: list[Fact] = []
        weight, root = abs(coefficient), None
        for i in np.flatnonzero(row).tolist():
            k = int(row[i])
            if fact := self.variables.get(i):
                facts += [fact] * k
                weight /= abs(fact.polynomial.leading_coefficient()) ** k
            else:
                power = p.context().gen(i) ** (k // 2)
                root = power if root is None else root * power
        return Term(tuple(facts), weight, root)


def strengthened(weak: Fact, nonzero: Fact) -> Fact:
    """p >= 0 and p != 0 give p > 0, since p^2 + p * (-p) = 0."""
    ratio = weak.polynomial.leading_coefficient() / nonzero.polynomial.leading_coefficient()
    return Fact(
        weak.polynomial,
        ">",
        lambda no: Identity([Term((nonzero,), ratio**2), Term((weak, no))]),
        weak.side and nonzero.side,
    )
