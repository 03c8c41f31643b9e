"""The test that a small box holds a counterexample, which need not be written down.

Some variables are fixed, and the n others solve n equations p = 0. Put x = centre + radius * t, so
that the box is the cube |t_i| <= 1, and let C be any matrix. If

    g(t) = t - C * p(centre + radius * t) / radius

maps the cube into itself and is a contraction, it has one fixed point. The linear part of g then
shows that C is invertible, so p = 0 there. This is Krawczyk's test (1969), on expanded polynomials.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from . import fields
from .limits import require
from .polynomial import Polynomial
from .proof import Checker
from .quotient import evaluate
from .statement import Statement
from .syntax import Expression


class Box:
    """The solution in a box. It exists if the constructor returns."""

    def __init__(self, statement: Statement, witness: object) -> None:
        node = fields.keyed(witness, "witness", ["point", "box"], ["roots"])
        given = {
            **fields.keyed(node["point"], "witness.point", set(statement.variables)),
            **fields.keyed(node.get("roots", {}), "witness.roots", statement.definitions),
        }
        box = fields.keyed(node["box"], "the box", ["unknowns", "radius", "equations", "inverse"])
        listed = fields.sequence(box["unknowns"], "the unknowns")
        unknowns = [fields.text(name, "an unknown") for name in listed]
        is_distinct = 0 < len(unknowns) == len(given.keys() & unknowns)
        require(is_distinct, "the unknowns must be one or more distinct variables")
        radius = fields.rational(box["radius"])
        require(radius > 0, "the radius is not positive")
        reader = Checker(unknowns)
        self.ring = ring = reader.ring
        centre = {x: ring.constant(fields.rational(c)) for x, c in given.items()}
        self.values = centre | {x: ring.variable(x) for x in unknowns}
        step = ring.constant(radius)
        self.images = {x: ring.sum([centre[x], step * ring.variable(x)]) for x in unknowns}
        self.equations = [reader.polynomial(p) for p in self._row(box["equations"], "equations")]
        shifted = [self.on_cube(p) for p in self.equations]
        for x, row in zip(unknowns, self._row(box["inverse"], "inverse"), strict=True):
            weights = [-Fraction(fields.rational(c)) / radius for c in self._row(row, "inverse")]
            steps = [p * ring.constant(w) for p, w in zip(shifted, weights, strict=True) if w]
            g = ring.sum([ring.variable(x), *steps])
            # On the cube, a monomial is at most 1, and its slope is at most its degree.
            size = sum(abs(c) * (self._degree(m) or 1) for m, c in g.terms.items())
            require(size < g.scale, f"Krawczyk's test fails for {x[:40]}")

    def signs(self, expression: Expression) -> set[int]:
        """The sign of the expression at the solution is one of these."""
        value = evaluate(expression, self.ring, self.values)
        signs = self._signs(value.numerator)
        for factor, exponent in value.factors.items():
            signs = {a * b ** (2 - exponent % 2) for a in signs for b in self._signs(factor)}
        return signs

    def on_cube(self, p: Polynomial) -> Polynomial:
        """p(centre + radius * t), with each t under the name of its unknown."""
        terms = []
        for monomial, coefficient in p.terms.items():
            term = Polynomial(self.ring, {0: coefficient}, p.scale, 0)
            for x, exponent in self.ring.powers(monomial):
                term = term * self.images[x] ** exponent
            terms.append(term)
        return self.ring.sum(terms)

    def _signs(self, p: Polynomial) -> set[int]:
        """Its sign on the whole box, or 0 if it is a linear combination of the equations."""
        terms = self.on_cube(p).terms
        middle = terms.get(0, 0)
        if 2 * abs(middle) > sum(map(abs, terms.values())):
            return {1 if middle > 0 else -1}
        return {-1, 0, 1} if _reduced(p, self._echelon) else {0}

    @cached_property
    def _echelon(self) -> dict[int, Polynomial]:
        """A basis of the span of the equations, by leading monomial."""
        basis: dict[int, Polynomial] = {}
        for equation in self.equations:
            if rest := _reduced(equation, basis):
                basis[max(rest.terms)] = rest.primitive()[1]
        return basis

    def _degree(self, monomial: int) -> int:
        return sum(exponent for _, exponent in self.ring.powers(monomial))

    def _row(self, value: object, what: str) -> Sequence[object]:
        entries = fields.sequence(value, what)
        require(len(entries) == len(self.images), f"{what}: each unknown needs one entry")
        self.ring.charge(10 * len(entries))
        return entries


def _reduced(p: Polynomial, basis: dict[int, Polynomial]) -> Polynomial:
    """A non-zero multiple of p, less the multiples of the basis that cancel its leading terms."""
    while p and (b := basis.get(max(p.terms))):
        ring, p = p.ring, p.primitive()[1]
        p = ring.sum([p * ring.constant(b.leading()), b * ring.constant(-p.leading())])
    return p
