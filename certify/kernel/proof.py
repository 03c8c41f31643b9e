"""The rules that refute a list of facts: identity, lemma, split, cases and symmetry."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from math import prod

from . import fields, limits, syntax
from .limits import Rejected, at_most, require
from .polynomial import Polynomial, Ring
from .quotient import Quotient, add, evaluate
from .statement import OPPOSITE, Condition, Disjunction, Statement
from .symmetry import Symmetry, averages_to_zero, check_invariant

_SHORT = 4  # the most facts in a product that is kept for reuse
_POWER = re.compile(r"([^^]+)(?:\^([1-9][0-9]{0,4}))?")


@dataclass(eq=False)
class _Sign:
    """The fact that a rational function is `>= 0`, `> 0`, `= 0` or `!= 0`."""

    operator: str
    expand: Callable[[], Quotient]  # deferred: a proof pays only for the facts it uses
    written: syntax.Expression | None = None  # if the fact comes from the statement

    @cached_property
    def factor(self) -> Quotient:
        """What the fact contributes to a term: f, or the positive f^2 when f != 0."""
        return self.expand() ** (2 if self.operator == "!=" else 1)


def _sign(polynomial: Polynomial, operator: str) -> _Sign:
    if "<" in operator:
        polynomial, operator = -polynomial, operator.replace("<", ">")
    return _Sign(operator, partial(Quotient, polynomial))


def _divides(node: syntax.Node, below_line: bool = False) -> bool:
    """Whether some divisor has a variable in it."""
    if isinstance(node, syntax.Variable):
        return below_line
    below_line |= isinstance(node, syntax.Reciprocal)
    return any(_divides(child, below_line) for child in syntax.children(node))


def with_let(statement: Statement, proof: object) -> Statement:
    """The statement with the names that its proof brings in."""
    entries = fields.sequence(fields.mapping(proof, "proof").get("let", []), "proof.let")
    let = tuple(fields.text(entry, "each of let") for entry in entries)
    return replace(statement, let=let) if let != statement.let else statement


def check_proof(statement: Statement, proof: object) -> None:
    """Return only if no real point meets the conditions for a counterexample."""
    _check_divisors(statement)
    extended = with_let(statement, proof)
    checker = Checker(extended.names)
    rest = {key: value for key, value in fields.mapping(proof, "proof").items() if key != "let"}
    checker.refute(checker.known(extended.conditions), rest, "proof", 0)


def _check_divisors(statement: Statement) -> None:
    """No divisor is identically zero. A value at one point mostly shows it, with no expansion."""
    numbers = Ring([])
    point = {x: numbers.constant(pow(3, i + 40, 65537)) for i, x in enumerate(statement.names)}
    with suppress(Rejected):
        if all(evaluate(divisor, numbers, point).numerator for divisor in statement.divisors):
            return
    ring = Ring(statement.names)
    values = {name: ring.variable(name) for name in statement.names}
    for divisor in statement.divisors:
        require(evaluate(divisor, ring, values).numerator, "a denominator is identically zero")


class Checker:
    def __init__(self, variables: Sequence[str]) -> None:
        self.ring = Ring(variables)
        self.values = {name: self.ring.variable(name) for name in variables}
        self.monomials = {"1": (0, 0)}
        self.products: dict[tuple[_Sign, ...], Polynomial] = {(): self.ring.constant(1)}
        self.facts: list[_Sign | Disjunction | None] = []  # None: set aside by a symmetry

    def known(self, conditions: Sequence[Condition]) -> list[_Sign | Disjunction]:
        self.ring.charge(20 * len(conditions))
        return [
            c
            if isinstance(c, Disjunction)
            else _Sign(
                c.operator, partial(evaluate, c.difference, self.ring, self.values), c.difference
            )
            for c in conditions
        ]

    def refute(
        self, supposed: Sequence[_Sign | Disjunction], proof: object, place: str, depth: int
    ) -> None:
        """Check that the facts so far contradict `supposed`, and leave those facts as they were."""
        at_most(depth, limits.PROOF_DEPTH, "the depth of the proof")
        count = len(self.facts)
        self.facts += supposed
        node = fields.mapping(proof, place)
        for i, lemma in enumerate(fields.sequence(node.get("lemmas", []), f"{place}.lemmas")):
            self.lemma(lemma, f"{place}.lemmas[{i}]", depth + 1)
        if "split" in node:
            self.split(node, place, depth + 1)
        elif "cases" in node:
            self.cases(node, place, depth + 1)
        elif "symmetries" in node:
            self.symmetric(node, place, depth + 1)
        else:
            self.identity(fields.keyed(node, place, ["identity"], ["lemmas"]), [], place)
        del self.facts[count:]

    def lemma(self, lemma: object, place: str, depth: int) -> None:
        """A relation whose opposite is refuted becomes a fact."""
        node = fields.keyed(lemma, place, ["polynomial", "relation", "proof"])
        operator = fields.text(node["relation"], f"{place}.relation")
        require(operator in (">=", ">", "=", "!="), f"{place}: the relation is not >=, >, = or !=")
        polynomial = self.polynomial(node["polynomial"])
        self.refute([_sign(polynomial, OPPOSITE[operator])], node["proof"], f"{place}.proof", depth)
        self.facts.append(_sign(polynomial, operator))

    def split(self, node: dict[str, object], place: str, depth: int) -> None:
        """Both p < 0 and p >= 0 are refuted."""
        fields.keyed(node, place, ["split", "negative", "nonnegative"], ["lemmas"])
        polynomial = self.polynomial(node["split"])
        for key, operator in (("negative", "<"), ("nonnegative", ">=")):
            self.refute([_sign(polynomial, operator)], node[key], f"{place}.{key}", depth)

    def cases(self, node: dict[str, object], place: str, depth: int) -> None:
        """Every arm of a known disjunction is refuted."""
        fields.keyed(node, place, ["cases", "branches"], ["lemmas"])
        fact = self.facts[fields.index(node["cases"], len(self.facts))]
        if not isinstance(fact, Disjunction):
            raise Rejected(f"{place}: fact {node['cases']} is not a disjunction")
        branches = fields.sequence(node["branches"], f"{place}.branches")
        require(len(branches) == len(fact.arms), f"{place}: each arm needs one branch")
        for i, arm in enumerate(fact.arms):
            self.refute(self.known(arm), branches[i], f"{place}.branches[{i}]", depth)

    def symmetric(self, node: dict[str, object], place: str, depth: int) -> None:
        """Only facts that a group keeps are used, so a point may be traded for any in its orbit."""
        rule = ["identity"] if "identity" in node else ["greatest", "proof"]
        fields.keyed(node, place, ["symmetries", "facts", *rule], ["lemmas"])
        group = [Symmetry(s, self.ring) for s in fields.sequence(node["symmetries"], "symmetries")]
        everything = self.facts
        listed = fields.sequence(node["facts"], f"{place}.facts")
        self.ring.charge(len(everything) + len(listed))
        kept = {i: self.sign(i) for i in (fields.index(k, len(everything)) for k in listed)}
        divides = any(_divides(fact.written) for fact in kept.values() if fact.written)
        require(not divides, f"{place}: a kept fact has a denominator")
        check_invariant([(fact.expand().numerator, fact.operator) for fact in kept.values()], group)
        self.facts = [kept.get(i) for i in range(len(everything))]
        if "identity" in node:
            self.identity(node, group, place)
        else:
            # Some point of the orbit makes p greatest.
            p = self.polynomial(node["greatest"])
            supposed = [_sign(self.ring.sum([p, -symmetry(p)]), ">=") for symmetry in group]
            self.refute(supposed, node["proof"], f"{place}.proof", depth)
        self.facts = everything

    def identity(self, node: dict[str, object], group: Sequence[Symmetry], place: str) -> None:
        """A positive sum is not zero, and nor is the total of its values on an orbit."""
        try:
            total = self.positive_sum(fields.sequence(node["identity"], "an identity"))
            require(averages_to_zero(total.numerator, group), "the terms do not sum to zero")
        except Rejected as error:
            raise Rejected(f"{place}.identity: {error}") from None

    def positive_sum(self, terms: Sequence[object]) -> Quotient:
        """The sum of terms that are each >= 0, and one of them > 0."""
        cofactors: defaultdict[tuple[int, ...], list[Quotient]] = defaultdict(list)
        weighted: list[tuple[Fraction | int, Polynomial]] = []
        some_positive = False
        for term in terms:
            cofactor, indices, positive = self.term(fields.mapping(term, "a term"))
            some_positive |= positive
            if not isinstance(cofactor, Polynomial):
                if (short := self.short_product(tuple(map(self.sign, indices)))) is not None:
                    weighted.append((cofactor, short))
                    continue
                cofactor = self.ring.constant(cofactor)
            cofactors[indices].append(Quotient(cofactor))
        require(some_positive, "no term is known to be strictly positive")
        cofactors[()].append(Quotient(self.ring.combination(weighted)))
        # Horner's scheme over the lists of facts, so that a shared prefix is multiplied once.
        by_length: defaultdict[int, set[tuple[int, ...]]] = defaultdict(set)
        for indices in cofactors:
            by_length[len(indices)].add(indices)
        for length in range(max(by_length), 0, -1):
            for indices in by_length.pop(length):
                self.ring.charge(length // 20)
                product = add(self.ring, cofactors.pop(indices)) * self.sign(indices[-1]).factor
                cofactors[indices[:-1]].append(product)
                by_length[length - 1].add(indices[:-1])
        return add(self.ring, cofactors[()])

    def short_product(self, facts: tuple[_Sign, ...]) -> Polynomial | None:
        """The product of a few small polynomial facts, which the next identity may well need."""
        if facts not in self.products:
            if len(facts) > _SHORT or any(fact.factor.factors for fact in facts):
                return None
            if prod(len(fact.factor.numerator.terms) for fact in facts[1:]) > 2**_SHORT:
                return None
            head, last = self.short_product(facts[:-1]), facts[-1].factor.numerator
            if head is None:
                return None
            self.products[facts] = head * last if facts[1:] else last
        return self.products[facts]

    def term(
        self, term: dict[str, object]
    ) -> tuple[Polynomial | Fraction | int, tuple[int, ...], bool]:
        """A cofactor, the facts that it multiplies, and whether that product is surely > 0."""
        if "equation" in term:
            fields.keyed(term, "a term", ["multiplier", "equation"])
            i = fields.index(term["equation"], len(self.facts))
            require(self.sign(i).operator == "=", f"fact {i} is not an equation")
            return self.polynomial(term["multiplier"]), (i,), False
        fields.keyed(term, "a term", ["weight", "facts"], ["square"])
        weight = fields.rational(term["weight"])
        require(weight > 0, "a weight is not positive")
        listed = fields.sequence(term["facts"], "a term's facts")
        at_most(len(listed), limits.DEGREE, "the number of facts in a term")
        self.ring.charge(40 + 2 * len(listed))
        indices = tuple([fields.index(i, len(self.facts)) for i in listed])
        operators = {self.sign(i).operator for i in indices}
        require("=" not in operators, "an equation is used as an inequality")
        if "square" in term:
            return self.polynomial(term["square"]) ** 2 * self.ring.constant(weight), indices, False
        return weight, indices, ">=" not in operators

    def sign(self, i: int) -> _Sign:
        fact = self.facts[i]
        if isinstance(fact, Disjunction):
            raise Rejected(f"fact {i} is a disjunction")
        if fact is None:
            raise Rejected(f"fact {i} is not among those that the symmetries keep")
        return fact

    def polynomial(self, value: object) -> Polynomial:
        terms: dict[int, Fraction | int] = {}
        degree = 0
        for spelling, coefficient in fields.mapping(value, "a polynomial").items():
            monomial, total = self.monomials.get(spelling) or self.monomial(spelling)
            require(monomial not in terms, "a polynomial has a monomial twice")
            terms[monomial], degree = fields.rational(coefficient), max(degree, total)
        return self.ring.polynomial(terms, degree)

    def monomial(self, spelling: str) -> tuple[int, int]:
        powers = []
        for power in spelling.split("*"):
            self.ring.charge(10)
            match = _POWER.fullmatch(power)
            if match is None or match[1] not in self.values:
                raise Rejected(f"{spelling[:40]!r} is not a monomial in the variables")
            powers.append((match[1], int(match[2] or 1)))
        degree = sum(exponent for _, exponent in powers)
        at_most(degree, limits.DEGREE, "the degree of a monomial")
        self.monomials[spelling] = self.ring.monomial(powers), degree
        return self.monomials[spelling]
