"""Separable sums by tangent lines, which is Lagrangian duality.

If each linking fact is Fⱼ = kⱼ + Σᵢ Fⱼᵢ(xᵢ), then weights λⱼ and lemmas Σⱼ λⱼ·Fⱼᵢ(xᵢ) ≤ cᵢ in one
variable each refute them, once Σ cᵢ + Σ λⱼ·kⱼ ≤ 0. For Σ x/(x² + 3) ≤ n/4 with Σ x = n, the lemma
is x/(x² + 3) ≤ (x + 1)/8. Each fraction gets a name, so no common denominator is ever formed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import prod
from typing import TYPE_CHECKING

from ...core.journal import Record
from ...kernel import Statement, syntax
from ...kernel.spelling import spell
from ...kernel.statement import Atom, conjuncts, measure
from ...kernel.syntax import Expression
from .. import algebra
from ..algebra import Polynomial, Rational, constant_term
from ..proofs.facts import Fact, Identity, Known, Multiple, Term
from ..proofs.signs import Signs
from ..schedule import Steps, after, within
from ..splits.disjunctions import refute_known
from ..translation import Translation
from .envelopes import Piece, lines

if TYPE_CHECKING:
    from ..run import Run

_VARIABLES = 1_000  # each has a lemma to search for
_FEW, _FEW_SECONDS = 3, 1.0  # in so few variables, the methods on the whole sum go first
_FIT_SECONDS = 0.02  # expected, for the linear programs
_LEMMA_SECONDS = 1.0  # allowed for each lemma


def _terms(node: Expression) -> Iterator[Expression]:
    """The terms of a sum, inside any constant factors."""
    if isinstance(node, syntax.Sum | syntax.Negative):
        for _, term in algebra.summands(node):
            yield from _terms(term)
        return
    factors = node.factors if isinstance(node, syntax.Product) else ()
    varying = [factor for factor in factors if measure(factor).names]
    is_scaled = len(varying) == 1 and isinstance(varying[0], syntax.Sum)
    yield from _terms(varying[0]) if is_scaled else [node]


def _sums(statement: Statement) -> Iterator[list[Expression]]:
    """The terms of the goal, and then of each assumption."""
    for formula in reversed(statement.formulas):
        for condition in conjuncts(formula):
            if isinstance(condition, Atom):
                yield list(_terms(condition.difference))


def is_separable(run: Run) -> bool:
    statement = run.statement
    if (
        not statement.prove
        or not statement.assume
        or not 1 < len(statement.variables) <= _VARIABLES
    ):
        return False
    return all(
        len(measure(term).names) <= 1 for term in next(_sums(statement), [statement.formulas[-1]])
    )


def by_tangents(run: Run) -> Steps[Record | None]:
    fractions = {
        spell(term): None
        for terms in _sums(run.statement)
        for term in terms
        if len(measure(term).names) == 1 and is_quotient(term)
    }
    search = run.prove(replace(run.statement, let=tuple(fractions)), _add_up)
    return after(_FEW_SECONDS, search) if len(run.statement.variables) <= _FEW else search


def is_quotient(term: Expression) -> bool:
    """Whether it divides by a variable, and is no function, which has a name already."""
    return not isinstance(term, syntax.Call | syntax.Radical) and any(
        isinstance(p, syntax.Reciprocal) and measure(p).names for p in syntax.walk(term)
    )


def _add_up(given: Translation) -> Steps[bool]:
    """Replace all that is known by a contradiction, if tangent lines give one."""
    system = _Separated(given)
    if len(system.links) < 2 or system.links[0] not in given.goal:
        return False
    for implied in (False, True):
        if implied and not system.add_implied_bounds():
            break
        yield _FIT_SECONDS + 2e-4 * len(system.parts)
        pieces = {x: system.piece(x) for x in system.parts}
        fit = partial(lines, system.links, pieces)
        found = given.prover.journal.attempt("tangent lines", fit, solver="highs")
        if found and (identity := (yield from system.identity(*found))):
            given.conclude(identity)
            return True
    return False


class _Separated:
    """The facts in one variable each, and the links: sums of terms in one variable each."""

    def __init__(self, given: Translation) -> None:
        self.given, statement = given, given.statement
        # The variable that each name depends on, or -1 if that is not just one.
        self.owners = list(range(given.first_new))
        places = {name: i for i, name in enumerate(statement.names)}
        self.local: defaultdict[int, list[Known]] = defaultdict(list)
        self.new: defaultdict[int, list[int]] = defaultdict(list)
        for r, definition in enumerate(statement.definitions.values(), given.first_new):
            names = frozenset[str]().union(*(measure(u).names for u in definition.arguments))
            self.owners.append(self._owner([places[name] for name in names]))
            self.new[self.owners[r]].append(r)
            self.local[self.owners[r]] += (k for k in given.defining[r] if not isinstance(k, Fact))
        self.links: list[Fact] = []
        self.parts: defaultdict[int, dict[Fact, Polynomial]] = defaultdict(dict)
        for fact in sorted(given.facts, key=lambda fact: fact not in given.goal):
            if (owner := self._owner(fact.variables)) >= 0:
                self.local[owner].append(fact)
            elif fact.relation != "!=" and fact.variables:
                self._add_link(fact)

    def _owner(self, variables: Iterable[int]) -> int:
        owners = {self.owners[i] for i in variables}
        return owners.pop() if len(owners) == 1 else -1

    def _add_link(self, fact: Fact) -> None:
        p, parts = fact.polynomial, defaultdict(list)
        for name, c in zip(filter(None, algebra.monomial_names(p)), p.coeffs(), strict=False):
            powers = algebra.powers(name)
            term = prod((p.context().gen(i) ** k for i, k in powers), start=c)
            parts[self._owner(i for i, _ in powers)].append(term)
        if -1 not in parts:
            self.links.append(fact)
            for x, terms in parts.items():
                self.parts[x][fact] = algebra.total(terms, 0 * p)

    def piece(self, x: int) -> Piece:
        statement, zero = self.given.statement, 0 * self.given.expand.one
        own = [k for k in self.local[x] if isinstance(k, Fact) and k.variables == {x}]
        return Piece(
            {i: statement.names[i] for i in (x, *self.new[x])},
            statement.definitions,
            [self.parts[x].get(link, zero) for link in self.links],
            [fact.polynomial for fact in own if fact.is_inequality],
        )

    def add_implied_bounds(self) -> bool:
        """From Σ gᵢ(xᵢ) ≤ k with each gᵢ ≥ 0 to gᵢ(xᵢ) ≤ k. True if there are any such."""
        signs, added = Signs(self.given.facts), False
        for link in self.links[1:]:
            parts = {x: own[link] for x, own in self.parts.items() if link in own}
            seen = {x: known for x, part in parts.items() if (known := signs.sign(part))}
            directions = {direction for direction, _ in seen.values()}
            if len(seen) == len(parts) and directions in (
                [{-1}] if link.is_inequality else [{-1}, {1}]
            ):
                factor, added = -directions.pop(), True
                for x, part in parts.items():
                    bound = factor * (part + constant_term(link.polynomial))
                    others = (term for y, (_, term) in seen.items() if y != x)
                    self.local[x].append(
                        Fact(bound, ">=", partial(_bounded, link, factor, list(others)))
                    )
        return added

    def identity(
        self, weights: Sequence[Rational], heights: dict[int, Rational]
    ) -> Steps[Identity | None]:
        one = self.given.expand.one
        used = [(f, w) for f, w in zip(self.links, weights, strict=True) if w]
        terms = [Term((link,), weight) for link, weight in used if link.is_inequality]
        spare = -sum(heights.values()) - sum(w * constant_term(link.polynomial) for link, w in used)
        terms += [Term(weight=spare)] if spare else []
        for x, height in heights.items():
            gap = height - sum((w * self.parts[x].get(link, 0) for link, w in used), 0 * one)
            lemma = Fact(gap, ">=" if any(term.is_strict for term in terms) else ">")
            search = refute_known(self.given, [*self.local[x], lemma.opposite])
            found = yield from within(_LEMMA_SECONDS, search)
            if found is None:
                return None
            lemma.proved_by(found)
            terms.append(Term((lemma,)))
        return Identity(
            terms, [Multiple(w * one, link) for link, w in used if not link.is_inequality]
        )


def _bounded(link: Fact, factor: int, others: Sequence[Term], no: Fact) -> Identity:
    if link.is_inequality:
        return Identity([Term((no,)), Term((link,)), *others])
    return Identity([Term((no,)), *others], [Multiple(factor * link.polynomial**0, link)])
