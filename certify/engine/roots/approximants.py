"""Rational functions w = p/L close to the roots t of a sum, and exact at its equality cases.

With e = ((t − w)/(t + w))²ᵐ, a square root lies between t·(1 − e)/(1 + e) and t·(1 + e)/(1 − e),
and both are free of the root. The coefficients of p are fitted by Lawson's reweighted least
squares, so that the errors of all these bounds stay below the slack of the inequality.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod

import numpy as np
from flint import fmpq, fmpq_mat, fmpz

from ..algebra import Floats, Polynomial, Rational, total
from ..columns import to_floats
from .cloud import Cloud, relative_at, values_at

_REWEIGHTINGS = 14
_EXCHANGES = 3  # times that points are added where the fit is worst
_NEW_POINTS = 360
_NOISE = 1e-11  # a smaller relative slack is an equality case, or too near one to measure
DENOMINATORS = (1, 2, 3, 4, 6, 12, 60, 840, 27720, 10**7, 10**10)
_HOPELESS = 3.0  # a ratio of error to slack that more points would not bring below 1


@dataclass(eq=False)
class Radical:
    """The part (above − below)·value of a sum. Both are >= 0, and each needs a bound on value."""

    value: Polynomial  # a monomial in the roots
    order: int
    above: Polynomial
    below: Polynomial


@dataclass
class Ansatz:
    """p is a combination of the monomials, with coefficients that solve `rows`·θ = `targets`."""

    monomials: list[Polynomial]
    denominator: Polynomial
    rows: fmpq_mat
    targets: fmpq_mat

    def values(self, points: Floats) -> Floats:
        """Each monomial over the denominator."""
        tops = np.column_stack([values_at(m, points) for m in self.monomials])
        return tops / values_at(self.denominator, points)[:, None]

    def affine_space(self) -> tuple[Floats, Floats]:
        """One solution of the conditions, and a basis of their differences."""
        rows = to_floats(self.rows)
        if not len(rows):
            return np.zeros(rows.shape[1]), np.eye(rows.shape[1])
        origin = np.linalg.pinv(rows) @ to_floats(self.targets)[:, 0]
        return origin, np.linalg.svd(rows)[2][len(rows) :].T

    def rounded(self, theta: Floats, denominator: int) -> list[Rational]:
        """On a grid, and then projected on the conditions, which respects any symmetry."""
        decades = int(np.floor(np.log10(np.abs(theta).max() + 1e-30) + 0.7))
        unit = fmpq(10) ** min(0, decades) / denominator
        grid = fmpq_mat([[round(c / float(unit) + 1e-6) * unit] for c in theta.tolist()])
        if self.rows.nrows():
            normal = self.rows * self.rows.transpose()
            grid += self.rows.transpose() * normal.solve(self.targets - self.rows * grid)
        found: list[Rational] = grid.entries()
        return found

    def polynomial(self, theta: Sequence[Rational]) -> Polynomial:
        return total(
            [c * m for c, m in zip(theta, self.monomials, strict=True)], 0 * self.denominator
        )


def surd(x: float) -> tuple[int, Rational] | None:
    """(d, r) with x = r·√d and d square-free, if x² is a simple rational."""
    square = Fraction(x * x).limit_denominator(20_000)
    if abs(square - x * x) > 1e-13 * (1 + x * x) or square > 10**7:
        return None
    factors = fmpz(square.numerator * square.denominator).factor() if square else []
    whole = prod(int(p) ** (int(k) // 2) for p, k in factors) * bool(square)
    radicand = prod(int(p) for p, k in factors if k % 2)
    return radicand, fmpq(whole if x > 0 else -whole, square.denominator)


def ansatz(
    monomials: list[Polynomial], denominator: Polynomial, conditions: Floats
) -> Ansatz | None:
    """Each condition is a row (a₁, …, b) for Σ aᵢ·θᵢ = b. None if rationals cannot meet them."""
    rows: list[list[Rational]] = []
    columns = range(len(monomials) + 1)
    for condition in conditions.tolist():
        values = list(map(surd, condition))
        by_surd: defaultdict[int, list[Rational]] = defaultdict(lambda: [fmpq(0)] * len(columns))
        for j, (d, r) in ((j, value) for j, value in enumerate(values) if value):
            by_surd[d][j] = r
        if not all(values):
            return None
        rows += by_surd.values()
    echelon, rank = fmpq_mat(len(rows), len(columns), [c for row in rows for c in row]).rref()
    table = echelon.tolist()[:rank]
    if table and not any(table[-1][:-1]):
        return None
    left = fmpq_mat(rank, len(monomials), [c for row in table for c in row[:-1]])
    return Ansatz(monomials, denominator, left, fmpq_mat(rank, 1, [row[-1] for row in table]))


class Fit:
    """The numerators for one choice of ansatzes. The sum `goal` is <= 0 at every point."""

    def __init__(
        self, goal: Polynomial, radicals: Sequence[Radical], shapes: Sequence[Ansatz], m: int
    ) -> None:
        self.goal, self.radicals, self.shapes, self.m = goal, radicals, shapes, m

    def numerators(self, cloud: Cloud, points: Floats) -> list[Polynomial] | None:
        for _ in range(_EXCHANGES):
            points = self._load(points)
            thetas, ratios = self._reweighted()
            if not ratios.max() < _HOPELESS:
                return None
            worst = points[np.argsort(-ratios)[: 6 * len(cloud.orders)]]
            more = cloud.orbits(cloud.around(worst, _NEW_POINTS // len(cloud.orders)))
            points = self._load(np.concatenate([points, more]))
            best = self._ratios(thetas).max()
            if best < 1 and best < ratios.max() + 0.1:
                break
        for denominator in DENOMINATORS if best < 1.05 else ():
            exact = [s.rounded(t, denominator) for t, s in zip(thetas, self.shapes, strict=True)]
            floats = [np.array([float(c) for c in theta]) for theta in exact]
            if self._ratios(floats).max() < min(1 + 1e-4, (2 + best) / 3 + 1e-4):
                return [s.polynomial(theta) for theta, s in zip(exact, self.shapes, strict=True)]
        return None

    def _load(self, points: Floats) -> Floats:
        points = points[relative_at(self.goal, points) < -_NOISE]
        for shape in self.shapes:
            points = points[values_at(shape.denominator, points) > 0]
        slack = -values_at(self.goal, points)
        self.roots = [values_at(r.value, points) for r in self.radicals]
        self.weights = [
            [np.abs(values_at(p, points)) / slack for p in (r.above, r.below)]
            for r in self.radicals
        ]
        self.bases = [shape.values(points) for shape in self.shapes]
        return points

    def _errors(self, j: int, w: Floats) -> Floats:
        """How far the bounds are from the j-th part, as a share of the slack."""
        q, (above, below) = self.radicals[j].order, self.weights[j]
        t = np.maximum(self.roots[j], 1e-7 * np.abs(w)) + 1e-300
        x = w / t
        if q == 2:
            gap, whole = ((1 - x) ** 2) ** self.m, ((1 + x) ** 2) ** self.m
            upper, lower = 2 * gap / (whole - gap), 2 * gap / (whole + gap)
        else:
            upper, lower = (1 + (q - 1) * x**q) / (q * x ** (q - 1)) - 1, 1 - q * x / (q - 1 + x**q)
        # Only the lower bound on a square root holds for a negative w.
        is_valid = (x > 0) | (np.maximum(t, np.abs(w)) < 1e-200) | ((above == 0) & (q == 2))
        errors = t * above * np.where(x > 0, upper, 0) + self.roots[j] * below * lower
        return np.where(is_valid & ~np.isnan(errors), errors, 1e9)

    def _ratios(self, thetas: Sequence[Floats]) -> Floats:
        errors = [self._errors(j, self.bases[j] @ theta) for j, theta in enumerate(thetas)]
        found: Floats = np.sum(errors, axis=0)
        return found

    def _reweighted(self) -> tuple[list[Floats], Floats]:
        spaces = [shape.affine_space() for shape in self.shapes]
        emphasis, guesses = np.ones(len(self.roots[0])), list(self.roots)
        best: tuple[list[Floats], Floats] | None = None
        for step in range(_REWEIGHTINGS):
            thetas = []
            for j, (origin, directions) in enumerate(spaces):
                t, basis = self.roots[j], self.bases[j]
                size = t + np.abs(guesses[j]) + 1e-3 * np.abs(basis).max(axis=1) * (not step)
                curvature = np.nan_to_num(sum(self.weights[j]) / size, posinf=0)
                # A tiny slack must not drown the rest before the reweighting has begun.
                if not step:
                    emphasis = 1 / (1 + sum(self.weights[j]) * size)
                row = np.nan_to_num(np.sqrt(emphasis * curvature), posinf=0)
                left, right = (basis @ directions) * row[:, None], (t - basis @ origin) * row
                thetas.append(origin + directions @ np.linalg.lstsq(left, right, rcond=1e-11)[0])
                guesses[j] = basis @ thetas[-1]
            ratios = self._ratios(thetas)
            if best is None or ratios.max() < best[1].max():
                best = thetas, ratios
            if step == 4 and np.quantile(best[1], 0.9) > _HOPELESS:
                break
            if not step:
                emphasis = np.ones(len(ratios))
            emphasis = emphasis * (np.minimum(ratios, 30) + 0.02) ** 0.7
            emphasis = emphasis / emphasis.max() + 1e-12
        assert best is not None
        return best
