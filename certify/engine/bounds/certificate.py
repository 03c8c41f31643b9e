"""From approximate multipliers to an exact identity.

Round the multipliers, and let R be minus the sum of their terms. Cancel R's monomials from the
highest down, each by a product of bounds: on 0 <= x, y <= 1, the monomial −xy is x·(1 − y) − x.
If a positive constant is left, the region is empty. This is the safe bound of Neumaier and
Shcherbina (2004), written as an identity. Where a variable has no bound to take up an error, the
multipliers are first corrected by an exact linear solve.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat

from ..algebra import Polynomial, Rational, simplest_near, total
from ..proofs.facts import Fact, Identity, Multiple, Term
from .model import Monomial, monomials
from .region import LOWER, UPPER, Region, decimal

DIGITS = 11  # of a rounded multiplier
_NOISE = fmpq(1, 10**7)  # a change of weight below this share is rounding error
_SIMPLE = 1e-9  # how near a multiplier must be to a simple rational to be taken for it
_CORRECTED_ENTRIES = 40_000  # past this, the exact solve costs more than a node is worth


class Unproved(Exception):
    """The floats promised an identity that exact arithmetic does not bear out."""


@dataclass
class Part:
    """weight · the product of the facts · cofactor, which is squared unless a fact is `=`."""

    weight: Rational
    facts: tuple[Fact, ...]
    cofactor: Polynomial | None = None

    @property
    def is_free(self) -> bool:
        return bool(self.facts) and self.facts[0].relation == "="

    def unweighted(self, one: Polynomial) -> Polynomial:
        value = one if self.cofactor is None else self.cofactor ** (1 if self.is_free else 2)
        for fact in self.facts:
            value = value * fact.polynomial
        return value


def rounded(weight: float, simple: bool = False) -> Rational:
    if simple:
        return simplest_near(weight, _SIMPLE * abs(weight))
    return decimal(weight, abs(weight) * 10.0 ** (1 - DIGITS))


def completed(parts: Sequence[Part], region: Region, spare: int = -1) -> Identity:
    """The identity that has these parts. The variable `spare` is bounded last of all."""
    one = region.model.one
    parts = [Part(p.weight, p.facts, p.cofactor) for p in parts if p.weight]
    values = [part.unweighted(one) for part in parts]
    rest = -total([v * p.weight for v, p in zip(values, parts, strict=True)], 0 * one)
    for equation in region.fixed.values():
        quotient, rest = divmod(rest, equation.polynomial)
        parts += [Part(fmpq(1), (equation,), quotient)] if quotient else []
    products = {
        value.monomial(0): (part, value)
        for part, value in zip(parts, values, strict=False)
        if len(part.facts) > 1 and not part.is_free and value.total_degree() == len(part.facts)
    }
    while not rest.is_constant():
        exponents, c = rest.monomial(0), rest.leading_coefficient()
        part, value = products.get(exponents) or (None, one)
        if part is None or abs(c / value.leading_coefficient()) > _NOISE * part.weight:
            part = _cancelling(rest, region, spare)
            value = part.unweighted(one)
            parts.append(part)
        change = c / value.leading_coefficient()
        part.weight += change
        rest -= value * change
    constant = rest.leading_coefficient() if rest else 0
    if constant < 0:
        raise Unproved
    identity = _identity([*parts, Part(constant, ())] if constant else parts, one)
    if not any(term.is_strict for term in identity.terms):
        raise Unproved
    return identity


def _cancelling(rest: Polynomial, region: Region, spare: int) -> Part:
    """A product of bounds and squares with the leading monomial of `rest`, and its sign."""
    lower, upper = region.ends
    exponents, c = rest.monomial(0), rest.leading_coefficient()
    sides: list[tuple[int, int]] = []
    root = None
    for i, k in [(i, int(k)) for i, k in enumerate(exponents) if k]:
        if lower[i] or upper[i]:
            sides += [(i, LOWER if lower[i] else UPPER)] * k
        elif k % 2:
            raise Unproved
        else:
            x = region.model.generators[i]
            if rest.total_degree() == 2:  # complete the square
                x = rest.derivative(i) / (2 * c)
            root = x ** (k // 2) * (1 if root is None else root)
    if sum(side for _, side in sides) % 2 != (c < 0):
        turnable = [j for j, (i, _) in enumerate(sides) if lower[i] and upper[i]]
        if not turnable:
            raise Unproved
        j = min(turnable, key=lambda j: sides[j][0] == spare)
        sides[j] = sides[j][0], UPPER
    ends = [region.ends[side][i] for i, side in sides]
    return Part(fmpq(0), tuple([end.fact for end in ends if end]), root)


def _identity(parts: Sequence[Part], one: Polynomial) -> Identity:
    multipliers: dict[Fact, list[Polynomial]] = {}
    for part in parts:
        if part.is_free:
            cofactor = one if part.cofactor is None else part.cofactor
            multipliers.setdefault(part.facts[0], []).append(cofactor * part.weight)
    return Identity(
        [Term(p.facts, p.weight, p.cofactor) for p in parts if not p.is_free],
        [Multiple(q, fact) for fact, qs in multipliers.items() if (q := total(qs, 0 * one))],
    )


def corrected(parts: Sequence[Part], region: Region) -> list[Part]:
    """The parts, reweighted so that every monomial with an unbounded variable cancels exactly."""
    loose = {i for i, is_bounded in enumerate(region.is_bounded.tolist()) if not is_bounded}
    # Elimination changes the first columns, so those with room to change come first.
    parts = sorted(parts, key=lambda part: (not part.is_free, -abs(part.weight)))
    rows: dict[Monomial, dict[int, Rational]] = {}
    for j, part in enumerate(parts):
        value = part.unweighted(region.model.one)
        for equation in region.fixed.values():
            value %= equation.polynomial
        for monomial, c in zip(monomials(value), value.coeffs(), strict=True):
            if not loose.isdisjoint(monomial):
                rows.setdefault(monomial, {})[j] = c
    columns = sorted({j for row in rows.values() for j in row})
    if len(rows) * len(columns) > _CORRECTED_ENTRIES:
        raise Unproved
    place = {j: k for k, j in enumerate(columns)}
    matrix = fmpq_mat(len(rows), len(columns) + 1)
    for r, row in enumerate(rows.values()):
        for j, c in row.items():
            matrix[r, place[j]] = c
        matrix[r, len(columns)] = sum((c * parts[j].weight for j, c in row.items()), fmpq(0))
    echelon, rank = matrix.rref() if rows else (matrix, 0)
    pivot = 0
    for r in range(rank):
        while not echelon[r, pivot]:
            pivot += 1
        old = parts[columns[pivot]]
        weight = old.weight - echelon[r, len(columns)]
        if weight < 0 and not old.is_free:
            raise Unproved
        parts[columns[pivot]] = Part(weight, old.facts, old.cofactor)
    return parts
