"""Optimal weights in floating point: the closed form, a check, and an ascent if that fails."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from .. import InputError
from . import network
from .ascent import ascend
from .network import Array
from .staircase import staircase

TOLERANCE = 1e-9  # no design with a greater residual is returned
_AIM = 1e-12
_CANDIDATES = 2_000
_PATIENCE = 60
_NEGLIGIBLE = 1e-15
# Past this gap the weights change by less than _AIM, and their equations lose their accuracy.
_WIDEST_GAP = 28.0


def optimal_weights(gaps: Array) -> tuple[Array, float]:
    """The weights above the diagonal, and their Kiefer–Wolfowitz residual over all pairs."""
    length = network.lengths(gaps)
    best, least, stalls = np.zeros_like(length), np.inf, 0
    for weights in islice(_candidates(gaps), _CANDIDATES):
        weights, error = _polish(_share_among_ties(weights, gaps), length)
        stalls = 0 if error < least / 2 else stalls + 1
        if error < least:
            best, least = weights, error
        if least < _AIM or (stalls > _PATIENCE and least < TOLERANCE):
            break
    if not least < TOLERANCE:
        raise InputError(f"found no design with a residual below {TOLERANCE} at these strengths")
    return best, least


def residual(weights: Array, variance: Array) -> float:
    """How far λR/(m - 1) is above 1 on any pair, or away from 1 on the support."""
    return float(max(variance.max() - 1, 1 - variance[weights > 0].min()))


def _candidates(gaps: Array) -> Iterator[Array]:
    span, length = network.spans(gaps, _WIDEST_GAP), network.lengths(gaps, _WIDEST_GAP)
    up, down = np.expm1(span), -np.expm1(-span)
    closed_form = staircase(length, up, down, np.zeros_like(length), network.solve)
    yield closed_form * length
    holes = closed_form < 0
    for conductances, slack in ascend(closed_form, span, length):
        yield conductances * length
        # The ascent finds the slack in the holes long before it settles the edges over a wide gap.
        slack = np.where((holes | holes.T) & (slack > 0), np.minimum(slack, length / 2), 0)
        corrected = staircase(length, up, down, slack, network.solve)
        yield np.where(slack > 0, 0, corrected) * length
        holes |= corrected < 0


def _share_among_ties(weights: Array, gaps: Array) -> Array:
    """The optimum is unique, so it treats equals equally. Across a wide gap, rounding does not."""
    if gaps.all():
        return weights
    classes = np.concatenate([[0], np.cumsum(gaps > 0)])
    i, j = np.triu_indices(len(classes), 1)
    orbit = classes[i] * len(classes) + classes[j]
    shared = np.zeros_like(weights)
    shared[i, j] = np.bincount(orbit, weights[i, j])[orbit] / np.bincount(orbit)[orbit]
    return shared


def _polish(weights: Array, length: Array) -> tuple[Array, float]:
    """Weights that sum to 1 and their residual, after a multiplicative step if that is needed."""
    weights = np.where(weights > _NEGLIGIBLE * weights.sum(), weights, 0)
    weights /= weights.sum()
    variance = network.variances(weights, length)
    if residual(weights, variance) >= _AIM:
        weights = weights * variance
        variance = network.variances(weights, length)
    return weights, residual(weights, variance)
