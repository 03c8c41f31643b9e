"""Counterexamples in which enough variables take small values to leave the rest linear.

Choosing those values, and an arm of each disjunction, is one mixed-integer linear program. With a
binary b_v for each value v of x, a product is exact: x·z = Σ v·z_v, where Σ z_v = z and
|z_v| <= M·b_v. This finds points on many bilinear equations at once, where descent does not.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq

from ...core.journal import GaveUp, Record
from ...kernel.statement import Atom
from ...solvers.mixed import MixedProgram, Row
from .. import algebra
from ..algebra import Polynomial, Powers, approximate
from ..costs import length, reading_cost
from ..schedule import Steps
from .points import Point
from .system import Logic, System

if TYPE_CHECKING:
    from ..run import Run

# The values on offer in each round, and the seconds that the solver gets.
_ROUNDS = (
    ((0, 1), 0.25),
    ((0, 1, -1), 0.5),
    ((0, 1, 2), 0.5),
    ((0, 1, -1, 2, 0.5), 1.0),
    ((0, 1, -1), 2.0),
    ((0, 1, -1, 2, -2, 0.5, 3), 4.0),
    ((0, 1, 2), 8.0),
)
_FEWEST_VARIABLES = 7  # with fewer, sampling tries the small values anyway
_MOST_COLUMNS = 30_000
_RANGE = 32.0  # of the other variables, unless a constant of the statement is larger
_MARGIN = 1 / 16  # by which a strict relation must hold
_CHARACTER_SECONDS, _POWER_SECONDS = 5e-6, 1e-4  # expected, to expand and to build the program


def is_combinatorial(run: Run) -> bool:
    statement = run.statement
    return len(statement.variables) >= _FEWEST_VARIABLES and not any(
        new.index > 1 for new in statement.definitions.values()
    )


def has_structure(run: Run) -> bool:
    """Whether the statement has several equations or disjunctions, which hinder descent."""
    conditions = run.statement.conditions
    return sum(not isinstance(c, Atom) or c.operator == "=" for c in conditions) > 3


def by_small_values(run: Run) -> Steps[Record | None]:
    yield 0.02 + _CHARACTER_SECONDS * length(run.statement) + reading_cost(run.statement)
    system = System.of(run.statement.conditions, run.expand)
    if any(len(constraint.parts) > 1 for constraint in system.constraints):
        return None
    monomials = {name for c in system.constraints for name in algebra.monomial_names(c.parts[0][0])}
    building = _POWER_SECONDS * sum(name.count("x") for name in monomials)
    random = np.random.default_rng([run.settings.seed, 3])
    for values, seconds in _ROUNDS:
        yield seconds / 2 + building * len(values)
        solve = partial(_point, system, values, random, min(seconds, run.journal.remaining()))
        point = run.journal.attempt("hunt among small values", solve)
        if point and (found := run.refuted_by(point)):
            return found
    return None


def _point(
    system: System, values: tuple[float, ...], random: np.random.Generator, seconds: float
) -> Point:
    model = _Model(system, values, random)
    solution = model.program.solve(seconds)
    if solution is None:
        raise GaveUp("no counterexample")
    for most in (10**3, 10**6):
        near = (Fraction(x).limit_denominator(most) for x in solution[: system.size].tolist())
        if system.holds(point := Point([fmpq(*x.as_integer_ratio()) for x in near])):
            return point
    raise GaveUp("no counterexample")


def _terms(p: Polynomial) -> Iterator[tuple[Powers, float]]:
    unit = min(map(abs, p.coeffs()), default=1)
    for name, c in zip(algebra.monomial_names(p), p.coeffs(), strict=True):
        yield algebra.powers(name), approximate(c / unit)


def _cover(monomials: set[Powers], random: np.random.Generator) -> set[int]:
    """Few variables, without which every monomial is linear."""
    cover = {i for monomial in monomials for i, k in monomial if k > 1}
    while True:
        rests = ([i for i, _ in monomial if i not in cover] for monomial in sorted(monomials))
        counts = Counter(i for rest in rests if len(rest) > 1 for i in rest)
        if not counts:
            return cover
        best = max(counts.values())
        cover |= {max(counts, key=lambda i: counts[i] + random.random() * best / 2)}


class _Model:
    def __init__(
        self, system: System, values: tuple[float, ...], random: np.random.Generator
    ) -> None:
        self.system, self.program = system, MixedProgram()
        self.polynomials = [list(_terms(c.parts[0][0])) for c in system.constraints]
        terms = [term for p in self.polynomials for term in p]
        reach = min(max([_RANGE, *(2 * abs(c) for m, c in terms if not m)]), 1e4)
        cover = _cover({m for m, _ in terms}, random)
        low, high = system.box
        for i in range(system.size):
            self.program.column(max(low[i], min(-reach, high[i])), min(high[i], max(reach, low[i])))
        self.one = self.program.column(1, 1)
        self.choices = {i: self._choice(i, values) for i in sorted(cover)}
        self.columns: dict[Powers, int] = {
            (): self.one,
            **{((i, 1),): i for i in range(system.size)},
        }
        self._require(system.logic, self.one)

    def _choice(self, i: int, values: tuple[float, ...]) -> dict[float, int]:
        """A binary for each value of a variable."""
        program, (low, high) = self.program, (side[i] for side in self.system.box)
        bounds = (self.system.lower.get(i), self.system.upper.get(i))
        barred = {approximate(b.value) for b in bounds if b and b.strict}
        inside = [v for v in values if low <= v <= high and v not in barred]
        spare = [v for v in ((low + high) / 2, low + 1, high - 1) if np.isfinite(v)]
        binaries = {float(v): program.binary() for v in inside or spare[:1]}
        program.low[i], program.high[i] = min(binaries), max(binaries)
        program.row(dict.fromkeys(binaries.values(), 1.0), 1, 1)
        program.row({i: -1.0, **{b: v for v, b in binaries.items()}}, 0, 0)
        return binaries

    def _column(self, monomial: Powers) -> int:
        program = self.program
        if monomial not in self.columns:
            if len(program.low) > _MOST_COLUMNS:
                raise GaveUp("skipped: too many products")
            x, k = next((i, k) for i, k in monomial if i in self.choices)
            z = self._column(tuple(power for power in monomial if power[0] != x))
            low, high = program.low[z], program.high[z]
            shares = {}
            for v, b in self.choices[x].items():
                share = program.column(min(low, 0), max(high, 0))
                program.row({share: 1, b: -low}, 0, np.inf)
                program.row({share: 1, b: -high}, -np.inf, 0)
                shares[share] = v**k
            program.row({z: -1.0, **dict.fromkeys(shares, 1.0)}, 0, 0)
            ends = [v * end for v in shares.values() for end in (low, high)]
            self.columns[monomial] = column = program.column(min(ends), max(ends))
            program.row({column: -1.0, **shares}, 0, 0)
        return self.columns[monomial]

    def _require(self, logic: Logic, switch: int) -> None:
        """Where the binary `switch` is 1, all of the logic holds."""
        for item in logic:
            if not isinstance(item, int):
                for arm, binary in zip(item, self._either(len(item), switch), strict=True):
                    self._require(arm, binary)
                continue
            row: Row = {self._column(m): c for m, c in self.polynomials[item]}
            negated = {j: -c for j, c in row.items()}
            relation = self.system.constraints[item].relation
            if relation == "!=":
                for side, binary in zip((row, negated), self._either(2, switch), strict=True):
                    self._at_least(side, _MARGIN, binary)
            else:
                for side in (row, negated)[: 1 + (relation == "=")]:
                    self._at_least(side, _MARGIN * (relation == ">"), switch)

    def _either(self, count: int, switch: int) -> list[int]:
        binaries = [self.program.binary() for _ in range(count)]
        self.program.row({switch: -1.0, **dict.fromkeys(binaries, 1.0)}, 0, 0)
        return binaries

    def _at_least(self, row: Row, level: float, switch: int) -> None:
        program = self.program
        if switch == self.one:
            program.row(row, level, np.inf)
        else:
            least = sum(c * (program.low if c > 0 else program.high)[j] for j, c in row.items())
            program.row({**row, switch: min(least - level, 0)}, min(least, level), np.inf)
