"""The points where a system just fails: every fact holds there once `>` is read as `>=`."""

from __future__ import annotations

from functools import cached_property
from math import prod

import numpy as np
from flint import fmpq

from .. import algebra
from ..algebra import Floats, Integers, Mask, Rational
from ..context import Context
from ..hunt.hunter import Hunter
from ..hunt.points import Point
from ..hunt.sampling import moderate, scattered
from ..hunt.system import Constraint, System
from ..schedule import Steps
from .chart import Chart, Image
from .group import Group

_GRID, _GRID_TERMS = 2500, 3_000_000  # points, and points times terms, for one vectorised pass
_ZEROS = 60  # more than this lie on a curve, and the first ones already span its conditions
_IMAGES = 200
_LOOKS = 2  # descents to further zeros, each twice as wide as the last


class Zeros:
    """`feasible` means that floats see a solution, so that no certificate is worth seeking."""

    def __init__(self, chart: Chart, context: Context) -> None:
        self.chart, self.context = chart, context
        images = chart.images
        one = chart.ring.constant(1)
        weak = [
            Constraint([(i.polynomial, one)], ">=" if i.fact.is_inequality else "=") for i in images
        ]
        self.system = System(weak, list(range(len(weak))), chart.size)
        self.hunter = Hunter(self.system, context.random, context.journal.check_time)
        self.looks = 0
        self._tight_at: dict[Point, frozenset[Image]] = {}
        # Facts that the chart leaves out may exclude a point on its boundary.
        self.is_whole = len(images) == len(chart.facts)
        count = 256 if chart.size < 40 else 8
        self.feasible = not chart.equations and self._inside(
            scattered(self.system.box, count, context.random)
        )

    def _inside(self, points: Floats) -> bool:
        """Whether some point clearly satisfies every fact."""
        land, (low, high) = self.hunter.landscape, self.system.box
        # Near an equation's singular points a small residual means little, so ask for more room.
        room = 1e-4 if self.chart.equations else 1e-9
        fine = land.relative(land.at(points)) > np.where(land.equal, -1e-11, room)
        off_bounds = np.minimum(points - low, high - points) > 10 * room
        clear = np.hstack([fine | self.system.is_bound, off_bounds | (not self.chart.equations)])
        return bool((low < high).all() and clear.all(axis=1).any())

    @cached_property
    def points(self) -> list[Point]:
        """At first, the zeros among the small integers and the corners of the box."""
        axes, choices = self._grid()
        floats = [np.array([algebra.approximate(value) for value in axis]) for axis in axes]
        grid = np.column_stack([axis[row] for axis, row in zip(floats, choices.T, strict=True)])
        near = np.flatnonzero(self._near(grid, 1e-12, 1e-40))
        near = near[np.argsort(np.abs(grid[near]).sum(axis=1), kind="stable")]
        _, distinct = np.unique(self.system.normalised(grid[near]).round(9), True, axis=0)
        rows = choices[near[np.sort(distinct)[:_ZEROS]]].tolist()
        found = (Point([axis[k] for axis, k in zip(axes, row, strict=True)]) for row in rows)
        points = list(filter(self.system.holds, found))
        is_solution = (not any(image.fact.is_strict for image in self._tight(p)) for p in points)
        self.feasible |= self.is_whole and any(is_solution)
        return points

    def _near(self, points: Floats, relative: float, absolute: float) -> Mask:
        land = self.hunter.landscape
        here = land.at(points)
        misses = (land.relative(here) <= -relative) & ~(np.abs(here.values) < absolute)
        near: Mask = misses.sum(axis=1) == 0
        return near

    def _grid(self) -> tuple[list[list[Rational]], Integers]:
        """Values for each coordinate, and rows that choose among them."""
        axes = [self._values(i) for i in range(self.chart.size)]
        terms = sum(len(image.polynomial) for image in self.chart.inequalities) + 1
        for length in range(max(map(len, axes)), 1, -1):
            counts = [min(len(axis), length) for axis in axes]
            if prod(counts) <= min(_GRID, _GRID_TERMS // terms):
                return axes, np.indices(counts).reshape(len(axes), -1).T
        return axes, np.repeat(np.arange(min(3, *map(len, axes)))[:, None], len(axes), axis=1)

    def _values(self, i: int) -> list[Rational]:
        """Likely values of a coordinate: its bounds, and small integers in or out of the chart."""
        ends = [b.value for b in (self.system.lower.get(i), self.system.upper.get(i)) if b]
        low, high = (side[i] for side in self.system.box)
        form, small = self.chart.forms[i], [fmpq(k) for k in (0, 1, -1, 2, -2, 3, 4, -3)]
        slope, offset = form.leading_coefficient(), algebra.constant_term(form)
        moved = [slope * k + offset for k in small[:3]] if len(form) - bool(offset) == 1 else []
        middle = [sum(ends) / 2] if len(ends) == 2 else []
        inside = [v for v in (*moved, *middle, *small) if low <= algebra.approximate(v) <= high]
        values = list(dict.fromkeys([*ends, *inside]))
        return values[:7]

    def orbits(self, group: Group) -> dict[Point, frozenset[Image]]:
        """The zeros and their images, each with the inequalities that are tight there.

        Under a large group the images are random ones, which soon span all the conditions.
        """
        found = {point.key: (point, self._tight(point)) for point in self.points}
        for g in group.sample[1:]:
            if len(found) > _IMAGES and not group.listed:
                break
            places = list(zip(g.targets.tolist(), g.flips.tolist(), strict=True))
            for point in self.points:
                values = [-point.coordinates[j] if k else point.coordinates[j] for j, k in places]
                if (image := Point(values, point.root)).key not in found:
                    found[image.key] = image, group.images(g.inverse(), self._tight(point))
        return dict(found.values())

    def _tight(self, point: Point) -> frozenset[Image]:
        if point not in self._tight_at:
            tight = (image for image in self.chart.inequalities if not point.sign(image.polynomial))
            self._tight_at[point] = frozenset(tight)
        return self._tight_at[point]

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
        near = self._near(ends, 1e-6, 1e-9) & (np.abs(ends).max(axis=1) < 1e3)
        for x in () if self.feasible else ends[near]:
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
