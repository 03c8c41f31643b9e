"""The Gram blocks of a long sum, with the blocks that look alike tied to one matrix.

Two cliques look alike if the same terms lie around their variables, up to some distance. Tying
them restricts the program, so its solution is still a certificate. Equal constraints then merge,
and a chain with one kind of link has a program whose size does not depend on its length.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, permutations

import numpy as np

from .. import algebra
from ..algebra import Integers, Mask
from ..charts.group import mixed
from ..charts.monomials import key_weights
from ..squares.blocks import Table, paired
from ..squares.shapes import Family
from .terms import Monomial

Whole = dict[Monomial, int]


@dataclass(frozen=True)
class Link:
    """Squares over a basis in a few variables, times a fact or else times 1."""

    variables: tuple[int, ...]
    basis: tuple[Monomial, ...]  # in the places of those variables
    fact: int | None = None


def links(
    facts: dict[int, Whole],
    homes: dict[int, int],
    cliques: Sequence[Sequence[int]],
    degree: int,
    lean: bool,
) -> list[Link]:
    """A link for each clique, and for each fact that has its home in one.

    If `lean`, a high monomial stays only where it meets another variable in a known term. Copies of
    it in neighbouring cliques might all be forced to zero, each by its own facial reduction.
    """
    known = {m for terms in facts.values() for m in terms}
    bases, placed = [], set[Monomial]()
    cliques = _oriented(facts, cliques)
    for clique in cliques:
        places = _monomials(range(len(clique)), degree // 2)
        monomials = [tuple(sorted(m)) for m in _monomials(clique, degree // 2)]
        wanted = [
            not lean
            or len(m) < 2
            or any(tuple(sorted(m + n)) in known and not set(m).issuperset(n) for n in monomials)
            for m in monomials
        ]
        placed.update(m for m, is_wanted in zip(monomials, wanted, strict=True) if is_wanted)
        bases.append(list(zip(places, monomials, wanted, strict=True)))
    found = []
    for clique, basis in zip(cliques, bases, strict=True):
        kept = [
            p
            for p, m, wanted in basis
            if wanted or (m not in placed and tuple(sorted(m + m)) in known)
        ]
        found.append(Link(tuple(clique), tuple(kept)))
    for i, home in homes.items():
        half = (degree - max(map(len, facts[i]))) // 2
        found.append(
            Link(tuple(cliques[home]), tuple(_monomials(range(len(cliques[home])), half)), i)
        )
    return found


def _oriented(facts: dict[int, Whole], cliques: Sequence[Sequence[int]]) -> list[list[int]]:
    """Each clique in an order that its own terms decide, so that names do not matter."""
    roles: defaultdict[tuple[int, int], int] = defaultdict(int)
    for terms in facts.values():
        for m, c in terms.items():
            for i, j in permutations(set(m), 2):
                roles[i, j] += hash((abs(c), c < 0, len(m), m.count(i), m.count(j)))
    ranked = (sorted((sorted(roles.get((i, j), 0) for j in c), i) for i in c) for c in cliques)
    return [[i for _, i in clique] for clique in ranked]


def _monomials(variables: Sequence[int], degree: int) -> list[Monomial]:
    return [m for d in range(degree, -1, -1) for m in combinations_with_replacement(variables, d)]


def colourings(facts: dict[int, Whole], size: int) -> Iterator[Integers]:
    """A colour for each variable, from the terms that it is in, then from their variables too..."""
    terms = [
        (m, hash((abs(c), c < 0, len(m), len(own))))
        for own in facts.values()
        for m, c in own.items()
    ]
    owners = np.repeat(np.arange(len(terms)), [len(m) for m, _ in terms])
    variables = np.array([i for m, _ in terms for i in m], np.int64)
    colours = np.zeros(size, np.int64)
    while True:
        marks, sums = np.array([mark for _, mark in terms]), np.zeros(size, np.int64)
        np.add.at(marks, owners, mixed(colours)[variables])
        repeats = np.unique(owners * size + variables, return_inverse=True, return_counts=True)
        np.add.at(sums, variables, mixed(marks[owners] + repeats[2][repeats[1]]))
        colours = mixed(colours) + sums
        yield colours


class Layout:
    """A table for each class of links, and one for each fact with a constant multiplier."""

    def __init__(self, facts: dict[int, Whole], given: Sequence[Link], colours: Integers) -> None:
        self.facts, self.weights = facts, key_weights(len(colours))
        self.classes: defaultdict[Hashable, list[Link]] = defaultdict(list)
        seen = colours.tolist()
        for link in given:
            order = sorted(range(len(link.variables)), key=lambda k: seen[link.variables[k]])
            link = _reordered(link, order)
            self.classes[
                link.basis, self._multiplied(link), *(seen[i] for i in link.variables)
            ].append(link)

    def _multiplied(self, link: Link) -> tuple[tuple[Monomial, int], ...]:
        """The terms of the link's fact, in the places of its variables."""
        terms = {(): 1} if link.fact is None else self.facts[link.fact]
        return tuple(
            sorted((tuple(sorted(map(link.variables.index, m))), c) for m, c in terms.items())
        )

    def tables(self, wide: Sequence[int | None]) -> dict[Table, list[Link]]:
        """Each table with its links. `wide` has the facts that lie in no clique, or None for 1."""
        parts = [self._part(members) for members in self.classes.values()]
        weights = self.weights.tolist()
        for i in wide:
            terms = {(): 1} if i is None else self.facts[i]
            keys = [(sum(weights[j] for j in m) + 2**63) % 2**64 - 2**63 for m in terms]
            one = np.zeros((1, 1), np.int64)
            parts.append(
                _Part([Link((), ((),), i)], one, one, np.array([[keys]]), list(terms.values()))
            )
        # Two monomials give the same constraint if the same entries feed them in the same way.
        _, rows = np.unique(np.concatenate([p.keys.ravel() for p in parts]), return_inverse=True)
        signatures = np.zeros(rows.max() + 1, np.int64)
        np.add.at(signatures, rows, np.concatenate([p.marks(k) for k, p in enumerate(parts)]))
        is_first = np.zeros(len(signatures), bool)
        is_first[np.unique(signatures, return_index=True)[1]] = True
        ends = np.cumsum([p.keys.size for p in parts])[:-1]
        pairs = zip(parts, np.split(rows, ends), strict=True)
        return {p.table(own.reshape(p.keys.shape), is_first): p.links for p, own in pairs}

    def _part(self, members: list[Link]) -> _Part:
        first = members[0]
        monomials, coefficients = zip(*self._multiplied(first), strict=True)
        basis, terms = (_exponents(m, len(first.variables)) for m in (first.basis, monomials))
        products, slots = paired(basis)
        weights = self.weights[np.array([link.variables for link in members])]
        keys = (weights @ products.T)[:, :, None] + (weights @ terms.T)[:, None]
        return _Part(members, basis, slots, keys, list(coefficients))


def _reordered(link: Link, order: list[int]) -> Link:
    if order == sorted(order):
        return link
    basis = sorted(
        (tuple(sorted(map(order.index, m))) for m in link.basis), key=lambda m: (-len(m), m)
    )
    return Link(tuple(link.variables[k] for k in order), tuple(basis), link.fact)


def _exponents(monomials: Sequence[Monomial], size: int) -> Integers:
    return np.array([[m.count(i) for i in range(size)] for m in monomials])


@dataclass(frozen=True)
class _Part:
    links: list[Link]
    basis: Integers
    slots: Integers
    keys: Integers  # of the monomial from each link, each slot and each term of the fact
    coefficients: list[int]

    def marks(self, number: int) -> Integers:
        """For each key, a hash of the slot and the coefficient that feed it."""
        slots = mixed(np.arange(self.keys.shape[1]) + (number << 32))
        marks = mixed(slots[:, None] + np.array([hash((abs(c), c < 0)) for c in self.coefficients]))
        return np.broadcast_to(marks, self.keys.shape).ravel()

    def table(self, rows: Integers, is_first: Mask) -> Table:
        """With only the first row of each kind. A slot with fewer than others is padded with 0."""
        slot, link, term = np.nonzero(is_first[rows].transpose(1, 0, 2))
        counts = np.bincount(slot, minlength=rows.shape[1])
        places = slot, np.arange(len(slot)) - (np.cumsum(counts) - counts)[slot]
        keys = np.zeros((len(counts), counts.max(initial=1)), np.int64)
        coefficients = np.zeros(keys.shape, object)
        keys[places] = rows[link, slot, term]
        coefficients[places] = np.array(self.coefficients, object)[term]
        table = Table(Family((), algebra.ring(1).constant(1), self.basis), keys, coefficients)
        table.slots = self.slots
        return table
