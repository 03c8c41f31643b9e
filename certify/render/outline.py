"""A checked proof as a tree of steps, each pointing to the facts that it uses."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..core.journal import Record
from ..kernel import Statement
from ..kernel.proof import with_let
from ..kernel.record import statement_of
from ..kernel.statement import OPPOSITE, Atom, Condition, Disjunction

Polynomial = Mapping[str, str]  # from monomials to rationals, as in a record
Substitution = Mapping[str, str]  # from names to names, each of which may start with -


@dataclass(eq=False)
class Sign:
    """The fact `subject operator 0`. An atom stands for its left side minus its right."""

    subject: Atom | Polynomial
    operator: str
    uses: int = 0


@dataclass(eq=False)
class Either:
    disjunction: Disjunction
    uses: int = 0


Fact = Sign | Either


@dataclass(frozen=True)
class Term:
    """weight · square² · facts, where f < 0 and f <= 0 contribute -f, and f != 0 contributes f²."""

    weight: Fraction
    square: Polynomial | None
    facts: tuple[Sign, ...]

    @property
    def is_positive(self) -> bool:
        return self.square is None and all(f.operator in (">", "<", "!=") for f in self.facts)


@dataclass(frozen=True)
class Multiple:
    multiplier: Polynomial
    equation: Sign


@dataclass(frozen=True)
class Identity:
    terms: list[Term]
    multiples: list[Multiple]
    # With these, it is the images of the terms under their group that sum to zero.
    symmetries: tuple[Substitution, ...] = ()
    kept: tuple[Sign, ...] = ()


@dataclass(frozen=True)
class Lemma:
    fact: Sign
    opposite: Sign
    proof: Proof


@dataclass(frozen=True)
class Split:
    negative: Sign
    nonnegative: Sign
    branches: tuple[Proof, Proof]


@dataclass(frozen=True)
class Cases:
    fact: Either
    arms: list[list[Fact]]
    branches: list[Proof]


@dataclass(frozen=True)
class Greatest:
    """The symmetries permute the kept facts, so the one branch may suppose `order`."""

    symmetries: tuple[Substitution, ...]
    kept: tuple[Sign, ...]
    polynomial: Polynomial
    order: list[Sign]
    branches: tuple[Proof]


Rule = Identity | Split | Cases | Greatest


@dataclass(frozen=True)
class Proof:
    lemmas: list[Lemma]
    rule: Rule

    @cached_property
    def cited(self) -> frozenset[Sign]:
        """The facts that any identity in the proof uses."""
        return _cited(self.rule).union(*[lemma.proof.cited for lemma in self.lemmas])

    def remoteness(self) -> list[int]:
        """For each lemma, the fewest other lemmas that lie between it and the rule."""
        steps, unused = dict.fromkeys(_cited(self.rule), 0), len(self.lemmas)
        for lemma in reversed(self.lemmas):
            further = steps.setdefault(lemma.fact, unused) + 1
            for fact in lemma.proof.cited:
                steps[fact] = min(steps.get(fact, further), further)
        return [steps[lemma.fact] for lemma in self.lemmas]


@dataclass(frozen=True)
class Outline:
    assumed: list[Fact]
    denied: list[Fact]  # the negation of the goal
    divisors: list[Fact]
    defining: list[Fact]  # the new variables
    proof: Proof
    statement: Statement  # with the names that the proof brings in

    @property
    def facts(self) -> list[Fact]:
        return self.assumed + self.denied + self.divisors + self.defining

    @property
    def is_vacuous(self) -> bool:
        return bool(self.denied) and not any(fact.uses for fact in self.denied)

    @property
    def vacuity(self) -> str:
        """What clashes, in a proof that never uses the conclusion."""
        if not self.is_vacuous:
            return ""
        is_partial = any(new.function == "root" for new in self.statement.definitions.values())
        causes = ["a denominator is zero"] * any(fact.uses for fact in self.divisors)
        causes += ["a root is undefined"] * (is_partial and any(f.uses for f in self.defining))
        if not causes:
            return "the assumptions contradict each other"
        where = "wherever the assumptions hold, " if self.assumed else "at every point "
        return where + " or ".join(causes)


def outline(record: Record) -> Outline:
    """The outline of a record that the kernel has accepted as proved."""
    return outline_of(statement_of(record), record["proof"])


def outline_of(statement: Statement, proof: dict[str, Any]) -> Outline:
    statement = with_let(statement, proof)
    parts = statement.assumed, statement.denied, statement.nonzero, statement.defining
    assumed, denied, nonzero, defining = map(_facts, parts)
    steps = _proof(proof, assumed + denied + nonzero + defining)
    return Outline(assumed, denied, nonzero, defining, steps, statement)


def vacuity(record: Record) -> str:
    """Why the claim is about no point at all, if its proof shows that."""
    return outline(record).vacuity if record.get("status") == "proved" else ""


def powers(monomial: str) -> list[tuple[str, int]]:
    """The names and exponents in a monomial of a record."""
    parts = [] if monomial == "1" else [power.partition("^") for power in monomial.split("*")]
    return [(name, int(exponent or 1)) for name, _, exponent in parts]


def cited_by(rule: Rule) -> frozenset[Sign]:
    """The facts that the rule itself uses, apart from its branches."""
    if not isinstance(rule, Identity):
        return frozenset(rule.kept if isinstance(rule, Greatest) else ())
    equations = [multiple.equation for multiple in rule.multiples]
    return frozenset(rule.kept).union(equations, *[term.facts for term in rule.terms])


def _cited(rule: Rule) -> frozenset[Sign]:
    branches = () if isinstance(rule, Identity) else rule.branches
    return cited_by(rule).union(*[branch.cited for branch in branches])


def drop(polynomial: Polynomial, symmetry: Substitution) -> Polynomial:
    """p − p∘σ."""
    total: defaultdict[tuple[str, ...], Fraction] = defaultdict(Fraction)
    for monomial, coefficient in polynomial.items():
        names = [name for name, k in powers(monomial) for _ in range(k)]
        images = [symmetry.get(name, name) for name in names]
        sign = (-1) ** sum(image.startswith("-") for image in images)
        total[tuple(sorted(names))] += Fraction(coefficient)
        total[tuple(sorted(i.removeprefix("-") for i in images))] -= sign * Fraction(coefficient)
    return {
        "*".join(f"{name}^{k}" for name, k in Counter(names).items()) or "1": str(value)
        for names, value in total.items()
        if value
    }


def _facts(conditions: Iterable[Condition]) -> list[Fact]:
    return [Sign(c, c.operator) if isinstance(c, Atom) else Either(c) for c in conditions]


def _proof(node: dict[str, Any], known: list[Fact]) -> Proof:
    known, lemmas = list(known), []
    for lemma in node.get("lemmas", []):
        fact = Sign(lemma["polynomial"], lemma["relation"])
        opposite = Sign(fact.subject, OPPOSITE[fact.operator])
        lemmas.append(Lemma(fact, opposite, _proof(lemma["proof"], [*known, opposite])))
        known.append(fact)
    if "split" in node:
        below, above = Sign(node["split"], "<"), Sign(node["split"], ">=")
        left = _proof(node["negative"], [*known, below])
        right = _proof(node["nonnegative"], [*known, above])
        return Proof(lemmas, Split(below, above, (left, right)))
    if "cases" in node:
        either = known[node["cases"]]
        assert isinstance(either, Either)
        either.uses += 1
        arms = [_facts(arm) for arm in either.disjunction.arms]
        branches = [_proof(p, known + arm) for p, arm in zip(node["branches"], arms, strict=True)]
        return Proof(lemmas, Cases(either, arms, branches))
    symmetries = tuple(node.get("symmetries", ()))
    kept = tuple(fact for i in node.get("facts", ()) if isinstance(fact := known[i], Sign))
    for fact in kept:
        fact.uses += 1
    if "greatest" in node:
        order = [Sign(drop(node["greatest"], symmetry), ">=") for symmetry in symmetries]
        inner = _proof(node["proof"], [*known, *order])
        return Proof(lemmas, Greatest(symmetries, kept, node["greatest"], order, (inner,)))
    identity = _identity(node["identity"], known)
    return Proof(lemmas, replace(identity, symmetries=symmetries, kept=kept))


def _identity(terms: list[dict[str, Any]], known: list[Fact]) -> Identity:
    def use(i: int) -> Sign:
        fact = known[i]
        assert isinstance(fact, Sign)
        fact.uses += 1
        return fact

    # Like terms are added up.
    like: dict[object, list[dict[str, Any]]] = {}
    for term in terms:
        if "weight" in term:
            square = frozenset(term["square"].items()) if "square" in term else None
            like.setdefault((square, *sorted(term["facts"])), []).append(term)
    return Identity(
        [
            Term(
                sum((Fraction(term["weight"]) for term in rest), Fraction(first["weight"])),
                first.get("square"),
                tuple(map(use, first["facts"])),
            )
            for first, *rest in like.values()
        ],
        [Multiple(t["multiplier"], use(t["equation"])) for t in terms if "equation" in t],
    )
