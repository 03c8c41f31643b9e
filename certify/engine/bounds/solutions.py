"""An exact solution of polynomial equations near a point: rational if it can be, or in a box.

Variables that the linear equations determine are solved for exactly. Those that the equations leave
free are rounded. Whatever is left is a square system, which Krawczyk's test can certify.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from flint import fmpq, fmpq_mat
from scipy import linalg

from ..algebra import (
    Floats,
    Polynomial,
    Rational,
    approximate,
    height,
    monomial_names,
    powers,
    rational,
    simplest_near,
    spelt_monomial,
)
from .certificate import rounded
from .local import independent
from .model import Monomial, monomials
from .smooth import Polynomials

RADIUS = fmpq(1, 10**24)
_GRID = 10**30  # of the centre, which must be well inside the radius
_NEWTON_STEPS = 12
_WORST_CONDITION = 1e8  # the inverse is rounded to 11 digits
_FREEDOM = 0.1  # a variable may be rounded if it has this share of the freest one's play


@dataclass
class Solution:
    """`values` is exact but for the `unknowns`, which solve `equations` within RADIUS of it."""

    values: list[Rational]
    unknowns: list[int] = field(default_factory=list)
    equations: list[Polynomial] = field(default_factory=list)
    inverse: Floats | None = None

    def vanishes(self, p: Polynomial) -> bool:
        """Whether p is zero there, for a reason that the kernel will see."""
        if not self.unknowns:
            return not p(*self.values)
        fixed = {i: v for i, v in enumerate(self.values) if i not in self.unknowns}
        p = p.subs(fixed) if fixed else p
        if not p or p / height(p) in self.equations:
            return True
        return bool(_matrix([*self.equations, p])[0].rank() == len(self.equations))

    def witness(self, names: Sequence[str], own: int) -> dict[str, object]:
        """The record's form. The first `own` names are the statement's variables."""
        spelt = list(zip(names, map(str, self.values), strict=False))
        witness: dict[str, object] = {"point": dict(spelt[:own])}
        if spelt[own:]:
            witness["roots"] = dict(spelt[own:])
        if self.inverse is not None:
            witness["box"] = {
                "unknowns": [names[i] for i in self.unknowns],
                "radius": str(RADIUS),
                "equations": [_spelt(p, names) for p in self.equations],
                "inverse": [[_entry(c, row) for c in row] for row in self.inverse],
            }
        return witness


def _entry(c: float, row: Floats) -> str:
    return str(rounded(c)) if abs(c) > 1e-14 * np.abs(row).max() else "0"


def _spelt(p: Polynomial, names: Sequence[str]) -> dict[str, str]:
    terms = zip(monomial_names(p), p.coeffs(), strict=True)
    return {spelt_monomial(powers(name), names): str(c) for name, c in terms}


def near(x: float, tolerance: float) -> Rational:
    return simplest_near(x, tolerance * max(abs(x), 1))


def solve(equations: list[Polynomial], x: Floats, tolerance: float) -> Solution | None:
    """A solution near x, whose free coordinates are within the tolerance of it."""
    known: dict[int, Rational] = {}
    rest = _propagated(equations, known)
    if rest is not None:
        free = _free_variables(rest, x, [i for i in range(len(x)) if i not in known])
        chosen = {i: near(float(x[i]), tolerance) for i in free}
        known |= chosen
        rest = _propagated([p.subs(chosen) for p in rest] if chosen else rest, known)
    if rest is None:
        return None
    values = [known[i] if i in known else rational(x[i]) for i in range(len(x))]
    unknowns = [i for i in range(len(x)) if i not in known]
    return _boxed(rest, values, unknowns) if unknowns else Solution(values)


def _matrix(polynomials: Sequence[Polynomial]) -> tuple[fmpq_mat, list[Monomial]]:
    """Their coefficients, with the columns in order of falling degree."""
    rows = [dict(zip(monomials(p), p.coeffs(), strict=True)) for p in polynomials]
    columns = sorted({m for row in rows for m in row}, key=lambda m: (-len(m), m))
    place, matrix = {m: j for j, m in enumerate(columns)}, fmpq_mat(len(rows), len(columns))
    for r, row in enumerate(rows):
        for m, c in row.items():
            matrix[r, place[m]] = c
    return matrix, columns


def _propagated(equations: list[Polynomial], known: dict[int, Rational]) -> list[Polynomial] | None:
    """What is left once each variable that linear equations fix is `known`. None if they clash."""
    while True:
        equations = [p for p in equations if p]
        linear = [p for p in equations if p.total_degree() <= 1]
        if not linear:
            return equations
        matrix, columns = _matrix(linear)
        echelon, rank = matrix.rref()
        found = {}
        for row in echelon.tolist()[:rank]:
            terms = {m: c for m, c in zip(columns, row, strict=True) if c}
            constant = terms.pop((), fmpq(0))
            if not terms:
                return None
            if len(terms) == 1:
                found[next(iter(terms))[0]] = -constant
        if not found:
            return equations
        known |= found
        equations = [p.subs(found) for p in equations]


def _free_variables(equations: list[Polynomial], x: Floats, unknowns: list[int]) -> list[int]:
    """As many as the equations leave free, preferring those that make them linear once fixed."""
    if not equations:
        return unknowns
    slopes = (Polynomials(equations, len(x)).gradients(x) * np.maximum(np.abs(x), 1))[:, unknowns]
    slopes /= np.maximum(np.linalg.norm(slopes, axis=1, keepdims=True), 1e-9)
    play = linalg.null_space(slopes, rcond=1e-8)
    curved = [m for p in equations for m in monomials(p) if len(m) > 1]
    free: list[int] = []
    for _ in range(play.shape[1]):
        sizes = np.linalg.norm(play, axis=1)
        counts = np.bincount([i for m in curved for i in m], minlength=len(x))[unknowns]
        k = int(np.argmax((counts + sizes) * (sizes >= _FREEDOM * sizes.max())))
        free.append(unknowns[k])
        play -= np.outer(play @ play[k], play[k]) / sizes[k] ** 2
        curved = [m for m in (tuple(i for i in m if i != free[-1]) for m in curved) if len(m) > 1]
    return free


def _boxed(
    equations: list[Polynomial], values: list[Rational], unknowns: list[int]
) -> Solution | None:
    """Newton's method, with exact residuals and an inverse in floats."""
    x = np.array([approximate(v) for v in values])
    equations = [p / height(p) for p in equations]
    scale = np.maximum(np.abs(x), 1)[unknowns]
    slopes = Polynomials(equations, len(x)).gradients(x)[:, unknowns]
    equations = [equations[k] for k in independent(slopes * scale)]
    if len(equations) != len(unknowns):
        return None
    system = Polynomials(equations, len(x))
    for _ in range(_NEWTON_STEPS):
        slopes = system.gradients(np.array([approximate(v) for v in values]))[:, unknowns]
        try:
            inverse = np.asarray(np.linalg.inv(slopes), float)
        except np.linalg.LinAlgError:
            return None
        steps = inverse @ [approximate(p(*values)) for p in equations]
        if not (np.abs(inverse) @ np.abs(slopes)).sum(axis=1).max() < _WORST_CONDITION:
            return None
        if np.abs(steps).max() < 100 / _GRID:
            return Solution(values, unknowns, equations, inverse)
        if not np.abs(steps / scale).max() < 1:
            return None
        for i, step in zip(unknowns, steps.tolist(), strict=True):
            values[i] = fmpq(((values[i] - rational(step)) * _GRID).round(), _GRID)
    return None
