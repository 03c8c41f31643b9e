"""Smaller blocks, from which variables and which monomials actually meet.

Variables: Waki, Kim, Kojima and Muramatsu, 2006. Monomials: Wang, Magron and Lasserre, 2021.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..algebra import Integers, Mask
from ..charts.chart import Chart
from ..charts.monomials import key_weights
from .chordal import chordal_cliques, graph_of
from .shapes import Family, Shape

_ROUNDS = 3  # of term sparsity; later ones are seldom much cheaper than the whole program
_CROWDED = 0.3  # a graph with this share of all edges fills in almost completely


def variable_cliques(chart: Chart) -> list[list[int]]:
    """The maximal cliques of a chordal graph that joins the variables that meet in a term.

    The variables of a fact are joined too, unless the fact has most of them.
    """
    sets = [[i] for i in range(chart.size)]
    for image in (*chart.others, *chart.equations):
        used = image.exponents.any(axis=0)
        rows = image.exponents if 2 * used.sum() > chart.size else [used]
        sets += [np.flatnonzero(row).tolist() for row in rows]
    return chordal_cliques(graph_of(sets))


def lean(shape: Shape, chart: Chart) -> Shape:
    """Keep a high monomial only in the blocks where it meets another variable in a known term.

    Copies of it in neighbouring cliques could be forced to zero one after another along a chain,
    and each of those steps would need its own facial reduction.
    """
    weights = key_weights(chart.size)
    images = chart.images
    known = {key for image in images for key in (image.exponents @ weights).tolist()}
    wanted, placed = {}, set()
    for family in (family for family in shape.squares if not family.product):
        keys = family.basis @ weights
        used = family.basis[:, family.basis.any(axis=0)] > 0
        meets = np.vectorize(known.__contains__)(np.add.outer(keys, keys))
        brings_variable = (used[None] & ~used[:, None]).any(axis=2)
        wanted[family] = (meets & brings_variable).any(axis=1) | (family.basis.sum(axis=1) < 2)
        placed.update(keys[wanted[family]].tolist())
    squares = [family for family in shape.squares if family.product]
    for family, mask in wanted.items():
        for i, key in enumerate((family.basis @ weights).tolist()):
            if key not in placed and int(2 * family.basis[i] @ weights) in known:
                mask[i] = True
                placed.add(key)
        squares += [Family((), family.polynomial, family.basis[mask])] if mask.any() else []
    return Shape(squares, shape.multiples, shape.group)


def term_sparse(shape: Shape, chart: Chart) -> Iterator[Shape]:
    """Ever larger parts of a shape, in which two monomials share a block only if they must.

    They are joined if their product meets a known term. Blocks are the cliques of a chordal
    extension of that graph, and all that they reach is known in the next round. Once that adds
    nothing, the blocks are whole components.
    """
    tables = [image.exponents for image in chart.images]
    tables += [
        (2 * family.basis[:, None] + family.exponents).reshape(-1, chart.size)
        for family in shape.squares
    ]
    weights, is_chordal, entries = key_weights(chart.size), True, 0
    for _ in range(_ROUNDS):
        known = np.unique([np.concatenate(tables) @ g.weights for g in shape.group.sample])
        graphs = [_meetings(family, weights, known) for family in shape.squares]
        for chordal in (True, False) if is_chordal else (False,):
            squares = [
                Family(family.product, family.polynomial, family.basis[members])
                for family, graph in zip(shape.squares, graphs, strict=True)
                for members in _parts(graph, chordal)
            ]
            is_chordal, size = chordal, sum(len(family.basis) ** 2 for family in squares)
            if size != entries:
                break
        if size == entries:
            return
        entries = size
        yield Shape(squares, shape.multiples, shape.group)
        tables += [family.reach() for family in squares]


def _meetings(family: Family, weights: Integers, known: Integers) -> Mask:
    keys = family.basis @ weights
    slots, places = np.unique(np.add.outer(keys, keys), return_inverse=True)
    meets = np.isin(np.add.outer(slots, family.exponents @ weights), known).sum(axis=1) > 0
    found: Mask = meets[places.reshape(len(keys), -1)]
    return found


def _parts(graph: Mask, chordal: bool) -> list[list[int]]:
    if chordal and graph.mean() < _CROWDED:
        return chordal_cliques(
            {i: set(np.flatnonzero(row).tolist()) - {i} for i, row in enumerate(graph)}
        )
    count, labels = connected_components(graph, directed=False)
    return [np.flatnonzero(labels == k).tolist() for k in range(count)]
