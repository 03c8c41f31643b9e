"""The optimal design in closed form, if its support is interval-closed.

Then the weakest alternative's neighbours form a clique, on which each resistance equals the length,
so its conductances solve a linear system. Eliminating it leaves the optimal network of the others.
Read backwards, that builds the network in one pass. Conductances here are m - 1 times the design's.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .network import Array


def staircase(
    length: Array, up: Array, down: Array, slack: Array, solve: Callable[[Array], Array]
) -> Array:
    """Conductances above the diagonal. Some are negative if the support is of another kind.

    `up` and `down` hold π_j/π_i - 1 and 1 - π_i/π_j, and `solve` sums the rows of an inverse.
    A pair in a clique has the resistance `length - slack`, so slack leaves a hole in the support.
    """
    stars, resistance = np.zeros_like(length), length - slack
    reach = len(length) - 1

    def star(i: int, clique: slice) -> Array:
        # R_ij + R_ik - R_jk, written so that nothing large cancels.
        half = np.outer(up[i, clique], down[i, clique]) - slack[i, clique]
        gram = half + half.T + slack[clique, clique] + 4
        gram[np.diag_indices_from(gram)] += 4
        return 2 * solve(gram)

    for i in reversed(range(len(length) - 1)):
        while True:
            clique = slice(i + 1, reach + 1)
            through = resistance[i, i + 1] + resistance[i + 1, reach]
            # Resistance is a metric. This test also keeps hopeless, singular systems away.
            if reach == i + 1 or resistance[i, reach] < through:
                found = star(i, clique)
                if (found > 0).all():
                    break
            reach -= 1
        stars[i, clique] = found
    return restore(stars)


def restore(stars: Array) -> Array:
    """Undo an elimination: take from each star what the earlier ones had added to it."""
    rows = stars[(stars != 0).any(axis=1)]
    added = rows.T @ (rows / rows.sum(axis=1, keepdims=True))
    found: Array = np.triu(stars + stars.T - added, 1)
    return found
