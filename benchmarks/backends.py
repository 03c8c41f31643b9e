"""Time the SDP back ends on one random dense block, as a sum of squares in three variables gives.

Usage: python benchmarks/backends.py
"""

import os
import time
from itertools import product

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from certify.solvers import Spectrahedron, backend
from certify.solvers.spectrahedron import pack, triangle

BACKENDS = ("schur", "sparse clarabel", "clarabel", "scs")
LIMIT = 30.0


def program(degree: int) -> Spectrahedron:
    """A nearly singular sum of squares, in the form: Gram(X) - t * f = 0."""
    basis = np.array([e for e in product(range(degree + 1), repeat=3) if sum(e) <= degree])
    rows, columns, weights = triangle(len(basis))
    _, places = np.unique(basis[rows] + basis[columns], axis=0, return_inverse=True)
    matrix = np.zeros((places.max() + 1, len(rows)))
    matrix[places.ravel(), np.arange(len(rows))] = weights
    root = np.random.default_rng(degree).normal(size=(len(basis), 3))
    target = matrix @ pack(root @ root.T / 3 + 1e-3 * np.eye(len(basis)))
    return Spectrahedron([len(basis), 1], np.column_stack([matrix, -target]))


def main() -> None:
    for name in BACKENDS:
        backend(name)(program(1), LIMIT)
    print("| Block | Rows |", " | ".join(BACKENDS), "|")
    for degree in (3, 4, 5):
        problem, cells = program(degree), []
        for name in BACKENDS:
            started = time.perf_counter()
            centre = backend(name)(problem, LIMIT)
            found = centre is not None and centre.margin > 0
            cells.append(f"{time.perf_counter() - started:.3f}" if found else "fails")
        print(f"| {problem.sizes[0]} | {problem.constraints.shape[0]} |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
