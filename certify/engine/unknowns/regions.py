"""Floating-point samples of the set on which some facts hold."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from ..algebra import Floats, Mask, approximate
from .forms import Terms, unpacked

_SAMPLES = 120  # at each spread
_SPREADS = (0.3, 1.0, 3.0, 10.0, 100.0)
_NEWTON_STEPS = 12
_CLEARANCE = 2e-7  # from a boundary, so that a point stays inside when it is rounded
_ON_EQUATION = 1e-10


class Monomials:
    """Evaluates some monomials at many points."""

    def __init__(self, monomials: Iterable[int], size: int) -> None:
        self.table = unpacked(monomials, size)
        self.used = np.flatnonzero(self.table.any(axis=0))

    def at(self, points: Floats) -> Floats:
        values = np.ones((len(points), len(self.table)), points.dtype)
        for i in self.used:
            column = self.table[:, i]
            values *= np.vander(points[:, i], column.max() + 1, increasing=True)[:, column]
        return values


class Region:
    def __init__(
        self,
        facts: Sequence[tuple[Terms, str]],
        size: int,
        random: np.random.Generator,
        units: Floats | float = 1.0,
    ) -> None:
        self.size, self.random, self.units = size, random, units
        monomials = sorted({m for terms, _ in facts for m in terms})
        self.monomials = Monomials(monomials, size)
        rows = [[approximate(terms.get(m, 0)) for terms, _ in facts] for m in monomials]
        self.matrix = np.array(rows).reshape(len(monomials), len(facts))
        relations = np.array([relation for _, relation in facts], str)
        self.equal, self.unequal, self.weak = (relations == r for r in ("=", "!=", ">="))

    def holds(self, points: Floats) -> Mask:
        terms = self.monomials.at(points)
        values, noise = terms @ self.matrix, np.abs(terms) @ np.abs(self.matrix)
        signed = np.where(self.weak, values >= 0, np.where(self.unequal, values != 0, values > 0))
        each = np.where(self.equal, np.abs(values) <= _ON_EQUATION * noise, signed)
        inside: Mask = each.all(axis=1) & np.isfinite(points).all(axis=1)
        return inside

    def is_borderline(self, points: Floats) -> Mask:
        """Whether floats cannot tell on which side of some boundary a point is."""
        terms = self.monomials.at(points)
        close = np.abs(terms @ self.matrix) <= 1e-13 * (np.abs(terms) @ np.abs(self.matrix))
        found: Mask = close.any(axis=1)
        return found

    def moved_in(self, points: Floats) -> Floats:
        """After Newton's method, which brings most outer points to just inside a boundary."""
        points, outside = points.copy(), np.arange(len(points))
        for _ in range(_NEWTON_STEPS):
            outside = outside[~self.holds(points[outside])]
            outside = outside[np.abs(points[outside]).max(axis=1, initial=0) < 1e12]
            if not len(outside):
                break
            here = np.where(points[outside] == 0, 1e-30, points[outside])
            terms = self.monomials.at(here)
            values = terms @ self.matrix
            slopes = np.einsum("pm,mf,mi->pfi", terms, self.matrix, self.monomials.table)
            slopes /= here[:, None, :]
            lengths = np.linalg.norm(slopes, axis=2) + 1e-300
            depth = _CLEARANCE * np.abs(here).max(axis=1, keepdims=True)
            wanted = np.where(self.equal, 0, depth) - values / lengths
            active = self.equal | (wanted > -depth) & ~self.unequal
            normals = np.nan_to_num(slopes / lengths[:, :, None] * active[:, :, None])
            gram = normals @ normals.swapaxes(1, 2) + 1e-10 * np.eye(len(self.equal))
            steps = np.linalg.solve(gram, np.nan_to_num(wanted * active)[:, :, None])
            points[outside] = here + (normals * steps).sum(axis=1)
        return points

    @cached_property
    def samples(self) -> Floats:
        spread = np.repeat(_SPREADS, _SAMPLES)[:, None]
        drawn = self.random.normal(size=(len(spread), self.size)) * spread
        whole = np.round(drawn[::2] * 2) / 2
        points = self.moved_in(
            np.concatenate([whole, np.round(drawn[1::2] * 64) / 64 * self.units])
        )
        return points[self.holds(points)]

    def sign(self, terms: Terms) -> int:
        """The sign that the polynomial has at every sample where it is not zero, or else 0."""
        coefficients = list(map(approximate, terms.values()))
        values = Monomials(terms, self.size).at(self.samples) @ coefficients
        return int((values > 0).any()) - int((values < 0).any())
