"""Tuples of variables that the facts treat alike, such as the coordinates of several vectors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..algebra import content
from ..charts.symmetry import automorphisms
from ..proofs.facts import Fact

Tuples = list[tuple[int, ...]]
_Swap = frozenset[tuple[int, int]]  # each variable that moves, with its image

FEWEST = 4  # with fewer tuples, there are about as many sums as variables


def interchangeable(facts: Sequence[Fact]) -> Iterator[Tuples]:
    """Lists of disjoint tuples, any two of which can be swapped place by place."""
    size = facts[0].polynomial.context().nvars()
    exponents = np.concatenate([fact.exponents for fact in facts])
    owners = np.repeat(range(len(facts)), [len(fact.polynomial) for fact in facts])
    tables = (fact.polynomial.coeffs() for fact in facts)
    terms = [c / unit for table in tables for unit in [content(table)] for c in table]
    colours = [None if degree else i for i, degree in enumerate(exponents.max(axis=0))]
    found = automorphisms(colours, [fact.relation for fact in facts], terms, owners, exponents)
    generators = [{i: j for i, j in enumerate(order[:size].tolist()) if i != j} for order in found]
    seen: set[_Swap] = set()
    for g in sorted(generators, key=len):
        if (
            g
            and all(g[j] == i for i, j in g.items())
            and (swap := frozenset(g.items())) not in seen
        ):
            conjugates = _conjugates(swap, generators, most=size**2)
            seen.update(conjugates)
            if len(tuples := _swapped(list(map(dict, conjugates)))) >= FEWEST:
                yield tuples


def _conjugates(swap: _Swap, generators: Sequence[dict[int, int]], most: int) -> list[_Swap]:
    found, seen = [swap], {swap}
    for each in found:
        for g in generators if len(found) < most else ():
            if any(i in g for i, _ in each):
                image = frozenset((g.get(i, i), g.get(j, j)) for i, j in each)
                found += [] if image in seen else [image]
                seen.add(image)
    return found


def _swapped(swaps: Sequence[dict[int, int]]) -> Tuples:
    """A tuple is what two swaps both move, if each takes it wholly elsewhere."""
    first = swaps[0]
    shared = (first.keys() & other.keys() for other in swaps[1:])
    own = next((sorted(both) for both in shared if 2 * len(both) == len(first)), None)
    if own is None:
        return []
    tuples, taken = [tuple(own)], set(own)
    for swap in swaps:
        if all(i in swap and swap[i] not in taken for i in own):
            tuples.append(tuple(swap[i] for i in own))
            taken.update(tuples[-1])
    return tuples
