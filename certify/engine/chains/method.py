"""A sum of squares for a long sparse sum, read from the statement and written straight to a proof.

The identity is Σ (constant)·(wide fact) + Σ (sum of squares)·(local fact or 1) = 0, where each
square and each local fact has the variables of one small clique (Waki, Kim, Kojima and Muramatsu,
2006). For Σ xᵢ⁴ + xᵢ₊₁⁴ − 4xᵢxᵢ₊₁ + 2 ≥ 0 the cliques are the pairs of neighbours. No step holds
anything as long as the list of variables for each term, so the cost is linear in the length.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import groupby, islice, product
from math import comb
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq

from ...core.journal import GaveUp, Record
from ...kernel.statement import Atom
from ..algebra import Integers, Rational, content, spelt_monomial
from ..charts.chart import Image
from ..context import Context
from ..costs import length
from ..hunt.points import Point
from ..schedule import Steps
from ..squares.blocks import Table
from ..squares.chordal import chordal_cliques, graph_of, own_cliques
from ..squares.faces import through_zeros
from ..squares.gram import GramMap
from ..squares.relaxation import Relaxation
from ..squares.rounding import Squares
from .layout import Layout, Link, Whole, colourings, links
from .terms import Reader, primitive

if TYPE_CHECKING:
    from ..run import Run

_METHOD = "chain of squares"
_LEAST_VARIABLES = 30  # with fewer, the methods that work in a chart are as quick and more general
_CLIQUE = 8  # variables; a fact with more gets a constant multiplier
_BLOCK = 60  # monomials in the basis of one clique
_DEPTHS = (0, 1, 3)  # how far around two cliques is compared, before none are tied at all
_WORTH_TYING = 3  # cliques for each colour
_DIAGONAL = (0, 1, -1)  # values that are tried as a zero, in all variables at once
# Expected seconds for each character of the statement, each link, and each class of links.
_CHARACTER_SECONDS, _LINK_SECONDS, _CLASS_SECONDS = 5e-7, 2e-5, 5e-4


def is_long(run: Run) -> bool:
    return len(run.statement.variables) >= _LEAST_VARIABLES and not run.statement.definitions


def chain_squares(run: Run) -> Steps[Record | None]:
    yield _CHARACTER_SECONDS * length(run.statement)
    chain = _Chain(run)
    for cliques in chain.covers():
        proof = yield from chain.search(cliques)
        if proof and (found := run.proved_by(proof)):
            return found
    return None


class _Chain:
    """The polynomial inequalities of a statement, by their numbers. It leaves out other facts."""

    def __init__(self, run: Run) -> None:
        self.names = run.statement.names
        prover = run.prover()
        self.context = Context(
            run.settings, run.journal, prover.random, lambda _, facts: prover.refute(facts)
        )
        self.facts: dict[int, Whole] = {}
        self.units: dict[int | None, Fraction] = {None: Fraction(1)}
        self.strict: set[int | None] = {None}
        read = Reader(self.names)
        for i, condition in enumerate(run.statement.conditions):
            if isinstance(condition, Atom) and condition.operator in (">=", ">"):
                with suppress(GaveUp):
                    self.units[i], terms = primitive(read(condition.difference))
                    self.facts |= {i: terms} if any(terms) else {}
                    self.strict |= {i} if condition.operator == ">" else set()
        self.scopes = {i: {j for m in terms for j in m} for i, terms in self.facts.items()}
        self.wide = [i for i, scope in self.scopes.items() if len(scope) > _CLIQUE]
        degree = max((len(m) for terms in self.facts.values() for m in terms), default=0)
        self.degree = degree + degree % 2

    def covers(self) -> Iterator[list[list[int]]]:
        """The cliques that the terms form, and then those of a chordal extension, if small."""
        sets = [m for i in self.wide for m in self.facts[i]]
        most = self.context.settings.max_degree or self.degree
        if not sets or self.degree > most or max(len(set(m)) for m in sets) > _CLIQUE:
            return
        graph = graph_of([*sets, *(s for s in self.scopes.values() if len(s) <= _CLIQUE)])
        if sum(map(len, graph.values())) > 2 * _CLIQUE * len(graph):
            return
        earlier: list[list[int]] = []
        for cover in (own_cliques, partial(chordal_cliques, largest=_CLIQUE)):
            cliques = sorted(cover(graph))
            size = max(map(len, cliques), default=_BLOCK)
            if cliques != earlier and comb(size + self.degree // 2, size) <= _BLOCK:
                yield (earlier := cliques)

    def search(self, cliques: list[list[int]]) -> Steps[dict[str, object] | None]:
        """Tied blocks before free ones, and lean bases before full ones."""
        yield _LINK_SECONDS * len(cliques)
        homes = self._homes(cliques)
        constant: list[int | None] = [i for i in self.facts if i not in homes]
        constant += [] if self.strict.intersection(constant) else [None]
        bases = cache(lambda lean: links(self.facts, homes, cliques, self.degree, lean))
        for colours, lean in product(self._colourings(len(cliques)), (True, False)):
            if lean or bases(True) != bases(False):
                layout = Layout(self.facts, bases(lean), colours)
                yield _LINK_SECONDS * len(bases(lean)) + _CLASS_SECONDS * len(layout.classes)
                if proof := (yield from self._solve(layout.tables(constant))):
                    return proof
        return None

    def _homes(self, cliques: Sequence[Sequence[int]]) -> dict[int, int]:
        """For each local fact, a clique that has its variables."""
        holding = defaultdict(list)
        for k, clique in enumerate(cliques):
            for j in clique:
                holding[j].append(k)
        return {
            i: k
            for i, scope in self.scopes.items()
            for k in min((holding[j] for j in scope), key=len)
            if scope.issubset(cliques[k])
        }

    def _colourings(self, cliques: int) -> list[Integers]:
        """Finer and finer colours for the variables, ending with one for each."""
        levels = islice(colourings(self.facts, len(self.names)), max(_DEPTHS) + 1)
        chosen = {len(np.unique(c)): c for depth, c in enumerate(levels) if depth in _DEPTHS}
        tied = [colours for count, colours in chosen.items() if _WORTH_TYING * count <= cliques]
        return [*tied, np.arange(len(self.names))]

    def _solve(self, tables: dict[Table, list[Link]]) -> Steps[dict[str, object] | None]:
        gram = GramMap(list(tables))
        blocks = gram.blocks()
        for value, tight in self.zeros.items():
            kept = dict.fromkeys(b for b in blocks if tables[b.table][0].fact in tight)
            zero = {Point([fmpq(value)] * _BLOCK): frozenset[Image]()}
            blocks = [*kept, *through_zeros([b for b in blocks if b not in kept], zero)]
        solution = yield from Relaxation(gram, blocks, self.degree, self.context, _METHOD).solve()
        if not solution or not any(self._is_strict(tables[b.table][0]) for b in solution.blocks):
            return None
        return {"identity": [t for b in solution.blocks for t in self._terms(b, tables[b.table])]}

    @cached_property
    def zeros(self) -> dict[int, set[int]]:
        """The values for all variables at once that just meet the facts, and the tight facts."""
        found = {}
        for x in _DIAGONAL:
            values = {
                i: sum(c * x ** len(m) for m, c in own.items()) for i, own in self.facts.items()
            }
            if min(values.values()) == 0:
                found[x] = {i for i, value in values.items() if not value}
        return found

    def _is_strict(self, link: Link) -> bool:
        return not link.variables and link.fact in self.strict

    def _terms(self, block: Squares, members: Sequence[Link]) -> Iterator[dict[str, object]]:
        """The block's squares, once in the variables of each of its links."""
        squares = list(_expanded(block))
        monomials = [
            tuple(np.repeat(np.arange(len(row)), row).tolist()) for row in block.table.family.basis
        ]
        for link in members:
            spelt = [self._spelt(sorted(link.variables[k] for k in m)) for m in monomials]
            facts, unit = [] if link.fact is None else [link.fact], self.units[link.fact]
            for weight, square in squares:
                scaled = weight if unit == 1 else weight * unit.denominator / unit.numerator
                root = {spelt[k]: c for k, c in square}
                yield {
                    "weight": str(scaled),
                    **({} if root == {"1": "1"} else {"square": root}),
                    "facts": facts,
                }

    def _spelt(self, monomial: Sequence[int]) -> str:
        return spelt_monomial(((i, len(list(run))) for i, run in groupby(monomial)), self.names)


def _expanded(block: Squares) -> Iterator[tuple[Rational, list[tuple[int, str]]]]:
    """Each square with coprime whole coefficients, by their places among the monomials."""
    for weight, coefficients in block.squares:
        vector = sum(
            (block.span[:, a] * fmpq(c) for a, c in coefficients.items()), 0 * block.span[:, 0]
        )
        if used := [(k, c) for k, c in enumerate(vector.tolist()) if c]:
            unit = content([c for _, c in used]) * (1 if used[0][1] > 0 else -1)
            yield weight * unit**2, [(k, str(c / unit)) for k, c in used]
