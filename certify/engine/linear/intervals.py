"""Interval arithmetic, term by term. It reaches degrees that are far too high for a relaxation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

from flint import fmpq

from ...core.journal import GaveUp
from .. import algebra
from ..algebra import Polynomial, Powers, Rational, constant_term
from ..proofs.facts import Fact, Identity, Search, Term, combination
from ..proofs.signs import Signs
from ..situation import Situation

_SECONDS, _TERM_SECONDS = 5e-4, 5e-5  # expected: a fixed part, and a part for each term


@dataclass(frozen=True)
class _Range:
    """The facts `value - low >= 0` and `high - value >= 0`."""

    value: Polynomial
    low: Rational
    high: Rational
    above: Fact
    below: Fact


def interval_certificate(system: Situation) -> Search:
    """f + Σ |cₘ|·(the distance of the monomial m from its bound) = a negative constant."""
    yield _SECONDS + _TERM_SECONDS * sum(len(fact.polynomial) for fact in system.facts)
    return system.context.journal.attempt("intervals", partial(_by_intervals, system.facts))


def _by_intervals(facts: Sequence[Fact]) -> Identity:
    ranges: dict[Powers, _Range] = {((i, 1),): r for i, r in _variable_ranges(facts).items()}

    def range_of(monomial: Powers) -> _Range:
        if monomial not in ranges:
            *rest, (i, k) = monomial
            shorter = (*rest, (i, k - 1)) if k > 1 else tuple(rest)
            ranges[monomial] = _product(range_of(shorter), ranges[((i, 1),)])
        return ranges[monomial]

    bounded = {monomial[0][0] for monomial in ranges}
    for fact in facts:
        if not (fact.is_inequality and 1 < fact.degree <= 60 and fact.variables <= bounded):
            continue
        terms, most = [Term((fact,))], constant_term(fact.polynomial)
        names = algebra.monomial_names(fact.polynomial)
        for name, c in zip(filter(None, names), fact.polynomial.coeffs(), strict=False):
            known = range_of(algebra.powers(name))
            most += c * (known.high if c > 0 else known.low)
            terms.append(Term((known.below if c > 0 else known.above,), abs(c)))
        if most < 0 or (most == 0 and fact.is_strict):
            return Identity([*terms, Term(weight=-most)] if most else terms)
    raise GaveUp("the intervals are too wide")


def _product(a: _Range, b: _Range) -> _Range:
    """A product minus a bound on it is its own bilinear interpolation between four corners."""
    corners = list(product(*(((r.low, r.below), (r.high, r.above)) for r in (a, b))))
    values = [x * y for (x, _), (y, _) in corners]
    area, value = (a.high - a.low) * (b.high - b.low), a.value * b.value

    def bound(sign: int, end: Rational) -> Fact:
        def terms() -> list[Term]:
            pairs = zip(corners, values, strict=True)
            return [
                Term((f, g), sign * (v - end) / area) for ((_, f), (_, g)), v in pairs if v != end
            ]

        return combination(sign * (value - end), terms, strict=False)

    return _Range(value, min(values), max(values), bound(1, min(values)), bound(-1, max(values)))


def _variable_ranges(facts: Sequence[Fact]) -> dict[int, _Range]:
    """Bounds from each fact c - a*x^k - (non-negative terms) >= 0, for k = 1 or 2."""
    signs = Signs(facts)
    ends: dict[tuple[int, int], Fact] = {}
    for fact in facts:
        if not fact.is_inequality or len(fact.polynomial) > 60:
            continue
        p, level = fact.polynomial, constant_term(fact.polynomial)
        for name, c in zip(filter(None, algebra.monomial_names(p)), p.coeffs(), strict=False):
            (i, k), *others = algebra.powers(name)
            if others or k > 2 or (k == 2 and (c > 0 or level <= 0)):
                continue
            x = p.context().gen(i)
            rest = level + c * x**k - p
            seen = signs.termwise(rest) if rest else None
            if rest and (seen is None or seen.polynomial != rest):
                continue
            terms = [Term((f,), 1 / abs(c)) for f in (fact, seen) if f]
            for bound in _bounds(x, level / abs(c), k, algebra.sign(c), terms):
                key = i, algebra.sign(bound.polynomial.leading_coefficient())
                if key not in ends or constant_term(bound.polynomial) < constant_term(
                    ends[key].polynomial
                ):
                    ends[key] = bound
    found = {}
    for (i, side), above in ends.items():
        if side > 0 and (below := ends.get((i, -1))):
            low, high = -constant_term(above.polynomial), constant_term(below.polynomial)
            if low < high:
                found[i] = _Range(above.polynomial + low, low, high, above, below)
    return found


def _bounds(x: Polynomial, level: Rational, k: int, sign: int, terms: list[Term]) -> list[Fact]:
    """Bounds on x, given terms that sum to level + sign * x^k."""
    if k == 1:
        return [combination(level + sign * x, lambda: terms, strict=False)]
    root = algebra.rational(algebra.approximate(level) ** 0.5) or fmpq(1)
    radius = algebra.simplest(root * fmpq(999, 1000), root * fmpq(1001, 1000))
    scaled = [term.scaled(1 / (2 * radius)) for term in terms]
    # ((r + x)^2 + level - x^2) / 2r is x + (r^2 + level) / 2r.
    reach = (radius**2 + level) / (2 * radius)
    sums = [(reach + y, [Term((), 1 / (2 * radius), radius + y), *scaled]) for y in (x, -x)]
    return [combination(bound, parts.copy, strict=False) for bound, parts in sums]
