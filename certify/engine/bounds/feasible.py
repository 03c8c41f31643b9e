"""From a local minimum in floats to a feasible point that the kernel can check.

The simplest comes first: a rounding, then a rational point on the tight constraints, then a point
just inside them, and last a box on them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from flint import fmpq

from ..algebra import SIGNS, Floats, Rational, approximate, height, sign
from ..hunt.system import Logic
from .local import Minimum, projected
from .smooth import Smooth
from .solutions import RADIUS, Solution, near, solve

_ROUNDINGS = (0.3, 2e-2, 1e-3, 1e-5, 1e-7, 1e-10)
_SIMPLE_DENOMINATOR = 1000
_TIGHT = 1e-7  # a constraint with less slack is taken to hold with equality
_DEEPEST, _SHALLOWEST = 1e-5, 1e-11  # the slack that a step inside may seek
_LONGEST_STEP = 1e4  # for each unit of slack; a constraint that needs more is an equation
_CLEAR = RADIUS * 10**6  # a value that is nearer to zero may change sign within a box


def feasible_points(
    smooth: Smooth, minimum: Minimum, loss: float, check_time: Callable[[], None]
) -> Iterator[tuple[Solution, Rational]]:
    """Exact points with their values. They aim to be no more than `loss` above the minimum."""
    # Near a pole or far out, floats overflow, and the libraries refuse what is not finite.
    with suppress(ValueError, OverflowError):
        for solution in _candidates(smooth, minimum, loss):
            check_time()
            if solution and _holds(smooth, solution, smooth.logic):
                value = _value(smooth, 0, solution)
                if value is not None:
                    yield solution, value


def _candidates(smooth: Smooth, minimum: Minimum, loss: float) -> Iterator[Solution | None]:
    x, chosen = minimum.x, minimum.chosen
    for tolerance in _ROUNDINGS:
        point = [near(c, tolerance) for c in x.tolist()]
        y = np.array([approximate(v) for v in point])
        if (
            smooth.values(y)[0] <= minimum.value + loss
            and smooth.slacks(y)[chosen].min(initial=0) > -1e-13
        ):
            yield Solution(point)

    def on(rows: list[int], at: Floats, tolerance: float) -> Solution | None:
        return solve([smooth.functions[k].fraction[0] for k in rows], at, tolerance)

    slacks = smooth.slacks(x)
    equal = [k for k in chosen if smooth.is_equation[k]]
    # At a degenerate point, such as a rigid packing, the simple coordinates must be taken as read.
    nearby = zip(smooth.one.context().gens(), (near(c, 1e-9) for c in x.tolist()), strict=False)
    if simple := [v - c for v, c in nearby if c.q <= _SIMPLE_DENOMINATOR]:
        found = solve([*simple, *(smooth.functions[k].fraction[0] for k in equal)], x, 1e-9)
        yield None if found is None or found.unknowns else found
    tight = [k for k in chosen if smooth.is_inequality[k] and slacks[k] < _TIGHT]
    if np.abs((y := projected(smooth, x, equal + tight, 4)) - x).max() < 1e-4 * (1 + abs(x).max()):
        x = y
    walls = [k for k in tight if not smooth.is_strict[k]]
    values = np.abs(smooth.values(x))
    tight += [k for k in chosen if smooth.functions[k].relation == "!=" and values[k] < _TIGHT]
    vertex = on(equal + walls, x, 1e-8) if len(walls) == len(tight) else None
    if vertex and not vertex.unknowns:
        yield vertex
    # Bounds cost nothing to keep, and each that stays tight makes the system smaller.
    bounds = [k for k in walls if smooth.bounds[k]]
    for kept in (bounds, []) if bounds else ([],):
        loose = [k for k in tight if k not in kept]
        direction, pinned = _inward(smooth, x, equal + kept, loose)
        rise = abs(float(smooth.gradients(x)[0] @ direction))
        depth = float(np.clip(loss / 2 / max(rise, 1e-300), _SHALLOWEST, _DEEPEST))
        rows = equal + kept + pinned
        for step in (depth, depth / 100):
            yield on(rows, projected(smooth, x + step * direction, rows, 3), step / 1000)
    if vertex and vertex.unknowns:
        yield vertex


def _inward(
    smooth: Smooth, x: Floats, equal: list[int], tight: list[int]
) -> tuple[Floats, list[int]]:
    """A direction along the equations that loosens all it can, and what it leaves tight."""
    from scipy.optimize import linprog

    size, count, scale = len(x), len(tight), np.maximum(np.abs(x), 1)
    slopes = np.nan_to_num(smooth.gradients(x) * scale)
    slopes /= np.maximum(np.abs(slopes).sum(axis=1, keepdims=True), 1e-9)
    if not tight:
        return 0 * x, []
    # The direction is d⁺ − d⁻, with a small price on its length.
    result = linprog(
        np.append(np.full(2 * size, 1 / _LONGEST_STEP), -np.ones(count)),
        A_ub=np.hstack([-slopes[tight], slopes[tight], np.eye(count)]),
        b_ub=np.zeros(count),
        A_eq=np.hstack([slopes[equal], -slopes[equal], np.zeros((len(equal), count))]),
        b_eq=np.zeros(len(equal)),
        bounds=[(0, None)] * (2 * size) + [(0, 1)] * count,
    )
    if result.x is None:
        return 0 * x, tight
    direction = (result.x[:size] - result.x[size : 2 * size]) * scale
    return direction, [
        k for k, slack in zip(tight, result.x[2 * size :], strict=True) if slack < 0.1
    ]


def _value(smooth: Smooth, k: int, solution: Solution) -> Rational | None:
    """The function at the centre, unless a denominator is zero or may be."""
    value, values = fmpq(0), solution.values or [fmpq(0)]
    for top, bottom in smooth.functions[k].parts:
        below = bottom(*values)
        if not below or (solution.unknowns and abs(below) < _CLEAR):
            return None
        value += top(*values) / below
    return value


def _holds(smooth: Smooth, solution: Solution, logic: Logic) -> bool:
    for item in logic:
        if not isinstance(item, int):
            if not any(_holds(smooth, solution, arm) for arm in item):
                return False
            continue
        function, value = smooth.functions[item], _value(smooth, item, solution)
        size = sum(height(top) for top, _ in function.parts) if solution.unknowns else 0
        if value is not None and abs(value) < _CLEAR * size:
            value = fmpq(0) if solution.vanishes(function.fraction[0]) else None
        if value is None or sign(value) not in SIGNS[function.relation]:
            return False
    return True
