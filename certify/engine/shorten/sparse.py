"""An identity with few terms and small numbers, as a vertex of a linear program.

Given Σ terms = 0, seek Σ_g Σ xⱼ·tⱼ∘g = 0 with x ≥ 0, where g runs over the symmetries of the facts
and each tⱼ is a product of facts times the square of a short whole vector. For Nesbitt's
inequality six squares become the one orbit of (a + b)(a − b)².

Columns are generated from the prices of the rows, as by Ahmadi and Hall (arXiv:1510.01597). A
vertex is then made sparser by reweighting, as by Candès, Wakin and Boyd (arXiv:0711.1612).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
from flint import fmpq, fmpz_mat

from ...solvers.growing import GrowingProgram
from ..algebra import Floats, Polynomial, Rational, exponents
from ..proofs.facts import Fact, Identity, Multiple, Term, facts_in
from ..proofs.group import Group
from . import families, lattice, length
from .effort import Effort
from .families import Family, Piece, Rows

_ZERO = 1e-9
_EXACT = 2.0**52  # floats hold whole numbers exactly up to here
_ENTRIES = 3_000_000  # of the table of a family's products, with their images
_PER_ROUND = 6  # columns from each family
_REWEIGHTINGS = 3
_PRICINGS = 3  # rounds of new columns for one choice of costs
_FLOORS = (0.02, 0.003, 0.1)  # the mass below which a term counts as absent, in turn


def sparser(
    identity: Identity, known: Sequence[Fact], effort: Effort, remaining: Callable[[], float]
) -> Identity:
    """The shortest identity that is found among the known facts, which may be the given one."""
    products = sum(term.square is None for term in identity.terms)
    if products > (effort.products if products < len(identity.terms) else effort.bare_products):
        return identity
    used = list(dict.fromkeys(facts_in(identity)))
    group = Group(used, known)
    signs = [f for f in (*known, *used) if f.is_inequality and f.degree == len(f.polynomial) == 1]
    program = _Program(
        identity, group.permuted(list(dict.fromkeys(signs))), group, effort, remaining
    )
    if not (program.is_small and program.make_feasible()):
        return identity
    size, pieces = program.shortest()
    if size >= _length(identity, group):
        return identity
    terms = [group.term(t, g) for t in pieces if isinstance(t, Term) for g in group.elements]
    others = [m for m in pieces if isinstance(m, Multiple)]
    return Identity(terms, [group.multiple(m, g) for m in others for g in group.elements])


def _length(identity: Identity, group: Group) -> float:
    """If the identity looks symmetric, terms of one length and weight are taken for an orbit."""

    def look(term: Term) -> tuple[object, ...]:
        return frozenset(Counter(term.facts).items()), term.weight

    bare = {look(t): Term(t.facts, t.weight) for t in identity.terms}
    terms = [(length.of_term(t), t.weight) for t in identity.terms]
    if all(look(group.term(t, g)) in bare for g in group.elements[1:3] for t in bare.values()):
        terms = [t for t, n in Counter(terms).items() for _ in range(0, n, len(group.elements))]
    size = sum(n for n, _ in terms) + length.of_weights([weight for _, weight in terms])
    if len(identity.multiples) > 1:
        size += sum(length.of_polynomial(m.multiplier) for m in identity.multiples)
    return size


class _Program:
    """The first columns are errors in each row. The last row makes some strict terms weigh 1."""

    def __init__(
        self,
        identity: Identity,
        signs: Sequence[Fact],  # of variables
        group: Group,
        effort: Effort,
        remaining: Callable[[], float],
    ) -> None:
        self.group, self.effort, self.remaining = group, effort, remaining
        self.one = next(iter(facts_in(identity))).polynomial ** 0
        self.rows = Rows(group)
        self.families, single = families.families(identity.terms, group, self.one)
        if effort.multiplier_degree:
            single += families.further_products(single, signs, effort.multiplier_degree)
        pieces: list[Piece] = [*families.representatives(single, group)]
        values, self.is_small = [], False
        for piece in pieces:
            values.append(self._value(piece))
            if len(values[-1]) * len(pieces) > effort.monomials:
                return
        monomials = np.concatenate([exponents(p) for p in values])
        _, first = np.unique(self.rows.orbits(monomials), return_index=True)
        pieces += families.monomial_terms(monomials[first], signs)
        pieces += families.multiples(identity, self.rows)
        entries = sum(len(f.monomials) ** 2 * len(f.product) for f in self.families)
        self.is_small = len(first) <= effort.rows and entries * len(group.elements) <= _ENTRIES
        if self.is_small:
            values += [self._value(piece) for piece in pieces[len(values) :]]
            self._start(identity, pieces, values)

    def _value(self, piece: Piece) -> Polynomial:
        if isinstance(piece, Term):
            return piece.expanded(self.one)
        return piece.multiplier * piece.equation.polynomial

    def _start(self, identity: Identity, pieces: list[Piece], values: list[Polynomial]) -> None:
        keys = [self.rows.orbits(exponents(p)) for p in values]
        tables = [family.keys(self.rows) for family in self.families]
        self.rows.keys = np.unique(np.concatenate([*keys, *(table.ravel() for table in tables)]))
        self.size = len(self.rows.keys) + 1
        self.is_small = self.size <= self.effort.rows
        if not self.is_small:
            return
        self.lp = GrowingProgram(np.eye(self.size)[-1])
        errors = np.eye(self.size)[:-1]
        self.waiting: list[Floats] = [*errors, *-errors]  # for the solver
        self.columns = list(self.waiting)  # of whole numbers, before they are scaled
        self.errors = len(self.columns)
        self.sources: dict[int, tuple[Piece, Rational] | tuple[Family, Floats]] = {}
        self.lengths, self.seen = [0.0] * self.errors, set[tuple[bytes, int]]()
        for family, table in zip(self.families, tables, strict=True):
            family.places = self.rows.index(table)
            family.stock(self.group, self.effort.pool)
        is_anchor = _anchors(identity)
        # A multiplier of a lone equation is not printed.
        is_printed = len(identity.multiples) > 1
        for piece, p, key in zip(pieces, values, keys, strict=True):
            scale, whole = families.whole_coefficients(p)
            column = np.bincount(self.rows.index(key), whole, self.size).astype(float)
            mass = np.abs(whole).sum()
            if isinstance(piece, Term):
                column[-1] = mass * is_anchor(piece)
                self._add((piece, scale), column, mass, length.of_term(piece))
            else:
                printed = length.of_polynomial(piece.multiplier) + 1 if is_printed else 0
                self._add((piece, scale), column, mass, printed)

    def _add(
        self,
        source: tuple[Piece, Rational] | tuple[Family, Floats],
        column: Floats,
        mass: float,
        size: float,
    ) -> bool:
        key = column.tobytes(), round(size)
        if key in self.seen or not 0 < mass <= _EXACT:
            return False
        self.seen.add(key)
        self.sources[len(self.columns)] = source
        self.columns.append(column)
        self.waiting.append(column / mass)
        self.lengths.append(size)
        return True

    def _offer(self, family: Family, vector: Floats) -> bool:
        mass, size = family.masses(vector[None])[0], family.lengths(vector[None])[0]
        return self._add((family, vector), family.column(vector, self.size), mass, size)

    def _solve(self, cost: Floats) -> tuple[Floats, Floats] | None:
        if self.waiting:
            self.lp.add(np.array(self.waiting))
            self.waiting.clear()
        return self.lp.solve(cost, self.remaining()) if self.remaining() > 0 else None

    def _price(self, prices: Floats, rate: float) -> bool:
        """Add the squares on offer that are worth most above `rate` for each character."""
        added = False
        for family in self.families:
            pool = family.pool
            worth = ((pool @ family.moments(prices)) * pool).sum(axis=1) / family.masses(pool)
            worth /= family.pool_lengths
            # The images of a square under the group are worth the same, and give the same column.
            good = np.flatnonzero(worth > rate * (1 + 1e-6) + _ZERO)
            _, first = np.unique(-worth[good].astype(np.float32), return_index=True)
            for i in good[first[:_PER_ROUND]]:
                added |= self._offer(family, pool[i])
        return added

    def _cut(self, prices: Floats) -> bool:
        """Add short vectors near the eigenvectors that are worth most."""
        added = False
        for family in self.families:
            moments = family.moments(prices)
            values, directions = np.linalg.eigh(family.basis @ moments @ family.basis.T)
            for value, direction in zip(values[-2:], directions.T[-2:], strict=True):
                if value > _ZERO:
                    vectors = lattice.rounded(family.basis, direction)
                    worth = ((vectors @ moments) * vectors).sum(axis=1) / family.masses(vectors)
                    for i in np.flatnonzero(worth > max(worth.max() / 3, _ZERO))[:1]:
                        added |= self._offer(family, vectors[i])
        return added

    def make_feasible(self) -> bool:
        for _ in range(self.effort.rounds):
            solution = self._solve((np.arange(len(self.lengths)) < self.errors).astype(float))
            if solution is None:
                return False
            if solution[0][: self.errors].sum() < _ZERO:
                self.lp.forbid(self.errors)
                return True
            if not (self._price(solution[1], 0) or self._cut(solution[1])):
                return False
        return False

    def shortest(self) -> tuple[float, list[Piece]]:
        random = np.random.default_rng(0)
        vertices: dict[tuple[int, ...], tuple[float, list[Rational]]] = {(): (np.inf, [])}
        for restart in range(self.effort.restarts):
            floor, masses = _FLOORS[restart % len(_FLOORS)], np.zeros(0)
            noise = random.lognormal(0, 0.7 * (restart > 0), len(self.lengths))
            for _ in range(_REWEIGHTINGS):
                for pricing in range(_PRICINGS):
                    cost = np.array(self.lengths)
                    cost[: len(noise)] *= noise
                    cost[: len(masses)] *= floor / (floor + masses)
                    if (solution := self._solve(cost)) is None:
                        break
                    support = tuple(np.flatnonzero(solution[0] > _ZERO).tolist())
                    best = min(size for size, _ in vertices.values())
                    if support not in vertices and sum(self.lengths[j] for j in support) < best:
                        vertices[support] = self._exact(support)
                    if pricing == _PRICINGS - 1 or not self._price(solution[1], 1):
                        break
                if solution is None or np.array_equal(solution[0], masses):
                    break
                masses, noise = solution[0], noise[:0]
            if self.remaining() <= 0:
                break
        support, (size, weights) = min(vertices.items(), key=lambda item: item[1][0])
        return size, [self._piece(j, w) for j, w in zip(support, weights, strict=True) if w]

    def _exact(self, support: tuple[int, ...]) -> tuple[float, list[Rational]]:
        """The length of the identity on these columns, and their exact weights."""
        columns = np.array([self.columns[j] for j in support]).T.astype(np.int64)
        kernel, nullity = fmpz_mat(columns[:-1].tolist()).nullspace()
        anchor = int(columns[-1].argmax())
        if nullity != 1 or not kernel[anchor, 0]:
            return np.inf, []
        weights = [fmpq(kernel[i, 0], kernel[anchor, 0]) for i in range(len(support))]
        if min(weights) < 0:
            return np.inf, []
        printed = [(self.lengths[j], w) for j, w in zip(support, weights, strict=True) if w]
        size = length.of_weights([w for n, w in printed if n]) + sum(n for n, _ in printed)
        return size, weights

    def _piece(self, column: int, weight: Rational) -> Piece:
        source = self.sources[column]
        if isinstance(source[0], Family):
            return source[0].term(source[1]).scaled(weight)
        if isinstance(source[0], Term):
            return source[0].scaled(weight * source[1])
        return Multiple(source[0].multiplier * (weight * source[1]), source[0].equation)


def _anchors(identity: Identity) -> Callable[[Term], bool]:
    """Which strict terms must stay: those with the denied goal, or whatever is most like it."""
    facts = [f for term in identity.terms if term.is_strict for f in term.facts]
    goal = max(facts, key=lambda fact: len(fact.polynomial), default=None)
    if goal is None or len(goal.polynomial) == 1:
        return lambda term: term.is_strict
    return lambda term: term.is_strict and goal in term.facts
