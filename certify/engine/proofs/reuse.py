"""A refutation from one system, used again in another."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

from ..algebra import Polynomial
from .facts import Branches, Fact, Greatest, Identity, Multiple, Orbits, Refutation, Split, Term


def transplanted(
    refutation: Refutation,
    images: Mapping[Fact, Fact],
    substituted: Callable[[Polynomial], Polynomial] = lambda p: p,
) -> Refutation:
    """A copy in which the given facts are replaced. Those that map to themselves are shared.

    An identity survives any substitution for its variables. The symmetry rule does not.
    """
    copies = dict(images)

    def supposed(old: Fact) -> Fact:
        new = copies[old] = Fact(substituted(old.polynomial), old.relation, side=old.side)
        copies[old.opposite] = new.opposite
        return new

    def fact(old: Fact) -> Fact:
        if old not in copies and old.derive:
            supposed(old).proved_by(rule(old.derivation))
        return copies.get(old, old)

    def identity(old: Identity) -> Identity:
        terms = [
            Term(tuple(map(fact, t.facts)), t.weight, t.square and substituted(t.square))
            for t in old.terms
        ]
        multiples = [Multiple(substituted(m.multiplier), fact(m.equation)) for m in old.multiples]
        return Identity(terms, multiples)

    def rule(old: Refutation) -> Refutation:
        match old:
            case Identity():
                return identity(old)
            case Split():
                case = copies.get(old.fact) or supposed(old.fact)
                return Split(case, rule(old.holds), rule(old.fails))
            case Branches():
                return Branches(old.alternatives, list(map(rule, old.refutations)))
            case Orbits():
                return Orbits(old.symmetries, list(map(fact, old.kept)), identity(old.identity))
            case Greatest():
                return replace(old, kept=list(map(fact, old.kept)), refutation=rule(old.refutation))

    return rule(refutation)
