"""Exact linear algebra: on sparse columns, over the integers, and modulo 2."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from math import lcm

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from .algebra import Floats, Objects, Rational

Column = Mapping[int, int]


def solve_sparse(columns: Sequence[Column], target: Column) -> dict[int, Rational] | None:
    """Weights that combine the columns to the target, using the earliest that suffice."""
    pivots: dict[int, tuple[dict[int, Rational], int, dict[int, Rational]]] = {}

    def reduce(column: Column) -> tuple[dict[int, Rational], dict[int, Rational]]:
        rest, steps = {row: fmpq(value) for row, value in column.items() if value}, {}
        while rest and (row := min(rest)) in pivots:
            pivot = pivots[row][0]
            steps[row] = factor = rest[row] / pivot[row]
            for r, value in pivot.items():
                rest[r] = rest.get(r, 0) - factor * value
                if not rest[r]:
                    del rest[r]
        return rest, steps

    for j, column in enumerate(columns):
        rest, steps = reduce(column)
        if rest:
            pivots[min(rest)] = rest, j, steps
    rest, weights = reduce(target)
    if rest:
        return None
    solution = {}
    for row, (_, j, steps) in reversed(pivots.items()):
        if weight := weights.get(row):
            solution[j] = weight
            for earlier, factor in steps.items():
                weights[earlier] = weights.get(earlier, 0) - weight * factor
    return solution


def solve_square(
    columns: Sequence[Column], target: Column, rows: Collection[int]
) -> dict[int, Rational] | None:
    """The same for independent columns, given rows on which they are invertible."""
    if sum(map(len, columns)) <= 2 * len(columns):
        return solve_sparse(columns, target)
    place = {row: i for i, row in enumerate(rows)}
    if len(place) != len(columns):
        return None
    matrix = fmpz_mat(len(place), len(columns))
    for j, column in enumerate(columns):
        for row, value in column.items():
            if row in place:
                matrix[place[row], j] = value
    try:
        weights = matrix.solve(fmpz_mat([[target.get(row, 0)] for row in place])).entries()
    except ZeroDivisionError:
        return None
    scale = lcm(*(int(weight.q) for weight in weights))
    rest = {row: value * scale for row, value in target.items()}
    for weight, column in zip(weights, columns, strict=True):
        whole = int((weight * scale).p)
        for row, value in column.items():
            rest[row] = rest.get(row, 0) - whole * value
    return None if any(rest.values()) else {j: w for j, w in enumerate(weights) if w}


def integer_kernel(rows: fmpz_mat) -> fmpz_mat:
    """A short basis of the integer vectors that the rows annihilate, as columns."""
    echelon, unit, rank = rows.rref()
    size, table = rows.ncols(), echelon.tolist()[:rank]
    if all(entry in (0, unit, -unit) for row in table for entry in row):
        pivots = [next(j for j, entry in enumerate(row) if entry) for row in table]
        free = sorted(set(range(size)) - set(pivots))
        basis = fmpz_mat(size, len(free))
        for k, j in enumerate(free):
            basis[j, k] = 1
            for pivot, row in zip(pivots, table, strict=True):
                basis[pivot, k] = -row[j] // unit
        return basis
    # A heavy weight on the products puts the kernel first in a reduced basis.
    weight = 1 << 24
    while True:
        lattice = [
            [*(int(i == j) for i in range(size)), *(weight * row[j] for row in table)]
            for j in range(size)
        ]
        short = [v[:size] for v in fmpz_mat(lattice).lll(delta=0.9).tolist() if not any(v[size:])]
        if len(short) == size - rank:
            return fmpz_mat(short).transpose() if short else fmpz_mat(size, 0)
        weight **= 2


def to_floats(matrix: fmpz_mat | fmpq_mat) -> Floats:
    values = np.fromiter(map(float, matrix.entries()), float)
    return values.reshape(matrix.nrows(), matrix.ncols())


def to_objects(matrix: fmpz_mat) -> Objects:
    values = np.array(list(map(int, matrix.entries())), object)
    return values.reshape(matrix.nrows(), matrix.ncols())


class BinarySpan:
    """A subspace modulo 2. A vector is the bits of an integer."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self.echelon: dict[int, int] = {}  # by highest bit
        for vector in set(vectors):
            while vector.bit_length() in self.echelon:
                vector ^= self.echelon[vector.bit_length()]
            if vector:
                self.echelon[vector.bit_length()] = vector

    def coset(self, vector: int) -> int:
        """The same for vectors that differ by a member, and 0 for a member."""
        rest = 0
        while top := vector.bit_length():
            rest |= (top not in self.echelon) << top - 1
            vector ^= self.echelon.get(top, 1 << top - 1)
        return rest
