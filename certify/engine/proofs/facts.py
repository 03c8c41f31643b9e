"""Facts, and the refutations that the search builds from them.

A derived fact carries the refutation of its opposite. So a step of the search only has to return
new facts: whichever of them the final contradiction uses become the lemmas of the proof.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import prod

from flint import fmpq

from ..algebra import Integers, Polynomial, Rational, exponents
from ..schedule import Steps
from ..team.turns import in_turn


@dataclass(eq=False)
class Fact:
    """A polynomial is `>= 0`, `> 0`, `= 0` or `!= 0`. Without `derive`, that is supposed."""

    polynomial: Polynomial
    relation: str
    derive: Callable[[Fact], Refutation] | None = None
    # A side fact, such as the sign of a denominator, is too weak to be worth a multiplier.
    side: bool = False
    cleared: tuple[Fact, ...] = ()  # the positive factors by which a fraction was multiplied
    # A derivation that a search found may go through lemmas that hold only under the opposite.
    searched: bool = False

    @cached_property
    def opposite(self) -> Fact:
        if self.is_inequality:
            return Fact(-self.polynomial, ">=" if self.relation == ">" else ">")
        return Fact(self.polynomial, "!=" if self.relation == "=" else "=")

    @cached_property
    def derivation(self) -> Refutation:
        assert self.derive is not None
        return self.derive(self.opposite)

    def proved_by(self, refutation: Refutation) -> None:
        """Make a supposed fact a derived one, by a refutation of its opposite."""
        self.derive, self.searched = lambda _: refutation, True

    @property
    def is_inequality(self) -> bool:
        return self.relation in (">=", ">")

    @property
    def is_strict(self) -> bool:
        return self.relation in (">", "!=")

    @property
    def factor(self) -> Polynomial:
        """What the fact contributes to a term of an identity."""
        return self.polynomial**2 if self.relation == "!=" else self.polynomial

    @cached_property
    def exponents(self) -> Integers:
        return exponents(self.polynomial)

    @cached_property
    def degrees(self) -> Integers:
        found: Integers = self.exponents.max(axis=0, initial=0)
        return found

    @cached_property
    def degree(self) -> int:
        return int(self.polynomial.total_degree())

    @cached_property
    def variables(self) -> frozenset[int]:
        return frozenset(self.degrees.nonzero()[0].tolist())

    @cached_property
    def key(self) -> str:
        return key_of(self.polynomial)


def key_of(p: Polynomial) -> str:
    """The same for all non-zero multiples of a polynomial."""
    return str(p / p.leading_coefficient()) if p else "0"


@dataclass(eq=False)
class Alternatives:
    """A disjunction of the statement: the facts of some arm hold."""

    arms: list[list[Fact | Alternatives]]


@dataclass
class Term:
    """weight * square^2 * the product of the facts."""

    facts: tuple[Fact, ...] = ()
    weight: Rational = field(default_factory=lambda: fmpq(1))
    square: Polynomial | None = None

    @property
    def is_strict(self) -> bool:
        return self.square is None and all(fact.is_strict for fact in self.facts)

    def times(self, *facts: Fact) -> Term:
        return Term((*facts, *self.facts), self.weight, self.square)

    def scaled(self, factor: Rational) -> Term:
        return Term(self.facts, self.weight * factor, self.square)

    def expanded(self, one: Polynomial) -> Polynomial:
        value = (one if self.square is None else self.square**2) * self.weight
        for fact in self.facts:
            value *= fact.factor
        return value


def product(terms: Sequence[Term]) -> Term:
    """The product of terms that have no squares."""
    weight = prod((term.weight for term in terms), start=fmpq(1))
    return Term(tuple(fact for term in terms for fact in term.facts), weight)


def times(a: Term, b: Term, exponent: int = 1) -> Term:
    """a * b^exponent, for a term b without a square."""
    return Term(a.facts + b.facts * exponent, a.weight * b.weight**exponent, a.square)


@dataclass
class Multiple:
    multiplier: Polynomial
    equation: Fact


@dataclass
class Identity:
    """Terms and multiples that sum to zero. It refutes its facts if some term is strict."""

    terms: Sequence[Term]
    multiples: Sequence[Multiple] = ()


@dataclass
class Split:
    """Both a fact and its opposite are refuted."""

    fact: Fact
    holds: Refutation
    fails: Refutation


@dataclass
class Branches:
    alternatives: Alternatives
    refutations: list[Refutation]


# The substitution xᵢ → sign·xⱼ, as {i: (j, sign)}. A variable that is not listed stays.
Permutation = Mapping[int, tuple[int, int]]


@dataclass
class Orbits:
    """The images of an identity under a group that permutes the `kept` facts sum to zero."""

    symmetries: Sequence[Permutation]
    kept: Sequence[Fact]
    identity: Identity


@dataclass
class Greatest:
    """The `kept` facts are refuted where `order` holds: p − p∘σ ≥ 0 for each symmetry σ."""

    symmetries: Sequence[Permutation]
    kept: Sequence[Fact]
    polynomial: Polynomial
    order: Sequence[Fact]
    refutation: Refutation


Refutation = Identity | Split | Branches | Orbits | Greatest
Search = Steps[Refutation | None]
Known = Fact | Alternatives


def combination(
    p: Polynomial, terms: Callable[[], Sequence[Term]], strict: bool, side: bool = False
) -> Fact:
    """The fact that p is non-negative, or positive, because it is the sum of the terms."""
    return Fact(p, ">" if strict else ">=", lambda no: Identity([Term((no,)), *terms()]), side)


def rewritten(
    old: Fact,
    new: Polynomial,
    left: Term | None = None,
    right: Term | None = None,
    multiple: Callable[[], Multiple] | None = None,
) -> Fact:
    """The relation of `old` for `new`, given that left * new = right * old + multiple.

    `right` is strict, and so is `left` unless `old` is.
    """
    before, after = left or Term(), right or Term()
    one = new.context().constant(1)

    def derive(no: Fact) -> Refutation:
        extra = [multiple()] if multiple else []
        if old.is_inequality:
            return Identity([before.times(no), after.times(old)], extra)
        if old.relation == "=":
            scaled = [Multiple(-new * m.multiplier, m.equation) for m in extra]
            return Identity(
                [before.times(no)], [Multiple(-new * after.expanded(one), old), *scaled]
            )
        # Square right * old = left * new - multiple.
        whole = before.expanded(one) * new
        squared = [
            Multiple(m.multiplier * (2 * whole - m.multiplier * m.equation.polynomial), m.equation)
            for m in extra
        ]
        return Identity(
            [after.times(old, *after.facts).scaled(after.weight)],
            [Multiple(-whole * before.expanded(one), no), *squared],
        )

    return Fact(new, old.relation, derive, old.side)


def suppositions(refutation: Refutation, given: Collection[Known] = ()) -> set[Known]:
    """Every fact that the refutation uses at any depth, and that is given or has no derivation."""
    seen: set[Known] = set()
    pending = [refutation]
    while pending:
        node = pending.pop()
        if isinstance(node, Split):
            pending += [node.holds, node.fails]
        elif isinstance(node, Branches):
            seen.add(node.alternatives)
            pending += node.refutations
        else:
            fresh = set(facts_in(node) if isinstance(node, Identity) else node.kept) - seen
            seen |= fresh
            pending += [fact.derivation for fact in fresh if fact.derive and fact not in given]
    return {k for k in seen if k in given or not (isinstance(k, Fact) and k.derive)}


def facts_in(identity: Identity) -> Iterable[Fact]:
    for term in identity.terms:
        yield from term.facts
    for multiple in identity.multiples:
        yield multiple.equation


def split(fact: Fact, holds: Callable[[Fact], Search], fails: Callable[[Fact], Search]) -> Search:
    """Refute a fact and its opposite. A side that does not use its case settles both."""
    sides, found = {fact: holds, fact.opposite: fails}, {}
    for case, search in in_turn(list(sides), lambda case: sides[case](case)):
        if (refutation := (yield from search)) is None or case not in suppositions(refutation):
            return refutation
        found[case] = refutation
    first, second = found[fact], found[fact.opposite]
    if fact.is_inequality:
        return Split(fact, first, second)
    # The kernel splits on inequalities only. Any other case is a lemma.
    fact.proved_by(second)
    return first
