"""Polynomials and sums of terms as data for proofs.v, which computes with whole numbers only."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

from ...kernel.statement import Condition
from ..outline import powers
from ..polynomials import content
from .spelling import whole

Polynomial = Mapping[str, Any]  # from monomials to rationals, as in a record
Term = Mapping[str, Any]

_RUN = 32  # terms of a sum between brackets: Coq's stack and its time suffer from long sums
_INLINE = 400  # characters of a term that needs no definition of its own


@dataclass(frozen=True)
class Scaled:
    """A positive rational times a piece of Coq text whose numbers are whole."""

    content: Fraction
    text: str


@dataclass(frozen=True)
class Fact:
    """A fact of the record. The checker knows it by `number`, and divided by `content`."""

    number: int
    operator: str  # "<" and "<=" say that the fact is about the negative of `subject`
    subject: Condition | Polynomial
    content: Fraction = Fraction(1)


class Terms:
    """Writes terms, and collects the Coq definitions that they refer to."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = names
        self.definitions: list[str] = []
        self.counts: Counter[str] = Counter()
        self.monomials: dict[str, str] = {}

    def define(self, stem: str, kind: str, text: str) -> str:
        self.counts[stem] += 1
        name = f"{stem}{self.counts[stem]}"
        self.definitions.append(f"Definition {name} : {kind} := {text}.")
        return name

    def argument(self, kind: str, text: str) -> str:
        """The text in brackets, or a name for it if it is long."""
        if len(text) > _INLINE:
            return self.define(kind[0], kind, text)
        return f"({text})" if " " in text else text

    def identity(self, terms: Sequence[Term], facts: Mapping[int, Fact]) -> Scaled:
        """Horner's scheme over the lists of facts, as in the kernel."""
        levels: dict[int, dict[tuple[int, ...], list[Scaled]]] = {0: {(): []}}
        for term in terms:
            if "equation" in term:
                factor, fact = self.polynomial(term["multiplier"]), facts[term["equation"]]
                text = f"Multiple {self.argument('expr', factor.text)} {fact.number}"
                levels[0][()].append(Scaled(factor.content * fact.content, text))
                continue
            leaf, cited = Scaled(Fraction(term["weight"]), "One"), tuple(term["facts"])
            if "square" in term:
                base = self.polynomial(term["square"])
                text = f"Square {self.argument('expr', base.text)}"
                leaf = Scaled(leaf.content * base.content**2, text)
            levels.setdefault(len(cited), {}).setdefault(cited, []).append(leaf)
        for length in range(max(levels), 0, -1):
            for (*prefix, last), summands in levels[length].items():
                inner, fact = self.sum(summands), facts[last]
                scale = inner.content * fact.content ** (2 if fact.operator == "!=" else 1)
                text = f"Times {fact.number} {self.argument('term', inner.text)}"
                parents = levels.setdefault(length - 1, {})
                parents.setdefault(tuple(prefix), []).append(Scaled(scale, text))
        return self.sum(levels[0][()])

    def sum(self, summands: list[Scaled]) -> Scaled:
        """Terms with the same denominator are added first, so that few long factors are needed."""
        ordered = sorted(summands, key=lambda summand: summand.content.denominator)
        groups = groupby(ordered, key=lambda summand: summand.content.denominator)
        return self.halves([self.halves(list(group)) for _, group in groups])

    def halves(self, summands: list[Scaled]) -> Scaled:
        if len(summands) == 1:
            return summands[0]
        middle = len(summands) // 2
        parts = self.halves(summands[:middle]), self.halves(summands[middle:])
        shared, text = content([part.content for part in parts]), "Plus"
        for part in parts:
            argument = self.argument("term", part.text)
            if part.content != shared:
                argument = f"(Scale {whole(int(part.content / shared))} {argument})"
            text += f" {argument}"
        return Scaled(shared, text)

    def polynomial(self, polynomial: Polynomial) -> Scaled:
        terms = {m: value for m, c in polynomial.items() if (value := Fraction(c))}
        if not terms:
            return Scaled(Fraction(1), "0")
        shared = content(list(terms.values()))
        texts = [self.term(int(value / shared), monomial) for monomial, value in terms.items()]
        while len(texts) > _RUN:
            runs = (texts[i : i + _RUN] for i in range(0, len(texts), _RUN))
            texts = [self.argument("expr", " + ".join(run)) for run in runs]
        text = " + ".join(texts).replace("+ -", "- ")
        return Scaled(shared, f"({text})" if text[0] == "-" and " " not in text else text)

    def term(self, coefficient: int, monomial: str) -> str:
        if monomial == "1":
            return whole(coefficient)
        if monomial not in self.monomials:
            text = " * ".join(self.names[name] + f"^{k}" * (k > 1) for name, k in powers(monomial))
            self.monomials[monomial] = text if text.isalnum() else self.define("m", "expr", text)
        name = self.monomials[monomial]
        return {1: name, -1: f"-{name}"}.get(coefficient, f"{whole(coefficient)} * {name}")
