"""A proof as data for the checker in proofs.v, which computes with whole numbers only."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from math import gcd, lcm

from ..outline import Cases, Fact, Identity, Outline, Polynomial, Proof, Sign, Split, powers
from .spelling import whole

_RUN = 32  # terms of a sum between brackets: Coq's stack and its time suffer from long sums
_INLINE = 400  # characters of a term that needs no definition of its own


@dataclass(frozen=True)
class _Scaled:
    """A positive rational times a piece of Coq text whose numbers are whole."""

    content: Fraction
    text: str


def definitions(outline: Outline, names: Mapping[str, str]) -> list[str]:
    """Coq definitions, of which the last is `certificate`."""
    writer = _Writer(names)
    proof = writer.proof(outline.proof, outline.facts, 0)
    return [*writer.definitions, f"Definition certificate : proof := {proof}."]


class _Writer:
    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = names
        self.definitions: list[str] = []
        self.counts: Counter[str] = Counter()
        self.monomials: dict[str, str] = {}
        self.numbers: dict[Fact, int] = {}
        self.contents: dict[Sign, Fraction] = {}  # a fact, divided by the checker's form of it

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

    def learn(self, facts: Sequence[Fact], known: int) -> int:
        self.numbers.update({fact: known + i for i, fact in enumerate(facts)})
        return known + len(facts)

    def proof(self, proof: Proof, supposed: Sequence[Fact], known: int) -> str:
        known = self.learn(supposed, known)
        lemmas = []
        for lemma in proof.lemmas:
            have = self.have(lemma.fact, lemma.opposite, lemma.proof, known)
            lemmas.append(self.define("lemma", "proof -> proof", have))
            known = self.learn([lemma.fact], known)
        match proof.rule:
            case Identity() as identity:
                rule = f"Identity {self.argument('term', self.identity(identity))}"
            case Split(negative, nonnegative, (left, right)):
                have = self.have(nonnegative, negative, left, known)
                rule = f"{have} {self.argument('proof', self.proof(right, [nonnegative], known))}"
            case Cases() as cases:
                rule = self.cases(cases, known)
        return f"after [{'; '.join(lemmas)}] ({rule})" if lemmas else rule

    def have(self, fact: Sign, opposite: Sign, proof: Proof, known: int) -> str:
        assert isinstance(fact.subject, Mapping)
        polynomial = self.polynomial(fact.subject)
        self.contents[fact] = self.contents[opposite] = polynomial.content
        refutation = self.argument("proof", self.proof(proof, [opposite], known))
        return f"Have ({polynomial.text} {fact.operator.replace('!=', '<>')} 0) {refutation}"

    def cases(self, cases: Cases, known: int) -> str:
        """For the checker `a or b or c` is `a or (b or c)`, and the inner one is one more fact."""
        numbers = [self.numbers[cases.fact], *range(known, known + len(cases.branches) - 2)]
        proofs = [
            self.proof(branch, arm, known + min(i, len(numbers) - 1))
            for i, (branch, arm) in enumerate(zip(cases.branches, cases.arms, strict=True))
        ]
        text = proofs.pop()
        for number, first in reversed(list(zip(numbers, proofs, strict=True))):
            text = f"Cases {number} {self.argument('proof', first)} {self.argument('proof', text)}"
        return text

    def identity(self, identity: Identity) -> str:
        """Horner's scheme over the lists of facts, as in the kernel."""
        levels: dict[int, dict[tuple[Sign, ...], list[_Scaled]]] = {0: {(): []}}
        for term in identity.terms:
            leaf = _Scaled(term.weight, "One")
            if term.square is not None:
                base = self.polynomial(term.square)
                text = f"Square {self.argument('expr', base.text)}"
                leaf = _Scaled(term.weight * base.content**2, text)
            levels.setdefault(len(term.facts), {}).setdefault(term.facts, []).append(leaf)
        for multiple in identity.multiples:
            factor, fact = self.polynomial(multiple.multiplier), multiple.equation
            text = f"Multiple {self.argument('expr', factor.text)} {self.numbers[fact]}"
            levels[0][()].append(_Scaled(factor.content * self.contents.get(fact, 1), text))
        for length in range(max(levels), 0, -1):
            for (*prefix, fact), summands in levels[length].items():
                inner = self.sum(summands)
                content = self.contents.get(fact, Fraction(1)) ** (
                    2 if fact.operator == "!=" else 1
                )
                text = f"Times {self.numbers[fact]} {self.argument('term', inner.text)}"
                parents = levels.setdefault(length - 1, {})
                parents.setdefault(tuple(prefix), []).append(_Scaled(content * inner.content, text))
        return self.sum(levels[0][()]).text

    def sum(self, summands: list[_Scaled]) -> _Scaled:
        """Terms with the same denominator are added first, so that few long factors are needed."""
        ordered = sorted(summands, key=lambda summand: summand.content.denominator)
        groups = groupby(ordered, key=lambda summand: summand.content.denominator)
        return self.halves([self.halves(list(group)) for _, group in groups])

    def halves(self, summands: list[_Scaled]) -> _Scaled:
        if len(summands) == 1:
            return summands[0]
        middle = len(summands) // 2
        parts = self.halves(summands[:middle]), self.halves(summands[middle:])
        content, text = _content(part.content for part in parts), "Plus"
        for part in parts:
            argument = self.argument("term", part.text)
            if part.content != content:
                argument = f"(Scale {whole(int(part.content / content))} {argument})"
            text += f" {argument}"
        return _Scaled(content, text)

    def polynomial(self, polynomial: Polynomial) -> _Scaled:
        terms = {m: value for m, c in polynomial.items() if (value := Fraction(c))}
        if not terms:
            return _Scaled(Fraction(1), "0")
        content = _content(terms.values())
        texts = [self.term(int(value / content), monomial) for monomial, value in terms.items()]
        while len(texts) > _RUN:
            runs = (texts[i : i + _RUN] for i in range(0, len(texts), _RUN))
            texts = [self.argument("expr", " + ".join(run)) for run in runs]
        text = " + ".join(texts).replace("+ -", "- ")
        return _Scaled(content, f"({text})" if text[0] == "-" and " " not in text else text)

    def term(self, coefficient: int, monomial: str) -> str:
        if monomial == "1":
            return whole(coefficient)
        if monomial not in self.monomials:
            text = " * ".join(self.names[name] + f"^{k}" * (k > 1) for name, k in powers(monomial))
            self.monomials[monomial] = text if text.isalnum() else self.define("m", "expr", text)
        name = self.monomials[monomial]
        return {1: name, -1: f"-{name}"}.get(coefficient, f"{whole(coefficient)} * {name}")


def _content(values: Iterable[Fraction]) -> Fraction:
    """The greatest rational of which all the values are whole multiples."""
    numerators, denominators = zip(*(value.as_integer_ratio() for value in values), strict=True)
    return Fraction(gcd(*numerators), lcm(*denominators))
