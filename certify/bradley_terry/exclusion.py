"""Hints for a graph that is never optimal.

Lengths d are monotone and have the quadrangle property. Where Kiefer–Wolfowitz passes such an
inequality on to the resistances R, it says that a polynomial in the conductances is non-negative.
The hints offer these inequalities, and finish in the conductances alone.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations

from .. import Case, Cases, Lemma, Using
from .detour import detour
from .graph import Forest, Graph, Pair, pair
from .realisation import ORDERED_BY_HINTS

Hint = Lemma | Cases | Using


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

    def names(self, graph: Graph, letter: str) -> list[str]:
        return [letter + graph.label(*p) for p in self.longer + self.shorter]


def exclusion(graph: Graph, ordered: bool) -> list[Hint]:
    if not graph.is_connected():
        return [Using("T")]
    if not ordered and graph.m > ORDERED_BY_HINTS:
        return []
    positive = [
        Lemma(f"c{e} > 0", Using(f"π{i}", f"π{j}", f"w{e}", f"d{e}", f"c{e}"))
        for i, j in graph.edges
        for e in [graph.label(i, j)]
    ]
    if ordered:
        return [*positive, *_in_order(graph, list(graph.vertices), [])]
    first, *others = sorted(graph.vertices, key=lambda i: -len(graph.neighbours(i)))
    return [*positive, *_in_order(graph, [first], others)]


def _in_order(graph: Graph, order: list[int], unplaced: list[int]) -> Sequence[Hint]:
    """Hints for when the strengths in `order` ascend. More are placed only if they are needed."""
    comparisons = list(_comparisons(graph, order))
    few = chain(combinations(comparisons, 1), combinations(comparisons, 2))
    enough = next((chosen for chosen in few if _is_absurd(graph, chosen)), None)
    if enough:
        return _finish(graph, enough)
    if unplaced:
        return _insert(graph, order, unplaced, 0)
    return detour(graph, order) or _finish(graph, comparisons)


def _insert(graph: Graph, order: list[int], unplaced: list[int], place: int) -> Sequence[Hint]:
    """Split on where the next alternative belongs, given that it is above the first `place`."""
    new, *rest = unplaced
    here = _in_order(graph, [*order[:place], new, *order[place:]], rest)
    if place == len(order):
        return here
    later = _insert(graph, order, unplaced, place + 1)
    old = order[place]
    return [Cases(Case(f"π{new} <= π{old}", *here), Case(f"π{new} > π{old}", *later))]


def _comparisons(graph: Graph, order: Sequence[int]) -> Iterator[Comparison]:
    for (a, i), (b, k) in combinations(enumerate(order), 2):
        if graph.joins(i, k):
            for inner in combinations(order[a : b + 1], 2):
                if inner != (i, k):
                    yield Comparison((pair(i, k),), (pair(*inner),))
    for i, j, k, last in combinations(order, 4):
        if graph.joins(i, last) and graph.joins(j, k):
            yield Comparison((pair(i, last), pair(j, k)), (pair(i, k), pair(j, last)))


def _is_absurd(graph: Graph, comparisons: Sequence[Comparison]) -> bool:
    """Whether their sum, as a polynomial in the conductances, has only negative coefficients."""
    longer = _forests(graph, [p for each in comparisons for p in each.longer])
    return longer < _forests(graph, [p for each in comparisons for p in each.shorter])


def _forests(graph: Graph, pairs: Sequence[Pair]) -> Counter[Forest]:
    return Counter(chain.from_iterable(graph.separating[p] for p in pairs))


def _finish(graph: Graph, comparisons: Sequence[Comparison]) -> list[Hint]:
    conductances = [f"c{graph.label(*edge)}" for edge in graph.edges]
    resistances = dict.fromkeys(name for each in comparisons for name in each.names(graph, "R"))
    return [*(each.lemma(graph) for each in comparisons), Using(*conductances, "T", *resistances)]
