"""A design as an electrical network: a pair of weight w and length d = 1/λ conducts w/d.

The information matrix is the network's Laplacian. Alternatives are in order of strength here, and
arrays hold either floats or exact rationals.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Across a gap this wide, a wider one rescales lengths and resistances alike, to within rounding.
_WIDEST_GAP = 100.0
_WIDEST_SPAN = 600.0  # pairs further apart have no influence, and their lengths would overflow


def spans(gaps: Array, widest: float = _WIDEST_GAP) -> Array:
    """The matrix of β_j - β_i, from the gaps between neighbours."""
    steps = np.concatenate([[0.0], np.minimum(gaps, widest)])
    above = np.triu(np.broadcast_to(steps, (len(steps), len(steps))), 1).cumsum(axis=1)
    found: Array = np.clip(above - above.T, -_WIDEST_SPAN, _WIDEST_SPAN)
    return found


def lengths(gaps: Array, widest: float = _WIDEST_GAP) -> Array:
    """The matrix of 1/λ = 2 + 2 cosh(β_i - β_j)."""
    found: Array = 2 + 2 * np.cosh(spans(gaps, widest))
    return found


def solve(gram: Array) -> Array:
    """The row sums of the inverse, for a matrix whose diagonal varies widely."""
    scale = gram.diagonal() ** -0.5
    found: Array = scale * np.linalg.solve(gram * scale * scale[:, None], scale)
    return found


def eliminate(conductances: Array) -> Array:
    """Row i joins i to the later alternatives once the earlier ones have been eliminated.

    This is Gaussian elimination on the Laplacian in a form that never subtracts, so it keeps full
    relative accuracy however widely the conductances differ.
    """
    stars = np.triu(conductances, 1)
    for i in range(1, len(stars) - 1):
        earlier = np.flatnonzero(stars[:i, i])
        rows = stars[earlier]
        stars[i, i + 1 :] += (rows[:, i] / rows.sum(axis=1)) @ rows[:, i + 1 :]
    return stars


def log_determinant(conductances: Array) -> float:
    return float(np.log(eliminate(conductances)[:-1].sum(axis=1)).sum())


def resistances(conductances: Array) -> Array:
    """The effective resistance of every pair in a connected network."""
    stars = eliminate(conductances)
    found = np.zeros_like(stars)
    for i in reversed(range(len(stars) - 1)):
        ends = np.flatnonzero(stars[i])
        row = attach(found[ends, i + 1 :], ends - (i + 1), stars[i, ends])
        found[i, i + 1 :] = found[i + 1 :, i] = row
    return found


def attach(known: Array, ends: Array, star: Array) -> Array:
    """Resistances to a new vertex, from those of the `ends` that its `star` of edges reaches."""
    degree = star.sum()
    share = star / degree
    mean = share @ known
    row: Array = mean + (1 / degree - share @ mean[ends] / 2)
    return row


def variances(weights: Array, length: Array) -> Array:
    """λ R/(m - 1) for each pair. A design is optimal exactly when none is above 1."""
    found: Array = resistances(weights / length) / length / (len(length) - 1)
    return found
