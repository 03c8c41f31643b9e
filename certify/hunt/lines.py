"""Exact search along the coordinate lines through a point. It finds sets too thin for floats."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from flint import ctx, fmpq, fmpq_poly

from ..algebra import Polynomial, Rational, coefficients_in, simplest
from .points import Point, Root
from .polish import BITS, Vector
from .system import System

_SWEEPS = 3


def along_lines(
    system: System, start: Vector, random: np.random.Generator, check_time: Callable[[], None]
) -> Iterator[Point]:
    """Move one coordinate at a time to where the most conditions hold."""
    x = list(start)
    polynomials = [p for c in system.constraints if len(c.parts) < 6 for p in c.fraction]
    for _ in range(_SWEEPS if system.size > 1 else 1):
        for i in random.permutation(system.size).tolist():
            check_time()
            roots = _roots([_restricted(p, x, i) for p in polynomials if p.degrees()[i] > 0])
            ranked = []
            for value in _samples(roots):
                point = Point([*x[:i], value, *x[i + 1 :]])
                count = sum(system.holds(point, [item]) for item in system.logic)
                ranked.append((count, random.random(), value))
            for root in roots:
                if root.polynomial.degree() > 1:
                    yield Point(
                        [fmpq_poly([0, 1] if j == i else [c]) for j, c in enumerate(x)], root
                    )
            count, _, x[i] = max(ranked)
            if count == len(system.logic):
                yield Point(x)


def _restricted(p: Polynomial, x: Vector, i: int) -> fmpq_poly:
    return fmpq_poly([c(*x) for c in coefficients_in(p, i)])


def _roots(polynomials: list[fmpq_poly]) -> list[Root]:
    factors = {str(f): f for p in polynomials if 0 < p.degree() <= 64 for f, _ in p.factor()[1]}
    roots = []
    with ctx.workprec(BITS // 2):
        for f in factors.values():
            if f.degree() == 1:
                roots.append(Root(f, -f[0] / f[1]))
                continue
            for z, _ in f.complex_roots():
                if z.imag == 0:
                    mantissa, exponent = z.real.mid().man_exp()
                    roots.append(Root(f, mantissa * fmpq(2) ** int(exponent)))
    return sorted(roots, key=lambda root: root.near)


def _samples(roots: list[Root]) -> list[Rational]:
    """The rational roots, and a simple rational in each gap between the roots."""
    cuts = [root.near for root in roots] or [fmpq(0)]
    cuts = [cuts[0] - abs(cuts[0]) - 2, *cuts, cuts[-1] + abs(cuts[-1]) + 2]
    inside = [simplest((3 * a + b) / 4, (a + 3 * b) / 4) for a, b in pairwise(cuts)]
    return inside + [root.near for root in roots if root.polynomial.degree() == 1]
