"""Terms as a graph, in which equal subterms are one node. So `let` costs nothing."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Literal

from ...kernel import limits as kernel_limits
from ...kernel.limits import at_most
from .. import limits
from ..errors import Misread, quoted

Sort = Literal["Real", "Bool"]
ORDERS = ("<", "<=", ">", ">=")
_ARITHMETIC: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "+": operator.add,
    "*": operator.mul,
    "/": operator.truediv,
}


@dataclass(frozen=True, eq=False, repr=False)
class Term:
    """The operator is variable, number, a relation, or + neg * / ^ ite abs min max and or not."""

    index: int  # greater than that of any operand
    operator: str
    operands: tuple[Term, ...]
    sort: Sort
    text: str  # of a variable, a number or an exponent
    value: Fraction | None  # of a constant that is not too long


class Graph:
    def __init__(self) -> None:
        self.terms: dict[tuple[str, tuple[Term, ...], Sort, str], Term] = {}
        self.steps = 0

    def charge(self, steps: int) -> None:
        self.steps += steps
        at_most(self.steps, limits.SMTLIB_STEPS, "the work to expand the definitions")

    def make(self, operator: str, operands: Iterable[Term], sort: Sort, text: str = "") -> Term:
        key = (operator, tuple(operands), sort, text)
        self.charge(1 + len(key[1]))
        if key not in self.terms:
            value = Fraction(text) if operator == "number" else self._fold(operator, key[1])
            self.terms[key] = Term(len(self.terms), *key, value)
        return self.terms[key]

    def _fold(self, operator: str, operands: tuple[Term, ...]) -> Fraction | None:
        values = [term.value for term in operands if term.value is not None]
        if len(values) < len(operands) or operator not in ("neg", *_ARITHMETIC):
            return None
        total = -values[0] if operator == "neg" else values[0]
        for value in values[1:]:
            bits = sum(n.bit_length() for v in (total, value) for n in v.as_integer_ratio())
            if bits > kernel_limits.STATEMENT_BITS or (operator == "/" and not value):
                return None
            self.charge(bits // 100)
            total = _ARITHMETIC[operator](total, value)
        return total

    def negative(self, term: Term) -> Term:
        return self.make("neg", [term], "Real")

    def negation(self, term: Term) -> Term:
        return term.operands[0] if term.operator == "not" else self.make("not", [term], "Bool")

    def joined(self, operator: str, terms: Iterable[Term], sort: Sort = "Bool") -> Term:
        parts = list(terms)
        return parts[0] if len(parts) == 1 else self.make(operator, parts, sort)

    def choice(self, condition: Term, then: Term, otherwise: Term) -> Term:
        if then.sort == "Real":
            extreme = self._extreme(condition, then, otherwise)
            return extreme or self.make("ite", [condition, then, otherwise], "Real")
        arms = [(condition, then), (self.negation(condition), otherwise)]
        return self.joined("or", [self.joined("and", arm) for arm in arms])

    def _extreme(self, condition: Term, then: Term, otherwise: Term) -> Term | None:
        """The choice as abs, min or max, if the condition compares its arms. A tie is no matter."""
        if condition.operator == "not":
            return self._extreme(condition.operands[0], otherwise, then)
        if condition.operator not in ORDERS:
            return None
        lesser, greater = condition.operands[:: 1 if "<" in condition.operator else -1]
        if greater.value == 0 and (otherwise, _negates(then, otherwise)) == (lesser, True):
            return self.make("abs", [lesser], "Real")
        if lesser.value == 0 and (then, _negates(then, otherwise)) == (greater, True):
            return self.make("abs", [greater], "Real")
        for name, arms in (("min", (lesser, greater)), ("max", (greater, lesser))):
            if (then, otherwise) == arms:
                return self.make(name, arms, "Real")
        return None

    def relation(self, operator: str, a: Term, b: Term) -> Term:
        if a.sort == "Real":
            return self.make(operator, [a, b], "Bool")
        same = self.choice(a, b, self.negation(b))
        return same if operator == "=" else self.negation(same)

    def apply(self, name: str, terms: list[Term]) -> Term:
        """A function of the theory, in terms of the graph's few operators."""
        _check_signature(name, terms)
        first, rest = terms[0], terms[1:]
        match name:
            case "and" | "or" | "+" | "*":
                return self.joined(name, terms, first.sort)
            case "to_real":
                return first
            case "abs" | "min" | "max":
                return self.make(name, terms, "Real")
            case "not":
                return self.negation(first)
            case "=>":
                return self.joined("or", [*map(self.negation, terms[:-1]), terms[-1]])
            case "-" if rest:
                return self.joined("+", [first, *map(self.negative, rest)], "Real")
            case "-":
                return self.negative(first)
            case "/":
                for term in rest:
                    first = self.make("/", [first, term], "Real")
                return first
            case "xor":
                for term in rest:
                    first = self.relation("!=", first, term)
                return first
            case "ite":
                return self.choice(*terms)
            case "distinct":
                return self.joined("and", (self.relation("!=", *p) for p in combinations(terms, 2)))
            case "^":
                exponent = rest[0].value
                if exponent is None or exponent < 1 or exponent.denominator != 1:
                    raise Misread("an exponent must be a positive whole number")
                at_most(int(exponent), kernel_limits.EXPONENT, "an exponent")
                return self.make("^", [first], "Real", str(exponent))
        return self.joined("and", (self.relation(name, *pair) for pair in pairwise(terms)))


def _negates(a: Term, b: Term) -> bool:
    """Whether one is written as the other's negative: as (- u), (- 0 u) or (* (- 1) u)."""
    for u, v in ((a, b), (b, a)):
        match v.operator, v.operands:
            case ("neg", (operand,)) | ("*", (Term(value=-1), operand)) if operand is u:
                return True
            case "+", (Term(value=0), Term(operator="neg", operands=(operand,))) if operand is u:
                return True
    return False


# The sort of the operands (None: any one sort), and the least and greatest number of them.
_SIGNATURES: dict[str, tuple[Sort | None, int, int | None]] = {
    **dict.fromkeys(("and", "or"), ("Bool", 1, None)),
    **dict.fromkeys(("=>", "xor"), ("Bool", 2, None)),
    **dict.fromkeys(("+", "-", "*"), ("Real", 1, None)),
    **dict.fromkeys(("/", *ORDERS), ("Real", 2, None)),
    **dict.fromkeys(("=", "distinct"), (None, 2, None)),
    "not": ("Bool", 1, 1),
    "ite": (None, 3, 3),
    "^": ("Real", 2, 2),
    **dict.fromkeys(("to_real", "abs"), ("Real", 1, 1)),
    **dict.fromkeys(("min", "max"), ("Real", 2, None)),
}
EXTENSIONS = frozenset(("to_real", "abs", "min", "max"))  # names that a script may take for its own
FUNCTIONS = frozenset(_SIGNATURES) - EXTENSIONS


def _check_signature(name: str, terms: list[Term]) -> None:
    sort, least, most = _SIGNATURES[name]
    if not least <= len(terms) <= (most or len(terms)):
        wanted = least if most else f"at least {least}"
        raise Misread(f"{quoted(name)} takes {wanted} operand(s), but has {len(terms)}")
    for i, term in enumerate(terms):
        expected = "Bool" if (name, i) == ("ite", 0) else sort or terms[-1].sort
        if term.sort != expected:
            raise Misread(f"operand {i + 1} of {quoted(name)} is {term.sort}, not {expected}")
