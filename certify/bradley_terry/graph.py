"""Support graphs on the alternatives 1, …, m."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations
from numbers import Integral

from .. import InputError

Pair = tuple[int, int]
Edges = str | Iterable[Sequence[int]]  # "12 23", "1-2, 2-3" or [(1, 2), (2, 3)]
Forest = tuple[Pair, ...]

_ALTERNATIVES = 28  # a statement names five quantities for each pair
_LISTED_ALTERNATIVES = 7


@dataclass(frozen=True)
class Graph:
    m: int
    edges: tuple[Pair, ...]

    @property
    def vertices(self) -> range:
        return range(1, self.m + 1)

    @cached_property
    def pairs(self) -> list[Pair]:
        return list(combinations(self.vertices, 2))

    def joins(self, i: int, j: int) -> bool:
        return pair(i, j) in self.edges

    def neighbours(self, i: int) -> list[int]:
        return [j for j in self.vertices if self.joins(i, j)]

    def label(self, i: int, j: int) -> str:
        """The index of a pair in a variable's name."""
        return ("" if self.m < 10 else "_").join(map(str, pair(i, j)))

    def is_connected(self) -> bool:
        return len(set(_components(self.m, self.edges))) == 1

    def is_interval_closed(self, order: Sequence[int]) -> bool:
        """Whether, with the vertices in this order, an edge ik brings ij and jk for j between."""
        return all(
            self.joins(i, j) and self.joins(j, k)
            for i, j, k in combinations(order, 3)
            if self.joins(i, k)
        )

    def trees(self) -> list[Forest]:
        """The monomials of the information matrix's determinant, by the matrix-tree theorem."""
        choices = combinations(self.edges, self.m - 1)
        return [tree for tree in choices if len(set(_components(self.m, tree))) == 1]

    @cached_property
    def separating(self) -> dict[Pair, list[Forest]]:
        """The monomials of the determinant times a pair's resistance: two trees, an end in each."""
        found: dict[Pair, list[Forest]] = {each: [] for each in self.pairs}
        for forest in combinations(self.edges, self.m - 2):
            component = _components(self.m, forest)
            if len(set(component)) == 2:
                for i, j in self.pairs:
                    if component[i - 1] != component[j - 1]:
                        found[i, j].append(forest)
        return found


def pair(i: int, j: int) -> Pair:
    return (i, j) if i < j else (j, i)


@lru_cache(maxsize=4096)
def _components(m: int, edges: Forest) -> tuple[int, ...]:
    component = tuple(range(m))
    for i, j in edges:
        kept, merged = component[i - 1], component[j - 1]
        component = tuple(kept if c == merged else c for c in component)
    return component


def connected_graphs(m: int, *, interval_closed: bool | None = None) -> Iterator[list[Pair]]:
    """The edges of each connected graph on 1, …, m, or only of those of one kind."""
    if not (isinstance(m, Integral) and 2 <= m <= _LISTED_ALTERNATIVES):
        raise InputError(f"m must be a whole number from 2 to {_LISTED_ALTERNATIVES}, not {m!r}")
    pairs = Graph(m, ()).pairs
    graphs = (Graph(m, e) for k in range(m - 1, len(pairs) + 1) for e in combinations(pairs, k))
    return (
        list(graph.edges)
        for graph in graphs
        if graph.is_connected()
        and interval_closed in (None, graph.is_interval_closed(graph.vertices))
    )


def read_graph(edges: Edges, m: int | None) -> Graph:
    if not isinstance(edges, Iterable):
        raise InputError(f"expected edges such as '12 23' or [(1, 2), (2, 3)], not {edges!r}")
    given = edges.replace(",", " ").split() if isinstance(edges, str) else edges
    found = sorted({_read_edge(edge) for edge in given})
    if not found:
        raise InputError("a support needs at least one edge")
    last = max(j for _, j in found)
    if m is not None and not (isinstance(m, Integral) and m >= last):
        raise InputError(f"m must be a whole number, at least {last} for these edges, not {m!r}")
    if (m or last) > _ALTERNATIVES:
        raise InputError(f"{m or last} alternatives is past the limit of {_ALTERNATIVES}")
    return Graph(int(m or last), tuple(found))


def _read_edge(edge: object) -> Pair:
    ends = list(edge) if isinstance(edge, Iterable) else []
    if isinstance(edge, str):
        match = re.fullmatch(r"(\d)(\d)|(\d{1,9})[-–](\d{1,9})", edge)
        ends = [int(end) for end in match.groups() if end] if match else []
    if len(ends) != 2 or ends[0] == ends[1] or not all(isinstance(e, Integral) for e in ends):
        raise InputError(f"{edge!r} is not an edge; write two alternatives as 12, 1-2 or (1, 2)")
    if min(ends) < 1:
        raise InputError(f"{edge!r} is not an edge; alternatives are counted from 1")
    return pair(int(ends[0]), int(ends[1]))
