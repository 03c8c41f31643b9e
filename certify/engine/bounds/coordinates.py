"""The constraints of a region in the coordinates that suit a sum of squares.

Variables that an equation defines are substituted away, and the others are scaled to [−1, 1] where
they are bounded. Sign changes that keep every constraint split the monomials into classes.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from operator import xor

from flint import fmpq

from ..algebra import Floats, Polynomial, Rational, approximate, height, substitute
from ..columns import BinarySpan
from ..proofs.facts import Fact, Multiple, rewritten
from .model import Monomial, monomials
from .region import Region

_ROOMY = 30  # a range this many times the best point's size says nothing of the scale
_DEFINING_TERMS = 60


@dataclass(frozen=True)
class Scaled:
    """The product of the facts is `unit` times `polynomial`, which is in t and has height 1."""

    facts: tuple[Fact, ...]
    polynomial: Polynomial
    unit: Rational

    @property
    def is_equation(self) -> bool:
        return bool(self.facts) and self.facts[0].relation == "="


class Coordinates:
    """x = centre + scale·t. No substitution may raise a degree past `degree`."""

    def __init__(self, region: Region, degree: int, best: Floats | None) -> None:
        model = region.model
        self.generators = model.generators
        self.definitions: list[tuple[int, Fact]] = []
        self.objective = model.objective.polynomial
        facts = [*region.fixed.values(), *region.facts.values()]
        bounds = [end.fact for ends in region.ends for end in ends if end]
        while found := self._definition(facts, degree):
            self.definitions.append(found)
            facts, bounds = ([_substituted(f, *found) for f in fs] for fs in (facts, bounds))
            facts, bounds = ([f for f in fs if f.degree > 0] for fs in (facts, bounds))
            self.objective = _eliminated(self.objective, *found)
        defined = {i for i, _ in self.definitions}
        self.variables = [i for i in range(model.size) if i not in defined]
        # A bound that was derived adds nothing, unless it stands for a substituted variable.
        facts += [f for f in bounds if len(f.variables) > 1 or f.degree > 1]
        stated = [f for f in bounds if f.degree == 1 == len(f.variables) and not f.searched]
        # One bound x >= 0 may be all that breaks a symmetry, and then it can be left out.
        signs = [f for f in stated if len(f.polynomial) == 1]
        kept = [self.objective, *(f.polynomial for f in (*facts, *stated) if f not in signs[:1])]
        self._even = BinarySpan(_parity(m) for p in kept for m in monomials(p))
        self.images, self.inverses = list(self.generators), list(self.generators)
        self.balls: dict[int, Scaled] = {}  # 1 − t² >= 0
        for i in self.variables:
            self._scale(region, i, 1.0 if best is None else max(abs(best[i]), 1.0))
        is_even = {f: not any(map(self.kind, monomials(f.polynomial))) for f in stated}
        self.constraints = [self.scaled(f) for f in (*facts, *filter(is_even.get, stated))]

    def _definition(self, facts: list[Fact], degree: int) -> tuple[int, Fact] | None:
        """A variable that an equation has only as a term by itself."""
        equations = [f for f in facts if f.relation == "=" and len(f.polynomial) <= _DEFINING_TERMS]
        for equation in sorted(equations, key=lambda f: (f.degree, len(f.polynomial))):
            terms = monomials(equation.polynomial)
            for i in sorted(equation.variables - {i for m in terms if len(m) > 1 for i in m}):
                users = [self.objective, *(f.polynomial for f in facts if i in f.variables)]
                raised = (m for p in users for m in monomials(p) if i in m)
                if equation.degree == 1 or all(
                    len(m) + m.count(i) * (equation.degree - 1) <= degree for m in raised
                ):
                    return i, equation
        return None

    def _scale(self, region: Region, i: int, size: float) -> None:
        low, high, x = region.ends[0][i], region.ends[1][i], self.generators[i]
        centre, scale = fmpq(0), fmpq(2 ** (int(size).bit_length() - 1))
        is_snug = low and high and 0 < approximate(high.value - low.value) < _ROOMY * size
        if low and high and is_snug and (not self.kind((i,)) or low.value == -high.value):
            centre, scale = (low.value + high.value) / 2, (high.value - low.value) / 2
            self.balls[i] = Scaled((low.fact, high.fact), 1 - x**2, scale**2)
        self.images[i], self.inverses[i] = centre + scale * x, (x - centre) / scale

    def kind(self, monomial: Monomial) -> int:
        """Monomials of one kind change sign together. Kind 0 never does."""
        return self._even.coset(_parity(monomial))

    def scaled(self, fact: Fact) -> Scaled:
        p = self.in_t(fact.polynomial)
        unit = fmpq(2) ** (height(p).p.bit_length() - height(p).q.bit_length())
        return Scaled((fact,), p / unit, unit)

    def in_t(self, p: Polynomial) -> Polynomial:
        return substitute(p, self.images)

    def in_x(self, p: Polynomial) -> Polynomial:
        return substitute(p, self.inverses)

    def without_defined(self, fact: Fact) -> Fact:
        for i, equation in self.definitions:
            fact = _substituted(fact, i, equation)
        return fact

    def point(self, t: list[Rational]) -> list[float]:
        x = [image(*t) for image in self.images]
        for i, equation in reversed(self.definitions):
            x[i] = _eliminated(self.generators[i], i, equation)(*x)
        return [approximate(c) for c in x]


def _parity(monomial: Monomial) -> int:
    return reduce(xor, (1 << i for i in monomial), 0)


def _eliminated(p: Polynomial, i: int, equation: Fact) -> Polynomial:
    if p.degrees()[i] <= 0:
        return p
    images = list(p.context().gens())
    images[i] -= equation.polynomial / equation.polynomial.derivative(i)
    return substitute(p, images)


def _substituted(fact: Fact, i: int, equation: Fact) -> Fact:
    if i not in fact.variables:
        return fact
    new = _eliminated(fact.polynomial, i, equation)
    return rewritten(
        fact,
        new,
        multiple=lambda: Multiple((new - fact.polynomial) / equation.polynomial, equation),
    )
