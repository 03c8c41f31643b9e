"""A claim at a point, or far along a curve, is one linear condition on the unknowns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from math import prod

import numpy as np
from flint import fmpq

from ..algebra import SIGNS, Floats, Mask, Rational, approximate, rational, ring, sign
from ..hunt.hunter import Hunter
from ..hunt.system import Constraint, System
from .answers import Instance
from .forms import ONE, Affine, Form, Row, Terms, add_to, unpacked
from .model import Claim, Model
from .regions import Region

_CURVES, _RAYS = 160, 40
_PATIENCE = 6  # with an equation that seems to have no rational point
_EXACT_TRIES = 6  # rational points on an equation, of which the nearest is taken
_FACTORS = (0, 1, 1, -1, -1, 2, -2, 3, fmpq(1, 2))
_POWERS = (0, 0, 0, 1, 1, 1, -1, -1, 2, -2)
_BITS = 25  # of a coordinate. The weights of a limit's proof grow with them.


@dataclass(frozen=True)
class Place:
    """Coordinate i is `factors[i] * t^powers[i]`, for large t. A point has no powers."""

    places: Places
    factors: tuple[Rational, ...]
    powers: tuple[int, ...] = ()

    def leading(self, form: Form, space: Affine) -> Row:
        """The first coefficient, in falling powers of t, that is not zero on the space."""
        by_power: dict[int, list[int]] = {}
        table = self.places.exponents
        for m in form:
            power = sum(self.powers[i] * k for i, k in table[m]) if self.powers else 0
            by_power.setdefault(power, []).append(m)
        for power in sorted(by_power, reverse=True):
            row: Row = {}
            for m in by_power[power]:
                if value := prod((self.factors[i] ** k for i, k in table[m]), start=fmpq(1)):
                    add_to(row, form[m], value)
            if row := space.reduced(row):
                return row
        return {}

    def row(self, space: Affine) -> Row:
        return self.leading(self.places.claim.goal, space)

    @property
    def is_strict(self) -> bool:
        return not self.powers and self.places.claim.relation == ">"

    @property
    def is_inside(self) -> bool:
        return all(
            sign(self.leading(form, Affine()).get(ONE, 0)) in SIGNS[relation]
            for form, relation in self.places.facts
        )

    @property
    def instance(self) -> Instance:
        names, powers = self.places.model.program.variables, self.powers or [0] * len(self.factors)
        at = {
            x: {str(k): str(c)} if k and c else str(c)
            for x, c, k in zip(names, self.factors, powers, strict=False)
        }
        return {"require": self.places.claim.requirement, "at": at}


class Places:
    """The points and curves in one claim's set."""

    def __init__(self, model: Model, claim: Claim, units: Floats) -> None:
        self.model, self.claim, self.units = model, claim, 2.0**units
        self.region = Region(claim.facts, model.size, model.random, self.units)
        monomials = list({*claim.goal, *(m for terms, _ in claim.facts for m in terms)})
        rows = unpacked(monomials, model.size).tolist()
        self.exponents = {
            m: [(i, k) for i, k in enumerate(row) if k]
            for m, row in zip(monomials, rows, strict=True)
        }
        # A root is seldom rational, so its own facts are met in floats only.
        own = len(model.program.variables)
        self.has_roots = any(i >= own for pairs in self.exponents.values() for i, _ in pairs)
        self._exact = [
            (terms, relation)
            for terms, relation in claim.facts
            if all(i < own for m in terms for i, _ in self.exponents[m])
        ]
        self.facts = [({m: {ONE: c} for m, c in p.items()}, r) for p, r in self._exact]
        self._patience = _PATIENCE
        self.is_thin = any(relation == "=" for _, relation in self._exact)

    def curves(self) -> list[Place]:
        """Random ones, the simplest first, each with its mirror image t → −t."""
        if self.model.statements[self.claim.requirement].definitions:
            return []
        drawn: set[tuple[tuple[Rational, ...], tuple[int, ...]]] = set()
        shape = _CURVES, self.model.size
        choices = (self.model.random.integers(len(c), size=shape) for c in (_FACTORS, _POWERS))
        for first, second in zip(*choices, strict=True):
            factors = [fmpq(_FACTORS[i]) for i in first]
            powers = tuple(_POWERS[i] * bool(c) for i, c in zip(second, factors, strict=True))
            mirrored = [-c if k % 2 else c for c, k in zip(factors, powers, strict=True)]
            drawn |= {(tuple(factors), powers), (tuple(mirrored), powers)} if any(powers) else set()
        for direction in self.model.random.integers(-9, 10, size=(_RAYS, self.model.size)).tolist():
            for side, power in product((1, -1), repeat=2) if any(direction) else ():
                ray = tuple(fmpq(side * c) for c in direction)
                drawn.add((ray, tuple(power * bool(c) for c in direction)))
        ordered = sorted(drawn, key=lambda d: (_height(d[0]) + 2 * sum(map(abs, d[1])), d))
        return [place for d in ordered if (place := Place(self, *d)).is_inside]

    def simple_points(self, most: int) -> list[Place]:
        """Samples, the simplest first."""
        samples = np.unique(self.short(self.region.samples), axis=0)
        bits = sum(((samples * 2.0**k) % 1 != 0).sum(axis=1) for k in (0, 1, 3, 8))
        order = np.argsort(bits + np.log2(1 + np.abs(samples).sum(axis=1)), kind="stable")
        return list(self.points(samples[order[: most // 4 if self.is_thin else most]]))

    def short(self, points: Floats) -> Floats:
        """Rounded to a few bits. On an equation, that is left until the point is made exact."""
        if self.region.equal.any():
            return points
        grid = 2.0 ** (np.frexp(np.abs(points).max(axis=1, initial=0))[1][:, None] - _BITS)
        rounded = np.round(points / grid) * grid
        inside: Floats = rounded[self.region.holds(rounded)]
        return inside

    def around(self, centres: Floats, radii: Floats) -> tuple[Floats, Mask]:
        """A neighbour of each centre, and whether it is inside. The radii are relative."""
        size = np.abs(centres / self.units).max(axis=1, initial=0, keepdims=True)
        reach = radii[:, None] * np.clip(size, 0.05, 1e6) * self.units
        grid = 2.0 ** (np.floor(np.log2(reach)) - 3)
        moved = centres + reach * self.model.random.normal(size=centres.shape)
        points = self.region.moved_in(np.round(moved / grid) * grid)
        return points, self.region.holds(points)

    def points(self, floats: Floats) -> Iterator[Place]:
        """Exact points of the set, at or near these."""
        own = len(self.model.program.variables)
        for x, is_doubtful in zip(floats, self.region.is_borderline(floats), strict=True):
            factors = [rational(float(np.float32(c)) if self.has_roots else c) for c in x]
            if self.is_thin:
                if self._patience <= 0:
                    return
                found = (p.coordinates for p in self._hunter.exact_near(x) if p.root is None)
                misses = [
                    (np.abs([approximate(c) for c in near[:own]] - x[:own]).max(), near)
                    for near in islice(found, _EXACT_TRIES)
                ]
                factors[:own] = min(misses)[1][:own] if misses else factors[:own]
                self._patience += 1 if misses else -2
            place = Place(self, tuple(factors))
            if not (is_doubtful or self.is_thin) or place.is_inside:
                yield place

    @cached_property
    def _hunter(self) -> Hunter:
        context = ring(self.model.size)

        def constraint(terms: Terms, relation: str) -> Constraint:
            rows = map(tuple, unpacked(terms, self.model.size).tolist())
            polynomial = context.from_dict(dict(zip(rows, terms.values(), strict=True)))
            return Constraint([(polynomial, context.constant(1))], relation)

        constraints = [constraint(*fact) for fact in self._exact]
        system = System(constraints, list(range(len(constraints))), self.model.size)
        return Hunter(system, self.model.random, lambda: None)


def _height(factors: Sequence[Rational]) -> int:
    return sum(abs(int(c.p)) + int(c.q) for c in factors)
