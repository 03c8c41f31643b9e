"""A curve along which the objective falls without bound.

Descents that do not settle suggest its shape. Each coordinate is tried as a + b·t^k, from a
feasible point and towards where the descent was going. An equation is then solved for a variable in
which it is linear. For x·y = 1 and the objective −x, this gives x = t and y = 1/t.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product

import numpy as np
from flint import fmpq, fmpq_poly

from ..algebra import SIGNS, Floats, Polynomial, Rational, approximate, sign
from ..hunt.system import Logic
from ..schedule import Steps
from .feasible import feasible_points
from .model import monomials
from .points import Points
from .smooth import Smooth
from .solutions import near

DIVERGENCE = "divergence"
_ROUNDS = 12
_PATTERNS = 250  # of exponents, in each round
_CURVE_SECONDS = 2e-5  # for each term that a curve is put into
_MOST_TERMS = 2000
_T = fmpq_poly([0, 1])


@dataclass(frozen=True)
class _Ratio:
    """A rational function of t."""

    top: fmpq_poly
    bottom: fmpq_poly

    def __add__(self, other: _Ratio) -> _Ratio:
        return _ratio(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __mul__(self, other: _Ratio) -> _Ratio:
        return _Ratio(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: _Ratio) -> _Ratio:
        return _ratio(self.top * other.bottom, self.bottom * other.top)

    @property
    def sign(self) -> int:
        return sign(self.top.leading_coefficient() * self.bottom.leading_coefficient())

    def __str__(self) -> str:
        top, bottom = _spelt(self.top), _spelt(self.bottom)
        top, grouped = (f"({p})" if " " in p or "/" in p else p for p in (top, bottom))
        return _spelt(self.top) if bottom == "1" else f"{top}/{grouped}"


def _ratio(top: fmpq_poly, bottom: fmpq_poly) -> _Ratio:
    if not bottom:
        raise ZeroDivisionError
    shared = top.gcd(bottom) * bottom.leading_coefficient()
    return _Ratio(top // shared, bottom // shared)


def _constant(c: Rational | int) -> _Ratio:
    return _Ratio(fmpq_poly([c]), fmpq_poly([1]))


def _spelt(p: fmpq_poly) -> str:
    text = ""
    for k, c in reversed(list(enumerate(p.coeffs()))):
        factors = [str(abs(c))] * (abs(c) != 1 or not k) + [f"t^{k}" if k > 1 else "t"] * (k > 0)
        text += f" {'-' if c < 0 else '+'} {'*'.join(factors)}" if c else ""
    return ("-" * text.startswith(" -") + text[3:]) or "0"


def divergence(points: Points) -> Steps[bool | None]:
    enclosure, smooth, statement = points.enclosure, points.smooth, points.statement
    terms = sum(len(p) for f in smooth.functions for part in f.parts for p in part)
    if enclosure.region.is_bounded.all() or terms > _MOST_TERMS:
        return None
    enclosure.estimate(DIVERGENCE, -np.inf)  # it is ahead only while no method has a bound
    for level in range(_ROUNDS):
        yield 4 * points.solver.cost
        if enclosure.proved is not None:
            return None
        base = _feasible_point(points)
        if base is None:
            continue
        end = points.solver.far_from(np.array([approximate(c) for c in base]))
        for guess in _curves(base, end, level, points.random):
            yield _CURVE_SECONDS * terms
            if enclosure.proved is not None:
                return None
            if (curve := _on_equations(smooth, guess, end)) and _diverges(smooth, curve):
                spelt = list(zip(statement.names, map(str, curve), strict=True))
                own = len(statement.variables)
                roots = {"roots": dict(spelt[own:])} if spelt[own:] else {}
                witness = {"curve": dict(spelt[:own]), **roots}
                run = enclosure.claim(fmpq(0))
                evidence = run.checked({"status": "refuted", "witness": witness})
                return enclosure.end("unbounded", run, evidence, DIVERGENCE) or None
    return None


def _feasible_point(points: Points) -> list[Rational] | None:
    """Any one, and as simple as can be."""
    found = points.solver(points.start(), weight=0)
    if found is None:
        return None
    exact = feasible_points(points.smooth, found, 1e100, points.journal.check_time)
    return next((s.values for s, _ in exact if not s.unknowns), [near(c, 0.1) for c in found.x])


def _curves(
    base: list[Rational], end: Floats, level: int, random: np.random.Generator
) -> Iterator[list[_Ratio]]:
    start = np.array([approximate(c) for c in base])
    step = end - start
    for tolerance in (0.2, 1e-2, 1e-5) if step.any() else ():
        direction = [near(d, tolerance) for d in step / np.abs(step).max()]
        yield [_power(a, d, 1) for a, d in zip(base, direction, strict=True)]
    # A coordinate that stays finite tends to a simple limit, at a rate relative to the fastest.
    limits = [near(c, 1e-2) if abs(c) < 100 else fmpq(0) for c in end.tolist()]
    anchors = np.array([approximate(c) for c in limits])
    logs = np.nan_to_num(np.log(np.abs(end - anchors) / np.abs(start - anchors))).clip(-50, 50)
    rates = logs / max(np.abs(logs).max(), 1e-9)
    patterns = [np.round(k * rates).astype(int).tolist() for k in (1, 2, 3, 4)]
    if level < 2 and 3 ** len(base) <= _PATTERNS:
        patterns += map(list, product((0, 1, -1), repeat=len(base)))
    else:
        patterns += random.integers(-2, 3, (_PATTERNS // 5, len(base))).tolist()
    for pattern in islice(patterns, _PATTERNS):
        ends = limits if level % 2 else [fmpq(0)] * len(base)
        for own in (limits, ends) if pattern in patterns[:4] else (ends,):
            yield [_power(a, c - a, k) for a, c, k in zip(own, base, pattern, strict=True)]


def _power(a: Rational, b: Rational, k: int) -> _Ratio:
    """a + b·t^k"""
    return _constant(a) + _Ratio(b * _T ** max(k, 0), _T ** max(-k, 0))


def _along(p: Polynomial, curve: Sequence[_Ratio]) -> _Ratio:
    value = _constant(0)
    for monomial, c in zip(monomials(p), p.coeffs(), strict=True):
        term = _constant(c)
        for i in monomial:
            term *= curve[i]
        value += term
    return value


def _on_equations(smooth: Smooth, curve: list[_Ratio], near_to: Floats) -> list[_Ratio] | None:
    """The curve with one variable changed for each equation that it misses."""
    settled: set[int] = set()
    for k in smooth.chosen(smooth.slacks(near_to)):
        if smooth.is_equation[k]:
            p = smooth.functions[k].fraction[0]
            if (miss := _along(p, curve)).top:
                linear = [i for i, d in enumerate(p.degrees()) if d == 1 and i not in settled]
                slopes = ((i, _along(p.derivative(i), curve)) for i in reversed(linear))
                i, slope = next(((i, s) for i, s in slopes if s.top), (0, None))
                if slope is None:
                    return None
                curve[i] += miss / slope * _constant(-1)
            settled |= {i for i, d in enumerate(p.degrees()) if d > 0}
    return curve


def _diverges(smooth: Smooth, curve: list[_Ratio]) -> bool:
    def value(k: int) -> _Ratio:
        parts = smooth.functions[k].parts
        return sum((_along(a, curve) / _along(b, curve) for a, b in parts), _constant(0))

    def holds(logic: Logic) -> bool:
        return all(
            value(item).sign in SIGNS[smooth.functions[item].relation]
            if isinstance(item, int)
            else any(map(holds, item))
            for item in logic
        )

    try:
        loss = value(0)
        return loss.sign < 0 and loss.top.degree() > loss.bottom.degree() and holds(smooth.logic)
    except ZeroDivisionError:
        return False
