"""Certificates by linear programming: products of facts, with non-negative monomials for weights.

These are the certificates of Farkas, Handelman and Pólya. A vertex of the program has few terms.
The identity is Σ weight·monomial·(product of facts) + Σ (polynomial)·(equation) = 0. For x² ≤ x on
[0, 1] it is (x² − x) + x·(1 − x) = 0.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from math import prod

import numpy as np
from scipy import sparse

from ...core.journal import GaveUp
from ...solvers.highs import vertex
from .. import algebra
from ..algebra import Floats, Integers, Mask, Polynomial
from ..charts.chart import Chart, Image
from ..charts.monomials import Degrees, Grading, key_weights, products
from ..columns import solve_sparse
from ..context import Context
from ..proofs.facts import Identity, Search

_PRODUCTS = 3000  # of facts; each is expanded exactly, which takes longer than its columns do
_ENTRIES = 3_000_000  # in the program; the simplex method needs minutes for more
_SHORTENINGS = 6  # other costs that are tried on a small program, for a vertex with fewer terms


@dataclass
class _Family:
    """The columns that are one polynomial times each of some monomials."""

    product: tuple[Image, ...]
    polynomial: Polynomial
    monomials: Integers
    free: bool = False

    def __post_init__(self) -> None:
        weights = key_weights(self.monomials.shape[1])
        own = algebra.exponents(self.polynomial) @ weights
        self.keys = (self.monomials @ weights)[:, None] + own


def linear_certificates(chart: Chart, context: Context) -> Search:
    grading = Grading.of(chart)
    images = [*chart.others, *chart.equations]
    terms = sum(len(image.polynomial) for image in images)
    is_linear = all(image.degree == 1 for image in images)
    ladder = grading.ladder(images, 1 if is_linear else context.settings.max_degree)
    for degrees in ladder:
        rows = grading.count(degrees)
        if rows * chart.size > _ENTRIES:
            return None
        yield 1e-3 + 1e-6 * rows * min(len(images), 30)
        shape = products(chart.others, grading, degrees, _PRODUCTS, repeat=True)
        columns = sum(grading.count(room) for factors, room in shape if factors)
        entries = columns * terms / len(images)
        if entries > _ENTRIES:
            return None
        seconds = 2e-3 + 1e-4 * len(shape) + 1e-6 * entries + 1e-8 * rows * (entries + rows)
        # Each failure makes the next degree less likely to help, so it waits longer for its turn.
        yield seconds * 1.4 ** max(sum(degrees) - max(image.degree for image in images), 0)
        solve = partial(_solve, chart, grading, degrees, shape, context)
        identity = context.attempt("LP", solve, sum(degrees), "highs")
        if identity is not None and (found := (yield from context.conclude(identity, chart.facts))):
            return found
    return None


def _solve(
    chart: Chart,
    grading: Grading,
    degrees: Degrees,
    shape: list[tuple[tuple[Image, ...], Degrees]],
    context: Context,
) -> Identity:
    families = _families(chart, grading, degrees, shape)
    keys, rows = np.unique(np.concatenate([f.keys.ravel() for f in families]), return_inverse=True)
    lengths = np.concatenate([np.full(len(f.keys), f.keys.shape[1]) for f in families])
    units = [algebra.height(f.polynomial) for f in families]
    values = [
        np.tile(algebra.floats(f.polynomial, unit), len(f.keys))
        for f, unit in zip(families, units, strict=True)
    ]
    starts = np.concatenate([[0], np.cumsum(lengths)])
    matrix = sparse.csc_array((np.concatenate(values), rows, starts), (len(keys), len(lengths)))
    free = np.concatenate([np.full(len(f.keys), f.free) for f in families])
    strict = np.concatenate([_strict_columns(chart, family) for family in families])
    target = np.append(np.zeros(len(keys)), 1.0)
    multiplies = np.concatenate([np.full(len(f.keys), bool(f.product)) for f in families]) & ~free
    # An identity that is not strict still shows that its terms vanish.
    telling, plain = multiplies | strict, np.where(multiplies, 1.0, np.where(free, 0.0, 0.02))

    def solved(counted: Mask, cost: Floats) -> Floats | None:
        program = sparse.vstack([matrix, sparse.csr_array(counted[None] * 1.0)], format="csc")
        point = vertex(program, target, cost, free, context.journal.remaining())
        return None if point is None else np.where(np.abs(point) > 1e-13, point, 0)

    counted, point = telling, solved(telling, plain)
    if point is None:
        raise GaveUp("no certificate of this degree")
    if not point[strict].any() and (better := solved(strict, plain)) is not None:
        counted, point = strict, better
    # In a certificate small enough to be read, other costs often find one with fewer terms.
    readable = matrix.nnz < 3000 and 6 < np.count_nonzero(point[multiplies]) < 16
    for _ in range(_SHORTENINGS * readable):
        other = solved(counted, plain * context.random.uniform(0.2, 1, len(plain)))
        if other is not None and other[strict].any():
            point = min(point, other, key=lambda x: 4 * (x[multiplies] > 0).sum() + (x > 0).sum())
    return _exact(chart, families, np.flatnonzero(point).tolist(), counted)


def _families(
    chart: Chart, grading: Grading, degrees: Degrees, shape: list[tuple[tuple[Image, ...], Degrees]]
) -> list[_Family]:
    unsigned = [i for i in range(chart.size) if i not in chart.positive]
    families = []
    for factors, room in shape:
        monomials = grading.monomials(room)
        monomials = monomials[~(monomials[:, unsigned] % 2).any(axis=1)]
        polynomial = prod((image.polynomial for image in factors), start=chart.ring.constant(1))
        families.append(_Family(factors, polynomial, monomials))
    for equation in chart.equations:
        room = tuple(d - e for d, e in zip(degrees, grading.degrees(equation), strict=True))
        if min(room) >= 0:
            families.append(
                _Family((equation,), equation.polynomial, grading.monomials(room), True)
            )
    return families


def _strict_columns(chart: Chart, family: _Family) -> Mask:
    weak = np.ones(chart.size, bool)
    weak[[i for i, image in chart.positive.items() if image.fact.is_strict]] = False
    strict = all(image.fact.is_strict for image in family.product)
    mask: Mask = (family.monomials[:, weak].sum(axis=1) == 0) & strict
    return mask


def _exact(chart: Chart, families: list[_Family], support: list[int], counted: Mask) -> Identity:
    """Solve again, exactly, on the columns of the vertex."""
    owners = [(family, i) for family in families for i in range(len(family.keys))]
    total = 1 << 64  # above every key, so that this row is eliminated last
    columns = [
        dict(zip(family.keys[i].tolist(), family.polynomial.coeffs(), strict=True))
        | {total: int(counted[j])}
        for j in support
        for family, i in [owners[j]]
    ]
    order = sorted(range(len(support)), key=lambda k: len(columns[k]))
    weights = solve_sparse([columns[k] for k in order], {total: 1})
    if weights is None:
        raise GaveUp("the vertex is not exact")
    terms, multiples = [], []
    for k, weight in sorted(weights.items(), key=lambda item: order[item[0]], reverse=True):
        family, i = owners[support[order[k]]]
        if family.free:
            multiples.append(chart.multiple(weight, family.product[0], family.monomials[i]))
        elif weight < 0:
            raise GaveUp("the vertex is not exact")
        else:
            terms.append(chart.monomial_term(weight, family.product, family.monomials[i]))
    return Identity(terms, multiples)
