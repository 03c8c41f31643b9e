"""What every method of the search is handed."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from ..core.journal import GaveUp, Journal
from ..core.settings import Settings
from .proofs.facts import Fact, Identity, Refutation, Search

T = TypeVar("T")


def guarded(action: Callable[[], T]) -> T:
    """The action, which gives up where floats fail."""
    try:
        return action()
    except (np.linalg.LinAlgError, OverflowError, FloatingPointError) as error:
        raise GaveUp(f"numerical failure: {error}") from None


@dataclass(frozen=True)
class Context:
    settings: Settings
    journal: Journal
    random: np.random.Generator
    # Turns an identity among the facts into a refutation, even if no term of it is strict.
    conclude: Callable[[Identity, Sequence[Fact]], Search]
    has_symmetry_rule: bool = True  # without it, every term of an orbit is written out

    def attempt(self, method: str, action: Callable[[], T], degree: int, solver: str) -> T | None:
        name = f"{method}, degree {degree}"
        return self.journal.attempt(name, partial(guarded, action), degree, solver)

    def logged(self, method: str, search: Search) -> Search:
        """A search of many small steps, as one entry in the log once it ends."""
        seconds = 0.0
        while True:
            started = time.monotonic()
            try:
                cost = next(search)
            except StopIteration as end:
                found: Refutation | None = end.value
                outcome = "found" if found else "no certificate"
                self.journal.note(method, outcome, seconds + time.monotonic() - started)
                return found
            seconds += time.monotonic() - started
            yield cost
