"""What a system is worth splitting on. Each case gets a whole search of its own."""

from __future__ import annotations

from functools import partial
from math import factorial

from ..algebra import Polynomial
from ..proofs.facts import Fact, Search
from ..schedule import after
from ..situation import SPLITS, Situation
from .cases import by_signs, by_zero
from .orderings import by_unlike_orders

_MOST_SIGNS = 4  # 16 cases
_MOST_ORDERED = 5  # 120 cases
# Handicaps, in seconds, that let a direct certificate come first.
_DIVISOR_DELAY, _FACTOR_DELAY, _COORDINATE_DELAY, _ORDER_DELAY = 0.01, 0.02, 0.02, 0.002


def removable(system: Situation) -> Fact | None:
    """A fact that a split removes or shortens for good, so that the split need not be counted."""
    for fact in (fact for fact in system.facts if not fact.side and system.splits > 0):
        if fact.relation == "!=" or (len(system.factors_of(fact)) > 1 and not fact.is_strict):
            return fact
    return None


def on_removable(system: Situation) -> Search:
    """p ≠ 0 is p > 0 or p < 0. For f·g = 0 or f·g ≥ 0, either f = 0 or it can be divided out."""
    fact = removable(system)
    assert fact is not None
    if fact.relation == "!=":
        return by_signs([fact.polynomial], partial(system.refute_with, system.splits))
    factor = min((f for f, _ in system.factors_of(fact)), key=len)
    return by_zero(factor, partial(system.refute_with, min(system.splits, SPLITS - 1)))


def linear_factors(system: Situation) -> list[Polynomial]:
    """A linear factor of each strict inequality that has several factors."""
    strict = (fact for fact in system.facts if fact.relation == ">" and not fact.side)
    products = (factors for fact in strict if len(factors := system.factors_of(fact)) > 1)
    shortest = (
        min((f for f, _ in factors), key=lambda f: f.total_degree()) for factors in products
    )
    found = [f for f in shortest if f.total_degree() == 1 and not system.signs.sign(f)]
    return found if system.splits > 0 else []


def on_linear_factors(system: Situation) -> list[Search]:
    """f·g > 0 is f > 0 and g > 0, or f < 0 and g < 0."""
    return _on_signs(system, linear_factors(system), _FACTOR_DELAY)


def may_split(system: Situation) -> bool:
    return system.splits > 0 and removable(system) is None


def on_divisors(system: Situation) -> list[Search]:
    """Each choice of signs for the polynomials that are known only to be non-zero."""
    unsigned = [fact.polynomial for fact in system.facts if fact.relation == "!="]
    return _on_signs(system, unsigned, _DIVISOR_DELAY)


def on_coordinates(system: Situation) -> list[Search]:
    """Each orthant of the coordinates that have no sign."""
    chart = system.chart
    free = [form for i, form in enumerate(chart.forms) if i not in chart.positive]
    return _on_signs(system, free, _COORDINATE_DELAY)


def _on_signs(system: Situation, values: list[Polynomial], delay: float) -> list[Search]:
    if not 0 < len(values) <= _MOST_SIGNS:
        return []
    return [after(delay, by_signs(values, partial(system.refute_with, system.splits - 1)))]


def may_order(system: Situation) -> bool:
    is_first = system.splits == SPLITS and system.context.has_symmetry_rule
    return is_first and may_split(system) and system.on_orthant


def on_orderings(system: Situation) -> list[Search]:
    """Each ordering of a few coordinates that have the same degree in the facts."""
    chart, groups = system.chart, dict[int, list[Polynomial]]()
    for i, form in enumerate(chart.forms):
        degrees = (int(image.exponents[:, i].max()) for image in (*chart.others, *chart.equations))
        groups.setdefault(max(degrees, default=0), []).append(form)

    def refute(facts: list[Fact], links: list[Fact]) -> Search:
        return system.refute([*links, *facts], 0)

    return [
        after(_ORDER_DELAY * factorial(len(alike)), by_unlike_orders(alike, system.facts, refute))
        for alike in groups.values()
        if 2 <= len(alike) <= _MOST_ORDERED
    ]
