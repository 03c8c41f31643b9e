"""Why a polynomial T sums to zero over a group, in a form that needs no group to check.

It does exactly if T = (q1 - q1∘σ1) + (q2 - q2∘σ2) + ... for the generators σ. For example
a - c = (a - b) + (b - c). Each coefficient is carried to one monomial of its orbit, along a
spanning tree, and the q note what went along each edge.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from ...kernel.calculus import Algebra
from ...kernel.polynomial import Polynomial as Expanded
from ...kernel.statement import Atom
from ..outline import powers
from .terms import Fact, Polynomial, Term

Symmetry = Mapping[str, str]
Monomial = tuple[tuple[str, int], ...]  # sorted by name
Sum = defaultdict[Monomial, Fraction]


def differences(
    names: Sequence[str],
    terms: Sequence[Term],
    facts: Mapping[int, Fact],
    symmetries: Sequence[Symmetry],
) -> list[Polynomial]:
    """The q, for the sum T of these terms."""
    left = _expanded(Algebra(names), terms, facts)
    parts: list[Sum] = [defaultdict(Fraction) for _ in symmetries]

    def carry(amount: Fraction, monomial: Monomial, k: int) -> None:
        image, sign = _moved(monomial, symmetries[k])
        parts[k][monomial] += amount
        left[monomial] -= amount
        left[image] += sign * amount

    while left:
        start = next(iter(left))
        signs, edges, twist, orbit = {start: 1}, [], None, [start]
        for monomial in orbit:
            for k, symmetry in enumerate(symmetries):
                image, flip = _moved(monomial, symmetry)
                if image not in signs:
                    signs[image] = flip * signs[monomial]
                    orbit.append(image)
                    edges.append((image, flip, monomial, k))
                elif signs[image] != flip * signs[monomial]:
                    twist = monomial, k
        if twist:  # the orbit has the negative of each monomial, so half the total cancels the rest
            total = sum((sign * left[monomial] for monomial, sign in signs.items()), Fraction())
            carry(total * signs[twist[0]] / 2, *twist)
        for image, flip, monomial, k in reversed(edges):
            carry(-flip * left[image], monomial, k)
        for monomial in orbit:
            del left[monomial]
    return [_spelt(part) for part in parts]


def _expanded(algebra: Algebra, terms: Sequence[Term], facts: Mapping[int, Fact]) -> Sum:
    ring = algebra.ring

    def read(p: Polynomial) -> Expanded:
        monomials = {m: powers(m) for m in p}
        packed = {ring.monomial(monomials[m]): Fraction(p[m]) for m in p}
        degree = max((sum(k for _, k in m) for m in monomials.values()), default=0)
        return ring.polynomial(packed, degree)

    def factor(fact: Fact) -> Expanded:
        subject = fact.subject
        assert isinstance(subject, Atom | Mapping)
        f = algebra.expand(subject.difference) if isinstance(subject, Atom) else read(subject)
        return f * f if fact.operator == "!=" else -f if "<" in fact.operator else f

    cofactors: defaultdict[tuple[int, ...], list[Expanded]] = defaultdict(list)
    for term in terms:
        if "equation" in term:
            cofactors[term["equation"],].append(read(term["multiplier"]))
        else:
            square = read(term.get("square", {"1": 1})) ** 2
            cofactors[tuple(term["facts"])].append(square * ring.constant(Fraction(term["weight"])))
    factors = {i: factor(facts[i]) for i in set().union(*cofactors)}
    total: Sum = defaultdict(Fraction)
    for cited, summands in cofactors.items():
        ring.work = 0  # the kernel has accepted this identity, so its cost is bounded already
        product = ring.sum(summands)
        for i in cited:
            product = product * factors[i]
        for coefficient, exponents in algebra.terms(product):
            total[tuple(sorted(exponents.items()))] += coefficient
    return total


def _moved(monomial: Monomial, symmetry: Symmetry) -> tuple[Monomial, int]:
    images = [(symmetry.get(name, name), k) for name, k in monomial]
    flips = sum(k for image, k in images if image[0] == "-")
    return tuple(sorted((image.lstrip("-"), k) for image, k in images)), -1 if flips % 2 else 1


def _spelt(total: Sum) -> Polynomial:
    return {"*".join(f"{x}^{k}" for x, k in m) or "1": c for m, c in total.items() if c}
