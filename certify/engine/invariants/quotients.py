"""A name for each quotient of a long sum, so that its power sums are polynomial.

With yᵢ = 1/xᵢ, the sum Σ 1/xᵢ is the power sum of y, and each tuple (xᵢ, yᵢ) meets xᵢ·yᵢ = 1. Over
a common denominator, every term would touch nearly every tuple.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...core.journal import Record
from ..premises import Premises
from ..presolve.quotients import with_quotients_named
from ..schedule import Steps
from ..translation import Translation
from .method import by_power_sums
from .tuples import FEWEST

if TYPE_CHECKING:
    from ..run import Run

_VARIABLES = range(6, 200)
_DELAY = 0.1  # seconds


def has_many_quotients(run: Run) -> bool:
    statement = run.statement
    return len(statement.variables) in _VARIABLES and len(statement.nonzero) >= FEWEST


def by_sums_of_quotients(run: Run) -> Steps[Record | None]:
    yield _DELAY
    return (yield from run.prove(with_quotients_named(run.statement), _summed))


def _summed(given: Translation) -> Steps[bool]:
    found = yield from by_power_sums(Premises(given.facts, given.radicals, given.prover))
    if found:
        given.conclude(found)
    return found is not None
