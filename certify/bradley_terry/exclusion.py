"""Hints for a graph that is never optimal.

Lengths d are monotone and have the quadrangle property. Where Kiefer–Wolfowitz passes such an
inequality on to the resistances R, it says that a polynomial in the conductances is non-negative.
The hints offer these inequalities, and finish in the conductances alone.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from .. import Case, Cases, Lemma, Using
from .detour import detour
from .graph import Graph, Pair, pair
from .selection import Polynomial, needed

Hint = Lemma | Cases | Using

_DEGREE = 2
_PLACED = 5  # the orders of more alternatives are too many to go through


@dataclass(frozen=True)
class Comparison:
    """The sum of d over some edges is at least its sum over some pairs. So the same holds for R."""

    longer: tuple[Pair, ...]
    shorter: tuple[Pair, ...]

    def lemma(self, graph: Graph) -> Lemma:
        def claim(letter: str) -> str:
            sides = (self.longer, self.shorter)
            return " >= ".join(" + ".join(letter + graph.label(*p) for p in side) for side in sides)

        strengths = [f"π{i}" for i in graph.vertices]
        lengths, resistances = self.names(graph, "d"), self.names(graph, "R")
        in_lengths = Lemma(claim("d"), Using(*strengths, *lengths))
        return Lemma(claim("R"), in_lengths, Using(*lengths, *resistances))

    def polynomial(self, graph: Graph) -> Polynomial:
        """T times the difference of the resistances."""
        terms = Counter(forest for p in self.longer for forest in graph.separating[p])
        terms.subtract(forest for p in self.shorter for forest in graph.separating[p])
        return {forest: coefficient for forest, coefficient in terms.items() if coefficient}

    def names(self, graph: Graph, letter: str) -> list[str]:
        return [letter + graph.label(*p) for p in self.longer + self.shorter]


def exclusion(graph: Graph, ordered: bool) -> list[Hint]:
    if not graph.is_connected():
        return [Using("T")]
    positive = [
        Lemma(f"c{e} > 0", Using(f"π{i}", f"π{j}", f"w{e}", f"d{e}", f"c{e}"))
        for i, j in graph.edges
        for e in [graph.label(i, j)]
    ]
    if ordered:
        return [*positive, *_in_order(graph, list(graph.vertices), [])]
    hub = max(graph.vertices, key=lambda i: len(graph.neighbours(i)))
    others = sorted(set(graph.vertices) - {hub}, key=lambda i: not graph.joins(hub, i))
    return [*positive, *_in_order(graph, [hub], others[: _PLACED - 1])]


def _in_order(graph: Graph, order: list[int], unplaced: list[int]) -> Sequence[Hint]:
    """Hints for when the strengths in `order` ascend. More are placed only if they are needed."""
    comparisons = list(_comparisons(graph, order))
    polynomials = [each.polynomial(graph) for each in comparisons]
    for degree in range(1 if unplaced else _DEGREE + 1):
        if chosen := needed(polynomials, graph.edges, degree):
            return _finish(graph, [comparisons[k] for k in chosen])
    if unplaced:
        return [_insert(graph, order, unplaced)]
    return detour(graph, order) or _finish(graph, comparisons)


def _insert(graph: Graph, order: list[int], unplaced: list[int]) -> Cases:
    """Split on where the next alternative belongs. Each case is for when the earlier ones fail."""
    new, *rest = unplaced
    conditions = [*(f"π{new} <= π{old}" for old in order), f"π{new} > π{order[-1]}"]
    cases = (
        Case(condition, *_in_order(graph, [*order[:place], new, *order[place:]], rest))
        for place, condition in enumerate(conditions)
    )
    return Cases(*cases)


def _comparisons(graph: Graph, order: Sequence[int]) -> Iterator[Comparison]:
    for (a, i), (b, k) in combinations(enumerate(order), 2):
        if graph.joins(i, k):
            for inner in combinations(order[a : b + 1], 2):
                if inner != (i, k):
                    yield Comparison((pair(i, k),), (pair(*inner),))
    for i, j, k, last in combinations(order, 4):
        if graph.joins(i, last) and graph.joins(j, k):
            yield Comparison((pair(i, last), pair(j, k)), (pair(i, k), pair(j, last)))


def _finish(graph: Graph, comparisons: Sequence[Comparison]) -> list[Hint]:
    conductances = [f"c{graph.label(*edge)}" for edge in graph.edges]
    resistances = dict.fromkeys(name for each in comparisons for name in each.names(graph, "R"))
    return [*(each.lemma(graph) for each in comparisons), Using(*conductances, "T", *resistances)]
