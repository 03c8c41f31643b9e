"""An irrational point as the solution of equations h = 0 in the cube |t_i| <= 1.

A box is such a cube once it is shifted and scaled, and an algebraic number is a box in one unknown.
contraction.v shows that the solution exists. Coq is slow with long numbers, so a cube is built for
a given precision, which may be far below that of the record.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import lcm, prod
from operator import mul
from typing import Any

from ...kernel.calculus import Algebra
from ...kernel.limits import require
from ...kernel.polynomial import Polynomial
from ...kernel.syntax import Expression
from ..outline import powers
from . import terms

_GUARD = 6  # bits by which the centre is better than the radius
_STEPS = 200  # of the iteration that finds the centre; each gains as many digits as `inverse` has


class Cube:
    """`values` are polynomials in the `unknowns` t. Each t - h / `scale` is a contraction."""

    def __init__(self, witness: Mapping[str, Any], bits: int) -> None:
        given = witness["point"] | witness.get("roots", {})
        if "polynomial" in witness:
            centre, equations, inverse = _isolated(witness["polynomial"], witness["interval"], bits)
            coordinates = {x: _in_t(coefficients) for x, coefficients in given.items()}
        else:
            box = witness.get("box", {"unknowns": [], "equations": [], "inverse": []})
            equations, inverse = box["equations"], [list(map(Fraction, r)) for r in box["inverse"]]
            start = {x: Fraction(given[x]) for x in box["unknowns"]}
            centre = _refined(start, equations, inverse, bits)
            coordinates = {x: {x: 1} if x in centre else {"1": c} for x, c in given.items()}
        self.unknowns = [f"#t{i}" for i in range(len(centre))]
        self.algebra = Algebra(self.unknowns)
        ring, radius = self.algebra.ring, Fraction(1, 2**bits)
        steps = [ring.constant(radius) * t for t in self.algebra.generators.values()]
        moved = {
            x: ring.sum([ring.constant(centre[x]), t]) for x, t in zip(centre, steps, strict=True)
        }

        def on_cube(p: terms.Polynomial, factor: Fraction) -> Polynomial:
            return ring.sum(_terms(p, moved, lambda c: ring.constant(factor * c)))

        self.values = {x: on_cube(p, Fraction(1)) for x, p in coordinates.items()}
        rows = [zip(row, equations, strict=True) for row in inverse]
        hs = [ring.sum([on_cube(p, c / radius) for c, p in row]) for row in rows]
        for t, h in zip(self.algebra.generators.values(), hs, strict=True):
            g = self.algebra.terms(ring.sum([t, -h]))
            require(sum(abs(c) * max(1, sum(k.values())) for c, k in g) < 1, "no contraction")
        self.scale = self.denominator(hs)
        self.equations = [h * ring.constant(self.scale) for h in hs]

    def tree(self, p: Polynomial) -> Expression:
        return self.algebra.tree(self.algebra.terms(p))

    def denominator(self, polynomials: Sequence[Polynomial]) -> int:
        return lcm(*(c.denominator for p in polynomials for c, _ in self.algebra.terms(p)))

    def multipliers(self, p: Polynomial) -> list[Polynomial] | None:
        """m with p = Σ m·h. They are numbers, unless there is just one equation."""
        from flint import fmpq, fmpq_mat

        ring, shifts = self.algebra.ring, [self.algebra.ring.constant(1)]
        if len(self.unknowns) == 1:
            room = max(p.terms, default=0) - max(self.equations[0].terms)
            shifts += [ring.variable(self.unknowns[0]) ** (k + 1) for k in range(room)]
        columns = [*(shift * h for h in self.equations for shift in shifts), p]
        monomials = {m for column in columns for m in column.terms} | {0}
        matrix = [[fmpq(q.terms.get(m, 0), q.scale) for q in columns] for m in monomials]
        reduced, rank = fmpq_mat(matrix).rref()
        found: list[list[Polynomial]] = [[] for _ in self.equations]
        for *row, value in reduced.tolist()[:rank]:
            if not any(row):
                return None
            i, k = divmod(next(j for j, entry in enumerate(row) if entry), len(shifts))
            found[i].append(shifts[k] * ring.constant(Fraction(int(value.p), int(value.q))))
        return [ring.sum(parts) for parts in found]


def _in_t(coefficients: Sequence[object]) -> terms.Polynomial:
    return {f"t^{k}" if k else "1": c for k, c in enumerate(coefficients)}


def _terms(
    p: terms.Polynomial, at: Mapping[str, Any], lift: Callable[[Fraction], Any]
) -> list[Any]:
    return [
        prod((at[x] ** k for x, k in powers(monomial)), start=lift(Fraction(c)))
        for monomial, c in p.items()
    ]


def _value(p: terms.Polynomial, at: Mapping[str, Fraction]) -> Fraction:
    return Fraction(sum(_terms(p, at, Fraction)))


def _rounded(value: Fraction, bits: int) -> Fraction:
    return Fraction(round(value * 2 ** (bits + _GUARD)), 2 ** (bits + _GUARD))


def _refined(
    centre: dict[str, Fraction],
    equations: Sequence[terms.Polynomial],
    inverse: Sequence[Sequence[Fraction]],
    bits: int,
) -> dict[str, Fraction]:
    for _ in range(_STEPS):
        values = [_value(p, centre) for p in equations]
        steps = [sum(map(mul, row, values), Fraction(0)) for row in inverse]
        moved = {x: _rounded(centre[x] - step, bits) for x, step in zip(centre, steps, strict=True)}
        # Rounding can leave the region where the iteration converges, and then numbers explode.
        if moved == centre or any(abs(step) > 1 for step in steps):
            break
        centre = moved
    return centre


def _isolated(
    coefficients: Sequence[str], interval: Sequence[str], bits: int
) -> tuple[dict[str, Fraction], list[terms.Polynomial], list[list[Fraction]]]:
    """A centre, equation and inverse for the root. It is a simple root of its own factor."""
    from flint import fmpq, fmpq_poly

    whole = fmpq_poly([fmpq(*Fraction(c).as_integer_ratio()) for c in coefficients]).numer()
    factors = [_in_t([int(c) for c in factor.coeffs()]) for factor, _ in whole.factor()[1]]
    low, high = map(Fraction, interval)
    p = next(f for f in factors if _value(f, {"t": low}) * _value(f, {"t": high}) < 0)
    while high - low > Fraction(1, 2 ** (bits + _GUARD)):
        middle = (low + high) / 2
        is_above = _value(p, {"t": middle}) * _value(p, {"t": low}) > 0
        low, high = (middle, high) if is_above else (low, middle)
    centre, step = _rounded(low, bits), Fraction(1, 2**bits)
    slope = (_value(p, {"t": centre + step}) - _value(p, {"t": centre})) / step
    require(slope, "no contraction")
    # A power of two within a factor of 1.5 of 1/slope keeps the numbers short.
    inverse = Fraction(2) ** (slope.denominator.bit_length() - slope.numerator.bit_length())
    inverse = min(
        (inverse * k for k in (Fraction(1, 2), 1, 2)), key=lambda c: abs(1 - c * abs(slope))
    )
    return {"t": centre}, [p], [[inverse if slope > 0 else -inverse]]
