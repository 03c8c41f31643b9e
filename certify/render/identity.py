"""Polynomials and identities as expressions, with terms grouped by the facts that they multiply."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from ..kernel.statement import Atom
from ..kernel.syntax import Expression, Negative, Number, Power, Product, Reciprocal, Sum, Variable
from .outline import Identity, Polynomial, Sign, Term, powers

ZERO = Number("0")
Symbols = Mapping[Sign, Variable]  # a fact about a bare variable needs none


def polynomial(terms: Polynomial) -> Expression:
    summands = [
        _scaled(value, [_power(Variable(name), k) for name, k in powers(monomial)])
        for monomial, coefficient in terms.items()
        if (value := Fraction(coefficient))
    ]
    if len(summands) == 2 and isinstance(summands[0], Negative):
        summands.reverse()  # 1 - x, not -x + 1
    return _sum(summands)


def subject(fact: Sign) -> Expression:
    """What the fact compares with zero."""
    if not isinstance(fact.subject, Atom):
        return polynomial(fact.subject)
    left, right = fact.subject.left, fact.subject.right
    if right == ZERO:
        return left
    minus = right.operand if isinstance(right, Negative) else Negative(right)
    return minus if left == ZERO else Sum((*_summands(left), *_summands(minus)))


def bare(fact: Sign) -> Expression | None:
    """The subject of an inequality, if it is just a variable or its negative."""
    if fact.operator == "=" or (not isinstance(fact.subject, Atom) and len(fact.subject) != 1):
        return None
    value = subject(fact)
    unsigned = value.operand if isinstance(value, Negative) else value
    return value if isinstance(unsigned, Variable) else None


def product(term: Term, symbols: Symbols) -> Expression:
    factors = _factors([f for f in term.facts if f not in symbols], symbols)
    if term.square is not None:
        factors.append(Power(polynomial(term.square), 2))
    return _scaled(
        term.weight, factors + _factors([f for f in term.facts if f in symbols], symbols)
    )


def total(identity: Identity, symbols: Symbols) -> Expression:
    """The sum of the terms, with each product of named facts written once."""
    groups: dict[tuple[Sign, ...], list[Term]] = {}
    for term in identity.terms:
        named = sorted((f for f in term.facts if f in symbols), key=lambda f: _rank(symbols[f]))
        groups.setdefault(tuple(named), []).append(term)
    summands: list[Expression] = []
    for facts in sorted(groups, key=lambda named: (not named, [_rank(symbols[f]) for f in named])):
        terms = sorted(groups[facts], key=lambda term: (term.square is not None, len(term.facts)))
        if len(terms) == 1 or not facts:
            summands += [product(term, symbols) for term in terms]
        else:
            rests = [
                Term(t.weight, t.square, tuple(f for f in t.facts if f not in symbols))
                for t in terms
            ]
            cofactor = _sum([product(rest, symbols) for rest in rests])
            summands.append(Product((cofactor, *_factors(facts, symbols))))
    for multiple in sorted(identity.multiples, key=lambda m: _rank(symbols[m.equation])):
        summands.append(_times(polynomial(multiple.multiplier), symbols[multiple.equation]))
    return _sum(summands)


def _rank(symbol: Variable) -> tuple[str, int, str]:
    return symbol.name[0], len(symbol.name), symbol.name


def _factors(facts: Iterable[Sign], symbols: Symbols) -> list[Expression]:
    exponents: Counter[Expression] = Counter()
    for fact in facts:
        value = symbols.get(fact) or subject(fact)
        if "<" in fact.operator:
            value = value.operand if isinstance(value, Negative) else Negative(value)
        exponents[value] += 2 if fact.operator == "!=" else 1
    return [_power(value, exponent) for value, exponent in exponents.items()]


def _power(base: Expression, exponent: int) -> Expression:
    return base if exponent == 1 else Power(base, exponent)


def _scaled(value: Fraction, factors: Sequence[Expression]) -> Expression:
    if abs(value) != 1 or not factors:
        below = [Reciprocal(_number(value.denominator))] if value.denominator > 1 else []
        factors = [_number(abs(value.numerator)), *below, *factors]
    # A lone factor -x keeps its brackets, which show that it is added, and is not negative.
    alone = len(factors) == 1 and not isinstance(factors[0], Negative)
    size = factors[0] if alone else Product(tuple(factors))
    return Negative(size) if value < 0 else size


def _number(value: int) -> Number:
    return Number(str(Decimal(value)))  # str refuses an int as long as a sum of weights can be


def _times(left: Expression, right: Expression) -> Expression:
    if isinstance(left, Negative):
        return Negative(_times(left.operand, right))
    if left == Number("1"):
        return right
    return Product((*(left.factors if isinstance(left, Product) else [left]), right))


def _sum(summands: Sequence[Expression]) -> Expression:
    return Sum(tuple(summands)) if len(summands) > 1 else summands[0] if summands else ZERO


def _summands(expression: Expression) -> tuple[Expression, ...]:
    return expression.terms if isinstance(expression, Sum) else (expression,)
