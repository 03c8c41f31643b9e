"""A system's constraints in floats, at many points at once, with two derivatives."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import algebra
from ..algebra import Floats, Mask
from .system import System

_TINY = 1e-60


@dataclass
class Values:
    """At each point: its terms, its polynomials, its fractions and its constraints."""

    points: Floats
    terms: Floats
    bottoms: Floats
    fractions: Floats
    values: Floats


class Landscape:
    def __init__(self, system: System) -> None:
        self.system = system
        tables, coefficients, owners, self.units = [], [], [], []
        for k, constraint in enumerate(system.constraints):
            heights = [(algebra.height(a), algebra.height(b)) for a, b in constraint.parts]
            unit = max(
                a / b
                for (a, b), part in zip(heights, constraint.parts, strict=True)
                if part[0] or len(heights) == 1
            )
            self.units.append(algebra.approximate(unit))
            for (a, b), (_, scale), pair in zip(
                constraint.parts, heights, constraint.tables, strict=True
            ):
                tables += pair
                coefficients += [algebra.floats(a, unit * scale), algebra.floats(b, scale)]
                owners.append(k)
        self.exponents = np.concatenate(tables).astype(float)
        self.coefficients = np.concatenate(coefficients)
        self.polynomial = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
        self.to_polynomials = np.eye(len(tables))[self.polynomial]
        self.owners = np.array(owners)
        self.to_constraints = np.eye(len(system.constraints))[self.owners]
        relations = np.array([constraint.relation for constraint in system.constraints])
        self.equal: Mask = relations == "="
        self.unequal: Mask = relations == "!="
        self.strict: Mask = (relations == ">") | self.unequal
        self.has_fractions = len(owners) > len(relations)

    def at(self, points: Floats) -> Values:
        # Derivatives come from dividing terms by coordinates, so no coordinate may be zero.
        points = np.where(points == 0, _TINY, points)
        terms = np.exp(np.log(np.abs(points)) @ self.exponents.T) * self.coefficients
        if (points < 0).any():
            terms *= 1 - 2 * (((points < 0) @ self.exponents.T).astype(np.int64) & 1)
        sums = terms @ self.to_polynomials
        fractions = sums[:, ::2] / sums[:, 1::2]
        values = fractions @ self.to_constraints if self.has_fractions else fractions
        return Values(points, terms, sums[:, 1::2], fractions, values)

    def relative(self, here: Values) -> Floats:
        """Each constraint's value over the size of its terms: rounding errors are about 1e-15."""
        sizes = (np.abs(here.terms) @ self.to_polynomials)[:, ::2] / np.abs(here.bottoms)
        return self.scores(here.values / (sizes @ self.to_constraints + 1e-300))

    def scores(self, values: Floats) -> Floats:
        """Values turned so that a constraint can hold only where its score is at least 0."""
        scores = np.where(
            self.equal, -np.abs(values), np.where(self.unequal, np.abs(values), values)
        )
        return np.where(np.isnan(scores), -np.inf, scores)

    @cached_property
    def _first(self) -> Floats:
        table: Floats = self.to_polynomials[:, :, None] * self.exponents[:, None, :]
        return table.reshape(len(table), -1)

    @cached_property
    def _second(self) -> Floats:
        e = self.exponents
        table: Floats = e[:, :, None] * (e[:, None, :] - np.eye(e.shape[1]))
        return table.reshape(len(table), -1)

    def _term_weights(self, here: Values, weights: Floats) -> Floats:
        top = weights[:, self.owners] / here.bottoms
        both = np.stack([top, -top * here.fractions], axis=2).reshape(len(top), -1)
        found: Floats = here.terms * both[:, self.polynomial]
        return found

    def gradient(self, here: Values, weights: Floats) -> Floats:
        """The gradient of a weighted sum of the constraints."""
        found: Floats = self._term_weights(here, weights) @ self.exponents / here.points
        return found

    def derivatives(self, here: Values, weights: Floats) -> tuple[Floats, Floats]:
        """The gradient of each constraint, and the Hessian of a weighted sum of them."""
        count, size = here.points.shape
        inverse = 1 / here.points
        slopes = (here.terms @ self._first).reshape(count, -1, size) * inverse[:, None, :]
        hessian = (self._term_weights(here, weights) @ self._second).reshape(count, size, size)
        hessian *= inverse[:, :, None] * inverse[:, None, :]
        if not self.has_fractions:
            return slopes[:, ::2], hessian
        below = slopes[:, 1::2] / here.bottoms[:, :, None]
        parts = slopes[:, ::2] / here.bottoms[:, :, None] - here.fractions[:, :, None] * below
        cross = (parts * weights[:, self.owners, None]).transpose(0, 2, 1) @ below
        return self.to_constraints.T @ parts, hessian - cross - cross.transpose(0, 2, 1)
