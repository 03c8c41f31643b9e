"""The bounds that a system sets on single variables."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..algebra import Floats, Rational, approximate


@dataclass(frozen=True)
class Bound:
    value: Rational
    strict: bool


class Boxed:
    """Keeps the tightest bound on each side of each variable."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.lower: dict[int, Bound] = {}
        self.upper: dict[int, Bound] = {}

    def note_bound(self, variable: int, slope: Rational, offset: Rational, strict: bool) -> None:
        """From slope·x + offset >= 0, or > 0."""
        bound, side = Bound(-offset / slope, strict), self.lower if slope > 0 else self.upper
        old = side.get(variable)
        if old is None or ((bound.value - old.value) * slope, strict) > (0, False):
            side[variable] = bound

    @cached_property
    def box(self) -> tuple[Floats, Floats]:
        low, high = np.full(self.size, -np.inf), np.full(self.size, np.inf)
        for ends, bounds in ((low, self.lower), (high, self.upper)):
            ends[list(bounds)] = [approximate(bound.value) for bound in bounds.values()]
        return low, np.maximum(low, high)
