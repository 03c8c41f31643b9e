"""From a promising point in floats to exact points near it, the simplest first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np
from flint import fmpq

from .. import algebra
from ..algebra import Floats, Polynomial, Rational, rational, simplest
from .box import Boxed
from .descent import NEWTON_VARIABLES
from .landscape import Landscape
from .points import Point
from .polish import ROUGH_BITS, Equations, Vector, solve
from .recognise import recognised
from .system import System

_TOLERANCES = (0.3, 3e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-11, 1e-15)
_TIGHT = 1e-6
_HESSIAN_TERMS = 30_000  # past this, one exact Newton step costs more than a round of the hunt
_FRACTION_PARTS = 9


def roundings(system: System, x: Floats) -> Iterator[Point]:
    x = system.normalised(x)
    for tolerance in _TOLERANCES:
        yield Point(rounded(system, x, tolerance, snap=True))
        yield Point(rounded(system, x, tolerance, snap=False))


def rounded(system: Boxed, x: Floats, tolerance: float, snap: bool) -> Vector:
    """Simple rationals within the bounds. With `snap`, what is nearly zero becomes zero."""
    point = []
    for i, value in enumerate(x.tolist()):
        centre, reach = rational(value), rational(tolerance * max(abs(value), snap))
        low, high = centre - reach, centre + reach
        inset = reach / 1000 or rational(tolerance) ** 2
        if bound := system.lower.get(i):
            low = max(low, bound.value + inset * bound.strict)
            high = max(high, low + inset * bound.strict)
        if bound := system.upper.get(i):
            high = min(high, bound.value - inset * bound.strict)
            low = min(low, high)
        ends = [b.value for b in (system.lower.get(i), system.upper.get(i)) if b and snap]
        point.append(next((end for end in ends if low <= end <= high), None) or simplest(low, high))
    return point


def solutions(
    landscape: Landscape, x: Floats, random: np.random.Generator, check_time: Callable[[], None]
) -> Iterator[Point]:
    """Exact points near x that lie on the equations, and if need be on the tight inequalities."""
    system = landscape.system
    x = system.normalised(x)
    equal, tight = _binding(landscape, x, random)
    if system.size > NEWTON_VARIABLES or any(
        len(system.constraints[k].parts) > _FRACTION_PARTS for k in (*equal, *tight)
    ):
        return
    low, high = system.box
    on_bound = np.minimum(x - low, high - x) < 1e-8 * (1 + np.abs(x))
    snapped = rounded(system, x, 1e-7, snap=True)
    start = [snapped[i] if on_bound[i] else rational(x[i]) for i in range(system.size)]
    equations, walls = (
        [_signed_numerator(*system.constraints[k].fraction, start) for k in group]
        for group in (equal, tight)
    )
    free, needs_margin = np.flatnonzero(~on_bound).tolist(), landscape.strict[tight].any()
    if not (free and (walls or equations)):
        return
    on_equations = partial(_on_equations, equations, free, random, check_time)
    for tolerance in (0.1, 1e-3, 1e-6) if equations and not needs_margin else ():
        yield from on_equations(start, tolerance)
    # With no inequality to ask for a margin, an equation may still have a double zero.
    sides = (walls, equations) if walls else (equations[:1], equations[1:])
    is_small = sum(len(p) * min(len(free), p.total_degree()) ** 2 for p in walls) <= _HESSIAN_TERMS
    if is_small:
        conditions, ones = Equations(*sides, free), np.ones(system.size)
        tries = (solve(conditions, start, tolerance, ones, check_time) for tolerance in (0.2, 1e-2))
        for solution in filter(None, tries):
            best, margin = solution.z[: system.size], solution.z[system.size]
            if abs(margin) * 2 ** (ROUGH_BITS - 10) < 1:
                if needs_margin:
                    return
                yield from recognised(solution)
            elif margin < 0:
                return
            else:
                yield from on_equations(best, float(margin) ** 0.5 / 10)
                yield from on_equations(best, float(margin) / 1000)
    if equations and needs_margin:
        yield from on_equations(start, 1e-9)


def _binding(
    landscape: Landscape, x: Floats, random: np.random.Generator
) -> tuple[list[int], list[int]]:
    """The equations that count at x, and the inequalities that are tight there."""
    system = landscape.system
    here = landscape.at(np.array([x, x + 1e-3 * (np.abs(x) + 1e-3) * random.normal(size=len(x))]))
    scores, (value, nearby) = landscape.relative(here), np.abs(here.values)
    active = system.best_arms(scores)[1][0] & ~system.is_bound & ~landscape.unequal
    # Where all its terms vanish, a tight constraint is still far smaller than a step away.
    tight = ((scores[0] < _TIGHT) | (value < 1e-4 * nearby)) & ~landscape.equal
    equations, walls = np.flatnonzero(active & landscape.equal), np.flatnonzero(active & tight)
    return equations.tolist(), walls.tolist()


def _signed_numerator(top: Polynomial, bottom: Polynomial, x: Vector) -> Polynomial:
    """The numerator, with the sign of the fraction near x and a slope or size of about 1."""
    sizes = [max(abs(value), fmpq(1)) for value in x]
    absolute = top.context().from_dict({m: abs(c) for m, c in top.terms()})
    unit = rational(algebra.approximate(absolute(*sizes)) or 1.0)
    return top / unit * (-1 if bottom(*x) < 0 else 1)


def _on_equations(
    equations: Sequence[Polynomial],
    free: Sequence[int],
    random: np.random.Generator,
    check_time: Callable[[], None],
    start: Vector,
    tolerance: float,
) -> Iterator[Point]:
    degrees = np.array([p.degrees() for p in equations], int).reshape(-1, len(start)).clip(0)
    x, left, moving = list(start), [], list(free)
    for p, row in zip(equations, degrees, strict=True):
        own = np.flatnonzero(row).tolist()
        alone = (degrees[:, own] > 0).sum() == len(own) > 1
        point = _on_quadric(p, x, own, tolerance) if alone and p.total_degree() == 2 else None
        if point is None:
            left.append(p)
        else:
            x, moving = point, [i for i in moving if i not in own]
    if not (left and moving):
        reach = [rational(tolerance) * abs(c) * (i in moving) for i, c in enumerate(x)]
        yield Point([simplest(c - r, c + r) for c, r in zip(x, reach, strict=True)])
        return
    # Solve for the variables that occur most simply, so that the solution tends to be rational.
    eagerness = 30.0 ** degrees.max(axis=0).clip(0, 4) * 3.0 ** (degrees > 0).sum(axis=0).clip(0, 6)
    eagerness *= np.exp(random.normal(size=len(x)))
    if solution := solve(Equations([], left, moving), x, tolerance, eagerness, check_time):
        yield from recognised(solution)


def _on_quadric(p: Polynomial, x: Vector, own: Sequence[int], tolerance: float) -> Vector | None:
    """A rational point near x, on a line through a small rational point of the quadric."""
    candidates = product(*((0, 1, -1, 2, -2) if i in own[:4] else (0,) for i in range(len(x))))
    bases = [[fmpq(c) for c in base] for base in candidates if not p(*map(fmpq, base))]
    if not bases:
        return None
    base = max(bases, key=lambda b: sum((b[i] - x[i]) ** 2 for i in own))
    longest, reach = max(abs(x[i] - base[i]) for i in own), rational(tolerance)
    if not longest:
        return None
    ratios = {i: (x[i] - base[i]) / longest for i in own}
    way = [simplest(ratios[i] - reach, ratios[i] + reach) if i in own else 0 for i in range(len(x))]
    ahead, behind = (p(*(b + s * w for b, w in zip(base, way, strict=True))) for s in (1, -1))
    if not ahead + behind:
        return None
    t: Rational = (behind - ahead) / (ahead + behind)
    return [base[i] + t * way[i] if i in own else x[i] for i in range(len(x))]
