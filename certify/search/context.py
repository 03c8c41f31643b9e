"""What every method of the search is handed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..journal import Journal
from ..settings import Settings
from .facts import Fact, Identity, Search

T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    settings: Settings
    journal: Journal
    random: np.random.Generator
    # Turns an identity among the facts into a refutation, even if no term of it is strict.
    conclude: Callable[[Identity, Sequence[Fact]], Search]

    def attempt(self, method: str, action: Callable[[], T], degree: int, solver: str) -> T | None:
        return self.journal.attempt(f"{method}, degree {degree}", action, degree, solver)
