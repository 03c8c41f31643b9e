"""A point of the interior-point method, held as its scaling and its spectrum."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from .spectrahedron import Floats, lookup, pack, triangle

_PADDING = 20_000  # the wasted operations that cost as much as the calls for one more stack


class Stack:
    """Blocks padded to one size, so that NumPy treats them in one call."""

    def __init__(self, members: list[tuple[int, int]], start: Floats) -> None:
        """`members` has each block's size and its offset in the packing, largest first."""
        self.members = members
        self.size = n = members[0][0]
        self.rows, self.columns, self.weights = triangle(n)
        width = len(self.rows)
        # The packed entries of a smaller block come first in the packing of a larger one.
        lengths = [size * (size + 1) // 2 for size, _ in members]
        self.real = np.concatenate([k * width + np.arange(m) for k, m in enumerate(lengths)])
        self.places = np.concatenate(
            [offset + np.arange(m) for (_, offset), m in zip(members, lengths, strict=True)]
        )
        self.length = len(members) * width
        self.lookup = lookup(n)
        self.eye = np.eye(n)
        first = np.tile(self.weights == 1, len(members)).astype(float)
        first[self.real] = start[self.places]
        values, vectors = np.linalg.eigh(self.unpack(first))
        self.spectrum = np.sqrt(values)
        self.scaling = vectors * np.sqrt(self.spectrum)[:, None, :]

    def unpack(self, packed: Floats) -> Floats:
        blocks: Floats = (packed.reshape(-1, len(self.rows)) / self.weights)[:, self.lookup]
        return blocks

    def diagonal(self) -> Floats:
        blocks: Floats = self.spectrum[:, :, None] * self.eye
        return blocks

    def padded(self, packed: Floats) -> Floats:
        """The stack's part of some packed matrices, as square blocks with the matrices last."""
        padded = np.zeros((self.length, packed.shape[1]))
        padded[self.real] = packed[self.places]
        padded = padded.reshape(len(self.members), len(self.rows), -1) / self.weights[:, None]
        return padded[:, self.lookup].reshape(len(self.members), self.size, -1)

    def scaled(self, padded: Floats) -> Floats:
        """G^T A G for each of the padded matrices A, packed in columns."""
        transposed = self.scaling.transpose(0, 2, 1)
        half = (transposed @ padded).reshape(len(transposed), self.size, self.size, -1)
        if half.shape[-1] == 1:
            return pack(half[..., 0] @ self.scaling).reshape(-1, 1)
        full = (transposed[:, None] @ half)[:, self.rows, self.columns]
        full *= self.weights[:, None]
        scaled: Floats = full.reshape(self.length, -1)
        return scaled

    def relative_spectrum(self, direction: Floats) -> Floats:
        root = self.spectrum**-0.5
        values: Floats = np.linalg.eigvalsh(direction * root[:, :, None] * root[:, None, :])
        return values

    def move(self, primal: Floats, dual: Floats) -> None:
        here = self.diagonal()
        root = np.linalg.cholesky(here + primal)
        values, vectors = np.linalg.eigh(root.transpose(0, 2, 1) @ (here + dual) @ root)
        if values.min() <= 0:
            raise np.linalg.LinAlgError
        self.spectrum = np.sqrt(values)
        self.scaling = self.scaling @ root @ vectors / np.sqrt(self.spectrum)[:, None, :]


class Stacks:
    """All the blocks of a point near the central path, which is feasible on both sides."""

    def __init__(self, sizes: list[int], start: Floats, constraints: int) -> None:
        offsets = np.cumsum([0, *(n * (n + 1) // 2 for n in sizes)]).tolist()
        groups: list[list[tuple[int, int]]] = []
        waste = 0
        for size, offset in sorted(zip(sizes, offsets, strict=False), reverse=True):
            waste += (groups[-1][0][0] ** 2 - size**2) * (20 + constraints) if groups else 0
            if not groups or waste > _PADDING:
                groups.append([])
                waste = 0
            groups[-1].append((size, offset))
        self.stacks = [Stack(group, start) for group in groups]
        ends = np.cumsum([0, *(stack.length for stack in self.stacks)])
        self.slices = [slice(a, b) for a, b in pairwise(ends)]
        self.order = sum(stack.spectrum.size for stack in self.stacks)
        self.length = len(start)

    def gap(self) -> float:
        return float(sum((stack.spectrum**2).sum() for stack in self.stacks))

    def primal(self) -> Floats:
        return self._unscaled([s.diagonal() for s in self.stacks])

    def unscaled(self, direction: Floats) -> Floats:
        """G D G^T, packed without the padding."""
        pairs = zip(self.stacks, self.slices, strict=True)
        return self._unscaled([s.unpack(direction[part]) for s, part in pairs])

    def _unscaled(self, matrices: list[Floats]) -> Floats:
        packed = np.empty(self.length)
        for s, inner in zip(self.stacks, matrices, strict=True):
            blocks = s.scaling @ inner @ s.scaling.transpose(0, 2, 1)
            packed[s.places] = pack(blocks).ravel()[s.real]
        return packed

    def scaled(self, packed: Floats) -> Floats:
        """G^T A G, packed with the padding."""
        return np.concatenate([s.scaled(s.padded(packed[:, None]))[:, 0] for s in self.stacks])

    def metrics(self) -> Iterator[tuple[int, Floats]]:
        """Each block's offset in the packing, and its G G^T."""
        for s in self.stacks:
            products = s.scaling @ s.scaling.transpose(0, 2, 1)
            for (size, offset), product in zip(s.members, products, strict=True):
                yield offset, product[:size, :size]
