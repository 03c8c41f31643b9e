"""The weights of a design with full support, as rational functions of the intensities."""

from __future__ import annotations

from itertools import combinations
from numbers import Integral
from typing import Any

from .. import InputError

_ALTERNATIVES = 6


def complete_weight(m: int) -> tuple[Any, Any]:
    """The numerator and denominator of w12 in lowest terms, as SymPy polynomials in the λ.

    Permuting the indices gives the other weights.
    """
    if not (isinstance(m, Integral) and 3 <= m <= _ALTERNATIVES):
        raise InputError(f"m must be a whole number from 3 to {_ALTERNATIVES}, not {m!r}")
    from sympy import ZZ, Poly, symbols
    from sympy.polys.matrices import DomainMatrix

    pairs = list(combinations(range(1, m + 1), 2))
    ring = ZZ[symbols([f"d{i}{j}" for i, j in pairs])]
    lengths = dict(zip(pairs, ring.gens, strict=True))

    def d(i: int, j: int) -> Any:
        return lengths.get((min(i, j), max(i, j)), ring.zero)

    # The inverse of the information matrix is (m - 1)/2 times this, and its entry 12 is -w12/d12.
    rows = [[d(i, m) + d(j, m) - d(i, j) for j in range(1, m)] for i in range(1, m)]
    gram = DomainMatrix(rows, (m - 1, m - 1), ring)
    minor = gram.extract([0, *range(2, m - 1)], list(range(1, m - 1)))
    parts = (2 * d(1, 2) * minor.det()).cancel((m - 1) * gram.det())

    # Put d = 1/λ, and multiply both parts by the least monomial that clears the fractions.
    top = [max(powers) for powers in zip(*(part.degrees() for part in parts), strict=True)]
    names = symbols([f"λ{i}{j}" for i, j in pairs])

    def reflected(part: Any) -> Any:
        terms = {tuple(t - k for t, k in zip(top, e, strict=True)): c for e, c in part.items()}
        return Poly.from_dict(terms, *names)

    return reflected(parts[0]), reflected(parts[1])
