"""The optimal design whatever its support, by block coordinate ascent on the dual problem.

The dual asks for resistances R <= d whose covariance matrix has the greatest determinant. With all
other rows of R fixed, the best row i comes from a small convex quadratic programme, whose solution
is the conductances at i. Conductances here are m - 1 times the design's.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

import numpy as np

from .network import Array, attach, resistances

_ROUNDING = 1e-14
_MEMORY = 8


def ascend(conductances: Array, length: Array) -> Iterator[Array]:
    """From any connected network, a sequence of networks that tends to the optimum."""
    resistance = resistances(conductances)
    resistance /= (resistance / length).max()
    stars = conductances + conductances.T
    recent: deque[Array] = deque(maxlen=_MEMORY)
    while True:
        for i in range(len(length)):
            stars[i], row = _best_row(i, stars[i], resistance, length[i])
            resistance[i] = resistance[:, i] = row
        found = np.triu(stars + stars.T) / 2
        yield found
        recent.append(found * length)
        if (
            len(recent) == _MEMORY
            and (limit := _extrapolate(np.array(recent)))[found > 0].min() > 0
        ):
            yield np.where(found > 0, limit, 0) / length


def _extrapolate(sequence: Array) -> Array:
    """The limit of a sequence with a few slow geometric modes: reduced rank extrapolation."""
    steps = np.diff(sequence.reshape(len(sequence), -1), axis=0)
    mix = np.linalg.lstsq(np.diff(steps, axis=0).T, steps[-1], rcond=None)[0]
    limit: Array = sequence[-1] - (mix @ steps[1:]).reshape(sequence[-1].shape)
    return limit


def _best_row(i: int, star: Array, resistance: Array, length: Array) -> tuple[Array, Array]:
    """Minimise p·d - p·Rp/2 over the shares p of i's edges, by an active-set method."""
    share = star / star.sum()
    ends = np.flatnonzero(share)
    for _ in range(len(length)):  # rounding can make the method cycle at the optimum
        ends, found = _descend(ends, share[ends], resistance, length)
        star = np.zeros_like(star)
        star[ends] = found
        share = star / star.sum()
        row = attach(resistance[ends], ends, found)
        row[ends], row[i] = length[ends], 0
        too_long = np.flatnonzero(row > length * (1 + _ROUNDING))
        if not len(too_long):
            break
        ends = np.concatenate([ends, too_long])
    return star, row


def _descend(ends: Array, share: Array, resistance: Array, length: Array) -> tuple[Array, Array]:
    """Move towards the best shares on these ends, and drop each whose share reaches zero."""
    while True:
        gram = length[ends, None] + length[ends] - resistance[np.ix_(ends, ends)]
        scale = length[ends] ** -0.5
        star = scale * np.linalg.solve(gram * scale * scale[:, None], 2 * scale)
        target = star / star.sum()
        falling = target < 0
        if not falling.any():
            return ends, star
        steps = np.full(len(ends), np.inf)
        steps[falling] = share[falling] / (share - target)[falling]
        kept = steps > steps.min()
        ends, share = ends[kept], np.maximum(share + steps.min() * (target - share), 0)[kept]
