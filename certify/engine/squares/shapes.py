"""The shapes of sum-of-squares identities: which products of facts, times squares of what."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import prod

import numpy as np

from .. import algebra
from ..algebra import Integers, Polynomial
from ..charts.chart import Chart, Image
from ..charts.group import Group, Symmetry, mixed
from ..charts.monomials import Degrees, Grading, products, sums
from ..charts.symmetry import SignSymmetry, symmetries
from .polytope import Polytope

_PRODUCTS = 300  # of facts; each is a block of the program
_LISTED = 300  # monomials; up to here it is quicker to list them all and let the pruning choose


@dataclass(eq=False)
class Family:
    """The terms product * s^2 with s in the span of the basis, or for an equation, product * s."""

    product: tuple[Image, ...]
    polynomial: Polynomial
    basis: Integers

    @cached_property
    def exponents(self) -> Integers:
        return algebra.exponents(self.polynomial)

    def reach(self) -> Integers:
        """The monomials that a square times the product can have."""
        return sums(sums(self.basis, self.basis), self.exponents)

    def name(self, group: Group, g: Symmetry) -> Hashable:
        """The same for two symmetries if they make the same family of this one."""
        return group.images(g, self.product), int(mixed(self.basis @ g.weights).sum())


@dataclass
class Shape:
    """An identity is a sum, over the whole group, of images of terms from these families."""

    squares: list[Family]
    multiples: list[Family]
    group: Group


class Shapes:
    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.grading = Grading.of(chart)
        self.signs = SignSymmetry(chart)
        self.polytope = (
            Polytope(chart, self.grading)
            if len(chart.others) == 1 and not chart.equations
            else None
        )

    @cached_property
    def group(self) -> Group:
        return symmetries(self.chart, self.grading.groups)

    def listed(self, degrees: Degrees) -> int:
        """Roughly how many monomials `dense` will list."""
        squares = self.grading.count(tuple(d // 2 for d in degrees))
        squares = min(squares, self.polytope.effort(degrees)) if self.polytope else squares
        multiples = self.grading.count(degrees) * len(self.chart.equations)
        return squares * min(len(self.chart.inequalities) + 1, 8) + multiples

    def dense(self, degrees: Degrees) -> Shape:
        """Every square-free product of facts, with every monomial that can occur."""
        chart, group = self.chart, self.group
        squares: list[Family] = []
        seen: set[Hashable] = set()
        for factors, room in products(chart.inequalities, self.grading, degrees, _PRODUCTS, False):
            if frozenset(factors) not in seen:
                seen.update(group.orbit(partial(group.images, facts=factors)))
                own = list(self.by_signs(factors, self._basis(factors, room, degrees)))
                squares += self.representatives(own) if len(own) > 1 else own
        multiples = [self._multiples(equation, degrees, None) for equation in chart.equations]
        return Shape(self._standard(squares), multiples, group)

    def representatives(self, families: Sequence[Family]) -> list[Family]:
        """One family from each orbit."""
        group, found = self.group, []
        if not group.generators:
            return list(families)
        seen: set[Hashable] = set()
        for family in families:
            if family.name(group, group.identity) not in seen:
                seen.update(group.orbit(partial(family.name, group)))
                found.append(family)
        return found

    def sparse(self, degrees: Degrees, cliques: Sequence[Sequence[int]]) -> Shape:
        """Squares in the variables of one clique at a time. A wider fact gets a constant."""
        chart = self.chart
        homes = defaultdict(list)
        for clique in cliques:
            for i in clique:
                homes[i].append(clique)
        squares = [f for clique in cliques for f in self._local((), degrees, clique)]
        multiples = []
        for image in chart.images:
            used = np.flatnonzero(image.exponents.any(axis=0)).tolist()
            room = tuple(d - e for d, e in zip(degrees, self.grading.degrees(image), strict=True))
            for clique in [c for c in homes[used[0]] if set(used) <= set(c)] or [[]]:
                if not image.fact.is_inequality:
                    multiples.append(self._multiples(image, degrees, clique))
                elif min(room) >= 0:
                    squares += self._local((image,), room, clique)
        return Shape(self._standard(squares), multiples, Group.trivial(chart))

    def _halves(self, room: Degrees) -> Degrees | None:
        """The degrees of a square's root, unless it would have to be a form of odd degree."""
        is_odd = any(exact and r % 2 for exact, r in zip(self.grading.exact, room, strict=True))
        return None if is_odd else tuple(r // 2 for r in room)

    def _basis(self, factors: tuple[Image, ...], room: Degrees, degrees: Degrees) -> Integers:
        halves = self._halves(room)
        if halves is None:
            return np.zeros((0, self.chart.size), np.int64)
        if self.polytope is None:
            return self.grading.monomials(halves)
        if self.grading.count(halves) > _LISTED and self.chart.others[0] not in factors:
            return self.polytope.halves(factors, degrees, halves)
        return self.polytope.within_box(self.grading.monomials(halves), factors, degrees)

    def _local(
        self, factors: tuple[Image, ...], room: Degrees, among: Sequence[int]
    ) -> Iterable[Family]:
        halves = self._halves(room)
        return (
            () if halves is None else self.by_signs(factors, self.grading.monomials(halves, among))
        )

    def by_signs(self, factors: tuple[Image, ...], basis: Integers) -> Iterator[Family]:
        """One family for each class of monomials under the sign symmetries."""
        polynomial = prod((f.polynomial for f in factors), start=self.chart.ring.constant(1))
        classes = defaultdict(list)
        for i, parity in enumerate(self.signs.classes(basis)):
            classes[parity].append(i)
        for members in classes.values():
            yield Family(factors, polynomial, basis[members])

    def _multiples(self, equation: Image, degrees: Degrees, among: Sequence[int] | None) -> Family:
        room = tuple(d - e for d, e in zip(degrees, self.grading.degrees(equation), strict=True))
        basis = self.grading.monomials(room, among) if min(room) >= 0 else equation.exponents[:0]
        even = [not parity for parity in self.signs.classes(basis + equation.exponents[0])]
        return Family((equation,), equation.polynomial, basis[even])

    def _standard(self, squares: list[Family]) -> list[Family]:
        """Without the monomials that an equation rewrites in smaller ones."""
        for equation in self.chart.equations:
            for family in squares:
                family.basis = family.basis[(family.basis < equation.exponents[0]).any(axis=1)]
        return [family for family in squares if len(family.basis)]
