"""A statement's conditions as smooth functions, for a local solver."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

import numpy as np
from scipy import sparse

from ...kernel.statement import Atom, Condition, Disjunction
from ..algebra import (
    Expander,
    Floats,
    Polynomial,
    Rational,
    approximate,
    height,
    monomial_names,
    powers,
)
from ..hunt.system import Constraint, Logic, constraint_of

_FACTORED_TERMS = 40


class Polynomials:
    """Evaluates many polynomials, and their gradients, in floats."""

    def __init__(self, polynomials: Sequence[Polynomial], size: int) -> None:
        index: dict[str, int] = {"": 0}
        columns = [index.setdefault(m, len(index)) for p in polynomials for m in monomial_names(p)]
        data = [approximate(c) for p in polynomials for c in p.coeffs()]
        starts = np.cumsum([0, *map(len, polynomials)])
        self.matrix = sparse.csr_array(
            (data, columns, starts), (len(polynomials), len(index)), float
        )
        rows = [powers(name) for name in index]
        width = max(map(len, rows)) or 1
        table = np.array([[*row, *[(size, 1)] * (width - len(row))] for row in rows])
        self.variables, self.exponents, self.size = table[:, :, 0], table[:, :, 1], size
        self.others = np.array([np.delete(np.arange(width), k) for k in range(width)], np.int64)

    def values(self, x: Floats) -> Floats:
        found: Floats = self.matrix @ (np.append(x, 1.0)[self.variables] ** self.exponents).prod(1)
        return found

    def gradients(self, x: Floats) -> Floats:
        bases = np.append(x, 1.0)[self.variables]
        lowered = bases ** (self.exponents - 1)
        slopes = np.zeros((len(bases), self.size + 1))
        partials = self.exponents * lowered * (lowered * bases)[:, self.others].prod(axis=2)
        np.put_along_axis(slopes, self.variables, partials, axis=1)
        found: Floats = (self.matrix @ slopes)[:, :-1]
        return found


class Smooth:
    """Function 0 is to be minimised. The others are constraints, and `logic` says which count."""

    def __init__(self, gain: Atom, conditions: Sequence[Condition], expand: Expander) -> None:
        self.size, self.one = len(expand.generators), expand.one
        loss = [(-top, bottom) for top, bottom in constraint_of(gain, expand).parts]
        self.functions = [Constraint(loss, "!=")]
        self.logic = self._conjunction(conditions, expand)
        self.is_equation = np.array([f.relation == "=" for f in self.functions])
        self.is_inequality = np.array([f.relation in (">=", ">") for f in self.functions])
        self.is_strict = np.array([f.relation == ">" for f in self.functions])
        self.bounds = [_bound(f) for f in self.functions]
        fractions = [(k, part) for k, f in enumerate(self.functions) for part in f.parts[1:]]
        wholes = [f.parts[0][0] for f in self.functions]
        quotients = [part[side] for side in (0, 1) for _, part in fractions]
        self.polynomials = Polynomials([*wholes, *quotients], self.size)
        self.terms = len(self.polynomials.variables)
        self.owners = np.array([k for k, _ in fractions], np.int64)

    def _conjunction(self, conditions: Sequence[Condition], expand: Expander) -> Logic:
        logic: Logic = []
        weak: dict[str, int] = {}
        for condition in conditions:
            if isinstance(condition, Disjunction):
                logic.append(tuple(self._conjunction(arm, expand) for arm in condition.arms))
                continue
            constraint = constraint_of(condition, expand)
            p, is_whole = constraint.parts[0][0], len(constraint.parts) == 1
            if is_whole and constraint.relation == ">=":
                if k := weak.get(str(-p)):  # the two sides of one equation
                    self.functions[k].relation = "="
                    continue
                weak[str(p)] = len(self.functions)
            # At a multiple zero the gradient vanishes, so each factor is an equation by itself.
            is_split = is_whole and constraint.relation == "=" and len(p) <= _FACTORED_TERMS
            factors = p.factor()[1] if is_split and p.total_degree() > 1 else []
            simple = [Constraint([(q / height(q), self.one)], "=") for q, _ in factors]
            arms = simple or [constraint]
            numbers = range(len(self.functions), len(self.functions) + len(arms))
            self.functions += arms
            logic.append(numbers[0] if len(arms) == 1 else tuple([k] for k in numbers))
        return logic

    def values(self, x: Floats) -> Floats:
        values, count = self.polynomials.values(x), len(self.functions)
        if len(self.owners):
            tops, bottoms = values[count:].reshape(2, -1)
            np.add.at(values, self.owners, tops / bottoms)
        return values[:count]

    def gradients(self, x: Floats) -> Floats:
        gradients, count = self.polynomials.gradients(x), len(self.functions)
        if len(self.owners):
            tops, bottoms = self.polynomials.values(x)[count:].reshape(2, -1, 1)
            up, down = gradients[count:].reshape(2, -1, self.size)
            np.add.at(gradients, self.owners, (up - down * tops / bottoms) / bottoms)
        return gradients[:count]

    def slacks(self, x: Floats) -> Floats:
        """For each constraint, about how far inside it x is, in units of the size of x."""
        values = self.values(x)
        norms = np.abs(self.gradients(x)) @ np.maximum(np.abs(x), 1)
        scaled = np.where(values == 0, 0, values / np.maximum(norms, 1e-12))
        slacks = np.where(self.is_inequality, scaled, np.where(self.is_equation, -abs(scaled), inf))
        return np.nan_to_num(slacks, nan=-inf, posinf=inf)

    def chosen(self, slacks: Floats, logic: Logic | None = None) -> list[int]:
        """The constraints that count, if each disjunction takes the arm with the most slack."""
        found: list[int] = []
        for item in self.logic if logic is None else logic:
            if isinstance(item, int):
                found.append(item)
            else:
                arms = [self.chosen(slacks, arm) for arm in item]
                found += max(arms, key=lambda arm: slacks[arm].min(initial=inf))
        return found

    def box(self, chosen: Sequence[int]) -> Floats:
        """The least and greatest values that those constraints allow, where they are bounds."""
        limits = np.repeat([[-inf], [inf]], self.size, axis=1)
        for k in chosen:
            if bound := self.bounds[k]:
                i, value, sign = bound[0], approximate(bound[1]), bound[2]
                if sign >= 0:
                    limits[0, i] = max(limits[0, i], value)
                if sign <= 0:
                    limits[1, i] = min(limits[1, i], value)
        return limits


def _bound(constraint: Constraint) -> tuple[int, Rational, int] | None:
    """A variable, a value, and 1, −1 or 0 if the constraint puts it above, below or at that."""
    if constraint.relation == "!=" or constraint.line is None:
        return None
    i, slope, offset = constraint.line
    return i, -offset / slope, 0 if constraint.relation == "=" else 1 if slope > 0 else -1
