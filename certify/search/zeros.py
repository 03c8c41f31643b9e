"""The points where a system just fails: every fact holds there once `>` is read as `>=`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from math import prod

import numpy as np
from flint import fmpq

from .. import algebra
from ..algebra import Floats, Rational
from ..hunt.hunter import Hunter
from ..hunt.points import Point
from ..hunt.sampling import moderate, scattered
from ..hunt.system import Constraint, System
from ..schedule import Steps
from .chart import Chart
from .context import Context
from .symmetry import Permutation

_GRID = 2500
_ZEROS = 60
_LOOKS = 2


class Zeros:
    """`feasible` means that floats see a solution, so that no certificate is worth seeking."""

    def __init__(self, chart: Chart, context: Context) -> None:
        self.chart, self.context = chart, context
        images = [*chart.inequalities, *chart.equations]
        one = chart.ring.constant(1)
        weak = [
            Constraint([(i.polynomial, one)], ">=" if i.fact.is_inequality else "=") for i in images
        ]
        self.system = System(weak, list(range(len(weak))), chart.size)
        self.hunter = Hunter(self.system, context.random, context.journal.check_time)
        self.looks = 0
        # Facts that the chart leaves out may exclude a point on its boundary.
        self.is_whole = len(images) == len(chart.facts)
        count = 256 if chart.size < 40 else 8
        self.feasible = not chart.equations and self._inside(
            scattered(self.system.box, count, context.random)
        )

    def _inside(self, points: Floats) -> bool:
        land = self.hunter.landscape
        scores = land.relative(land.at(points))[:, ~self.system.is_bound]
        low, high = self.system.box
        allowed = np.where(
            land.equal[~self.system.is_bound], -1e-11, 1e-4 if self.chart.equations else 1e-9
        )
        if self.chart.equations:
            scores = scores[((points > low + 1e-3) & (points < high - 1e-3)).all(axis=1)]
        consistent = all(
            b.value < self.system.upper[i].value
            for i, b in self.system.lower.items()
            if i in self.system.upper
        )
        return consistent and bool((scores > allowed).all(axis=1).any())

    @cached_property
    def points(self) -> list[Point]:
        """At first, the zeros among the small integers and the corners of the box."""
        axes = [self._values(i) for i in range(self.chart.size)]
        while prod(map(len, axes)) > _GRID and (longest := max(map(len, axes))) > 1:
            axes = [axis[: longest - 1] for axis in axes]
        if max(map(len, axes)) == 1:
            axes = [self._values(i)[:2] for i in range(self.chart.size)]
            choices = np.repeat([[0], [1]], self.chart.size, axis=1)
        else:
            choices = np.array(list(product(*(range(len(axis)) for axis in axes))))
        grid = np.column_stack(
            [
                np.array([algebra.approximate(v) for v in axis])[choices[:, i]]
                for i, axis in enumerate(axes)
            ]
        )
        land = self.hunter.landscape
        here = land.at(grid)
        near = ((land.relative(here) > -1e-12) | (np.abs(here.values) < 1e-40)).all(axis=1)
        order = np.flatnonzero(near)[np.argsort(np.abs(grid[near]).sum(axis=1), kind="stable")]
        first = np.unique(self.system.normalised(grid[order]).round(9), axis=0, return_index=True)[
            1
        ]
        rows = choices[order[np.sort(first)[:_ZEROS]]]
        found = (
            Point([axis[k] for axis, k in zip(axes, row, strict=True)]) for row in rows.tolist()
        )
        points = list(filter(self.system.holds, found))
        strict = [image.polynomial for image in self.chart.inequalities if image.fact.is_strict]
        self.feasible |= self.is_whole and any(all(map(p.sign, strict)) for p in points)
        return points

    def _values(self, i: int) -> list[Rational]:
        """Likely values of a coordinate: its bounds, and small integers before or after the chart."""
        ends = [b.value for b in (self.system.lower.get(i), self.system.upper.get(i)) if b]
        low, high = (side[i] for side in self.system.box)
        form, small = self.chart.forms[i], [fmpq(k) for k in (0, 1, -1, 2, -2, 3, 4, -3)]
        slope, offset = form.leading_coefficient(), algebra.constant_term(form)
        moved = [slope * k + offset for k in small[:3]] if len(form) - bool(offset) == 1 else []
        middle = [sum(ends) / 2] if len(ends) == 2 else []
        inside = [v for v in (*moved, *middle, *small) if low <= algebra.approximate(v) <= high]
        values = list(dict.fromkeys([*ends, *inside]))
        return values[:7] if len(values) > 1 else values * 2

    def orbits(self, group: Sequence[Permutation]) -> list[Point]:
        images = (point.permuted(g.order) for point in self.points for g in group)
        return list({point.key: point for point in images}.values())

    def watch(self) -> Steps[bool | None]:
        """True if a short descent finds the system feasible."""
        yield 2 * self.hunter.cost(0)
        starts = moderate(self.system.box, 12, self.context.random, 0.3)
        self.feasible |= self._inside(self.hunter.settled(self.hunter.descend(starts, 14)))
        return self.feasible or None

    def look_harder(self) -> Steps[bool]:
        """Descend to the zeros that are not on the grid. True if there are new ones."""
        if self.looks >= _LOOKS:
            return False
        self.looks += 1
        yield self.hunter.cost(self.looks)
        starts = moderate(self.system.box, 16 << self.looks, self.context.random, 0.3)
        # A start on a face stays on it, so some are put there to find the zeros on the boundary.
        low = self.system.box[0]
        faces = np.isfinite(low) & (self.context.random.random(starts.shape) < 0.35)
        starts[::2] = np.where(faces, low, starts)[::2]
        ends = self.hunter.ranked(self.hunter.descend(starts, 42 * self.looks))
        self.feasible |= self._inside(self.hunter.settled(ends))
        seen = [
            self.system.normalised(np.array([algebra.approximate(c) for c in p.near]))
            for p in self.points
        ]
        before, tries = len(self.points), 0
        land = self.hunter.landscape
        here = land.at(ends)
        near = ((land.relative(here) > -1e-6) | (np.abs(here.values) < 1e-9)).all(axis=1)
        for x in ends[near & (np.abs(ends).max(axis=1) < 1e3)] if not self.feasible else ():
            direction = self.system.normalised(x)
            if tries >= 12 or any(np.abs(direction - other).max() < 2e-3 for other in seen):
                continue
            seen.append(direction)
            tries += 1
            yield 0.01
            point = next(self.hunter.exact_near(x), None)
            if point and all(point.key != other.key for other in self.points):
                self.points.append(point)
        return len(self.points) > before
