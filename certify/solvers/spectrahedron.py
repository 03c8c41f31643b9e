"""Packed symmetric matrices, and the problem of a proof: the centre of a spectrahedron."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats = NDArray[np.float64]

SPARSE_AREA = 150_000  # with fewer entries in the constraint matrix, dense arithmetic is faster


@cache
def triangle(size: int) -> tuple[NDArray[np.int64], NDArray[np.int64], Floats]:
    """Rows, columns and weights that pack a symmetric matrix and keep its inner product."""
    rows, columns = np.tril_indices(size)
    return rows, columns, np.where(rows == columns, 1.0, np.sqrt(2.0))


def pack(matrices: Floats) -> Floats:
    """Pack the symmetric matrices in the last two axes."""
    rows, columns, weights = triangle(matrices.shape[-1])
    packed: Floats = matrices[..., rows, columns] * weights
    return packed


@cache
def lookup(size: int) -> NDArray[np.int64]:
    """The place of each entry of a symmetric matrix in its packing."""
    rows, columns, _ = triangle(size)
    places = np.empty((size, size), np.int64)
    places[rows, columns] = places[columns, rows] = range(len(rows))
    return places


def unpack(packed: Floats, size: int) -> Floats:
    """The inverse of `pack`."""
    matrices: Floats = (packed / triangle(size)[2])[..., lookup(size)]
    return matrices


def blocks_of(packed: Floats, sizes: list[int]) -> list[Floats]:
    """The matrices that are packed one after another at the start of a vector."""
    parts = np.split(packed, np.cumsum([n * (n + 1) // 2 for n in sizes], dtype=int))
    return [unpack(part, size) for part, size in zip(parts, sizes, strict=False)]


@dataclass(frozen=True)
class Spectrahedron:
    """The block-diagonal X >= 0 with `constraints @ packed(X) = 0` and mean eigenvalue 1.

    A back end maximises the least eigenvalue of X. The constraints may be dependent.
    """

    sizes: list[int]
    constraints: Floats | sparse.csr_array

    def identity(self) -> Floats:
        return np.concatenate([triangle(n)[2] == 1 for n in self.sizes]).astype(float)

    def unpack(self, packed: Floats) -> list[Floats]:
        return blocks_of(packed, self.sizes)


@dataclass(frozen=True)
class Centre:
    """X = slack + margin * I, with slack >= 0. No X has a margin above `margin + gap`."""

    slack: list[Floats]
    margin: float
    gap: float


# A back end has some seconds, and answers None if it finds that there is no X, or fails.
Backend = Callable[[Spectrahedron, float], Centre | None]
