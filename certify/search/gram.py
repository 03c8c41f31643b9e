"""A shape as a linear map, from Gram matrices to the coefficients of the identity.

There is one row for each orbit of monomials. The map is kept twice: in floats for the solver,
with the equations' multiples eliminated, and in integers for the rounding.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq, fmpz_mat
from numpy.typing import NDArray
from scipy import sparse

from .. import algebra
from ..algebra import Floats, Integers
from ..solvers import Spectrahedron, reserve
from ..solvers.spectrahedron import triangle
from .exact import to_floats, to_objects
from .monomials import key_weights
from .shapes import Family, Shape
from .symmetry import Permutation

_DENSE_ENTRIES = 20_000_000
Objects = NDArray[Any]


class Table:
    """Where a family's entries land. Entries with the same product of monomials share a slot."""

    def __init__(self, family: Family, weights: Integers, squared: bool) -> None:
        self.family = family
        keys = family.basis @ weights
        if squared:
            pairs = np.add.outer(keys[:, 0], keys[:, 0])
            _, first, slots = np.unique(pairs, return_index=True, return_inverse=True)
            self.slots = slots.reshape(pairs.shape)
            keys = keys[first // len(keys)] + keys[first % len(keys)]
        # The least key over the group names the orbit.
        self.keys = (keys[:, None, :] + family.exponents @ weights).min(axis=2)
        self.coefficients = np.array([int(c.p) for c in family.polynomial.coeffs()], object)
        self.shift = (int(max(map(abs, self.coefficients))).bit_length() - 1) // 2
        self.floats = algebra.floats(family.polynomial, fmpq(4) ** self.shift)
        self.rows: Integers
        self.reached: Integers
        self.local: Floats

    def column(self, slots: Integers, values: Objects) -> dict[int, int]:
        """The exact image of some values in some slots."""
        image: dict[int, int] = {}
        products = np.multiply.outer(values, self.coefficients).ravel().tolist()
        for row, value in zip(self.rows[slots].ravel().tolist(), products, strict=True):
            image[row] = image.get(row, 0) + value
        return image


@dataclass(eq=False)
class Block:
    """A Gram matrix. Its basis is the columns of `span`, over the family's monomials.

    Each permutation that `fixes` it sends every square of the block to itself.
    """

    table: Table
    span: fmpz_mat
    fixes: list[Permutation]
    is_framed: bool = False  # the basis is scaled already, and floats cannot hold its map

    @property
    def size(self) -> int:
        return int(self.span.ncols())

    @cached_property
    def whole(self) -> Objects:
        return to_objects(self.span)

    @cached_property
    def shifts(self) -> Integers:
        """The solver sees each basis polynomial divided by two to this power."""
        if self.is_framed:
            return np.zeros(self.size, np.int64)
        lengths = np.linalg.norm(to_floats(self.span), axis=0)
        found: Integers = np.round(np.log2(lengths) - 0.01).astype(np.int64) + self.table.shift
        return found

    @cached_property
    def packed(self) -> Floats:
        """The float map from the packed Gram matrix to the rows that the table reaches."""
        basis = to_floats(self.span) * 2.0 ** (self.table.shift - self.shifts)
        reserve(24 * len(self.table.local) * self.table.slots.size)
        tensor = basis.T @ self.table.local[:, self.table.slots] @ basis
        rows, columns, weights = triangle(self.size)
        found: Floats = tensor[:, rows, columns] * weights
        return found

    def restricted(self, span: fmpz_mat) -> Block:
        return Block(self.table, self.span * span, self.fixes)


@dataclass(frozen=True)
class Program:
    """A program for the solver, and the rows of the identity that its constraints stand for."""

    problem: Spectrahedron
    rows: list[int]


class GramMap:
    def __init__(self, shape: Shape, size: int) -> None:
        self.group = shape.group
        weights = np.column_stack([key_weights(size)[np.argsort(g.order)] for g in shape.group])
        tables = [Table(family, weights, True) for family in shape.squares]
        self.multiples = [Table(f, weights, False) for f in shape.multiples if len(f.basis)]
        everything = [*tables, *self.multiples]
        keys, rows = np.unique(
            np.concatenate([table.keys.ravel() for table in everything]), return_inverse=True
        )
        ends = np.cumsum([table.keys.size for table in everything])
        for table, part in zip(everything, np.split(rows, ends[:-1]), strict=True):
            table.rows = part.reshape(table.keys.shape)
        matrix = _slot_matrix(tables, len(keys))
        # The rows that the equations' multiples can set at will, and those multiples.
        self.pivots: list[tuple[int, Table, int]] = []
        if self.multiples:
            matrix = sparse.csc_array(self._normal_form(len(keys)) @ matrix)
        matrix.data[np.abs(matrix.data) < 1e-13] = 0
        matrix.eliminate_zeros()
        self.height = len(keys)
        self.tables = self._pruned(tables, matrix)

    def _normal_form(self, height: int) -> sparse.csr_array:
        """The map that rewrites each row by the equations, in rows of lower degree."""
        degrees = np.zeros(height, np.int64)
        owners = [(table, i) for table in self.multiples for i in range(len(table.rows))]
        for table in self.multiples:
            family = table.family
            degrees[table.rows] = family.basis.sum(axis=1)[:, None] + family.exponents.sum(axis=1)
        touched = np.unique(np.concatenate([table.rows.ravel() for table in self.multiples]))
        echelon = _slot_matrix(self.multiples, height).tocsr()[touched].T.toarray()
        unused = np.ones(len(owners), bool)
        chosen = []
        for j in np.argsort(-degrees[touched], kind="stable").tolist():
            sizes = np.abs(echelon[:, j])
            k = int((sizes * unused).argmax())
            if unused[k] and sizes[k] > 1e-9:
                pivot = echelon[k] / echelon[k, j]
                others = np.flatnonzero(sizes > 1e-14)
                echelon[others] -= np.outer(echelon[others, j], pivot)
                echelon[k], unused[k] = pivot, False
                chosen.append((j, k))
                self.pivots.append((int(touched[j]), *owners[k]))
        columns, rows = np.array(chosen, np.int64).reshape(-1, 2).T
        i, j = np.nonzero(np.abs(echelon[rows]) > 1e-13)
        entries = echelon[rows][i, j], (touched[j], touched[columns][i])
        return sparse.eye_array(height, format="csr") - sparse.csr_array(entries, (height, height))

    def _pruned(self, tables: Sequence[Table], matrix: sparse.csc_array) -> list[Table]:
        """Drop monomials whose squares nothing can cancel. This includes the Newton polytope."""
        starts = np.cumsum([0, *(len(table.rows) for table in tables)]).tolist()
        places = np.cumsum([0, *(len(table.slots) for table in tables)]).tolist()
        diagonal = np.concatenate(
            [t.slots.diagonal() + s for t, s in zip(tables, starts, strict=False)]
        )
        triples = []
        for table, start, place in zip(tables, starts, places, strict=False):
            i, j, _ = triangle(len(table.slots))
            i, j = i[i != j], j[i != j]
            triples.append(np.stack([i + place, j + place, table.slots[i, j] + start]))
        left, right, slots = np.concatenate(triples, axis=1)
        owner = np.repeat(np.arange(matrix.shape[1]), np.diff(matrix.indptr))
        rows, positive = matrix.indices, matrix.data > 0
        alive = np.ones(len(diagonal), bool)
        while True:
            signed, square = np.zeros((2, matrix.shape[1]), bool)
            signed[slots[alive[left] & alive[right]]] = True
            square[diagonal[alive]] = True
            up, down, stuck = np.zeros(self.height, bool), np.zeros(self.height, bool), ~square
            up[rows[signed[owner] | (square[owner] & positive)]] = True
            down[rows[signed[owner] | (square[owner] & ~positive)]] = True
            stuck[owner[(up != down)[rows]]] = True
            if not (alive & stuck[diagonal]).any():
                break
            alive &= ~stuck[diagonal]
        kept = []
        for table, start, place in zip(tables, starts, places, strict=False):
            mask = alive[place : place + len(table.slots)]
            if mask.any():
                table.family = Family(
                    table.family.product, table.family.polynomial, table.family.basis[mask]
                )
                table.slots = table.slots[np.ix_(mask, mask)]
                part = slice(matrix.indptr[start], matrix.indptr[start + len(table.rows)])
                used = (signed | square)[owner[part]]
                table.reached, local = np.unique(rows[part][used], return_inverse=True)
                reserve(8 * len(table.reached) * len(table.rows))
                table.local = np.zeros((len(table.reached), len(table.rows)))
                table.local[local, owner[part][used] - start] = matrix.data[part][used]
                kept.append(table)
        return kept

    def free_columns(self) -> list[dict[int, int]]:
        return [table.column(np.array([i]), np.ones(1, object)) for _, table, i in self.pivots]

    def blocks(self) -> list[Block]:
        return [block for table in self.tables for block in _by_characters(table, self.group)]

    @staticmethod
    def rows(blocks: Sequence[Block]) -> Integers:
        return np.unique(np.concatenate([block.table.reached for block in blocks]))

    def program(self, blocks: Sequence[Block]) -> Program:
        rows = self.rows(blocks)
        scale = np.full(self.height, 1e-300)
        for table in {block.table for block in blocks}:
            sizes = np.abs(table.local).max(axis=1, initial=0)
            scale[table.reached] = np.maximum(scale[table.reached], sizes)
        starts = np.cumsum([0, *(block.packed.shape[1] for block in blocks)]).tolist()
        sizes, shape = [block.size for block in blocks], (len(rows), starts[-1])
        parts = [
            (np.searchsorted(rows, b.table.reached), b.packed / scale[b.table.reached, None])
            for b in blocks
        ]
        if shape[0] * shape[1] <= min(_DENSE_ENTRIES, 50 * sum(part.size for _, part in parts)):
            dense = np.zeros(shape)
            for (places, part), start in zip(parts, starts, strict=False):
                dense[places, start : start + part.shape[1]] = part
            return Program(Spectrahedron(sizes, dense), rows.tolist())
        entries = []
        for (places, part), start in zip(parts, starts, strict=False):
            i, j = np.nonzero(np.abs(part) > 1e-14)
            entries.append((part[i, j], places[i], j + start))
        values, i, j = map(np.concatenate, zip(*entries, strict=True))
        return Program(
            Spectrahedron(sizes, sparse.csr_array((values, (i, j)), shape)), rows.tolist()
        )


def _slot_matrix(tables: Sequence[Table], height: int) -> sparse.csc_array:
    """One column for each slot of each table."""
    values = np.concatenate([np.tile(table.floats, len(table.rows)) for table in tables])
    lengths = np.concatenate([np.full(len(t.rows), t.rows.shape[1]) for t in tables])
    rows = np.concatenate([table.rows.ravel() for table in tables])
    matrix = sparse.csc_array(
        (values, rows, np.append(0, lengths.cumsum())), (height, len(lengths))
    )
    matrix.sum_duplicates()
    return matrix


def _by_characters(table: Table, group: Sequence[Permutation]) -> list[Block]:
    """Split a family by the signs that commuting involutions put on its polynomials."""
    family = table.family
    size = len(family.basis)
    places = {row.tobytes(): i for i, row in enumerate(family.basis)}
    fixes, spans = [group[0]], [np.eye(size, dtype=np.int64)]
    by_order = {g.order: g for g in group}
    for g in group:
        if (
            not g.is_involution
            or g in fixes
            or any(g.after(h) != h.after(g) for h in fixes)
            or {g.images[f][0] for f in family.product} != set(family.product)
        ):
            continue
        moved = [places.get(row.tobytes(), -1) for row in family.basis[:, g.order]]
        if -1 not in moved:
            fixes += [by_order[g.after(h)] for h in fixes]
            spans = [_distinct(span + sign * span[moved]) for span in spans for sign in (1, -1)]
            spans = [span for span in spans if span.size]
    return [Block(table, fmpz_mat(span.tolist()), fixes) for span in spans]


def _distinct(columns: Integers) -> Integers:
    """One of each set of proportional columns, given that any others have disjoint supports."""
    signs = np.sign(columns[:, columns.any(axis=0)])
    found: Integers = signs[:, np.unique((signs != 0).argmax(axis=0), return_index=True)[1]]
    return found
