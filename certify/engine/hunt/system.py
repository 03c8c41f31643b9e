"""The conditions that a point is to meet, exactly."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ...kernel.statement import Atom, Condition, Disjunction
from ...kernel.syntax import Expression, Number
from .. import algebra
from ..algebra import SIGNS, Expander, Floats, Integers, Mask, Quotient, Rational
from ..presolve.written_squares import written_squares
from .box import Boxed
from .points import Point

_ZERO = Number("0")
# A list is a conjunction. Its items are constraints, by number, and tuples of alternatives.
Logic = list["int | tuple[Logic, ...]"]


@dataclass(eq=False)
class Constraint:
    """A sum of fractions has a sign. They stay apart, since a common denominator can be vast."""

    parts: list[Quotient]
    relation: str

    @cached_property
    def tables(self) -> list[tuple[Integers, Integers]]:
        return [(algebra.exponents(top), algebra.exponents(bottom)) for top, bottom in self.parts]

    @cached_property
    def fraction(self) -> Quotient:
        return algebra.over_one_denominator(self.parts)

    @cached_property
    def line(self) -> tuple[int, Rational, Rational] | None:
        """(i, a, b) if the sum is a·xᵢ + b."""
        p = self.parts[0][0]
        if len(self.parts) > 1 or p.total_degree() != 1:
            return None
        offset = algebra.constant_term(p)
        if len(p) - bool(offset) > 1:
            return None
        return p.monomial(0).index(1), p.leading_coefficient(), offset

    def holds(self, point: Point) -> bool:
        top, bottom = 0, 1
        for a, b in ((point.value(a), point.value(b)) for a, b in self.parts):
            top, bottom = top * b + a * bottom, bottom * b
        value = top * bottom
        if point.root:
            value = (value % point.root.polynomial)(point.root.near)
        return bool(bottom) and algebra.sign(value) in SIGNS[self.relation]


class System(Boxed):
    """Constraints under and and or. Plain bounds on a variable are also kept by themselves."""

    def __init__(self, constraints: Sequence[Constraint], logic: Logic, size: int) -> None:
        super().__init__(size)
        self.constraints, self.logic = constraints, logic
        self.is_bound = np.zeros(len(constraints), bool)
        for k in (k for k in logic if isinstance(k, int)):
            relation = constraints[k].relation
            if relation in (">=", ">") and (line := constraints[k].line):
                self.note_bound(*line, strict=relation == ">")
                self.is_bound[k] = True

    @staticmethod
    def of(conditions: Sequence[Condition], expand: Expander) -> System:
        constraints: list[Constraint] = []

        def numbered(constraint: Constraint) -> int:
            constraints.append(constraint)
            return len(constraints) - 1

        @cache
        def either(atom: Atom) -> int | tuple[Logic, ...]:
            arms = [numbered(c) for c in _simple_zeros(constraint_of(atom, expand))]
            return arms[0] if len(arms) == 1 else tuple([k] for k in arms)

        def convert(conjunction: Sequence[Condition]) -> Logic:
            logic: Logic = []
            for condition in conjunction:
                if isinstance(condition, Disjunction):
                    logic.append(tuple(map(convert, condition.arms)))
                elif roots := _zero_squares(condition, expand):
                    logic += convert([Atom(root, "=", _ZERO) for root in roots])
                else:
                    logic.append(either(condition))
            return logic

        logic = convert(conditions or [Atom(_ZERO, ">=", _ZERO)])
        return System(constraints, logic, expand.ring.nvars())

    @cached_property
    def scalable(self) -> list[Integers]:
        """Weights w such that scaling each x_i by t^w_i changes no sign."""
        tables = []
        for constraint in self.constraints:
            tables += [bottom for _, bottom in constraint.tables]
            tables.append(np.concatenate([top - bottom[0] for top, bottom in constraint.tables]))
        return algebra.gradings(tables) if tables else []

    def normalised(self, x: Floats) -> Floats:
        """Points, scaled so that the largest coordinate of each scalable set is 1 or -1."""
        for weights in self.scalable:
            sizes = np.abs(x[..., weights > 0]) ** (1 / weights[weights > 0])
            x = x / np.maximum(sizes.max(axis=-1, keepdims=True), 1e-25) ** weights
        return x

    def holds(self, point: Point, logic: Logic | None = None) -> bool:
        return all(
            self.constraints[item].holds(point)
            if isinstance(item, int)
            else any(self.holds(point, arm) for arm in item)
            for item in (self.logic if logic is None else logic)
        )

    def best_arms(self, scores: Floats, logic: Logic | None = None) -> tuple[Floats, Mask]:
        """For each row of the constraints' scores, the worst that counts, and which ones count."""
        logic = self.logic if logic is None else logic
        plain = [item for item in logic if isinstance(item, int)]
        worst, active = scores[:, plain].min(axis=1, initial=np.inf), np.zeros(scores.shape, bool)
        active[:, plain] = True
        for item in logic:
            if not isinstance(item, int):
                values, masks = zip(*(self.best_arms(scores, arm) for arm in item), strict=True)
                worst = np.minimum(worst, np.max(values, axis=0))
                active |= np.array(masks)[np.argmax(values, axis=0), np.arange(len(scores))]
        return worst, active


def _zero_squares(atom: Atom, expand: Expander) -> list[Expression]:
    """If the atom says that a written sum of squares is zero, their roots."""
    written = written_squares(atom.difference, expand) if atom.operator in ("=", ">=") else None
    if written is None or written.constant or (atom.operator == ">=" and written.sign > 0):
        return []
    return [root for _, root in written.squares]


def _simple_zeros(constraint: Constraint) -> list[Constraint]:
    """An equation as one for each factor, since Newton's method crawls at a multiple zero."""
    if constraint.relation != "=" or len(constraint.parts) > 3:
        return [constraint]
    top = constraint.fraction[0]
    factors = top.factor()[1] if len(top) < 300 and top.context().nvars() <= 16 else []
    if sum(exponent for _, exponent in factors) < 2:
        return [constraint]
    return [Constraint([(factor, top**0)], "=") for factor, _ in factors]


def constraint_of(atom: Atom, expand: Expander) -> Constraint:
    whole, parts = [], []
    for sign, node in algebra.summands(atom.difference):
        top, bottom = expand(node)
        if bottom.is_one():
            whole.append(sign * top)
        else:
            parts.append((sign * top, bottom))
    return Constraint([(algebra.total(whole, expand.one * 0), expand.one), *parts], atom.operator)
