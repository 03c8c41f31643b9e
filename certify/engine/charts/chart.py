"""Affine coordinates in which a system is simple, and the way back from them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mat
from scipy.optimize import nnls

from .. import algebra
from ..algebra import Floats, Integers, Polynomial, Rational, constant_term
from ..proofs.facts import Fact, Multiple, Term

_DENSE_VARIABLES = 40  # past this, only bounds on one variable become coordinates
_SHIFTED_VARIABLES = 12  # with fewer, a product of them all expands in no time


@dataclass(eq=False)
class Image:
    """A fact in the chart: its polynomial there, in coprime integers, is the fact's over `unit`."""

    fact: Fact
    polynomial: Polynomial
    unit: Rational

    @cached_property
    def exponents(self) -> Integers:
        return algebra.exponents(self.polynomial)

    @cached_property
    def floats(self) -> Floats:
        return algebra.floats(self.polynomial, algebra.height(self.polynomial))

    @property
    def degree(self) -> int:
        return self.fact.degree


class Chart:
    """Coordinates t that are, as far as possible, the linear facts themselves.

    With x >= 1 and y - x >= 0 they are t0 = x - 1 and t1 = y - x, so the region is an orthant.
    `forms` has each t in terms of the x, and `inverse` each x of `variables` in terms of the t.
    `positive[i]` is the inequality t_i >= 0, if there is one, and `others` has the rest. With
    `centred`, a variable whose bounds enclose zero stays where it is, which conditions a sum of
    squares better.
    """

    def __init__(self, facts: Sequence[Fact], centred: bool = False) -> None:
        self.facts = facts
        self.one = facts[0].polynomial.context().constant(1)
        kept = [f for f in facts if f.relation == "=" or (f.is_inequality and _matters(f))]
        self.variables = sorted(frozenset[int]().union(*(fact.variables for fact in kept)))
        self.size = len(self.variables)
        self.ring = algebra.ring(self.size)
        linear = [fact for fact in kept if fact.is_inequality and fact.degree == 1]
        needed = _irredundant(linear, self.variables)
        redundant = set(linear) - set(needed)
        kept = [fact for fact in kept if fact not in redundant]
        self.straddles = _straddling(needed)
        axes = [fact for fact in needed if not (centred and fact.variables <= self.straddles)]
        self.forms, self.inverse = self._coordinates(axes)
        moved = [self._moved(fact.polynomial) for fact in kept]
        shifts = _balancing_shifts(moved, self.size)
        if any(shifts):
            scales = [fmpq(2) ** shift for shift in shifts]
            self.forms = [form / scale for form, scale in zip(self.forms, scales, strict=True)]
            stretched = [t * scale for t, scale in zip(self.ring.gens(), scales, strict=True)]
            moved = [algebra.substitute(p, stretched) for p in moved]
            self.inverse = [algebra.substitute(p, stretched) for p in self.inverse]
        units = [algebra.content(p.coeffs()) for p in moved]
        images = [Image(f, p / u, u) for f, p, u in zip(kept, moved, units, strict=True)]
        self.inequalities = [image for image in images if image.fact.is_inequality]
        self.equations = [image for image in images if not image.fact.is_inequality]
        self.images = [*self.inequalities, *self.equations]
        self.positive = {
            int(image.exponents[0].argmax()): image
            for image in self.inequalities
            if image.degree == 1 and len(image.polynomial) == 1 and image.floats[0] > 0
        }
        axis = set(self.positive.values())
        self.others = [image for image in self.inequalities if image not in axis]
        self._monomials: dict[bytes, Polynomial] = {}

    def _coordinates(self, linear: Sequence[Fact]) -> tuple[list[Polynomial], list[Polynomial]]:
        """Each t as a polynomial in the x, and each x that occurs as a polynomial in the t."""
        xs, ts = [self.one.context().gen(v) for v in self.variables], self.ring.gens()[: self.size]
        ranked = sorted(
            linear, key=lambda f: (len(f.variables), f.polynomial.leading_coefficient() < 0)
        )
        if all(len(fact.variables) == 1 for fact in ranked) or self.size > _DENSE_VARIABLES:
            first = {min(f.variables): f.polynomial for f in ranked[::-1] if len(f.variables) == 1}
            pairs = [first.get(v, x) for v, x in zip(self.variables, xs, strict=True)]
            forms = [p / abs(p.leading_coefficient()) for p in pairs]
            return forms, [
                (t - constant_term(p)) * p.leading_coefficient()
                for t, p in zip(ts, forms, strict=True)
            ]
        candidates = [f.polynomial / algebra.content(f.polynomial.coeffs()) for f in ranked] + xs
        slopes = fmpq_mat([[_slope(p, v) for p in candidates] for v in self.variables])
        chosen = [row.index(1) for row in slopes.rref()[0].tolist()]
        forms = [candidates[j] for j in chosen]
        inverse = fmpq_mat([[_slope(p, v) for v in self.variables] for p in forms]).inv().tolist()
        shifted = [t - constant_term(p) for t, p in zip(ts, forms, strict=True)]
        return forms, [sum(c * s for c, s in zip(row, shifted, strict=True)) for row in inverse]

    def _moved(self, p: Polynomial) -> Polynomial:
        images = [self.ring.constant(0)] * p.context().nvars()
        for variable, image in zip(self.variables, self.inverse, strict=True):
            images[variable] = image
        return algebra.substitute(p, images)

    def monomial(self, row: Integers) -> Polynomial:
        """A monomial in the t, as a polynomial in the x."""
        key = row.tobytes()
        if key not in self._monomials:
            value = self.one
            for i in np.flatnonzero(row).tolist():
                value = value * self.forms[i] ** int(row[i])
            self._monomials[key] = value
        return self._monomials[key]

    def term(
        self, weight: Rational, product: Sequence[Image], square: Polynomial | None = None
    ) -> Term:
        """A term from images and a square in the x."""
        for image in product:
            weight /= image.unit
        if square is not None:
            unit = algebra.content(square.coeffs()) * (
                1 if square.leading_coefficient() > 0 else -1
            )
            weight, square = weight * unit**2, None if square.is_constant() else square / unit
        return Term(tuple(image.fact for image in product), weight, square)

    def monomial_term(self, weight: Rational, product: Sequence[Image], row: Integers) -> Term:
        """A term from images and a non-negative monomial, made of facts wherever it can be."""
        factors, root = list(product), row // 2
        for i in np.flatnonzero(row).tolist():
            if i in self.positive:
                factors += [self.positive[i]] * int(row[i])
                root[i] = 0
        return self.term(weight, factors, self.monomial(root) if root.any() else None)

    def multiple(self, weight: Rational, equation: Image, row: Integers) -> Multiple:
        return Multiple(self.monomial(row) * (weight / equation.unit), equation.fact)


def shifted_terms(facts: Sequence[Fact]) -> float:
    """At most how many terms the facts have once each bound on a variable is moved to 0."""
    bounds = (f for f in facts if f.degree == 1 == len(f.variables) and len(f.polynomial) > 1)
    moved = list({min(bound.variables) for bound in bounds})
    if len(moved) < _SHIFTED_VARIABLES:
        return 0.0
    return sum(float((f.exponents[:, moved] + 1.0).prod(axis=1).sum()) for f in facts)


def _matters(fact: Fact) -> bool:
    return fact.degree == 1 or not fact.side


def _slope(p: Polynomial, variable: int) -> Rational:
    return constant_term(p.derivative(variable))


def _straddling(linear: Sequence[Fact]) -> frozenset[int]:
    """The variables with a bound on each side of zero."""
    bounds = [f for f in linear if len(f.variables) == 1 and constant_term(f.polynomial) > 0]
    below = {min(f.variables) for f in bounds if f.polynomial.leading_coefficient() > 0}
    above = {min(f.variables) for f in bounds if f.polynomial.leading_coefficient() < 0}
    return frozenset(below & above)


def _irredundant(linear: Sequence[Fact], variables: Sequence[int]) -> list[Fact]:
    """The linear facts that are not non-negative combinations of the others."""
    if len(linear) < 2 or len(variables) > _DENSE_VARIABLES:
        return list(linear)
    rows = {}
    for fact in linear:
        table = fact.exponents[:, variables]
        values = algebra.floats(fact.polynomial, algebra.height(fact.polynomial))
        rows[fact] = values @ np.column_stack([table, 1 - table.sum(axis=1)])
    slack = np.eye(len(variables) + 1)[-1]
    for fact in sorted(linear, key=lambda fact: not fact.side):
        others = np.array([slack, *(row for f, row in rows.items() if f is not fact)])
        with suppress(RuntimeError):  # no convergence, and then the fact stays
            if nnls(others.T, rows[fact])[1] < 1e-14:
                del rows[fact]
    return list(rows)


def _balancing_shifts(polynomials: Sequence[Polynomial], size: int) -> list[int]:
    """Powers of two for the coordinates that bring each polynomial's coefficients together."""
    gram, target = 1e-3 * np.eye(size), np.zeros(size)
    for p in polynomials:
        if len(p) > 1:
            table = algebra.exponents(p)[:, :size]
            used = np.flatnonzero(table.any(axis=0))
            centred = table[:, used] - table[:, used].mean(axis=0)
            sizes = np.array([abs(c.p).bit_length() - c.q.bit_length() for c in p.coeffs()])
            gram[np.ix_(used, used)] += centred.T @ centred / len(p)
            target[used] -= centred.T @ sizes / len(p)
    shifts = np.linalg.solve(gram, target) if size else target
    rounded: list[int] = (
        np.where(np.abs(shifts) < 1.7, 0, np.round(shifts + 1e-6)).astype(int).tolist()
    )
    return rounded
