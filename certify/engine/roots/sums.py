"""What samples show of a sum of roots: its zeros, its signs, and the shape of its bounds."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement
from math import ceil, prod

import numpy as np
from flint import fmpq, fmpq_mat

from ..algebra import Floats, Polynomial, constant_term, rational, total
from ..columns import integer_kernel, to_floats
from ..proofs.facts import Fact
from .approximants import Ansatz, Radical, ansatz, surd
from .cloud import Cloud, relative_at, values_at
from .table import Exponents, Roots

POINTS = 1000  # to which the bounds are fitted
_MONOMIALS = 60
_ZEROS = 40
_DIRECTIONS = 6  # in which to step away from a zero


class SampledSum:
    def __init__(self, roots: Roots, goal: Fact, cloud: Cloud, points: Floats) -> None:
        self.roots, self.goal, self.cloud, grid = roots, goal, cloud, cloud.grid()
        self.one, p = cloud.one, goal.polynomial
        cloud.find_symmetries(p, points[:12])
        doubled = cloud.placed(2 * points[:12])
        self.is_homogeneous = (
            not cloud.equations
            and len(doubled) == 12
            and np.allclose(relative_at(p, doubled), relative_at(p, points[:12]), 1e-7, 1e-12)
        )
        self._find_zeros(np.concatenate([grid, cloud.lines()]) if len(cloud.free) <= 4 else grid)
        zeros = self.zeros
        share = len(cloud.orders)
        near = [cloud.around(zeros, POINTS // 3 // share)] if len(zeros) else []
        kept = points[cloud.random.permutation(len(points))[: 2 * POINTS // 3 // share]]
        self.points = np.concatenate([cloud.orbits(np.concatenate([kept, *near])), grid])

    def _find_zeros(self, points: Floats) -> None:
        """The equality cases, but not the points where only a cleared denominator vanishes."""
        cloud, p = self.cloud, self.goal.polynomial
        zeros = points[(np.abs(relative_at(p, points)) < 1e-12) & points[:, cloud.free].any(axis=1)]
        sizes = np.abs(zeros[:, cloud.free]).max(axis=1, keepdims=True) ** self.is_homogeneous
        distinct = np.unique((zeros[:, cloud.free] / sizes).round(9), True, axis=0)[1]
        zeros = zeros[np.sort(distinct)[:_ZEROS]]
        zeros = zeros[np.array([all(map(surd, z[cloud.free].tolist())) for z in zeros], bool)]
        beside = cloud.beside(np.repeat(zeros, _DIRECTIONS, axis=0))
        is_tight = np.abs(values_at(p, beside)) < 1e-3 * self._size(p, beside)
        chosen = is_tight.reshape(-1, _DIRECTIONS).any(axis=1)
        self.zeros, self.beside = zeros[chosen], beside[np.repeat(chosen, _DIRECTIONS)]

    def _size(self, p: Polynomial, points: Floats) -> Floats:
        """The sum of the sizes of the terms with different roots."""
        parts = (
            c * self.roots.monomial(e).expanded(self.one) for e, c in self.roots.classes(p).items()
        )
        found: Floats = np.sum([np.abs(values_at(part, points)) for part in parts], axis=0)
        return found

    def _binding(self, goal: Fact, radical: Radical) -> Floats:
        """The zeros at which the bound on a root must be exact."""
        part = values_at((radical.above - radical.below) * radical.value, self.beside)
        counts = np.abs(part) > 1e-2 * self._size(goal.polynomial, self.beside)
        is_lifted = relative_at(radical.above, self.zeros) > 1e-9
        is_plain = self._size(goal.polynomial, self.zeros) > 1e-9
        found: Floats = self.zeros[
            counts.reshape(-1, _DIRECTIONS).any(axis=1) | (is_lifted & is_plain)
        ]
        return found

    def is_symmetric(self, p: Polynomial) -> bool:
        rational = self.roots.classes(p).get((0,) * len(self.roots.table), 0 * p)
        sizes = np.nan_to_num(np.abs(relative_at(p, self.points)))
        inside = (self.points[:, self.cloud.free] != 0).all(axis=1)
        images = self.cloud.orbits(self.points[[np.argmax(inside * np.minimum(sizes, 1e-3))]])
        return bool(np.ptp(values_at(rational, images) / values_at(p, images)) < 1e-6)

    def sign(self, p: Polynomial) -> int:
        """The sign that p has at all the points, or 0."""
        values = relative_at(p, self.points)
        return int((values > -1e-12).all()) - int((values < 1e-12).all())

    def radicals(self, goal: Fact) -> dict[Exponents, Radical]:
        found = {}
        for exponents, c in self.roots.classes(goal.polynomial).items():
            if any(exponents):
                rising = total([c.context().term(a, e) for e, a in c.terms() if a > 0], 0 * c)
                above = {1: c, -1: 0 * c, 0: rising}[self.sign(c)]
                value = self.roots.monomial(exponents).expanded(self.one)
                found[exponents] = Radical(value, self.roots.order(exponents), above, above - c)
        return found

    def ansatz(
        self,
        goal: Fact,
        exponents: Exponents,
        radical: Radical,
        extra: int,
        scaled: bool,
        touching: bool,
    ) -> Ansatz | None:
        cloud = self.cloud
        present = [(r, k) for r, k in zip(self.roots.table, exponents, strict=True) if k]
        degree = fmpq(0) + sum(
            fmpq(k * int(r.radicand.total_degree() - r.scale.total_degree()), r.index)
            for r, k in present
        )
        if self.is_homogeneous and degree.q > 1:
            return None
        xs = [self.one.context().gen(i) for i in cloud.free]
        is_flat = any(p.total_degree() == 1 for p in cloud.equations)
        norm = total(
            [x if cloud.box[0][i] >= 0 else x * x for i, x in zip(cloud.free, xs, strict=True)],
            0 * self.one,
        )
        norm = self.one if is_flat else norm + int(not (self.is_homogeneous or cloud.equations))
        denominator = prod((r.scale for r, _ in present if scaled), start=self.one)
        top = int(degree.ceil()) + int(denominator.total_degree())
        rise = extra + max(0, ceil(-top / max(int(norm.total_degree()), 1)))
        denominator, top = denominator * norm**rise, top + rise * max(int(norm.total_degree()), 1)
        is_form = self.is_homogeneous or (is_flat and all(map(_is_level, cloud.equations)))
        choices = combinations_with_replacement(xs if is_form else [*xs, self.one], top)
        monomials = [prod(factors, start=self.one) for factors in choices]
        if len(monomials) > _MONOMIALS:
            return None
        # p = L·t at the zeros, and a bound on one side must have the slope of L·t there too.
        zeros, columns = self._binding(goal, radical), [*monomials, denominator * radical.value]
        conditions = [np.column_stack([values_at(p, zeros) for p in columns])]
        for z in zeros[values_at(radical.value, zeros) > 0] if touching else ():
            slopes = [self._gradient(p, z) for p in columns]
            conditions.append(self._directions(z) @ np.transpose(slopes))
        return ansatz(monomials, denominator, np.concatenate(conditions))

    def _gradient(self, p: Polynomial, z: Floats) -> Floats:
        """In the free variables, which the roots follow."""

        def slope(q: Polynomial, variables: Sequence[int]) -> Floats:
            return np.array([float(q.derivative(i)(*map(rational, z))) for i in variables])

        found = slope(p, self.cloud.free)
        for root in self.roots.table:
            if p.degrees()[root.variable] > 0:
                e, r = root.equation.polynomial, [root.variable]
                found = found - slope(p, r) * slope(e, self.cloud.free) / slope(e, r)
        return found

    def _directions(self, z: Floats) -> Floats:
        """Whole vectors that span the face of the linear facts on which z lies."""
        free = self.cloud.free
        linear = (fact.polynomial for fact in self.cloud.facts if fact.degree == 1)
        tight = [p for p in linear if abs(relative_at(p, z[None])[0]) < 1e-12]
        slopes = fmpq_mat(
            len(tight), len(free), [constant_term(p.derivative(i)) for p in tight for i in free]
        )
        return to_floats(integer_kernel(slopes.numer_denom()[0])).T if tight else np.eye(len(free))


def _is_level(equation: Polynomial) -> bool:
    """Whether the equation sets a linear form to a constant other than zero."""
    return bool(equation.total_degree() == 1 and not any(equation.monoms()[-1]))
