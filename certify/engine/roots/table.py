"""The roots among some facts, and arithmetic modulo their equations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from math import gcd, lcm

from ..algebra import Polynomial, coefficients_in, total
from ..presolve.elimination import modulo, positive_multiple
from ..proofs.facts import Fact, Identity, Multiple, Term, product
from ..proofs.signs import Signs

Exponents = tuple[int, ...]  # one for each root of a table


@dataclass(frozen=True)
class Root:
    """A variable r >= 0 with scale·r^index = radicand and scale > 0."""

    variable: int
    index: int
    scale: Polynomial
    radicand: Polynomial
    equation: Fact
    sign: Fact  # r >= 0, or r > 0

    @property
    def value(self) -> Polynomial:
        return self.scale.context().gen(self.variable)

    @property
    def term(self) -> Term:
        return Term((self.sign,), 1 / self.sign.polynomial.leading_coefficient())


def as_root(equation: Fact, r: int, signs: Signs) -> Root | None:
    """The root r, if the equation defines it and it is known to be >= 0."""
    constant, *middle, scale = coefficients_in(equation.polynomial, r)
    sign, known = signs.variables.get(r), signs.sign(scale)
    if not middle or any(middle) or not (sign and sign.polynomial.leading_coefficient() > 0):
        return None
    if not (known and all(signs.positive_square(f) for f, _ in scale.factor()[1])):
        return None
    return Root(r, len(middle) + 1, known[0] * scale, -known[0] * constant, equation, sign)


class Roots:
    """The roots that the equations define among some variables, inner ones first."""

    def __init__(self, facts: Sequence[Fact], among: Set[int], surds: bool = True) -> None:
        """Without `surds`, a number such as √2 counts as a coefficient and not as a root."""
        self.signs = Signs(facts)
        lasts = {
            f: max(f.variables & among) for f in facts if f.relation == "=" and f.variables & among
        }
        found = {r: root for f, r in lasts.items() if (root := as_root(f, r, self.signs))}
        found = {v: r for v, r in found.items() if surds or len(r.equation.variables) > 1}
        self.table = [found[variable] for variable in sorted(found)]
        self.variables = frozenset(found)
        defining = {root.equation for root in self.table}
        self.plain = [f for f in facts if self.variables.isdisjoint(f.variables)]
        # The facts that say something of the roots besides what they are.
        self.claims = [
            f
            for f in facts
            if not (self.variables.isdisjoint(f.variables) or f in defining or f.side)
            and not self.is_evident(f, self.signs)
        ]

    def is_evident(self, fact: Fact, signs: Signs) -> bool:
        """Whether an inequality holds term by term, if only weakly."""
        seen = fact.is_inequality and signs.termwise(fact.polynomial)
        is_bound = fact.degree == 1 and len(fact.polynomial) == 1
        return bool(
            seen
            and seen.polynomial == fact.polynomial
            and (is_bound or seen.is_strict or not fact.is_strict)
        )

    def reduced(self, fact: Fact) -> Fact:
        """The same fact, with each root below its index."""
        for root in reversed(self.table):
            if highest := int(fact.degrees[root.variable]) // root.index:
                scale = positive_multiple(root.scale, highest, self.signs)
                one, parts = root.scale**0, coefficients_in(fact.polynomial, root.variable)
                terms = [
                    part * root.value**rest * root.radicand**k * root.scale ** (highest - k)
                    for i, part in enumerate(parts)
                    for k, rest in [divmod(i, root.index)]
                ]
                new = total(terms, 0 * one) * (scale.expanded(one) / root.scale**highest)
                fact = modulo(fact, new, root.equation, scale)
        return fact

    def classes(self, p: Polynomial) -> dict[Exponents, Polynomial]:
        """The coefficient of each monomial in the roots."""
        found: dict[Exponents, Polynomial] = {(): p}
        for root in self.table:
            found = {
                (*exponents, k): part
                for exponents, whole in found.items()
                for k, part in enumerate(coefficients_in(whole, root.variable))
                if part
            }
        return found

    def monomial(self, exponents: Exponents) -> Term:
        """A monomial in the roots, as a product of the facts that they are non-negative."""
        terms = [r.term for r, k in zip(self.table, exponents, strict=True) for _ in range(k)]
        return product(terms)

    def order(self, exponents: Iterable[int]) -> int:
        """The least power of a monomial that has no root in it."""
        return lcm(
            *(r.index // gcd(r.index, k) for r, k in zip(self.table, exponents, strict=True))
        )


def sharpened(equation: Fact, signs: Signs) -> Fact | None:
    """What scale·r^q = u says of the sign of r, beyond what is known.

    A root of a positive number is positive, and an odd root has the sign of its radicand: from
    y = −r >= 0 would follow scale·y^q + u = 0, or for even q, scale·r^(q − 1)·y + u = 0.
    """
    r = max(equation.variables)
    constant, *middle, lead = coefficients_in(equation.polynomial, r)
    q, weak, scale = len(middle) + 1, signs.variables.get(r), signs.sign(lead)
    radicand = signs.sign(constant)
    if any(middle) or (weak and weak.polynomial.leading_coefficient() != 1):
        return None
    if not (scale and scale[1].is_strict and radicand and scale[0] != radicand[0]):
        return None
    is_strict, x = radicand[1].is_strict, lead.context().gen(r)
    if (weak is None and q % 2 == 0) or (weak and (weak.is_strict or not is_strict)):
        return None

    def derive(no: Fact) -> Identity:
        rest = [no] * (q - 1) if weak is None else [weak] * (q - 1)
        term = scale[1].times(no, *rest)
        return Identity([term, radicand[1]], [Multiple(scale[0] * x**0, equation)])

    return Fact(x, ">" if is_strict else ">=", derive)
