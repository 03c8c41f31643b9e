"""Optimal weights for rational strengths, computed and checked in rational arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import fmpq, fmpq_mat

from .. import InputError
from . import network
from .network import Array
from .staircase import restore, staircase

_ALTERNATIVES = 100
_DIGITS = 4_000  # Python prints no longer integer


def exact_weights(strengths: Sequence[Fraction], support: Array) -> Array:
    """Weights above the diagonal, for ascending strengths and the support found with floats."""
    if len(strengths) > _ALTERNATIVES:
        raise InputError(f"exact weights are limited to {_ALTERNATIVES} alternatives")
    π = np.array([fmpq(value.numerator, value.denominator) for value in strengths])
    ratio = π / π[:, None]
    length = 2 + ratio + ratio.T
    # Rounding can misjudge the support near a boundary, so the closed form finds its own first.
    conductances = staircase(length, ratio - 1, 1 - ratio.T, np.zeros_like(length), _solve)
    if not _is_optimal(conductances, length):
        conductances = _on_chordal(support | support.T, length)
        if not _is_optimal(conductances, length):
            raise InputError("the strengths are too near a change of support for exact weights")
    weights = conductances * length / (len(π) - 1)
    if max(w.q for w in weights.flat) >= 10**_DIGITS:
        raise InputError(f"the exact weights have more than {_DIGITS} digits; round the strengths")
    return np.array([[Fraction(int(w.p), int(w.q)) for w in row] for row in weights])


def _solve(gram: Array) -> Array:
    ones = fmpq_mat([[1]] * len(gram))
    try:
        return np.array(fmpq_mat(gram.tolist()).solve(ones).entries())
    except ZeroDivisionError:  # singular, so no star reaches this whole clique
        return np.zeros(len(gram), dtype=object)


def _is_optimal(conductances: Array, length: Array) -> bool:
    if (conductances < 0).any():
        return False
    slack = length - network.resistances(conductances)
    return bool((slack >= 0).all() and (slack[conductances > 0] == 0).all())


def _on_chordal(adjacent: Array, length: Array) -> Array:
    """The closed form along an order in which each vertex's later neighbours form a clique."""
    distance = length - np.diag(length.diagonal())
    stars, remaining = np.zeros_like(length), adjacent.copy()
    for _ in range(len(length) - 1):
        i, clique = _simplicial(remaining)
        gram = distance[i, clique, None] + distance[i, clique] - distance[np.ix_(clique, clique)]
        stars[i, clique] = 2 * _solve(gram)
        remaining[i] = remaining[:, i] = False
    return restore(stars)


def _simplicial(adjacent: Array) -> tuple[int, Array]:
    for i, row in enumerate(adjacent):
        clique = np.flatnonzero(row)
        size = len(clique)
        if size and adjacent[np.ix_(clique, clique)].sum() == size * (size - 1):
            return i, clique
    raise InputError("no exact weights: the support is not chordal, so they need not be rational")
