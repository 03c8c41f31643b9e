"""Which squares and multipliers a relaxation of some order has.

Variables that share a constraint form cliques, and each clique has its own squares (Waki, Kim,
Kojima and Muramatsu 2006). A polynomial whose degree is past the order gets only the few squares
that its own terms call for (Wang, Magron and Lasserre 2021). So order 1 can take in a quartic.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement
from math import comb

import numpy as np
from scipy import linalg

from ..squares.chordal import chordal_cliques, graph_of
from .coordinates import Coordinates, Scaled
from .expansion import divisors
from .model import Monomial, monomials, terms_of

_LARGEST_BASIS = 400


@dataclass(eq=False)
class Block:
    """A constraint, or 1, times a sum of squares in the basis. An equation takes any multiple."""

    constraint: Scaled | None
    basis: list[Monomial]


def times(a: Monomial, b: Monomial) -> Monomial:
    return tuple(sorted(a + b))


def blocks_of(
    space: Coordinates, objective: list[Monomial], order: int, is_dense: bool
) -> list[Block]:
    """Raises `MemoryError` if a block would be far too large."""
    supports = [monomials(c.polynomial) for c in space.constraints]
    groups: list[Collection[int]] = [[i] for i in space.variables]
    groups += [space.variables] if is_dense else []
    groups += [m for support in (objective, *supports) for m in support if len(m) <= 2 * order]
    rooms = [2 * order - max(map(len, support)) for support in supports]
    for c, room in zip(space.constraints, rooms, strict=True):
        if room >= (1 if c.is_equation else 2):
            groups.append(c.facts[0].variables)
    parts = chordal_cliques(graph_of(groups))
    bases = [_basis(clique, order) for clique in parts]
    for support in (objective, *supports):
        if max(map(len, support), default=0) > 2 * order:
            bases += _own_bases(support)
    distinct = dict.fromkeys(tuple(own) for basis in bases for own in _by_kind(space, basis))
    sets = [set(basis) for basis in distinct]
    blocks = [Block(None, sorted(s)) for s in sets if not any(s < other for other in sets)]
    squared = dict.fromkeys(m for block in blocks for m in block.basis)
    for c, room in zip(space.constraints, rooms, strict=True):
        homes = [clique for clique in parts if c.facts[0].variables.issubset(clique)]
        home = max(homes, key=len, default=[])
        if c.is_equation:
            blocks.append(Block(c, [m for m in _basis(home, max(room, 0)) if not space.kind(m)]))
        else:
            blocks += [Block(c, own) for own in _by_kind(space, _basis(home, max(room, 0) // 2))]
    # t²·m² <= m² keeps every moment bounded, without which the solver stalls.
    for m in squared:
        if shorter := without_bounded(m, space):
            blocks.append(Block(space.balls[shorter[0]], [shorter[1]]))
    return _pruned(_modulo_equations(blocks), objective)


def without_bounded(m: Monomial, space: Coordinates) -> tuple[int, Monomial] | None:
    """One of its bounded variables, and the rest of the monomial."""
    k = next((k for k, i in enumerate(m) if i in space.balls), None)
    return None if k is None else (m[k], m[:k] + m[k + 1 :])


def _basis(variables: list[int], degree: int) -> list[Monomial]:
    if comb(len(variables) + degree, degree) > 4 * _LARGEST_BASIS:
        raise MemoryError
    return [m for d in range(degree + 1) for m in combinations_with_replacement(variables, d)]


def _by_kind(space: Coordinates, basis: list[Monomial]) -> Iterable[list[Monomial]]:
    kinds: dict[int, list[Monomial]] = {}
    for m in basis:
        kinds.setdefault(space.kind(m), []).append(m)
    return kinds.values()


def _own_bases(support: list[Monomial]) -> list[list[Monomial]]:
    terms = set(support)
    basis = {(), *((i,) for m in support for i in m)} | {m[::2] for m in terms if m[::2] == m[1::2]}
    if len(basis) > _LARGEST_BASIS:
        raise MemoryError
    covered = {times(a, b) for a, b in combinations_with_replacement(basis, 2)}
    basis |= {half for m in terms - covered for half in (m[::2], m[1::2])}
    if len(basis) > _LARGEST_BASIS:
        raise MemoryError
    terms |= {times(m, m) for m in basis}
    listed = sorted(basis)
    pairs = combinations(range(len(listed)), 2)
    graph = graph_of((i, j) for i, j in pairs if not i or times(listed[i], listed[j]) in terms)
    return [[listed[i] for i in clique] for clique in chordal_cliques(graph)]


def _modulo_equations(blocks: list[Block]) -> list[Block]:
    """Without the monomials that equations express by the others. They would stall the solver."""
    multiples = [
        {times(m, n): c for n, c in terms.items()}
        for block in blocks
        if block.constraint and block.constraint.is_equation
        for terms in [terms_of(block.constraint.polynomial)]
        for m in dict.fromkeys(m for n in block.basis for m, _, _ in divisors(n))
    ]
    for block in blocks:
        if len(block.basis) > 1 and not (block.constraint and block.constraint.is_equation):
            basis = set(block.basis)
            rows = [[p.get(m, 0.0) for m in block.basis] for p in multiples if p.keys() <= basis]
            if rows:
                # Pivots of high degree are preferred, so that 1 and the variables stay.
                r, order = linalg.qr(
                    np.array(rows) * [10.0 ** len(m) for m in block.basis], mode="r", pivoting=True
                )
                rank = int((np.abs(r.diagonal()) > 1e-9 * abs(r[0, 0])).sum())
                block.basis = [block.basis[k] for k in sorted(order[rank:])]
    return blocks


def _pruned(blocks: list[Block], objective: list[Monomial]) -> list[Block]:
    """Without the monomials whose square nothing could cancel."""
    others = {(), *objective}
    for block in blocks:
        if block.constraint:
            products = set(block.basis if block.constraint.is_equation else _products(block.basis))
            products |= {times(m, m) for m in block.basis}
            others |= {
                times(m, n) for n in monomials(block.constraint.polynomial) for m in products
            }
    plain = [block for block in blocks if not block.constraint]
    while True:
        crossed = Counter(m for block in plain for m in _products(block.basis))
        size = sum(len(block.basis) for block in plain)
        for block in plain:
            block.basis = [m for m in block.basis if (s := times(m, m)) in others or s in crossed]
        if size == sum(len(block.basis) for block in plain):
            return [block for block in blocks if block.basis]


def _products(basis: list[Monomial]) -> Iterator[Monomial]:
    return (times(a, b) for a, b in combinations(basis, 2))
