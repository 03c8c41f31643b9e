"""Exact points, whose coordinates are rational or lie in one real number field."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import lcm

import numpy as np
from flint import fmpq, fmpq_poly

from .. import algebra
from ..algebra import Integers, Polynomial, Rational


@dataclass(frozen=True)
class Root:
    """A real root of an irreducible polynomial, with a very close rational."""

    polynomial: fmpq_poly
    near: Rational

    def interval(self) -> tuple[Rational, Rational]:
        """Short ends, between which the polynomial is monotone and changes sign."""
        slope = self.polynomial.derivative()
        radius = fmpq(1)
        while True:
            # The slope keeps its sign where its Taylor series is ruled by its constant term.
            first, *rest = slope(fmpq_poly([self.near, 2 * radius])).coeffs()
            if abs(first) > sum(map(abs, rest)):
                low, high = self.near - radius, self.near + radius
                return algebra.simplest(low - radius, low), algebra.simplest(high, high + radius)
            radius /= 16


class Point:
    """Rational coordinates, or with a root, polynomials in it."""

    def __init__(self, coordinates: Sequence[Rational], root: Root | None = None) -> None:
        self.coordinates, self.root = tuple(coordinates), root

    @cached_property
    def key(self) -> str:
        return str((self.coordinates, self.root and self.root.polynomial))

    @cached_property
    def near(self) -> tuple[Rational, ...]:
        root = self.root
        return self.coordinates if root is None else tuple(c(root.near) for c in self.coordinates)

    def value(self, p: Polynomial) -> Rational:
        """The value of p, exactly: a rational, or a polynomial in the root."""
        if self.root is None:
            return p(*self.coordinates)
        rows = algebra.exponents(p).tolist()
        return sum(
            (c * self._monomial(r) for r, c in zip(rows, p.coeffs(), strict=True)), fmpq_poly()
        )

    def sign(self, p: Polynomial) -> int:
        value = self.value(p)
        return algebra.sign(value if self.root is None else value(self.root.near))

    def _monomial(self, row: Sequence[int]) -> fmpq_poly:
        assert self.root is not None
        value = fmpq_poly([1])
        for coordinate, k in zip(self.coordinates, row, strict=True):
            value = value * coordinate**k % self.root.polynomial if k else value
        return value

    def vanishing_conditions(self, basis: Integers) -> list[list[int]]:
        """Rows that annihilate just the rational combinations of the monomials that vanish here."""
        if self.root is None:
            used = np.flatnonzero(basis.any(axis=0)).tolist()
            scale = lcm(*(int(self.coordinates[i].q) for i in used))
            whole = np.array([int((self.coordinates[i] * scale).p) for i in used], object)
            degrees = basis.sum(axis=1)
            padding = scale ** (degrees.max() - degrees).astype(object)
            return [((whole ** basis[:, used]).prod(axis=1) * padding).tolist()]
        images = [self._monomial(row) for row in basis.tolist()]
        scale = lcm(*(int(image.denom()) for image in images))
        return [
            [int((image[k] * scale).p) for image in images]
            for k in range(self.root.polynomial.degree())
        ]

    def witness(self, names: Sequence[str]) -> dict[str, object]:
        """The point as a record has it."""
        if self.root is None:
            return {"point": dict(zip(names, map(str, self.coordinates), strict=False))}
        lists = ([str(c) for c in p.coeffs()] for p in self.coordinates)
        return {
            "point": dict(zip(names, lists, strict=False)),
            "polynomial": [str(c) for c in self.root.polynomial.coeffs()],
            "interval": [str(end) for end in self.root.interval()],
        }
