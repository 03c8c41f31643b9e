"""From positive definite Gram matrices in floats to an exact identity of weighted squares.

Round, then put the exact residual on a few pivot entries. A large block is rounded as a Cholesky
factor plus a multiple of the identity, so that the residual leaves a diagonally dominant remainder
and the numbers stay short. Small blocks are rounded entry by entry and factored exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import log2

import numpy as np
from flint import fmpq, fmpz_mat
from scipy import linalg

from ..algebra import Floats, Polynomial, Rational, total
from ..journal import GaveUp
from ..solvers.spectrahedron import Centre, triangle
from .chart import Chart
from .exact import Column, solve_sparse, solve_square, to_objects
from .facts import Identity, Multiple, Term
from .gram import Block, GramMap, Objects, Program

_SMALL = 6
Square = tuple[Rational, dict[int, int | Rational]]  # a weight, and coefficients over a basis


def exact_identity(
    chart: Chart, gram: GramMap, blocks: Sequence[Block], program: Program, centre: Centre
) -> Identity:
    repair = _Repair(gram, blocks, program)
    matrices = repair.projected([s + centre.margin * np.eye(len(s)) for s in centre.slack])
    margin = min(np.linalg.eigvalsh(matrix)[0] for matrix in matrices)
    if margin <= 0:
        raise GaveUp("the solution is too rough to round")
    largest = max(block.size for block in blocks)
    small = largest <= _SMALL and len(blocks) <= 12
    start = 1 + int(log2(largest / margin))
    for bits in (start, start + 4, start + 12, start + 24) if small else (start + 8, start + 28):
        factors = [_factor(matrix, margin, bits, small) for matrix in matrices]
        remainders = [
            _whole(matrix * 2.0**bits)
            if small
            else _whole(np.eye(len(matrix)) * margin * 4.0**bits / 2)
            for matrix in matrices
        ]
        multiples = repair.correct(factors, remainders)
        squares = [list((_ldl if small else _dominant)(remainder)) for remainder in remainders]
        if all(weight > 0 for block in squares for weight, _ in block):
            terms = []
            for block, factor, rest in zip(blocks, factors, squares, strict=True):
                columns = [(fmpq(1), dict(enumerate(column))) for column in factor.T.tolist()]
                terms += _terms(chart, gram, block, [*columns, *rest], repair.depth)
            return Identity(terms, list(_multiples(chart, gram, multiples)))
    raise GaveUp("rounding loses positivity")


def _whole(values: Floats) -> Objects:
    return np.array([[int(x) for x in row] for row in np.round(values).tolist()], object)


def _factor(matrix: Floats, margin: float, bits: int, small: bool) -> Objects:
    if small:
        return np.zeros((len(matrix), 0), object)
    return _whole(np.linalg.cholesky(matrix - margin / 2 * np.eye(len(matrix))) * 2.0**bits)


class _Repair:
    """The entries that absorb a residual. In exact terms the solver's basis is times 2^depth."""

    def __init__(self, gram: GramMap, blocks: Sequence[Block], program: Program) -> None:
        self.gram, self.blocks, self.problem = gram, blocks, program.problem
        self.depth = max(int(block.shifts.max()) for block in blocks)
        self.entries = [
            (k, int(a), int(b))
            for k, block in enumerate(blocks)
            for a, b in zip(*triangle(block.size)[:2], strict=True)
        ]
        self.supports = [[np.flatnonzero(column) for column in b.whole.T] for b in blocks]
        self.rows: list[int] | None = None
        matrix = program.problem.constraints
        if isinstance(matrix, np.ndarray):
            self.normals, rows, chosen = _pivots(matrix)
            self.rows = [program.rows[i] for i in rows] + [row for row, _, _ in gram.pivots]
            self.entries = [self.entries[j] for j in chosen]
        else:
            self.entries.sort(
                key=lambda e: (
                    len(self.supports[e[0]][e[1]])
                    * len(self.supports[e[0]][e[2]])
                    * len(blocks[e[0]].table.floats)
                )
            )
        free = gram.free_columns()
        self.columns: list[Column] = [*free, *(self._column(*entry) for entry in self.entries)]

    def _column(self, k: int, a: int, b: int) -> Column:
        block, left, right = self.blocks[k], self.supports[k][a], self.supports[k][b]
        values = np.multiply.outer(block.whole[left, a], block.whole[right, b])
        return block.table.column(block.table.slots[left[:, None], right].ravel(), values.ravel())

    def projected(self, matrices: list[Floats]) -> list[Floats]:
        """The nearest matrices that meet the constraints as well as floats can."""
        if self.rows is None:
            return matrices
        packed = np.concatenate(
            [m[rows, columns] * w for m in matrices for rows, columns, w in [triangle(len(m))]]
        )
        return self.problem.unpack(packed - self.normals @ (packed @ self.normals))

    def correct(
        self, factors: Sequence[Objects], remainders: Sequence[Objects]
    ) -> dict[int, Rational]:
        """Change the remainders so that the identity holds, and return the equations' weights."""
        target: dict[int, int] = {}
        scales = [[1 << self.depth - shift for shift in b.shifts.tolist()] for b in self.blocks]
        for block, factor, remainder, scale in zip(
            self.blocks, factors, remainders, scales, strict=True
        ):
            span = fmpz_mat((block.whole * np.array(scale, object)).tolist())
            matrix = fmpz_mat(remainder.tolist())
            if factor.size:
                root = fmpz_mat(factor.tolist())
                matrix += root * root.transpose()
            sums = np.zeros(len(block.table.rows), object)
            np.add.at(sums, block.table.slots, to_objects(span * matrix * span.transpose()))
            used = np.flatnonzero(sums)
            for row, value in block.table.column(used, sums[used]).items():
                target[row] = target.get(row, 0) - value
        if self.rows is None:
            weights = solve_sparse(self.columns, target)
        else:
            weights = solve_square(self.columns, target, self.rows)
        if weights is None:
            raise GaveUp("the face has no exact solution")
        free = len(self.gram.pivots)
        for j, weight in weights.items():
            if j >= free:
                k, a, b = self.entries[j - free]
                change = weight / (2 * scales[k][a] * scales[k][b])
                remainders[k][a, b] += change
                remainders[k][b, a] += change
        return {j: weight for j, weight in weights.items() if j < free}


def _pivots(matrix: Floats) -> tuple[Floats, list[int], list[int]]:
    """An orthonormal basis of the rows, independent rows, and columns that invert them well."""
    if not matrix.size:
        return matrix.T, [], []
    q, r, order = linalg.qr(matrix.T, mode="economic", pivoting=True, check_finite=False)
    rank = int((np.abs(r.diagonal()) > 1e-11).sum())
    rows = order[:rank]
    # Sparse columns keep the exact solution's denominators short.
    crowding = 1 + (np.abs(matrix) > 1e-12).sum(axis=0)
    columns = list(range(matrix.shape[1]))
    swaps = linalg.lapack.dgetrf(matrix[rows].T / crowding[:, None] ** 1.5)[1] if rank else []
    for i, j in enumerate(swaps):
        columns[i], columns[j] = columns[j], columns[i]
    return q[:, :rank], rows.tolist(), columns[:rank]


def _ldl(matrix: Objects) -> Iterator[Square]:
    for k in range(len(matrix)):
        pivot = fmpq(matrix[k, k])
        if pivot <= 0:
            yield pivot, {}
            return
        yield 1 / pivot, {a: matrix[a, k] for a in range(k, len(matrix))}
        matrix = matrix - np.multiply.outer(matrix[k], matrix[k] / pivot)


def _dominant(matrix: Objects) -> Iterator[Square]:
    spare = [fmpq(entry) for entry in matrix.diagonal()]
    for a, b in zip(*np.nonzero(np.tril(matrix, -1)), strict=True):
        weight = abs(fmpq(matrix[a, b]))
        spare[a], spare[b] = spare[a] - weight, spare[b] - weight
        yield weight, {int(a): 1, int(b): 1 if matrix[a, b] > 0 else -1}
    for a, weight in enumerate(spare):
        yield weight, {a: 1}


def _terms(
    chart: Chart, gram: GramMap, block: Block, squares: Sequence[Square], depth: int
) -> list[Term]:
    """The squares and their images under the group, lifted out of the chart."""
    family, zero = block.table.family, chart.one * 0
    whole = block.whole * np.array([1 << depth - s for s in block.shifts.tolist()], object)
    supports = [np.flatnonzero(column).tolist() for column in whole.T]
    terms, covered = [], set()
    for g in gram.group:
        if g.order in covered:
            continue
        covered.update(g.after(h) for h in block.fixes)
        monomials = family.basis[:, g.order]
        product = [g.images[image][0] for image in family.product]
        basis: list[Polynomial] = [
            total([chart.monomial(monomials[i]) * whole[i, a] for i in support], zero)
            for a, support in enumerate(supports)
        ]
        for weight, coefficients in squares:
            used = [(a, c) for a, c in coefficients.items() if c]
            weight = weight * len(block.fixes)
            if len(used) == 1 and len(supports[used[0][0]]) == 1:
                (a, c), i = used[0], supports[used[0][0]][0]
                terms.append(
                    chart.monomial_term(weight * (c * whole[i, a]) ** 2, product, 2 * monomials[i])
                )
            elif used:
                terms.append(
                    chart.term(weight, product, total([basis[a] * c for a, c in used], zero))
                )
    return terms


def _multiples(chart: Chart, gram: GramMap, weights: dict[int, Rational]) -> Iterator[Multiple]:
    for j, weight in weights.items():
        _, table, i = gram.pivots[j]
        for g in gram.group:
            equation, sign = g.images[table.family.product[0]]
            yield chart.multiple(weight * sign, equation, table.family.basis[i, g.order])
