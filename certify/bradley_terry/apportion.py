"""From weights to whole numbers of comparisons."""

from __future__ import annotations

import numpy as np

from . import network
from .network import Array

_WIDEST_GAP = 12.0  # updating resistances subtracts, so lengths must stay well within precision


def apportion(weights: Array, gaps: Array, runs: int) -> Array:
    """How often to compare each pair. There must be runs enough to connect the alternatives."""
    support = weights > 0
    if runs < support.sum():
        return _greedy(support, gaps, runs)
    counts = np.zeros(weights.shape, dtype=np.int64)
    counts[support] = _efficient_rounding(weights[support], runs)
    return counts


def _efficient_rounding(weights: Array, runs: int) -> Array:
    """Pukelsheim and Rieder's rule: the least of the ratios n/w is as great as it can be."""
    counts: Array = np.ceil((runs - len(weights) / 2) * weights).astype(np.int64)
    for _ in range(runs - counts.sum()):
        counts[np.argmin(counts / weights)] += 1
    for _ in range(counts.sum() - runs):
        counts[np.argmax((counts - 1) / weights)] -= 1
    return counts


def _greedy(support: Array, gaps: Array, runs: int) -> Array:
    """With too few runs for the whole support: a spanning tree, then the most informative pairs."""
    length = network.lengths(gaps, _WIDEST_GAP)
    counts = _shortest_tree(np.where(support | support.T, length, np.inf))
    resistance = network.resistances(counts / length)
    rows, columns = np.nonzero(support)
    for _ in range(runs - counts.sum()):
        best = np.argmax(resistance[rows, columns] / length[rows, columns])
        i, j = rows[best], columns[best]
        counts[i, j] += 1
        potential = (resistance[i] - resistance[j]) / 2
        resistance -= (potential - potential[:, None]) ** 2 / (length[i, j] + resistance[i, j])
    return counts


def _shortest_tree(length: Array) -> Array:
    """Prim's algorithm."""
    tree = np.zeros(length.shape, dtype=np.int64)
    reached = np.arange(len(length)) == 0
    nearest = np.zeros(len(length), dtype=np.int64)
    for _ in range(len(length) - 1):
        distance = np.where(reached, np.inf, length[np.arange(len(length)), nearest])
        new = np.argmin(distance)
        tree[min(new, nearest[new]), max(new, nearest[new])], reached[new] = 1, True
        nearest[length[new] <= distance] = new
    return tree
