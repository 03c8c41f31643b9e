"""LP and SDP back ends. They see matrices, never polynomials, and decide no verdict."""

from importlib import import_module

from .spectrahedron import Backend, Spectrahedron

_BACKENDS = {
    "schur": ("schur", "centre"),
    "sparse clarabel": ("sparse", "centre"),
    "clarabel": ("modelled", "centre_by_clarabel"),
    "scs": ("modelled", "centre_by_scs"),
}
MEMORY = 2_000_000_000


def backend(name: str) -> Backend:
    module, function = _BACKENDS[name]
    found: Backend = getattr(import_module(f".{module}", __name__), function)
    return found


def choose(requested: str, rows: int, sizes: list[int]) -> tuple[str, float, float]:
    """A back end for a program of this shape, with its expected seconds and bytes."""
    entries = [n * (n + 1) // 2 for n in sizes]
    dense = 8e-11 * rows * (rows * sum(entries) + 12 * sum(n**3 for n in sizes))
    dense += 2e-7 * rows * sum(entries) + 3e-3 + 6e-4 * len(set(sizes)) + 2e-6 * sum(entries)
    # Clarabel factors a dense matrix for each block, and gains only from few links between them.
    sparse = 0.03 + sum(1e-9 * k**3 + 2e-6 * k**2 + 2e-4 for k in entries)
    if requested == "auto":
        requested = "sparse clarabel" if rows > 20 * max(sizes) and sparse < dense else "schur"
    if requested == "schur":
        return requested, dense, 80.0 * rows * sum(entries)
    if requested == "scs":
        return requested, 0.1 + 1e-3 * sum(entries), 16.0 * rows * sum(entries)
    return requested, sparse, 64.0 * sum(k**2 for k in entries)


__all__ = ["MEMORY", "Spectrahedron", "backend", "choose"]
