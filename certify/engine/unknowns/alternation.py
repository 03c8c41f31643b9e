"""Unknowns in an assumption, or multiplied together: fix one side, solve for the other, and swap.

`p >= 0` implies `q >= 0` if q − s·p is non-negative for a sum of squares s. That is linear in p and
q once s is fixed, and in s once they are (Jarvis-Wloszek, Feeley, Tan, Sun and Packard 2003).
The optimum that this reaches is a local one.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np
from flint import fmpq

from ...core.journal import GaveUp
from ...core.products import sides
from ..algebra import Floats, Rational, rational
from ..context import guarded
from .answers import Answers
from .faces import interior
from .forms import BITS, Terms, combined
from .joint import Joint
from .layout import Level
from .model import Atom, Claim, Model
from .squares import Relaxation, Squares

# A multiplier of 1 is tight at every fixed point, which makes for long values. So it comes third.
_SEEDS = (fmpq(1, 2), fmpq(9, 10), fmpq(1), fmpq(1, 10), fmpq(0), fmpq(10))
_DRAWS = 24
_ROUNDS = 40
_MISS = -1e-8  # an eigenvalue that is as good as zero
_STALL = 0.02  # the share of the miss that a round must remove
_ROOM = 0.5  # the first target's distance from the optimum, relative to it
_STRIDE = 0.3  # of the way from the last target to the optimum
_GAIN, _PATIENCE = 1e-5, 8  # the rounds end when so many have gained this little, relatively
_SHARE = 0.3  # of the time left, for improving the objective
_DIGITS = 7


@dataclass(frozen=True)
class Side:
    """A multiplier for each assumption with unknowns, and values for the second factors."""

    multipliers: Mapping[tuple[int, int], Terms]  # by clause and atom
    values: Mapping[int, Rational]


class Alternation:
    def __init__(self, model: Model, answers: Answers) -> None:
        self.model, self.answers = model, answers
        self.parts = [model.parted(clause.atoms) for clause in model.clauses]
        supposed = {
            model.owners[k][0]
            for moving, _ in self.parts
            for atom in moving[:-1]
            for k in model.unknowns_of(atom.polynomial)
        }
        first, second = sides(model.program, supposed) or (set(), set())
        self.first, self.second = (
            [k for k, (name, _) in enumerate(model.owners) if name in names]
            for names in (first | supposed, second)
        )

    def run(self) -> bool:
        seeds = [self._seed(c, power) for power in (0, 1) for c in _SEEDS[: 6 - 3 * power]]
        drawn = [self._drawn(seeds[k % 2]) for k in range(_DRAWS if self.second else 0)]
        for side in (*seeds, *drawn):
            if self._finish(side):
                return True
        for extra in (0, 1):
            for seed in (seeds[2], seeds[len(_SEEDS)], seeds[4], *drawn[:3]):
                approach = partial(guarded, partial(self._approach, seed, Level(extra)))
                if self.answers.journal.attempt("alternation", approach):
                    return True
        raise GaveUp("no candidate held")

    def _seed(self, size: Rational, power: int) -> Side:
        """Each multiplier is the size, times Σx² if the power is 1."""
        names = range(len(self.model.program.variables))
        terms = {2 * power << BITS * i: size for i in names if size}
        keys = [(i, j) for i, (moving, _) in enumerate(self.parts) for j in range(len(moving) - 1)]
        values = {k: fmpq(0) if self.model.owners[k][1] else size for k in self.second}
        return Side(dict.fromkeys(keys, terms), values)

    def _drawn(self, side: Side) -> Side:
        """Small whole numbers for the second factors. A feedback law needs no constant term."""
        owners, draw = self.model.owners, partial(self.model.random.integers, -4, 5)
        is_linear = {k: sum(power for _, power in owners[k][1]) == 1 for k in self.second}
        is_number = {k: not self.model.program.by_name[owners[k][0]].of for k in self.second}
        values = {k: fmpq(int(draw()) * (is_linear[k] or is_number[k])) for k in self.second}
        return replace(side, values=values)

    def _given_multipliers(self, side: Side, soft: bool = False) -> Squares:
        model, claims = self.model, []
        for i, (clause, (moving, facts)) in enumerate(zip(model.clauses, self.parts, strict=True)):
            *supposed, last = [model.fixed(atom.polynomial, side.values) for atom in moving]
            claim = model.claim(clause.requirement, Atom(last, moving[-1].relation), facts)
            terms = [
                ({m: -c for m, c in side.multipliers[i, j].items()}, model.form(p))
                for j, p in enumerate(supposed)
            ]
            goal = combined([({0: fmpq(1)}, claim.goal), *terms])
            claims.append(replace(claim, goal=goal, is_soft=soft and self._is_coupled(i)))
        return Squares(model, claims, self.answers, side.values)

    def _is_coupled(self, i: int) -> bool:
        moving = self.parts[i][0]
        used = self.model.unknowns_of(moving[-1].polynomial)
        is_product = not used.isdisjoint(self.second) and not used.isdisjoint(self.first)
        return len(moving) > 1 or is_product

    def _other_side(self, values: Sequence[Rational], level: Level, soft: bool) -> Side:
        """The best multipliers and second factors, given the first factors."""
        model, fixed = self.model, {k: values[k] for k in self.first}
        claims: dict[int, Claim] = {}
        for i, (clause, (moving, facts)) in enumerate(zip(model.clauses, self.parts, strict=True)):
            *supposed, last = [Atom(model.fixed(a.polynomial, fixed), a.relation) for a in moving]
            if supposed or model.unknowns_of(last.polynomial):
                frozen = [(model.terms(atom.polynomial), atom.relation) for atom in supposed]
                claim = model.claim(clause.requirement, last, facts)
                claims[i] = replace(claim, frozen=frozen, is_soft=soft and self._is_coupled(i))
        joint = Squares(model, list(claims.values()), self.answers, fixed).joint(level)
        joint, point = (joint, joint.nearest()) if soft else interior(joint)
        multipliers = {}
        for index, (i, claim) in enumerate(claims.items()):
            for j, (fact, _) in enumerate(claim.frozen):
                found = joint.matrices.multiplier(point, index, fact)
                rounded = _short(np.array(list(found.values())))
                multipliers[i, j] = {m: c for m, c in zip(found, rounded, strict=True) if c}
        others = joint.space.completed(_short(point.values))
        return Side(multipliers, {k: others[k] for k in self.second})

    def _approach(self, side: Side, level: Level) -> bool:
        """Shrink the amount by which the coupled claims are missed."""
        miss = -np.inf
        for _ in range(_ROUNDS):
            joint = self._given_multipliers(side, soft=True).joint(Level())
            point = joint.nearest()
            if point.margin > _MISS and self._finish(side, level):
                return True
            if point.margin < miss * (1 - _STALL) or miss > _MISS:
                break
            miss = point.margin
            side = self._other_side(_exact(joint, point.values), level, soft=True)
        raise GaveUp("it stalled")

    def _finish(self, side: Side, level: Level = Level()) -> bool:  # noqa: B008
        """Offer a solution with these multipliers, and then better ones."""
        squares = self._given_multipliers(side)
        found = next(filter(None, islice(squares.relaxations(), 1)), None)
        if not found or found.centre.margin <= 0:
            return False
        ladder = [(squares, found), *self._improved(found, level)]
        best = min(ladder, key=lambda step: step[1].value)
        return any(each.round(solved) for each, solved in (best, ladder[0]))

    def _improved(self, found: Relaxation, level: Level) -> Iterator[tuple[Squares, Relaxation]]:
        """The method of centres. At the optimum itself the other side would have no room."""
        journal, costs = self.answers.journal, [found.value]
        deadline = journal.remaining() * (1 - _SHARE)
        target = found.value + _ROOM * abs(found.value)
        while found.optimum and journal.remaining() > deadline:
            target += _STRIDE * (found.value - target)
            try:
                joint, centre = guarded(partial(interior, found.joint.at_cost(rational(target))))
                other = partial(self._other_side, _exact(joint, centre.values), level, False)
                squares = self._given_multipliers(guarded(other))
                found = guarded(partial(squares.solved, squares.joint(Level())))
            except GaveUp:
                return
            yield squares, found
            costs.append(min(found.value, costs[-1]))
            if len(costs) > _PATIENCE and costs[-_PATIENCE] - costs[-1] <= _GAIN * abs(costs[-1]):
                return


def _exact(joint: Joint, values: Floats) -> list[Rational]:
    return joint.space.completed(_short(values))


def _short(values: Floats) -> list[Rational]:
    """Rounded to one grid, on which what should be zero is."""
    grid = 2.0 ** np.floor(np.log2(np.abs(values).max(initial=0) * 10.0**-_DIGITS + 1e-10))
    return [rational(x) for x in np.round(values / grid) * grid]
