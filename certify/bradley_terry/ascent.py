"""The optimal design whatever its support, by block coordinate ascent on the dual problem.

The dual asks for resistances R <= d whose covariance matrix has the greatest determinant. With all
other rows of R fixed, the best row i comes from a small convex quadratic programme, whose solution
is the conductances at i. Conductances here are m - 1 times the design's.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

import numpy as np

from .network import Array, attach, resistances, solve

_ROUNDING = 1e-14
_MEMORY = 8


def ascend(conductances: Array, span: Array, length: Array) -> Iterator[tuple[Array, Array]]:
    """Conductances and slacks d - R that tend to the optimal ones.

    The start may have negative conductances, if its information matrix is positive definite.
    """
    dual = _Dual(resistances(conductances), span, length)
    stars = np.maximum(conductances + conductances.T, 0)
    recent: deque[Array] = deque(maxlen=_MEMORY)
    while True:
        for i in range(len(length)):
            stars[i] = dual.improve_row(i, stars[i])
        found = np.triu(stars + stars.T) / 2
        yield found, dual.slack
        recent.append(np.array([found * length, dual.slack / length]))
        if len(recent) == _MEMORY:
            weights, slack = _extrapolate(np.array(recent))
            if weights[found > 0].min() > 0:
                yield np.where(found > 0, weights, 0) / length, slack * length


def _extrapolate(sequence: Array) -> Array:
    """The limit of a sequence with a few slow geometric modes: reduced rank extrapolation."""
    steps = np.diff(sequence.reshape(len(sequence), -1), axis=0)
    mix = np.linalg.lstsq(np.diff(steps, axis=0).T, steps[-1], rcond=None)[0]
    limit: Array = sequence[-1] - (mix @ steps[1:]).reshape(sequence[-1].shape)
    return limit


class _Dual:
    """Keeps both R and the slack d - R, because each is accurate only where it is the smaller."""

    def __init__(self, resistance: Array, span: Array, length: Array) -> None:
        self.length, self.up, self.down = length, np.expm1(span), -np.expm1(-span)
        self.resistance = resistance / (resistance / length).max()
        self.slack = length - self.resistance

    def improve_row(self, i: int, star: Array) -> Array:
        """Minimise p·d - p·Rp/2 over the shares p of i's edges, by an active-set method."""
        ends = np.flatnonzero(star)
        for _ in range(len(star)):  # rounding can make the method cycle at the optimum
            ends, found = self.descend(i, ends, star[ends] / star.sum())
            star = np.zeros_like(star)
            star[ends] = found
            resistance, slack = self.row(i, ends, found)
            too_long = np.flatnonzero(slack < -_ROUNDING * self.length[i])
            if not len(too_long):
                break
            ends = np.concatenate([ends, too_long])
        self.resistance[i] = self.resistance[:, i] = resistance
        self.slack[i] = self.slack[:, i] = slack
        return star

    def descend(self, i: int, ends: Array, share: Array) -> tuple[Array, Array]:
        """Move towards the best shares on these ends, and drop each whose share reaches zero."""
        while True:
            star = 2 * solve(self.gram(i, ends, ends))
            target = star / star.sum()
            falling = target < 0
            if not falling.any():
                return ends, star
            steps = np.full(len(ends), np.inf)
            steps[falling] = share[falling] / (share - target)[falling]
            kept = steps > steps.min()
            ends, share = ends[kept], np.maximum(share + steps.min() * (target - share), 0)[kept]

    def row(self, i: int, ends: Array, star: Array) -> tuple[Array, Array]:
        resistance = attach(self.resistance[ends], ends, star)
        resistance[ends], resistance[i] = self.length[i, ends], 0
        slack = self.length[i] - resistance
        near = np.setdiff1d(np.flatnonzero(slack < resistance), ends, assume_unique=True)
        slack[near] = (self.gram(i, near, ends) @ star - 2) / star.sum()
        return resistance, slack

    def gram(self, i: int, rows: Array, columns: Array) -> Array:
        """d_ij + d_ik - R_jk, written so that nothing cancels."""
        up, down = self.up[i], self.down[i]
        crossed = up[rows, None] * down[columns] + down[rows, None] * up[columns]
        found: Array = crossed + 4 + self.slack[np.ix_(rows, columns)]
        return found
