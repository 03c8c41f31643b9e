"""A statement in floats, as it is written: nothing is expanded, and each root is just computed.

So the cost is linear in the length of the text, whatever the number of variables or of roots.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, reduce

import numpy as np
from flint import fmpq

from ...kernel import Statement, syntax
from ...kernel.statement import Atom, Condition
from ..algebra import Floats, Mask, value_of
from .box import Boxed

_NOISE = 1e-13  # a relative difference below this may be rounding alone
_Values = dict[str, Floats]


class Written(Boxed):
    def __init__(self, statement: Statement) -> None:
        super().__init__(len(statement.variables))
        self.statement = statement
        places = {name: i for i, name in enumerate(statement.variables)}
        bounds = 0  # among the assumptions
        for i, atom in enumerate((*statement.assumed, *statement.denied)):
            if isinstance(atom, Atom) and atom.operator in (">=", ">"):
                line = _line(atom.difference)
                if line is not None and line[0] in places and line[1]:
                    self.note_bound(places[line[0]], line[1], line[2], atom.operator == ">")
                    bounds += i < len(statement.assumed)
        self._assumes_only_bounds = bounds == len(statement.assumed)

    @property
    def has_evident_example(self) -> bool:
        """Whether the assumptions are a box with an interior, and there is no root or divisor."""
        is_total = not (self.statement.definitions or self.statement.nonzero)
        return is_total and self._assumes_only_bounds and bool(np.less(*self.box).all())

    def promise(self, points: Floats) -> Floats:
        """Positive where the floats see a counterexample, and otherwise how far off it is."""
        statement = self.statement
        conditions = (*statement.assumed, *statement.denied, *statement.nonzero)
        return self._worst(conditions, *self.values(points))

    def is_assumed(self, points: Floats, slack: float = 1e-9) -> Mask:
        """Where the statement is defined and its assumptions hold, the weak ones within `slack`."""
        conditions = (*self.statement.assumed, *self.statement.nonzero)
        return self._worst(conditions, *self.values(points), slack) > 0

    def values(self, points: Floats) -> tuple[_Values, Floats]:
        """Each variable, old or new, and a score that is -inf where a root is undefined."""
        values = dict(zip(self.statement.variables, np.ascontiguousarray(points.T), strict=False))
        defined = np.ones(len(points))
        for name, new in self.statement.definitions.items():
            u, *others = (self.value(argument, values) for argument in new.arguments)
            if new.function in ("min", "max"):
                values[name] = reduce(
                    np.minimum if new.function == "min" else np.maximum, others, u
                )
            elif new.function == "let":
                values[name] = u
            else:
                sign = np.sign(u) if new.function == "cbrt" else 1
                values[name] = sign * np.abs(u) ** (1 / new.index)
            if new.function == "root":
                defined = np.where(u >= 0, defined, -np.inf)
        return values, defined

    def _worst(
        self, conditions: Sequence[Condition], values: _Values, worst: Floats, slack: float = _NOISE
    ) -> Floats:
        score = cache(lambda atom: self._score(atom, values, slack))

        def least(conjunction: Sequence[Condition]) -> Floats:
            scores = (
                score(c) if isinstance(c, Atom) else reduce(np.maximum, map(least, c.arms))
                for c in conjunction
            )
            return reduce(np.minimum, scores, worst)

        return least(conditions)

    def _score(self, atom: Atom, values: _Values, slack: float) -> Floats:
        """1 where the relation holds, and otherwise its violation over the size of its terms."""
        value = size = np.zeros(())
        for sign, side in ((1, atom.left), (-1, atom.right)):
            for term in side.terms if isinstance(side, syntax.Sum) else (side,):
                part = self.value(term, values)
                value, size = value + sign * part, size + np.abs(part)
        score = value / (size + 1e-300)
        if atom.operator in ("=", "!="):
            score = np.abs(score) * (-1 if atom.operator == "=" else 1)
        score = score + (-_NOISE if atom.operator in (">", "!=") else slack)
        return np.where(score > 0, 1.0, np.where(np.isnan(score), -np.inf, score))

    def value(self, node: syntax.Expression, values: _Values) -> Floats:
        match node:
            case syntax.Variable(name):
                return values[name]
            case syntax.Number(digits):
                return np.asarray(float(digits))
            case syntax.Negative(operand):
                return -self.value(operand, values)
            case syntax.Reciprocal(operand):
                return 1 / self.value(operand, values)
            case syntax.Power(base, exponent):
                return _power(self.value(base, values), exponent)
            case syntax.Sum(parts) | syntax.Product(parts):
                combine = np.add if isinstance(node, syntax.Sum) else np.multiply
                return reduce(combine, (self.value(part, values) for part in parts))
        raise AssertionError("a function was not lifted")


def _power(x: Floats, k: int) -> Floats:
    """By squaring, which is many times faster than NumPy's power."""
    if k < 2:
        return x if k else np.ones_like(x)
    half = _power(x * x, k // 2)
    return half * x if k % 2 else half


def _line(node: syntax.Expression) -> tuple[str, fmpq, fmpq] | None:
    """(x, a, b) if the node is a·x + b. For a constant, the name is empty."""
    match node:
        case syntax.Variable(name):
            return name, fmpq(1), fmpq(0)
        case syntax.Number():
            return "", fmpq(0), value_of(node)
        case syntax.Negative(operand):
            line = _line(operand)
            return line and (line[0], -line[1], -line[2])
        case syntax.Reciprocal(operand):
            line = _line(operand)
            return ("", fmpq(0), 1 / line[2]) if line and not line[0] and line[2] else None
        case syntax.Sum(parts) | syntax.Product(parts):
            is_sum = isinstance(node, syntax.Sum)
            name, slope, offset = "", fmpq(0), fmpq(int(not is_sum))
            for part in parts:
                line = _line(part)
                if line is None or (name and line[0] and not (is_sum and name == line[0])):
                    return None
                name, a, b = name or line[0], line[1], line[2]
                slope, offset = (
                    (slope + a, offset + b) if is_sum else (slope * b + offset * a, offset * b)
                )
            return name, slope, offset
    return None
