"""The terms of an identity  m · goal = σ₀ + Σ σⱼ · (a product of facts) + Σ qₖ · equation.

Each σ is a sum of squares, and m is a fixed polynomial that is positive on the claim's set. With
the goal linear in the unknowns, so is the identity. Sign symmetries split each σ into blocks
(Löfberg 2009), and so does the sparsity of its terms (Wang, Magron and Lasserre 2021).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, combinations_with_replacement
from math import comb

import numpy as np
from flint import fmpq

from ..algebra import Mask, gradings
from ..columns import BinarySpan
from ..squares.chordal import chordal_cliques
from .forms import BITS, ONE, Form, Row, Terms, combined, degree, times, unpacked
from .model import Claim

_SPARSE_FROM = 28  # monomials in a basis. A smaller block is quick as it is.
_MONOMIALS = 2_500  # in a basis, before it is split
_PRODUCTS = 40
_UNIT: Terms = {0: fmpq(1)}


@dataclass(frozen=True)
class Level:
    extra: int = 0  # half of the degree beyond the least
    denominator: bool = False  # whether that comes from powers of 1 + Σx² in m, on unbounded sets
    strict: bool = False  # whether m has the strict facts, which cuts their zeros out of the set
    sparse: int = 0  # 1 splits large blocks by their terms; 2 also thins a wide fact's multiplier


@dataclass(frozen=True, eq=False)
class Block:
    """factor · Σ Xᵢⱼ · basisᵢ · basisⱼ, with X positive semidefinite."""

    factor: Terms
    basis: list[Terms]


@dataclass(frozen=True, eq=False)
class Identity:
    claim: Claim
    goal: Form
    blocks: list[Block]
    multiples: list[tuple[Terms, int]]  # an equation, and a monomial of its multiplier


class Parities:
    """Changes of sign, in variables and unknowns together, that keep every claim and the cost.

    The mean of a solution's images is a solution. So an unknown that some change negates may be
    taken as zero, and monomials that some change tells apart need never meet in a square.
    """

    def __init__(self, claims: Sequence[Claim], cost: Row, size: int) -> None:
        self.odd, self.shift = sum(1 << BITS * i for i in range(size)), BITS * size
        even = [self._vector(0, k) for k in cost]  # the terms that must not change
        for claim in claims:
            vectors = [self._vector(m, k) for m, row in claim.goal.items() for k in row]
            even += [v ^ vectors[0] for v in vectors] if claim.relation == "=" else vectors
            even += [self._vector(m, ONE) for p, _ in (*claim.facts, *claim.frozen) for m in p]
        self.even = BinarySpan(even)

    def _vector(self, monomial: int, unknown: int) -> int:
        return monomial & self.odd | (0 if unknown == ONE else 1 << self.shift + unknown)

    def of(self, monomial: int, unknown: int = ONE) -> int:
        """A label that is 0 if no change negates the term."""
        return self.even.coset(self._vector(monomial, unknown))


def identity_of(claim: Claim, goal: Form, level: Level, parities: Parities, size: int) -> Identity:
    """`goal` is the claim's, without the unknowns that are already known."""
    given = [(terms, relation) for terms, relation in claim.facts if degree(terms)]
    equations = [terms for terms, relation in (*given, *claim.frozen) if relation == "="]
    facts = [terms for terms, relation in given if relation in (">", ">=")]
    frozen = [terms for terms, relation in claim.frozen if relation in (">", ">=")]
    if claim.relation == "=":
        facts = frozen = []
    known = [terms for terms in (*facts, *frozen, *equations) if terms]
    tables = [unpacked(p, size) for p in (goal, *known) if p]
    used: Mask = np.concatenate([*tables, np.zeros((1, size), int)]).max(axis=0) > 0
    # A grading is one only if it is kept by every fact. A soft claim needs every monomial.
    weights = [] if claim.is_soft or not goal or not size else gradings(tables)
    weights = [w for w in weights if w[used].any() and (tables[0][0] @ w or len(tables) == 1)]
    loose = used & ~np.any(weights, axis=0) if weights else used
    extra = level.extra
    if claim.relation != "=" and not claim.is_soft and not claim.frozen:
        extra = 0 if level.denominator and not _seems_bounded(facts, equations, used) else extra
        squares = {
            2 << BITS * int(i): fmpq(1) for i in np.flatnonzero(loose if loose.any() else used)
        }
        factors = [squares | (_UNIT if loose.any() or not squares else {})] * (level.extra - extra)
        strict = [times(p, p) if r == "!=" else p for p, r in given if r in (">", "!=")]
        goal = combined([(reduce(times, factors + strict * level.strict, _UNIT), goal)])
    if not goal:
        return Identity(claim, goal, [], [])
    first = unpacked(goal, size)
    weights = [w for w in weights if np.ptp(first @ w) == 0]

    top = max(degree(p) for p in (goal, *known))
    top += top % 2 + 2 * extra * bool(loose.any())
    names = [1 << BITS * int(i) for i in np.flatnonzero(used)]

    def monomials(factor: Terms, power: int) -> list[int]:
        """Those whose `power`-th powers, times the factor, may stand in the identity."""
        most = (top - degree(factor)) // power
        if most >= 0 and comb(len(names) + most, most) > _MONOMIALS * (3 - power):
            raise MemoryError
        found = [sum(c) for d in range(most + 1) for c in combinations_with_replacement(names, d)]
        wanted = first[0] - unpacked(factor, size)[0]
        misfit = np.zeros(len(found), bool)
        for w in weights:
            misfit |= power * unpacked(found, size) @ w != wanted @ w
        return [m for m, is_misfit in zip(found, misfit, strict=True) if not is_misfit]

    multiples = [(h, m) for h in equations if h for m in monomials(h, 1)]
    if claim.relation == "=":
        return Identity(claim, goal, [], multiples)
    multiples = [(h, m) for h, m in multiples if not parities.of(m)]
    support = {*goal, *(m for p in known for m in p), *(m + n for h, m in multiples for n in h)}
    plain = monomials(_UNIT, 2)
    is_sparse = level.sparse and len(plain) >= _SPARSE_FROM and not claim.is_soft
    support |= {2 * m for m in plain}
    blocks = []
    for factor in (*_products(facts, top, level), *filter(None, frozen), _UNIT):
        classes: dict[int, list[int]] = {}
        for m in plain if factor is _UNIT else monomials(factor, 2):
            classes.setdefault(parities.of(m), []).append(m)
        for basis in classes.values():
            parts = _cliques(basis, factor, support) if is_sparse else [basis]
            if is_sparse and level.sparse > 1 and 2 * len(factor) > len(names):
                parts = [[m] for m in basis]
            for part in parts:
                blocks.append(Block(factor, [{m: fmpq(1)} for m in part]))
                if is_sparse:
                    support |= {a + b + n for a in part for b in part for n in factor}
    return Identity(claim, goal, blocks, multiples)


def _seems_bounded(facts: Sequence[Terms], equations: Sequence[Terms], used: Mask) -> bool:
    """Whether each variable has a falling even power in some fact, or two linear bounds."""

    def is_bounded(x: int) -> bool:
        slopes = {p[x] > 0 for p in facts if x in p and degree(p) == 1}
        falls = any(p.get(k * x, 0) < 0 for p in facts for k in range(2, degree(p) + 1, 2))
        return falls or len(slopes) == 2 or any(2 * x in h for h in equations)

    return all(is_bounded(1 << BITS * int(i)) for i in np.flatnonzero(used))


def _products(facts: Sequence[Terms], top: int, level: Level) -> Iterator[Terms]:
    """The facts, and such products as squares cannot stand in for: those of odd facts."""
    yield from facts
    odd = [fact for fact in facts if degree(fact) % 2 or level.extra > 1]
    for count in (2, 3):
        if comb(len(odd), count) <= _PRODUCTS:
            for chosen in combinations(odd, count):
                if sum(map(degree, chosen)) <= top:
                    yield reduce(times, chosen)


def _cliques(basis: Sequence[int], factor: Terms, support: set[int]) -> list[list[int]]:
    """The maximal cliques of a chordal graph that joins monomials whose product is of use."""
    useful = {m - n for m in support for n in factor}
    graph = {
        i: {j for j, b in enumerate(basis) if a + b in useful} - {i} for i, a in enumerate(basis)
    }
    return [sorted(basis[i] for i in clique) for clique in chordal_cliques(graph)]
