"""Which of many inequalities a proof will need. This only shortens the hints: it proves nothing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations_with_replacement

import numpy as np

from .graph import Forest, Pair

Polynomial = Mapping[Forest, int]  # in the conductances

_ENTRIES = 200_000


def needed(polynomials: Sequence[Polynomial], edges: Sequence[Pair], degree: int) -> list[int]:
    """A few of the polynomials that cannot all be >= 0 at positive conductances, or none.

    Some sum of them, with non-negative multipliers of this degree, has only negative coefficients.
    """
    for k, polynomial in enumerate(polynomials):
        if polynomial and max(polynomial.values()) < 0:
            return [k]
    monomials = list(combinations_with_replacement(edges, degree))
    if not 0 < len(monomials) * sum(map(len, polynomials)) <= _ENTRIES:
        return []
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    rows: dict[Forest, int] = {}
    products = [(p, monomial) for p in polynomials for monomial in monomials]
    entries = [
        (coefficient, rows.setdefault(tuple(sorted(forest + monomial)), len(rows)), column)
        for column, (p, monomial) in enumerate(products)
        for forest, coefficient in p.items()
    ]
    values, *places = zip(*entries, strict=True)
    matrix = coo_array((values, places), (len(rows), len(products)))
    found = linprog(np.ones(len(products)), matrix, np.zeros(len(rows)), [matrix.sum(axis=0)], [-1])
    if not found.success:
        return []
    return sorted({int(column) // len(monomials) for column in np.flatnonzero(found.x > 1e-9)})
