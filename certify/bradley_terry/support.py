"""The claim that a graph is never the support of a D-optimal design."""

from __future__ import annotations

from itertools import combinations_with_replacement, pairwise, product
from math import comb
from typing import Literal

from .. import Problem
from .exclusion import exclusion
from .graph import Edges, Forest, Graph, read_graph
from .realisation import realisation

_EXPANDED_FACTORS = 200_000  # enough for every graph on six alternatives


def support_problem(
    edges: Edges,
    m: int | None = None,
    *,
    ordered: bool = False,
    name: str | None = None,
    expect: Literal["proved", "refuted"] | None = None,
) -> Problem:
    """The claim that no strengths make a design with exactly these edges D-optimal.

    It is the Kiefer–Wolfowitz system in the strengths π and the weights w, so a counterexample is
    an optimal design. With `ordered`, the claim is only about strengths with π1 <= π2 <= ….
    """
    graph = read_graph(edges, m)
    pairs, support = ([graph.label(*p) for p in each] for each in (graph.pairs, graph.edges))
    strengths = [f"π{i}" for i in graph.vertices]
    expanded = comb(len(support), graph.m - 2) * graph.m * len(pairs) <= _EXPANDED_FACTORS
    auxiliary, resistances = (_by_minors if expanded else _by_inverse)(graph)
    hints = realisation(graph, ordered) or (exclusion(graph, ordered) if expanded else [])
    return Problem(
        variables=[
            *strengths,
            *(f"w{e}" for e in support),
            *(f"d{p}" for p in pairs),
            *(f"c{e}" for e in support),
            *auxiliary,
            *(f"R{p}" for p in pairs),
        ],
        assume=[
            *(f"{strength} > 0" for strength in strengths),
            *(f"{a} <= {b}" for a, b in pairwise(strengths) if ordered),
            *(f"w{e} > 0" for e in support),
            " + ".join(f"w{e}" for e in support) + " = 1",
            *(f"d{graph.label(i, j)} = (π{i} + π{j})^2/(π{i}*π{j})" for i, j in graph.pairs),
            *(f"c{e}*d{e} = w{e}" for e in support),
            *resistances,
            *(f"R{p} {'=' if p in support else '<='} {graph.m - 1}*d{p}" for p in pairs),
        ],
        hints=hints,
        name=name or ("_".join(support) if graph.m < 10 else "support"),
        expect=expect,
        description=f"No optimal design for {graph.m} alternatives{' in order' * ordered} has the "
        f"support {', '.join(support).replace('_', '-')}",
    )


def _by_minors(graph: Graph) -> tuple[list[str], list[str]]:
    """R = f·M⁻¹f by Cramer's rule, with T = det M."""

    def polynomial(forests: list[Forest]) -> str:
        monomials = ("*".join(f"c{graph.label(*edge)}" for edge in f) or "1" for f in forests)
        return " + ".join(monomials) or "0"

    minors = [f"T*R{graph.label(*p)} = {polynomial(f)}" for p, f in graph.separating.items()]
    return ["T"], [f"T = {polynomial(graph.trees())}", "T > 0", *minors]


def _by_inverse(graph: Graph) -> tuple[list[str], list[str]]:
    """R = f·Σf with MΣ = I, for a graph with too many spanning trees to list."""

    def entry(i: int, j: int) -> str:
        return "0" if graph.m in (i, j) else f"Σ{graph.label(i, j)}"

    def row_times_column(i: int, j: int) -> str:
        terms = (
            f"c{graph.label(i, k)}*({entry(i, j)} - {entry(k, j)})" for k in graph.neighbours(i)
        )
        return " + ".join(terms) or "0"

    free = range(1, graph.m)
    inverse = [f"{row_times_column(i, j)} = {int(i == j)}" for i, j in product(free, free)]
    forms = [
        f"R{graph.label(i, j)} = {entry(i, i)} + {entry(j, j)} - 2*{entry(i, j)}"
        for i, j in graph.pairs
    ]
    return [entry(i, j) for i, j in combinations_with_replacement(free, 2)], inverse + forms
