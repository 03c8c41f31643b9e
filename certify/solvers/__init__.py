"""LP and SDP back ends. They see matrices, never polynomials, and decide no verdict.

The centre of a `spectrahedron`, for proofs. `choose` picks among these:
    schur      our interior-point method, with `normals` and `stacks`
    sparse     Clarabel, called directly
    modelled   SCS and Clarabel through CVXPY
The optimum of a `conic` program, for bounds and unknowns. It calls the libraries, or these:
    embedding  a dense method that tells when there is no solution
    following  a method for the sparse rows of moment relaxations
Linear programs, all by HiGHS:
    highs      one vertex                     simplex  many programs of one shape
    cutting    a program that gains rows      growing  one that gains columns
    mixed      one with binary variables
"""

from importlib import import_module

from .memory import reserve
from .spectrahedron import SPARSE_AREA, Backend, Spectrahedron

_BACKENDS = {
    "schur": ("schur", "centre"),
    "sparse clarabel": ("sparse", "centre"),
    "clarabel": ("modelled", "centre_by_clarabel"),
    "scs": ("modelled", "centre_by_scs"),
}


def backend(name: str) -> Backend:
    module, function = _BACKENDS[name]
    found: Backend = getattr(import_module(f".{module}", __name__), function)
    return found


def choose(requested: str, rows: int, sizes: list[int]) -> tuple[str, float]:
    """A back end for a program of this shape, and the seconds that it is likely to take."""
    entries = [n * (n + 1) // 2 for n in sizes]
    area = rows * sum(entries)
    # Each estimate is a fit to measurements, for about ten steps.
    schur = 4e-3 + 8e-4 * len(set(sizes)) + 2e-5 * sum(entries)
    if area < SPARSE_AREA:
        schur += 8e-11 * rows * (area + 12 * sum(n**3 for n in sizes)) + 4e-7 * area
    else:
        schur += 2e-10 * rows**3 + 2e-7 * rows**2 + 4e-8 * area + 2e-3 * len(sizes)
    # Clarabel factors a dense matrix for each block, and gains only from few links between them.
    sparse = 0.01 + sum(1e-9 * k**3 + 1e-6 * k**2 + 2e-4 for k in entries)
    if requested == "auto":
        requested = "sparse clarabel" if rows > 20 * max(sizes) and sparse < schur else "schur"
    if requested == "schur":
        reserve(48 * rows**2 + 400 * sum(entries))
        return requested, schur
    reserve(64 * sum(k**2 for k in entries))
    return requested, 0.05 + 1e-3 * sum(entries) if requested == "scs" else sparse


__all__ = ["Spectrahedron", "backend", "choose", "reserve"]
