"""FLINT's exact polynomials, and the views of them that the hunt and the search share."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mat
from numpy.typing import NDArray

from ..core.problem import InputError
from ..kernel import syntax
from ..kernel.statement import Atom, Condition

Polynomial: TypeAlias = fmpq_mpoly
Ring: TypeAlias = fmpq_mpoly_ctx
Rational: TypeAlias = fmpq
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
Objects = NDArray[Any]  # of exact numbers
Quotient = tuple[Polynomial, Polynomial]  # a numerator and a denominator
Powers = tuple[tuple[int, int], ...]

SIGNS = {">=": (0, 1), ">": (1,), "=": (0,), "!=": (-1, 1)}  # that each relation allows

_MONOMIAL = re.compile(r"x[^ ]*")
_MANY_VARIABLES = 24  # past this, FLINT's dense methods cost more than work term by term
_HUGE = fmpq(10) ** 300


@lru_cache(maxsize=64)
def ring(size: int) -> Ring:
    """The polynomials in x0, x1, ..., with terms in order of falling degree."""
    return fmpq_mpoly_ctx.get(("x", max(size, 1)), "degrevlex")


def monomial_names(p: Polynomial) -> list[str]:
    """The monomials as FLINT prints them, which is far faster than asking for their exponents."""
    names = _MONOMIAL.findall(str(p))
    return names + [""] * (len(p) - len(names))


@lru_cache(maxsize=1 << 17)
def powers(name: str) -> Powers:
    """The variables and exponents of a printed monomial."""
    pairs = (power[1:].partition("^") for power in name.split("*") if power)
    return tuple((int(variable), int(exponent or 1)) for variable, _, exponent in pairs)


def spelt_monomial(factors: Iterable[tuple[int, int]], names: Sequence[str]) -> str:
    """As a record has it, from its variables and their exponents."""
    return "*".join(names[i] if k == 1 else f"{names[i]}^{k}" for i, k in factors) or "1"


@lru_cache(maxsize=1 << 16)
def _row(name: str, size: int) -> bytes:
    row = np.zeros(size, np.int16)
    for variable, exponent in powers(name):
        row[variable] = exponent
    return row.tobytes()


def exponents(p: Polynomial) -> Integers:
    """One row for each term."""
    size = p.context().nvars()
    rows = b"".join([_row(name, size) for name in monomial_names(p)])
    return np.frombuffer(rows, np.int16).reshape(-1, size).astype(np.int64)


def height(p: Polynomial) -> Rational:
    return max(map(abs, p.coeffs()), default=fmpq(1))


def floats(p: Polynomial, unit: Rational) -> Floats:
    """The coefficients, measured in a unit that keeps them from overflowing."""
    return np.array([float(c / unit) for c in p.coeffs()])


def content(values: Sequence[Rational]) -> Rational:
    """The greatest positive rational that divides all the values to integers."""
    common = fmpq(0)
    for value in values:
        common = common.gcd(value)
    return common or fmpq(1)


def constant_term(p: Polynomial) -> Rational:
    return p[(0,) * p.context().nvars()]


def coefficients_in(p: Polynomial, variable: int) -> list[Polynomial]:
    """The coefficients of p as a polynomial in one variable, from the constant term up."""
    x, found = p.context().gen(variable), []
    while p:
        p, rest = divmod(p, x)
        found.append(rest)
    return found


def total(summands: Sequence[Polynomial], zero: Polynomial) -> Polynomial:
    """A sum by halves, which stays near linear where a running sum is quadratic."""
    if len(summands) <= 8:
        return sum(summands, zero)
    middle = len(summands) // 2
    return total(summands[:middle], zero) + total(summands[middle:], zero)


def substitute(p: Polynomial, images: Sequence[Polynomial]) -> Polynomial:
    target = images[0].context()
    if len(images) <= _MANY_VARIABLES:
        return p.compose(*images, ctx=target)
    terms = []
    for name, coefficient in zip(monomial_names(p), p.coeffs(), strict=True):
        term = target.constant(coefficient)
        for i, k in powers(name):
            term *= images[i] ** k
        terms.append(term)
    return total(terms, target.constant(0))


def value_of(number: syntax.Number) -> Rational:
    return (
        fmpq(int(number.digits))
        if number.digits.isdigit()
        else fmpq(*number.value.as_integer_ratio())
    )


def over_one_denominator(parts: Sequence[Quotient]) -> Quotient:
    """The sum, over the least common multiple of the denominators."""
    top, bottom = parts[0]
    for a, b in parts[1:]:
        shared = bottom.gcd(b)
        top, bottom = top * (b / shared) + a * (bottom / shared), bottom * (b / shared)
    return top, bottom


class Expander:
    """Expands expressions to a numerator and a denominator in lowest terms."""

    def __init__(self, variables: Sequence[str]) -> None:
        self.ring = ring(len(variables))
        self.generators: Mapping[str, Polynomial] = dict(
            zip(variables, self.ring.gens(), strict=False)
        )
        self.one = self.ring.constant(1)

    def __call__(self, node: syntax.Expression) -> Quotient:
        match node:
            case syntax.Number():
                return self.ring.constant(value_of(node)), self.one
            case syntax.Variable(name):
                return self.generators[name], self.one
            case syntax.Negative(operand):
                numerator, denominator = self(operand)
                return -numerator, denominator
            case syntax.Reciprocal(operand):
                return self._reduced(*reversed(self(operand)))
            case syntax.Power(base, exponent):
                numerator, denominator = self(base)
                return numerator**exponent, denominator**exponent
            case syntax.Product(factors):
                numerator = denominator = self.one
                for top, bottom in map(self, factors):
                    numerator, denominator = numerator * top, denominator * bottom
                return self._reduced(numerator, denominator)
            case syntax.Sum(terms):
                return self._sum([self(term) for term in terms])
        raise AssertionError("a function was not lifted")

    def _sum(self, terms: Sequence[Quotient]) -> Quotient:
        whole = total([top for top, bottom in terms if bottom.is_one()], self.one * 0)
        fractions = [(top, bottom) for top, bottom in terms if not bottom.is_one()]
        return self._reduced(*over_one_denominator([(whole, self.one), *fractions]))

    def _reduced(self, top: Polynomial, bottom: Polynomial) -> Quotient:
        if bottom.is_one():
            return top, bottom
        if bottom.is_zero():
            raise InputError("a denominator is identically zero")
        shared = top.gcd(bottom) * bottom.leading_coefficient()
        return top / shared, bottom / shared


def summands(node: syntax.Expression, sign: int = 1) -> list[tuple[int, syntax.Expression]]:
    """The signed terms of a sum, however it is bracketed."""
    if isinstance(node, syntax.Negative):
        return summands(node.operand, -sign)
    if isinstance(node, syntax.Sum):
        return [term for part in node.terms for term in summands(part, sign)]
    return [(sign, node)]


def atoms(conditions: Sequence[Condition]) -> Iterator[Atom]:
    for condition in conditions:
        if isinstance(condition, Atom):
            yield condition
        else:
            yield from (atom for arm in condition.arms for atom in atoms(arm))


def gradings(tables: Sequence[Integers]) -> list[Integers]:
    """Weights for the variables, on disjoint sets, that give each table's rows one degree."""
    steps = np.concatenate([table - table[0] for table in tables if len(table)])
    plain = [] if steps.sum(axis=1).any() else [np.ones(steps.shape[1], np.int64)]
    if steps.shape[1] > _MANY_VARIABLES:
        return plain
    kernel, nullity = fmpz_mat((steps.T @ steps).tolist()).nullspace()
    echelon, unit, _ = kernel.transpose().rref()
    rows = [[fmpq(entry, unit) for entry in row] for row in echelon.tolist()[:nullity]]
    whole = [[(w / content(row)).p for w in row] for row in rows if min(row) >= 0]
    found = [np.array(row, np.int64) for row in whole if max(row) <= 12]
    cover = np.sum([weights > 0 for weights in found], axis=0)
    if not 0 < len(found) <= 3 or cover.max() > 1 or (plain and not cover.all()):
        return plain
    return found


def simplest(low: Rational, high: Rational) -> Rational:
    """The rational with the least denominator in a closed interval."""
    if low <= 0 <= high:
        return fmpq(0)
    if high < 0:
        return -simplest(-high, -low)
    p, q, r, s = 1, 0, 0, 1
    while low.ceil() > high:
        whole = low.floor()
        p, q, r, s = whole * p + r, whole * q + s, p, q
        low, high = 1 / (high - whole), 1 / (low - whole)
    return fmpq(low.ceil() * p + r, low.ceil() * q + s)


def simplest_near(x: float, radius: float) -> Rational:
    return simplest(rational(x - radius), rational(x + radius))


def as_fraction(x: Rational) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def rational(x: float) -> Rational:
    return fmpq(*float(x).as_integer_ratio())


def approximate(x: Rational) -> float:
    """The nearest float, or a huge one where that would overflow."""
    return float(max(min(x, _HUGE), -_HUGE))


def sign(value: Rational) -> int:
    return int(value > 0) - int(value < 0)
