"""From coordinates known to hundreds of digits to an exact point, by lattice reduction."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_poly, fmpz_mat

from ..algebra import Rational, simplest
from .points import Point, Root
from .polish import BITS

_TRUSTED = BITS - 60
_DEGREES = (2, 4, 8, 16)


def recognise(near: Sequence[Rational]) -> Point | None:
    error = fmpq(1, 1 << _TRUSTED)
    guesses = [simplest(x - error, x + error) for x in near]
    irrational = [x for x, q in zip(near, guesses, strict=True) if 2.2 * q.height_bits() > _TRUSTED]
    if not irrational:
        return Point(guesses)
    generator = irrational[0]
    for attempt in range(2, 7):
        if (root := _root(generator)) is None:
            return None
        coordinates = []
        for x, guess in zip(near, guesses, strict=True):
            found = _in_field(x, root) if x in irrational else fmpq_poly([guess])
            if found is None:
                generator += attempt // 2 * x
                break
            coordinates.append(found)
        else:
            return Point(coordinates, root)
    return None


def _relation(values: Sequence[Rational]) -> list[int] | None:
    """Small integers that combine the values to zero, if they are too small to be chance."""
    weight = fmpq(1 << _TRUSTED) / max(map(abs, values))
    lattice = [
        [*(int(i == j) for j in range(len(values))), (value * weight).floor()]
        for i, value in enumerate(values)
    ]
    shortest: list[int] = fmpz_mat(lattice).lll().tolist()[0]
    bits = max(map(abs, shortest)).bit_length()
    return shortest[:-1] if (bits + 3) * len(values) < _TRUSTED - 30 else None


def _root(x: Rational) -> Root | None:
    for degree in _DEGREES:
        if relation := _relation([x**k for k in range(degree + 1)]):
            factors = [factor for factor, _ in fmpq_poly(relation).factor()[1]]
            return Root(min(factors, key=lambda f: abs(f(x))), x) if factors else None
    return None


def _in_field(x: Rational, root: Root) -> fmpq_poly | None:
    relation = _relation([x, *(root.near**k for k in range(root.polynomial.degree()))])
    return -fmpq_poly(relation[1:]) / relation[0] if relation and relation[0] else None
