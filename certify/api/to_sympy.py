"""Statements, witnesses and certificates as SymPy objects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import sympy

from ..kernel import Statement, syntax
from ..kernel.statement import Atom, measure
from ..render import outline


class Identity(NamedTuple):
    """The terms of `equation` sum to zero, but the `facts` would make their sum positive."""

    facts: tuple[Any, ...]
    equation: Any


class Translator:
    """Uses the symbols that the user made, and plain ones for the other names."""

    def __init__(self, names: Iterable[str], symbols: Mapping[str, Any]) -> None:
        self.symbols = {name: symbols.get(name, sympy.Symbol(name)) for name in names}

    def statement(self, statement: Statement) -> Any:
        formulas = [self.node(formula) for formula in statement.formulas]
        goal = None if statement.prove is None else formulas.pop()
        divisors = {d: self.node(d) for d in statement.divisors}
        # SymPy cancels x/x, so the points where it is undefined must be left out by name.
        formulas += [
            _relation(v, "!=", 0) for d, v in divisors.items() if measure(d).names or v == 0
        ]
        assumed = _joined(sympy.And, formulas)
        if goal is None:
            return sympy.Not(assumed, evaluate=False)
        return sympy.Implies(assumed, goal, evaluate=False) if formulas else goal

    def node(self, node: syntax.Node) -> Any:
        parts = [self.node(child) for child in syntax.children(node)]
        match node:
            case syntax.Number():
                return sympy.Rational(node.value)
            case syntax.Variable(name):
                return self.symbols[name]
            case syntax.Sum():
                return sympy.Add(*parts)
            case syntax.Negative():
                return -parts[0]
            case syntax.Product():
                return sympy.Mul(*parts)
            case syntax.Reciprocal():
                return 1 / parts[0]
            case syntax.Power(_, exponent):
                return parts[0] ** exponent
            case syntax.Relation(_, operator, _):
                return _relation(parts[0], operator, parts[1])
            case syntax.Not():
                return sympy.Not(parts[0], evaluate=False)
        return _joined(sympy.And if isinstance(node, syntax.And) else sympy.Or, parts)

    def substitution(self, point: Mapping[str, Any]) -> dict[Any, Any]:
        return {self.symbols[name]: sympy.sympify(v, strict=True) for name, v in point.items()}

    def algebraic_point(self, witness: Mapping[str, Any]) -> dict[str, Any]:
        t = sympy.Symbol("t")

        def in_t(coefficients: list[str]) -> Any:
            return sympy.Poly([_rational(c) for c in reversed(coefficients)] or [0], t, domain="QQ")

        low, high = map(_rational, witness["interval"])
        factors = (factor for factor, _ in in_t(witness["polynomial"]).factor_list()[1])
        minimal = next(factor for factor in factors if factor.count_roots(low, high))
        # SymPy numbers the real roots first, from the least.
        root = sympy.rootof(minimal, minimal.count_roots(None, low))
        values = {name: in_t(witness["point"][name]).rem(minimal) for name in self.symbols}
        return {name: value.as_expr().subs(t, root).expand() for name, value in values.items()}

    def identities(self, proof: outline.Proof) -> Iterator[Identity]:
        for lemma in proof.lemmas:
            yield from self.identities(lemma.proof)
        if isinstance(proof.rule, outline.Identity):
            yield self.identity(proof.rule)
        else:
            for branch in proof.rule.branches:
                yield from self.identities(branch)

    def identity(self, identity: outline.Identity) -> Identity:
        used = [fact for term in identity.terms for fact in term.facts]
        values = {f: self.value(f) for f in (*used, *(m.equation for m in identity.multiples))}
        terms = []
        for term in identity.terms:
            factors = [] if term.square is None else [_square(self.polynomial(term.square))]
            factors += [_square(values[f]) if f.operator == "!=" else values[f] for f in term.facts]
            terms.append(_product([sympy.Rational(term.weight), *factors]))
        for multiple in identity.multiples:
            terms.append(
                _product([self.polynomial(multiple.multiplier), values[multiple.equation]])
            )
        facts = (_relation(v, f.operator.replace("<", ">"), 0) for f, v in values.items())
        return Identity(tuple(facts), _relation(sympy.Add(*terms, evaluate=False), "=", 0))

    def value(self, fact: outline.Sign) -> Any:
        """The f for which the fact reads f >= 0, f > 0, f = 0 or f != 0."""
        if isinstance(fact.subject, Atom):
            return self.node(fact.subject.difference)
        return self.polynomial(fact.subject) * (-1 if "<" in fact.operator else 1)

    def polynomial(self, terms: outline.Polynomial) -> Any:
        def monomial(spelling: str) -> Any:
            return sympy.Mul(*(self.symbols[name] ** k for name, k in outline.powers(spelling)))

        return sympy.Add(*(_rational(c) * monomial(m) for m, c in terms.items()))


def _rational(text: str) -> Any:
    return sympy.Rational(Fraction(text))


def _square(base: Any) -> Any:
    return sympy.Pow(base, 2, evaluate=False)


def _product(factors: list[Any]) -> Any:
    return sympy.Mul(*(factor for factor in factors if factor != 1), evaluate=False)


def _relation(left: Any, operator: str, right: Any) -> Any:
    return sympy.Rel(left, right, "==" if operator == "=" else operator, evaluate=False)


def _joined(connective: Any, formulas: list[Any]) -> Any:
    return connective(*formulas, evaluate=False) if len(formulas) > 1 else connective(*formulas)
