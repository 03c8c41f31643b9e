"""The claims at finitely many places: a linear program that every solution satisfies.

Each round solves it, and adds the places near its tight ones at which its answer fails most
(the exchange method of semi-infinite programming, as in Remez's algorithm).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.journal import GaveUp, Journal
from ...solvers.cutting import Cutting
from ..algebra import Floats, Rational, approximate
from .forms import ONE, Affine, Row
from .model import Claim, Model
from .places import Place, Places
from .regions import Monomials
from .scaling import units

ZERO_MARGIN = 1e-9
_FIRST_POINTS = 150  # for each claim
_NEIGHBOURS = 24  # of each tight point, in a round
_CALM_ROUNDS = 4  # in a row with no place that fails, after which there is thought to be none
_REACH, _GUIDED_REACH = 1e5, 100  # of a scaled unknown: by itself, and against a known solution
_DESCENT_POINTS = 48
_DESCENT_STEPS, _TRIALS = 20, 10
_DESCENT_REACH = 8  # in units, of the starts


@dataclass(frozen=True)
class Vertex:
    values: Floats  # of all the coefficients
    level: float  # the least cost, or the greatest margin
    tight: list[Place]  # those with a weight in the dual solution, the heaviest first
    is_settled: bool  # whether no failing place was found
    is_bounded: bool  # whether the places, and not the reach of the unknowns, fix the level


class Cuts:
    def __init__(self, model: Model, claims: Sequence[Claim], journal: Journal) -> None:
        self.model, self.journal = model, journal
        scale = units(claims, model.size)
        every = [Places(model, claim, scale) for claim in claims]
        self.sets = [places for places in every if places.claim.relation != "="]
        self.space, self.pins = Affine(), list[Place]()
        for places in every:
            is_equation = places.claim.relation == "="
            for place in places.simple_points(2 * model.count + 8) if is_equation else ():
                if not self.space.is_empty and place.is_inside:
                    is_news = self.space.impose(place.row(self.space))
                    self.pins += [place] if is_news or self.space.is_empty else []
        self.opposed: list[Place] = []  # pairs whose conditions make an equation
        self.curves = [curve for places in self.sets for curve in places.curves()]
        self.simple = [p for places in self.sets for p in places.simple_points(_FIRST_POINTS)]
        self.found: list[Place] = []
        self.deadline = np.inf  # on the journal's clock, for the rounds of one call
        self._reach = _REACH
        self._reduce()

    def _reduce(self) -> None:
        """Floats for each goal, in the free unknowns and then the constant, scaled to one size."""
        self.free = [k for k in range(self.model.count) if k not in self.space.solved]
        self._column = {k: j for j, k in enumerate([*self.free, ONE])}
        self._goals, sizes = {}, np.zeros(len(self._column))
        for places in self.sets:
            goal = places.claim.goal
            matrix = self._floats(map(self.space.reduced, goal.values()))
            monomials = Monomials(goal, self.model.size)
            self._goals[places] = monomials, matrix
            sizes = np.maximum(
                sizes, np.abs(monomials.at(places.units[None]).T * matrix).max(axis=0)
            )
        self._known: Floats = np.zeros((0, len(sizes)))
        self.steps = 1 / np.where(sizes > 0, sizes, 1)

    def _floats(self, rows: Iterable[Row]) -> Floats:
        listed = list(rows)
        matrix = np.zeros((len(listed), len(self._column)))
        for i, row in enumerate(listed):
            matrix[i, [self._column[k] for k in row]] = list(map(approximate, row.values()))
        return matrix

    def _unit(self, rows: Floats) -> Floats:
        rows = np.nan_to_num(rows * self.steps, posinf=0, neginf=0)
        unit: Floats = rows / (np.abs(rows).max(axis=1, keepdims=True) + 1e-300)
        return unit

    def _at(self, places: Places, points: Floats) -> Floats:
        monomials, matrix = self._goals[places]
        terms = monomials.at(points)
        rows = terms @ matrix
        return self._unit(rows * (np.abs(rows) > 1e-14 * (np.abs(terms) @ np.abs(matrix))))

    def _rows(self, chosen: Sequence[Place]) -> Floats:
        rows = np.zeros((len(chosen), len(self._column)))
        curves = [i for i, place in enumerate(chosen) if place.powers]
        rows[curves] = self._unit(self._floats(chosen[i].row(self.space) for i in curves))
        for places in self.sets:
            if own := [i for i, p in enumerate(chosen) if p.places is places and not p.powers]:
                rows[own] = self._at(places, _located([chosen[i] for i in own]))
        return rows

    def admits(self, values: Floats) -> bool:
        """Whether the values hold at every place so far."""
        known = [*self.simple, *self.curves, *self.found]
        if len(self._known) != len(known):
            self._known = self._rows(known)
        slack = self._known @ (np.append(values[self.free], 1.0) / self.steps)
        return all(s > 0 if p.is_strict else s > -1e-13 for s, p in zip(slack, known, strict=True))

    def learn_equations(self) -> bool:
        """Impose each equation that two curves give. Then further terms along curves count."""
        seen: dict[tuple[object, ...], Place] = {}
        pairs = []
        for place in self.curves:
            if (row := place.row(self.space)).keys() - {ONE}:
                size = abs(row[max(row)])
                key, other = (
                    tuple(sorted((k, s * c / size) for k, c in row.items())) for s in (1, -1)
                )
                pairs += [(row, seen[other], place)] if other in seen and key not in seen else []
                seen.setdefault(key, place)
        count = len(self.opposed)
        for row, *pair in pairs:
            self.opposed += pair if not self.space.is_empty and self.space.impose(row) else []
        self._reduce()
        return len(self.opposed) > count

    def seed(self, values: Floats) -> None:
        """Add places around those at which these values hold most narrowly."""
        z = np.append(values[self.free], 1.0) / self.steps * self.steps[-1]
        self._reach = _GUIDED_REACH * np.abs(z).max()
        for places in self.sets:
            monomials, matrix = self._goals[places]
            weights = matrix @ (z * self.steps)
            points = places.region.samples
            points = points[np.abs(points / places.units).max(axis=1, initial=0) < _DESCENT_REACH]
            points = points[:: 1 + len(points) // _DESCENT_POINTS].copy()
            slack, radii = monomials.at(points) @ weights, np.full(len(points), 0.3)
            rows = np.arange(len(points))
            for _ in range(_DESCENT_STEPS if len(points) else 0):
                near, inside = places.around(
                    *(np.repeat(a, _TRIALS, axis=0) for a in (points, radii))
                )
                scores = np.where(inside, monomials.at(near) @ weights, np.inf).reshape(-1, _TRIALS)
                best = scores.argmin(axis=1)
                better = scores[rows, best] < slack
                points[better] = near[(best + _TRIALS * rows)[better]]
                slack = np.minimum(slack, scores[rows, best])
                radii = radii * np.where(better, 0.85, 0.45)
            for radius in (0.0, 1e-3, 1e-2, 1e-1):
                near, inside = places.around(points, np.full(len(points), radius + 1e-7))
                self.found += places.points(places.short(near[inside])[:: 1 + 5 * places.is_thin])

    def _neighbours(
        self, places: Places, points: Floats, z: Floats, least: float, most: float, count: int
    ) -> tuple[Floats, Floats]:
        """For each point, the worst of some random neighbours, and the slack there."""
        radii = least * (most / least) ** self.model.random.random(len(points) * count)
        near, inside = places.around(np.repeat(points, count, axis=0), radii)
        scores = np.where(inside, self._at(places, near) @ z, np.inf).reshape(len(points), count)
        worst = scores.argmin(axis=1) + count * np.arange(len(points))
        return near[worst], scores.min(axis=1)

    def _failing(self, tight: Sequence[Place], z: Floats, below: float) -> list[Place]:
        found: list[Place] = []
        for places in self.sets:
            samples = places.region.samples
            worst = samples[np.argsort(self._at(places, samples) @ z)[:3]]
            own = _located([p for p in tight if p.places is places and not p.powers])
            if len(points := np.concatenate([own.reshape(-1, worst.shape[1]), worst])):
                near, scores = self._neighbours(places, points, z, 1e-5, 1.0, _NEIGHBOURS)
                found += places.points(places.short(near[scores < below]))
        return found

    def lowest(self, rounds: int, enough: float = np.inf) -> Vertex:
        """The least cost, or any that is enough."""
        cost = self._floats([self.space.reduced(self.model.cost)])[0] * self.steps
        scale = np.abs(cost[:-1]).max(initial=0) or 1.0
        program = Cutting(np.append(cost[:-1] / scale, 0), np.full(len(cost), self._reach))
        program.add(np.outer([1, -1], np.eye(len(cost))[-1]), np.array([1.0, -1.0]))
        return self._exchange(program, 2, cost / self.steps[-1], None, rounds, enough)

    def widest(self, rounds: int, weak: float, cap: Rational | None = None) -> Vertex:
        """The greatest margin, of which weak conditions need only this share."""
        width = len(self._column) + 1
        program = Cutting(-np.eye(width)[-1], np.ones(width))
        cost = self.model.cost
        rows = [{ONE: 1}]
        if cap is not None:
            rows += [{k: -c for k, c in cost.items()} | {ONE: cap - cost.get(ONE, 0)}]
        unit = self._unit(self._floats(map(self.space.reduced, rows)))
        program.add(np.c_[unit, -np.ones(len(rows))], np.zeros(len(rows)))
        return self._exchange(program, len(rows), -np.eye(width)[-1], weak, rounds, -ZERO_MARGIN)

    def _exchange(
        self,
        program: Cutting,
        first: int,
        cost: Floats,
        weak: float | None,
        rounds: int,
        enough: float,
    ) -> Vertex:
        held, new, calm = list[Place](), [*self.simple, *self.curves, *self.found], 0
        for _ in range(rounds):
            self.journal.check_time()
            rows = self._rows(new)
            new_rows = np.sort(np.unique(np.round(rows, 12) + 0.0, axis=0, return_index=True)[1])
            kept = [
                i for i in new_rows if rows[i, :-1].any() or rows[i, -1] < 0 or new[i].is_strict
            ]
            held += [new[i] for i in kept]
            shares = [] if weak is None else [[-1.0 if new[i].is_strict else -weak for i in kept]]
            program.add(np.column_stack([rows[kept], *shares]), np.zeros(len(kept)))
            if (solution := program.solve()) is None:
                raise GaveUp("the linear program has no solution")
            z, weights = solution[0][: len(self._column)], solution[1][first:]
            level = float(cost @ solution[0])
            tight = [held[i] for i in np.argsort(-weights) if weights[i] > 1e-13]
            is_bounded = solution[2] < ZERO_MARGIN
            if level >= enough and (is_bounded or weak is not None):
                break
            below = -ZERO_MARGIN if weak is None else -ZERO_MARGIN - level * weak / 2
            new = self._failing(tight, z, below)
            self.found += new
            calm = 0 if new else calm + 1
            if calm == _CALM_ROUNDS or self.journal.elapsed() > self.deadline:
                break
        values = np.zeros(self.model.count)
        values[self.free] = (z * self.steps)[:-1] / max(z[-1] * self.steps[-1], 1e-100)
        return Vertex(
            values, level if weak is None else -level, tight, calm == _CALM_ROUNDS, is_bounded
        )


def _located(points: Sequence[Place]) -> Floats:
    return np.array([[approximate(c) for c in place.factors] for place in points])
