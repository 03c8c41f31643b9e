"""Values from the joint sum-of-squares program, with its degree raised step by step."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, islice

import numpy as np

from ...core.journal import TOO_LARGE, GaveUp
from ..algebra import Rational, rational, simplest, simplest_near
from ..context import guarded
from .answers import Answers
from .faces import interior
from .forms import ONE, degree
from .joint import UNBOUNDED, Joint
from .layout import Level
from .matrices import Point
from .model import Claim, Model
from .rounding import grids, roundings, snapped, steps_of

METHOD = "joint sum of squares"
BACK_OFFS = (2e-6, 1e-4, 1e-2)  # from the optimum, relative to it
_NEAREST_GRIDS = 8  # halvings, for about two digits
_ROUNDINGS = 2  # tried for one solution
_SIMPLE = 1e-2  # denominator² times tolerance, below which an optimum is taken to be rational
_HIGHEST = 6  # level


@dataclass(frozen=True)
class Relaxation:
    """A solved level: its least face and centre, and its least cost if there is an objective."""

    joint: Joint
    centre: Point
    value: float = np.inf
    optimum: Point | None = None
    is_unbounded: bool = False


def levels(claims: Sequence[Claim]) -> Iterator[Level]:
    has_strict = any(relation in (">", "!=") for claim in claims for _, relation in claim.facts)
    for extra in range(_HIGHEST):
        variants = [Level(extra)]
        variants += [Level(extra, strict=True)] if has_strict else []
        variants += [Level(extra, denominator=True)] if extra else []
        yield from (replace(level, sparse=sparse) for sparse in (2, 1, 0) for level in variants)


def simple_near(value: float, error: float) -> Rational | None:
    """A rational that is too simple to be so near by chance."""
    tolerance = max(30 * error, 1e-7 * abs(value), 1e-9)
    near = simplest_near(value, tolerance)
    return near if int(near.q) ** 2 * tolerance < _SIMPLE * max(1.0, abs(value)) ** 0.5 else None


def just_above(value: float, share: float, error: float = 0.0) -> Rational:
    gap = max(share * abs(value), 30 * error, share * 1e-3)
    return simplest(rational(value + gap / 3), rational(value + gap))


class Squares:
    def __init__(
        self,
        model: Model,
        claims: Sequence[Claim],
        answers: Answers,
        fixed: Mapping[int, Rational] | None = None,
    ) -> None:
        self.model, self.claims, self.answers = model, claims, answers
        self.journal, self.settings = answers.journal, answers.settings
        self.fixed = fixed or {}  # coefficients that the claims no longer have
        self.level, self.highest = Level(), _HIGHEST  # the one last tried, and the last to try
        self._seen: set[tuple[object, ...]] = set()

    def joint(self, level: Level) -> Joint:
        model = self.model
        shape = model.count, model.size
        joint = Joint.of(self.claims, level, shape, model.cost, self.settings, self.journal)
        for k, value in self.fixed.items():
            joint.space.solved[k] = {ONE: value} if value else {}
        return joint

    def relaxations(self) -> Iterator[Relaxation | None]:
        """One for each level that differs from those before, or None where it has no solution."""
        failures = count(1)
        for level in levels(self.claims):
            if level.extra > self.highest:
                return
            self.level = level
            try:
                joint = self.joint(level)
            except GaveUp as reason:
                self.journal.note(METHOD, str(reason))
                if next(failures) % 2 == 0:
                    yield None
                continue
            except MemoryError:
                self.journal.note(METHOD, TOO_LARGE)
                return
            top = max(
                (2 * degree(p) + degree(b.factor) for b in joint.blocks for p in b.basis), default=0
            )
            most = self.settings.max_degree
            key = (
                *joint.sizes,
                *(len(each.goal) + 1j * len(each.multiples) for each in joint.identities),
            )
            if key not in self._seen and (most is None or top <= most):
                self._seen.add(key)
                solver = self.settings.solver.replace("auto", "") or None
                solve = partial(guarded, partial(self.solved, joint))
                yield self.journal.attempt(f"{METHOD}, degree {top}", solve, top, solver)

    def solved(self, joint: Joint) -> Relaxation:
        joint, centre = interior(joint)
        if self.model.cost.keys() - {ONE, *self.fixed}:
            try:
                return Relaxation(joint, centre, *joint.optimum())
            except GaveUp as reason:
                self.journal.note("the optimum", str(reason))
                return Relaxation(joint, centre, is_unbounded=str(reason) == UNBOUNDED)
        return Relaxation(joint, centre)

    def round(self, relaxation: Relaxation) -> bool:
        """Offer the optimum if it is simple, then values ever farther from it, until one holds."""
        joint, value, optimum = relaxation.joint, relaxation.value, relaxation.optimum
        if optimum is not None:
            if (exact := simple_near(value, optimum.error)) is not None:
                if self._at(joint, exact):
                    return True
                if self._offer(snapped(optimum.values, steps_of(joint), joint.space)):
                    return True
            for share in BACK_OFFS:
                if self._at(joint, just_above(value, share, optimum.error)):
                    return True
        return (optimum is None or self.answers.cost is None) and self._offer(
            roundings(joint, relaxation.centre)
        )

    def offer_nearest(self) -> bool:
        """Offer the values that miss the claims least. If they fail, the user learns where."""
        claims = [replace(claim, is_soft=claim.relation != "=") for claim in self.claims]
        joint = Squares(self.model, claims, self.answers, self.fixed).joint(Level())
        coarse = grids(joint.nearest().values, steps_of(joint), joint.space)
        return self._offer(iter(list(islice(coarse, _NEAREST_GRIDS))[-1:]))

    def _at(self, joint: Joint, cost: Rational) -> bool:
        if self.answers.cost is not None and self.answers.cost <= cost:
            return True
        centred = partial(guarded, lambda: interior(joint.at_cost(cost)))
        found = self.journal.attempt("fixing the objective", centred)
        return found is not None and self._offer(roundings(*found))

    def _offer(self, candidates: Iterator[list[Rational]]) -> bool:
        offers = (self.model.spelt(values) for values in islice(candidates, _ROUNDINGS))
        return any(self.answers.offer(values, METHOD) for values in offers)
