"""A system that is symmetric in n tuples, refuted in its power sums, whose number does not grow.

For unit vectors vᵢ, the sum Σ ⟨vᵢ, vⱼ⟩² over all pairs is the squared norm of the matrix Σ vᵢ·vᵢᵀ.
So a claim about it, or about Σ ⟨vᵢ, vⱼ⟩·⟨vⱼ, vₖ⟩·⟨vₖ, vᵢ⟩, is one about the entries of that matrix.
A refutation in the sums becomes one in the variables by substitution.

What is kept of the tuples is that their moment matrices are positive semidefinite. With a product w
of a tuple's inequalities and a row u of monomials, the Cauchy–Binet formula gives
    det Σᵢ w(xᵢ)·u(xᵢ)ᵀu(xᵢ) = Σ w(xᵢ)·w(xⱼ)·…·det(u(xᵢ), u(xⱼ), …)², over i < j < ….
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, islice
from math import comb, prod

import numpy as np

from ..algebra import Polynomial, total
from ..premises import Premises
from ..proofs.facts import Fact, Identity, Multiple, Refutation, Search, Term, product
from ..proofs.reuse import transplanted
from ..proofs.symmetric import image_meaning, meaning, moved
from ..schedule import race
from ..shorten.effort import BRIEF
from ..shorten.sparse import sparser
from .power_sums import Coordinates, Formal, Monomial, PowerSums, sums_in
from .tuples import Tuples, interchangeable

_VARIABLES = range(8, 400)  # fewer are as well taken as they are
_MANY = 13
_DELAY, _TERM_SECONDS = 0.1, 3e-5  # a proof in the variables themselves reads better
_SUMS = 16
_WEIGHTS, _MINORS = 30, 12
_SQUARES = 5_000  # in the proof of one minor


def may_have_tuples(premises: Premises) -> bool:
    facts = premises.facts
    return bool(facts) and facts[0].polynomial.context().nvars() in _VARIABLES


def has_many_variables(premises: Premises) -> bool:
    return int(premises.facts[0].polynomial.context().nvars()) >= _MANY


def by_power_sums(premises: Premises) -> Search:
    facts = [fact for fact in premises.facts if fact.relation != "!=" and fact.degree > 0]
    yield _DELAY + _TERM_SECONDS * sum(len(fact.polynomial) for fact in facts)
    choices = interchangeable(facts) if facts else ()
    return (yield from race((1, _Summed(premises, facts, tuples).search()) for tuples in choices))


class _Summed:
    def __init__(self, premises: Premises, facts: Sequence[Fact], tuples: Tuples) -> None:
        self.prover, self.tuples = premises.prover, tuples
        self.one = facts[0].polynomial ** 0
        met = {fact: [t for t in tuples if not fact.variables.isdisjoint(t)] for fact in facts}
        self.symmetric = [fact for fact in facts if len(met[fact]) in (0, len(tuples))]
        self.swaps = [{i: (j, 1) for i, j in zip(tuples[0], t, strict=True)} for t in tuples]
        known = {meaning(fact): fact for fact in facts}
        # Each fact about the first tuple alone, with its image in every tuple.
        local = [
            [known[image_meaning(fact, swap)] for swap in self.swaps]
            for fact in facts
            if met[fact] == tuples[:1]
        ]
        self.inequalities = [images for images in local if images[0].is_inequality]
        self.equations: list[Fact] = []
        for images in (images for images in local if not images[0].is_inequality):
            # Division tells what the equations imply only if their leading terms share no variable.
            if np.count_nonzero([f.exponents[0] for f in (*self.equations, *images)], 0).max() <= 1:
                self.equations += images
        own = [equation.polynomial for equation in self.equations[:: len(tuples)]]
        self.power_sums = PowerSums(tuples, own, self.one)
        self.sources: dict[Fact, Fact] = {}  # for each fact about the sums, the same expanded

    def search(self) -> Search:
        formals = ((fact, self.power_sums.written(fact.polynomial)) for fact in self.symmetric)
        written = {fact: formal for fact, formal in formals if formal is not None}
        sums = set[Monomial]().union(*map(sums_in, written.values()))
        if not 0 < len(sums) <= min(_SUMS, len(self.tuples) * len(self.tuples[0]) - 1):
            return None
        yield _TERM_SECONDS * sum(len(fact.polynomial) for fact in written)
        self.coordinates = Coordinates(self.power_sums, sums)
        given = list(filter(None, (self._restated(*pair) for pair in written.items())))
        minors = list(islice(self._minors(sums), _MINORS))
        choices = [given, *[[*given, *minors]] * bool(minors)]
        return (yield from race((1, self._refute(facts)) for facts in choices))

    def _refute(self, facts: list[Fact]) -> Search:
        journal = self.prover.journal
        found = yield from self.prover.without_symmetry_rule().refute(facts)
        if found is None:
            return None
        if isinstance(found, Identity):  # every square that is saved is a long one once expanded
            found = sparser(found, facts, BRIEF, journal.remaining)
        journal.note("power sums", "found")
        return transplanted(found, self.sources, self.coordinates.expanded)

    def _restated(self, fact: Fact, formal: Formal) -> Fact | None:
        small = Fact(self.coordinates.polynomial(formal), fact.relation, side=fact.side)
        p = self.coordinates.expanded(small.polynomial)
        multiples = self._multiples(p - fact.polynomial)
        if multiples is None:
            return None

        def derive(no: Fact) -> Identity:
            if fact.is_inequality:
                return Identity([Term((no,)), Term((fact,))], multiples)
            parts = (Multiple(self.one, fact), *multiples)
            return Identity([Term((no,))], [Multiple(-p * m.multiplier, m.equation) for m in parts])

        self.sources[small] = Fact(p, fact.relation, derive) if multiples else fact
        return small

    def _multiples(self, p: Polynomial) -> list[Multiple] | None:
        """p as a sum of multiples of the equations, if it is one."""
        found = []
        for equation in self.equations:
            quotient, p = divmod(p, equation.polynomial)
            found += [Multiple(quotient, equation)] if quotient else []
        return None if p else found

    def _minors(self, sums: set[Monomial]) -> Iterator[Fact]:
        """Those of the moment matrices that need no further sum, the smallest first."""
        power_sums, first = self.power_sums, self.tuples[0]
        halves = {h for m in sums for h in np.ndindex(*((k + 1) // 2 + 1 for k in m))}
        monomials = [power_sums.monomial(h, first) for h in sorted(halves)]
        weights = (c for k in range(4) for c in combinations(self.inequalities, k))
        matrices = []
        for factors in islice(weights, _WEIGHTS):
            w = prod((images[0].polynomial for images in factors), start=self.one)

            def entry(a: Polynomial, b: Polynomial, w: Polynomial = w) -> Polynomial | None:
                formal = power_sums.summed(w * a * b)
                return self.coordinates.polynomial(formal) if sums_in(formal) <= sums else None

            rows = [u for u in monomials if entry(u, u) is not None]
            matrices.append((factors, rows, [[entry(a, b) for b in rows] for a in rows]))
        for order in (k for k in (1, 2, 3) if comb(len(self.tuples), k) <= _SQUARES):
            for factors, rows, matrix in matrices:
                for chosen in combinations(range(len(rows)), order):
                    entries = [[matrix[i][j] for j in chosen] for i in chosen]
                    if all(e is not None for row in entries for e in row):
                        small = Fact(_determinant(entries), ">=")
                        if small.degree > 0:
                            p, row = self.coordinates.expanded, [rows[i] for i in chosen]
                            derive = partial(self._cauchy_binet, factors, row)
                            self.sources[small] = Fact(p(small.polynomial), ">=", derive)
                            yield small

    def _cauchy_binet(
        self, factors: Sequence[Sequence[Fact]], row: Sequence[Polynomial], no: Fact
    ) -> Refutation:
        weights = []
        for i, swap in enumerate(self.swaps):
            own = Term(tuple(images[i] for images in factors))
            w = moved(Term(tuple(images[0] for images in factors)).expanded(self.one), swap)
            weights.append(own.scaled((w / own.expanded(self.one)).leading_coefficient()))
        rows = [[moved(u, swap) for u in row] for swap in self.swaps]
        terms = [Term((no,))]
        for chosen in combinations(range(len(rows)), len(row)):
            root = _determinant([rows[i] for i in chosen])
            terms.append(replace(product([weights[i] for i in chosen]), square=root))
        rest = total([t.expanded(self.one) for t in terms if self.equations], 0 * self.one)
        return Identity(terms, self._multiples(-rest) or [])


def _determinant(rows: Sequence[Sequence[Polynomial]]) -> Polynomial:
    first, *others = rows
    if not others:
        return first[0]
    minors = ([[*row[:j], *row[j + 1 :]] for row in others] for j in range(len(first)))
    return sum((-1) ** j * first[j] * _determinant(minor) for j, minor in enumerate(minors))
