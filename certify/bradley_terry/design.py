"""The D-optimal design at a point of the parameter space."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any, Literal

import numpy as np

from .. import InputError
from . import network, parameters
from .apportion import apportion
from .graph import Pair
from .network import Array
from .parameters import Numbers
from .weights import optimal_weights

Kind = Literal["complete", "path", "interval-closed", "not interval-closed"]

_RUNS = 10**12


@dataclass(frozen=True)
class Allocation:
    """Whole numbers of comparisons, and their D-efficiency against the optimal weights."""

    runs: Mapping[Pair, int]
    efficiency: float


class Design:
    """The result of `optimal_design`. A pair (i, j) has i < j, and counts from 1."""

    beta: tuple[float, ...]
    weights: Mapping[Pair, float]  # over the support only
    exact_weights: Mapping[Pair, Fraction] | None
    residual: float  # how far λR/(m - 1) is above 1 on any pair, or away from 1 on the support

    def __init__(self, values: list[Fraction], are_strengths: bool, exact: bool) -> None:
        self.beta = tuple(map(parameters.logarithm if are_strengths else float, values))
        self._order = np.array(sorted(range(len(values)), key=values.__getitem__))
        ascending = [values[i] for i in self._order]
        self._gaps = np.array(parameters.gaps_between(ascending, are_strengths))
        self._matrix, self.residual = optimal_weights(self._gaps)
        self.exact_weights = None
        if exact:
            from .exact import exact_weights

            fractions = exact_weights(ascending, self._matrix > 0)
            self._matrix, self.residual = fractions.astype(float), 0.0
            self.exact_weights = self._by_pair(fractions)
            self.weights = {pair: float(weight) for pair, weight in self.exact_weights.items()}
        else:
            self.weights = self._by_pair(self._matrix)

    @property
    def kind(self) -> Kind:
        """The shape of the support, with the alternatives in order of strength."""
        support, m = self._matrix > 0, len(self.beta)
        if support.sum() == m * (m - 1) // 2:
            return "complete"
        # Every pair lies above the two that are one step shorter.
        if (np.triu(support, 2)[:-1, 1:] > (support[:-1, :-1] & support[1:, 1:])).any():
            return "not interval-closed"
        return "path" if support.sum() == m - 1 else "interval-closed"

    @property
    def uniform_efficiency(self) -> float:
        """The D-efficiency of comparing all pairs equally often."""
        return self._efficiency(np.triu(np.ones_like(self._matrix), 1))

    def allocate(self, runs: int) -> Allocation:
        """Share out a whole number of comparisons, so that little efficiency is lost."""
        m = len(self.beta)
        if not isinstance(runs, Integral):
            raise InputError(f"runs must be a whole number, not {runs!r}")
        if runs < m - 1:
            raise InputError(f"runs must be at least {m - 1} to connect {m} alternatives")
        if runs > _RUNS:
            raise InputError(f"runs is past the limit of {_RUNS:,}")
        counts = apportion(self._matrix, self._gaps, runs)
        return Allocation(self._by_pair(counts), self._efficiency(counts))

    def _efficiency(self, amounts: Array) -> float:
        length = network.lengths(self._gaps)
        own = network.log_determinant(amounts / amounts.sum() / length)
        best = network.log_determinant(self._matrix / length)
        return min(1.0, float(np.exp((own - best) / (len(length) - 1))))

    def _by_pair(self, matrix: Array) -> dict[Pair, Any]:
        rank = np.argsort(self._order)
        own = np.triu((matrix + matrix.T)[np.ix_(rank, rank)])
        i, j = np.nonzero(own)
        pairs = zip((i + 1).tolist(), (j + 1).tolist(), strict=True)
        return dict(zip(pairs, own[i, j].tolist(), strict=True))

    def __repr__(self) -> str:
        return (
            f"<design on {len(self.weights)} pairs of {len(self.beta)} alternatives: {self.kind}>"
        )


def optimal_design(
    beta: Numbers | None = None, *, strengths: Numbers | None = None, exact: bool = False
) -> Design:
    """The D-optimal design for these strengths, or for the strengths exp(beta).

    Every answer is checked against the Kiefer–Wolfowitz condition on all pairs. With `exact`, the
    weights are also given as fractions and the check is exact.
    """
    if strengths is not None and beta is None:
        return Design(parameters.read_strengths(strengths), are_strengths=True, exact=exact)
    if beta is None or strengths is not None:
        raise InputError("give either beta or strengths")
    if exact:
        raise InputError("exact weights need strengths, since exp(beta) is not rational")
    return Design(parameters.read_beta(beta), are_strengths=False, exact=False)
