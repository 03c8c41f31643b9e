"""Sharing time between searches.

A search is a generator. Before each step it yields the seconds that it expects the step to take,
and in the end it returns its result, or None. Estimates decide what runs next, not the clock, so
the same seed gives the same answer on a busy machine as on an idle one.
"""

from __future__ import annotations

import heapq
from collections.abc import Generator, Iterable
from typing import TypeVar

from .journal import Journal

T = TypeVar("T")
Steps = Generator[float, None, T]


def race(entrants: Iterable[tuple[float, Steps[T | None]]]) -> Steps[T | None]:
    """The first result of any search. Each comes with its share of the time."""
    queue = [(0.0, i, 0.0, share, search) for i, (share, search) in enumerate(entrants)]
    while queue:
        spent, i, cost, share, search = heapq.heappop(queue)
        if cost:
            yield cost
        try:
            cost = next(search)
        except StopIteration as end:
            result: T | None = end.value
            if result is not None:
                return result
        else:
            heapq.heappush(queue, (spent + cost / share, i, cost, share, search))
    return None


def within(budget: float, search: Steps[T | None]) -> Steps[T | None]:
    """The search, abandoned before a step that would pass the budget."""
    try:
        while (cost := next(search)) <= budget:
            budget -= cost
            yield cost
    except StopIteration as end:
        result: T | None = end.value
        return result
    return None


def run(search: Steps[T], journal: Journal) -> T:
    """Run a search to its end, or until the journal's time is up."""
    try:
        while True:
            next(search)
            journal.check_time()
    except StopIteration as end:
        result: T = end.value
        return result
