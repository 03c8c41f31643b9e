"""Syntax trees to tokens, with the places where a line may break."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from ..kernel import syntax
from ..kernel.syntax import Expression, Node
from .tokens import (
    ADJACENT,
    BARS,
    COMMA,
    DOT,
    LAST_RESORT,
    NEGATIVE,
    PRIME,
    SIGMA,
    SPACED,
    TIGHT,
    Break,
    Digits,
    Gap,
    Math,
    Name,
    Operator,
    Raised,
    Rooted,
    Stacked,
    Symbol,
    Token,
    Words,
    length,
    name,
)

_OR, _AND, _NOT, _RELATION, _SUM, _PRODUCT, _POWER, _LEAF = range(8)
_LEVELS = {
    syntax.Or: _OR,
    syntax.And: _AND,
    syntax.Not: _NOT,
    syntax.Relation: _RELATION,
    syntax.Sum: _SUM,
    syntax.Negative: _SUM,
    syntax.Product: _PRODUCT,
    syntax.Reciprocal: _PRODUCT,
    syntax.Power: _POWER,
    syntax.Radical: _POWER,
}
_ROOTS = {"sqrt": 2, "cbrt": 3}
_RELATIONS = {">=": "≥", "<=": "≤", "!=": "≠"}
_UNBROKEN = 20  # characters of a number or a name
_STACKED = 40  # characters above or below the bar of a fraction


def related(left: Math, operator: str, right: Math, depth: int = 0) -> Math:
    """A short side, such as 0, does not get a line of its own."""
    is_short = min(length(left), length(right)) <= 8
    sign = Symbol(_RELATIONS.get(operator, operator))
    if length(left) + length(right) <= _UNBROKEN // 2:
        return [*left, sign, *right]
    return [*left, Break(depth + 5 * is_short), sign, *right]


@dataclass(frozen=True)
class Typesetter:
    """With `most`, a sum shows only that many terms, and a long number only its ends."""

    names: dict[str, Name]
    most: int | None = None
    is_tight: bool = False  # whether every name is one letter, so that ab can only be a product

    @classmethod
    def for_proof(cls, names: dict[str, Name]) -> Typesetter:
        return cls(names, is_tight=all(len(text.rstrip("₀₁₂₃₄₅₆₇₈₉")) == 1 for text in names))

    def __call__(self, node: Node, depth: int = 1) -> Math:
        match node:
            case syntax.Number(digits):
                return self._number(digits)
            case syntax.Variable(text):
                if len(text) > _UNBROKEN and text[0] != "@":
                    return _joined([[Name(p, p)] for p in _pieces(text)], [LAST_RESORT])
                return [self.names.get(text) or name(text)]
            case syntax.Power(base, exponent) | syntax.Radical(base, exponent):
                *start, last = self._at_least(_LEAF, base, depth)
                return [*start, Raised(last, exponent)]
            case syntax.Call(function, arguments):
                return self._call(function, arguments, depth)
            case syntax.Reciprocal():
                return self._product([node], depth)
            case syntax.Product(factors):
                return self._product(factors, depth)
            case syntax.Negative(operand):
                return [NEGATIVE, *self._at_least(_PRODUCT, operand, depth)]
            case syntax.Sum(terms):
                return self._sum(terms, depth)
            case syntax.Relation(left, operator, right):
                return related(self(left, depth), operator, self(right, depth), depth - 1)
            case syntax.Not(formula):
                return [Words("not "), *bracketed(self(formula, depth + 1))]
            case syntax.And((syntax.Relation() as first, syntax.Relation() as second)) if _chains(
                first, second
            ):
                return related(self(first, depth), second.operator, self(second.right, depth))
            case syntax.And(parts) | syntax.Or(parts):
                word = Words(" and " if isinstance(node, syntax.And) else " or ")
                sides = [self._at_least(_NOT, part, depth + 1) for part in parts]
                return _joined(sides, [Break(depth - 1), word])

    def _at_least(self, level: int, node: Node, depth: int) -> Math:
        if _level(node) >= level:
            return self(node, depth)
        return bracketed(self(node, depth + 1))

    def _call(self, function: str, arguments: Sequence[Expression], depth: int) -> Math:
        if function.startswith(SIGMA):
            sigma = Operator("Σ", function.removeprefix(SIGMA))
            return [sigma, *self._at_least(_PRODUCT, arguments[0], depth)]
        if function == "'":
            return [*self._at_least(_LEAF, arguments[0], depth), PRIME]
        inside = _joined([self(a, depth + 1) for a in arguments], [COMMA, Break(depth + 1)])
        if function in self.names:
            return [self.names[function], *bracketed(inside)]
        if function == "abs":
            return [BARS[0], *inside, BARS[1]]
        if function in _ROOTS and length(inside) <= _STACKED:
            return [Rooted(_ROOTS[function], _unbroken(inside))]
        if function in _ROOTS:
            return [Operator("√" if function == "sqrt" else "∛"), *bracketed(inside)]
        is_word = len(function) > 1 and function.isascii() and function.isalpha()
        return [Operator(function) if is_word else name(function), *bracketed(inside)]

    def _number(self, digits: str) -> Math:
        if self.most and len(digits) > 2 * _UNBROKEN and digits.isdigit():
            return [Digits(digits[:6]), Gap(f"…[{len(digits)} digits]…"), Digits(digits[-3:])]
        return _joined([[Digits(piece)] for piece in _pieces(digits)], [LAST_RESORT])

    def _sum(self, terms: Sequence[Expression], depth: int) -> Math:
        shown = terms[: self.most] if self.most and len(terms) > self.most + 1 else terms
        math = self(shown[0], depth)
        for term in shown[1:]:
            negative = isinstance(term, syntax.Negative)
            size = term.operand if isinstance(term, syntax.Negative) else term
            math += [Break(depth), Symbol("-" if negative else "+")]
            math += self._at_least(_PRODUCT, size, depth)
        if len(shown) < len(terms):
            math += [Break(depth), Symbol("+"), Gap(f"… {len(terms) - len(shown):,} more terms")]
        return math

    def _product(self, factors: Sequence[Expression], depth: int) -> Math:
        """Each run of divisors makes a fraction with the run of factors before it."""
        parts: list[Math] = []
        above: list[Expression] = []
        for divides, run in groupby(factors, lambda f: isinstance(f, syntax.Reciprocal)):
            if divides:
                below = [f.operand for f in run if isinstance(f, syntax.Reciprocal)]
                parts.append(self._fraction(above or [syntax.Number("1")], below, depth))
                above = []
            else:
                above = list(run)
        rest = [self._at_least(_POWER, f, depth) for f in above]
        return _multiplied(parts + rest, depth, self.is_tight)

    def _fraction(self, above: list[Expression], below: list[Expression], depth: int) -> Math:
        tops = [self._at_least(_POWER, factor, depth) for factor in above]
        bottoms = [self._at_least(_POWER, factor, depth) for factor in below]
        slashed = _joined([_multiplied(tops, depth), *bottoms], [Break(depth + 2), Symbol("/")])
        top, bottom = (
            side[0][1:-1]
            if len(side) == 1 and _level(nodes[0]) < _POWER
            else _multiplied(side, depth)
            for side, nodes in ((tops, above), (bottoms, below))
        )
        has_gap = any(isinstance(token, Gap) for token in slashed)
        if has_gap or max(length(top), length(bottom)) > _STACKED:
            return slashed
        return [Stacked(_unbroken(top), _unbroken(bottom), slashed)]


def _level(node: Node) -> int:
    if isinstance(node, syntax.Call):
        is_sum = node.function.startswith(SIGMA)
        return _PRODUCT if is_sum else _POWER if node.function in ("'", *_ROOTS) else _LEAF
    return _LEVELS.get(type(node), _LEAF)


def _chains(first: syntax.Relation, second: syntax.Relation) -> bool:
    """Whether the two read as one, like 0 < x <= 1."""
    return first.right == second.left and first.operator[0] == second.operator[0] != "!"


def _pieces(text: str) -> list[str]:
    return [text[i : i + _UNBROKEN] for i in range(0, len(text), _UNBROKEN)]


def _joined(parts: Sequence[Math], between: Math) -> Math:
    return [token for part in parts for token in (*between, *part)][len(between) :]


def _unbroken(math: Math) -> Math:
    return [token for token in math if not isinstance(token, Break)]


def bracketed(math: Math) -> Math:
    tall = any(isinstance(token, Stacked) and not token.is_numeric for token in math)
    # Even a pile of brackets must not run into the margin.
    start, end = (
        [LAST_RESORT] if all(isinstance(token, Symbol) for token in side) else []
        for side in (math[:8], math[-8:])
    )
    return [Symbol("(", tall), *start, *math, *end, Symbol(")", tall)]


def _multiplied(factors: Sequence[Math], depth: int, is_tight: bool = False) -> Math:
    math, unbroken = list(factors[0]), length(factors[0][-3:])
    for before, factor in pairwise(factors):
        left, right = (t.base if isinstance(t, Raised) else t for t in (before[-1], factor[0]))
        unbroken += length(factor[:3])
        if unbroken > _UNBROKEN or isinstance(right, Symbol) or isinstance(left, Symbol):
            math.append(Break(depth + 2))
            unbroken = length(factor[-3:])
        if isinstance(right, Digits | Stacked) or _is_slashed(before):
            math.append(DOT)
        elif is_tight and _may_touch(before[-1], left, right):
            math.append(TIGHT)
        elif any(_is_word(token) for token in (left, right)):
            math.append(SPACED)
        else:
            math.append(ADJACENT)
        math += factor
    return math


def _may_touch(last: Token, left: Token, right: Token) -> bool:
    if isinstance(last, Raised) and not isinstance(last.exponent, int):
        return False
    is_closed = isinstance(left, Name | Digits) or (isinstance(left, Symbol) and left.text == ")")
    is_opened = isinstance(right, Name) or (isinstance(right, Symbol) and right.text == "(")
    return is_closed and is_opened and not (_is_word(left) or _is_word(right))


def _is_word(token: Token) -> bool:
    return isinstance(token, Operator) or (isinstance(token, Name) and len(token.stem) > 1)


def _is_slashed(math: Math) -> bool:
    return any(isinstance(token, Symbol) and token.text == "/" for token in math)
