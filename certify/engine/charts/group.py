"""Groups of signed permutations, held as generators. Only a small group is ever listed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...solvers import reserve
from ..algebra import Integers
from .chart import Chart, Image
from .monomials import key_weights

_LISTED = 48  # elements, which is all of a small group or a sample of a large one
_ORBIT = 20_000  # the longest orbit that is walked
_RANDOM = 8  # so many random elements nearly always generate a group
_FEW = 4  # generators
_PAIRED = 1_000  # literals; with more, their pairs cost more than the generators that they save
_STIRRING = 10  # random products for each generator, before any is taken as a sample


@dataclass(frozen=True, eq=False)
class Symmetry:
    """A substitution tᵢ → ±tⱼ, and where it sends each fact.

    The coordinates and then the facts are numbered k, and `literals` sends 2k to 2j for a plus, or
    to 2j + 1 for a minus. It sends 2k + 1 to the other of the two.
    """

    literals: Integers
    size: int

    def after(self, other: Symmetry) -> Symmetry:
        return Symmetry(self.literals[other.literals], self.size)

    def inverse(self) -> Symmetry:
        return Symmetry(np.argsort(self.literals), self.size)

    @cached_property
    def targets(self) -> Integers:
        return self.literals[: 2 * self.size : 2] >> 1

    @cached_property
    def flips(self) -> Integers:
        return self.literals[: 2 * self.size : 2] & 1

    @cached_property
    def weights(self) -> Integers:
        """`exponents @ weights` is the key of the image of a monomial."""
        return key_weights(self.size)[self.targets]

    def moved(self, monomials: Integers) -> Integers:
        images = np.empty_like(monomials)
        images[..., self.targets] = monomials
        return images

    def signs(self, monomials: Integers) -> Integers:
        found: Integers = 1 - 2 * (monomials @ self.flips & 1)
        return found


class Group:
    def __init__(self, generators: Sequence[Symmetry], size: int, facts: Sequence[Image]) -> None:
        self.generators, self.size, self.facts = generators, size, facts
        self.identity = Symmetry(np.arange(2 * (size + len(facts))), size)

    @staticmethod
    def trivial(chart: Chart) -> Group:
        return Group([], chart.size, chart.images)

    def subgroup(self, generators: Sequence[Symmetry]) -> Group:
        distinct = {g.literals.tobytes(): g for g in generators}
        distinct.pop(self.identity.literals.tobytes(), None)
        return Group(list(distinct.values()), self.size, self.facts)

    @cached_property
    def _places(self) -> dict[Image, int]:
        return {fact: 2 * (self.size + k) for k, fact in enumerate(self.facts)}

    def image(self, g: Symmetry, fact: Image) -> tuple[Image, int]:
        """The fact that g makes of this one, and for an equation, its sign."""
        place, flipped = divmod(int(g.literals[self._places[fact]]), 2)
        return self.facts[place - self.size], 1 - 2 * flipped

    def images(self, g: Symmetry, facts: Iterable[Image]) -> frozenset[Image]:
        return frozenset(self.image(g, fact)[0] for fact in facts)

    @cached_property
    def listed(self) -> list[Symmetry] | None:
        """Every element, the identity first, if there are few."""
        found = self._walk(lambda g: g.literals.tobytes(), self.generators, _LISTED)
        return list(found.values()) if found else None

    @cached_property
    def sample(self) -> list[Symmetry]:
        """Every element, or the identity and nearly uniform random ones, by product replacement."""
        if self.listed:
            return self.listed
        pool = [*self.generators] * (1 + 10 // len(self.generators))
        random, found = np.random.default_rng(0), [self.identity]
        for step in range(-_STIRRING * len(pool), _LISTED - 1):
            i, shift = random.integers(len(pool)), random.integers(1, len(pool))
            pool[i] = pool[i].after(pool[i - shift])
            found += [pool[i].after(found[-1])] if step >= 0 else []
        return found

    @cached_property
    def few(self) -> Sequence[Symmetry]:
        """Generators for a group that has the same orbits on pairs, and is nearly always this one.

        For Sₙ they are a long cycle and a swap. Every use of a large group costs one pass for each.
        """
        if len(self.generators) <= _FEW or len(self.identity.literals) > _PAIRED:
            return self.generators
        product = reduce(Symmetry.after, self.generators)
        widest = sorted(self.generators, key=lambda g: (g.literals == self.identity.literals).sum())
        starts: list[list[Symmetry]] = [[], [product], self.sample[-2:]]  # readable ones first
        return next(filter(None, (_needed([*s, *widest]) for s in starts)), self.generators)

    def orbit(self, key: Callable[[Symmetry], Hashable]) -> dict[Hashable, Symmetry]:
        """One element for each image of something, where `key(g)` names its image under g."""
        found = {} if self.listed else self._walk(key, self.few, _ORBIT)
        if found is None:
            raise MemoryError
        for g in self.listed or ():
            found.setdefault(key(g), g)
        return found

    def _walk(
        self, key: Callable[[Symmetry], Hashable], steps: Sequence[Symmetry], most: int
    ) -> dict[Hashable, Symmetry] | None:
        found, reached = {key(self.identity): self.identity}, [self.identity]
        for g in reached:
            for h in (step.after(g) for step in steps):
                if found.setdefault(key(h), h) is h:
                    reached.append(h)
            if len(reached) > most:
                return None
        return found

    def stabiliser(self, key: Callable[[Symmetry], Hashable]) -> Group:
        """The elements that fix something, by Schreier's lemma, or nearly always all of them."""
        own = key(self.identity)
        fixing = [g for g in self.generators if key(g) == own]
        if len(fixing) == len(self.generators):
            return self
        if self.listed:
            members = [g for g in self.listed if key(g) == own]
            found = self.subgroup(members)
            found.listed = members
            return found
        orbit = self._walk(key, self.few, _ORBIT) or {}
        ways = ((orbit.get(key(g)), g) for g in self.sample[-_RANDOM:])
        return self.subgroup([*fixing, *(way.inverse().after(g) for way, g in ways if way)])

    def _least(self, left: Integers, right: Integers) -> tuple[Integers, Integers]:
        """The orbit of each product of two monomials, for a listed group. See `orbits`."""
        weights, flips = self._tables
        keys = (left @ weights)[:, None] + right @ weights
        least = keys.min(axis=2)
        if not flips.any():
            return least, np.ones_like(least)
        signs = 1 - 2 * ((left @ flips)[:, None] + right @ flips & 1)
        return least, np.sign((signs * (keys == least[:, :, None])).sum(axis=2))

    @cached_property
    def _tables(self) -> tuple[Integers, Integers]:
        weights, flips = zip(*((g.weights, g.flips) for g in self.sample), strict=True)
        return np.column_stack(weights), np.column_stack(flips)

    def orbits(
        self, pairs: Sequence[tuple[Integers, Integers]]
    ) -> Iterator[tuple[Integers, Integers]]:
        """For each pair of lists of monomials, a key for the orbit of each product, and a sign.

        Products with one key have the same average over the group, up to those signs. The sign is
        0 where that average is.
        """
        if not self.generators:
            for left, right in pairs:
                plain = np.add.outer(left @ self.identity.weights, right @ self.identity.weights)
                yield plain, np.ones_like(plain)
            return
        if self.listed:
            yield from (self._least(left, right) for left, right in pairs)
            return
        weights = key_weights(self.size)
        keys = [np.add.outer(left @ weights, right @ weights) for left, right in pairs]
        seeds = []
        for (left, right), table in zip(pairs, keys, strict=True):
            i, j = np.divmod(np.unique(table, return_index=True)[1], len(right))
            seeds.append(left[i] + right[j])
        known, labels, signs = self._closure(np.concatenate(seeds))
        for table in keys:
            places = np.searchsorted(known, table)
            yield labels[places], signs[places]

    def _closure(self, fresh: Integers) -> tuple[Integers, Integers, Integers]:
        """The sorted keys of all images of the monomials, with their orbits and their signs."""
        weights = np.column_stack([g.weights for g in self.few])
        flips = np.column_stack([g.flips for g in self.few])
        sources = np.array([np.argsort(g.targets) for g in self.few])
        known, first = np.unique(fresh @ key_weights(self.size), return_index=True)
        fresh, layers = fresh[first], []
        while len(fresh):
            reserve(100 * len(known) * (len(self.few) + self.size))
            images = fresh @ weights
            layers.append((fresh @ key_weights(self.size), images, fresh @ flips & 1))
            keys, first = np.unique(images, return_index=True)
            is_new = ~np.isin(keys, known, assume_unique=True)
            i, k = np.divmod(first[is_new], len(self.few))
            fresh, known = fresh[i[:, None], sources[k]], np.sort(np.append(known, keys[is_new]))
        own, images, flipped = map(np.concatenate, zip(*layers, strict=True))
        # Node 2k is the k-th monomial, and 2k + 1 is its negative.
        tails = np.repeat(2 * np.searchsorted(known, own), len(self.few))
        heads = (2 * np.searchsorted(known, images) + flipped).ravel()
        labels = _components(np.append(tails, tails ^ 1), np.append(heads, heads ^ 1))
        plus, minus = labels.reshape(-1, 2).T
        return known, np.minimum(plus, minus), np.sign(minus - plus)


def _needed(candidates: Sequence[Symmetry]) -> list[Symmetry]:
    """Those that join orbits of pairs which the earlier ones leave apart, unless they are many."""
    count = len(candidates[0].literals)
    found: list[Symmetry] = []
    heads, labels = [], np.arange(count**2)
    for g in candidates:
        images = np.add.outer(count * g.literals, g.literals).ravel()
        if (labels[images] != labels).any():
            if len(found) == _FEW:
                return []
            found.append(g)
            heads.append(images)
            labels = _components(np.tile(np.arange(count**2), len(heads)), np.concatenate(heads))
    return found


def _components(tails: Integers, heads: Integers) -> Integers:
    """A label for each node of a graph in which every node is some edge's tail."""
    graph = sparse.csr_array((np.ones(len(tails)), (tails, heads)))
    found: Integers = connected_components(graph, directed=False)[1].astype(np.int64)
    return found


def mixed(keys: Integers) -> Integers:
    """Keys that no longer add, so that their sum names a set of monomials."""
    shifted = keys + 0x2545F4914F6CDD1D
    found: Integers = (shifted ^ (shifted >> 29)) * 0x5851F42D4C957F2D
    return found ^ (found >> 32)
