"""A few exact columns that sum to zero, chosen by a linear program."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse

from ...solvers.highs import vertex
from ..algebra import Rational, approximate
from ..columns import solve_sparse


def cancelling_weights(
    columns: Sequence[Mapping[int, Rational]], is_free: Sequence[bool], seconds: float
) -> dict[int, Rational] | None:
    """Weights, positive unless free, that give 1 in row 0 and 0 in all the others.

    Row 0 marks the strict terms. So the weights are those of an identity that refutes its facts.
    """
    values, i, j = zip(
        *((approximate(v), i, j) for j, c in enumerate(columns) for i, v in c.items()), strict=True
    )
    matrix, free = sparse.csc_array((values, (i, j))), np.array(is_free)
    point = vertex(matrix, np.eye(1, matrix.shape[0])[0], 1.0 - free, free, seconds)
    support = [] if point is None else np.flatnonzero(point).tolist()
    # Row 0 is dense, so it is eliminated last.
    exact = solve_sparse([{-i: v for i, v in columns[k].items()} for k in support], {0: 1})
    weights = {support[k]: weight for k, weight in (exact or {}).items()}
    return weights if weights and all(w > 0 or free[k] for k, w in weights.items()) else None
