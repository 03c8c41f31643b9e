"""Sums of AM–GM inequalities, written as squares of binomials (Iliman and de Wolff, 2016).

A term that may be negative is outweighed by non-negative terms that have it in their convex hull:
a circuit. The identity is Σ (constant)·(fact) + Σ (monomial)·(binomial)² = 0, with a number of
terms that grows only as the logarithm of the degree. For x⁴ + 3 ≥ 4x it is
(4x − x⁴ − 3) + (x² − 1)² + 2(x − 1)² = 0.
"""

from __future__ import annotations

from math import comb, prod

import numpy as np
from scipy import sparse

from ...solvers.highs import vertex
from ..algebra import Integers
from ..charts.chart import Chart
from ..charts.group import Group
from ..charts.monomials import distinct
from ..context import Context
from ..proofs.facts import Search
from ..situation import Situation
from .gram import GramMap
from .lifting import concluded
from .mediated import Ends, mediated
from .relaxation import Relaxation
from .shapes import Family, Shape

_DENSE_BASIS = 30  # monomials; with fewer, the full program has all these squares and is as quick
_TERMS = 400
_CIRCUITS = (1, 4)  # for each term: the nearest, and then some random ones too
_SECONDS, _CIRCUIT_SECONDS = 0.02, 3e-3  # expected: a fixed part, and a part for each circuit


def has_few_terms(system: Situation) -> bool:
    chart, degree = system.centred[0], max(system.degrees)
    terms = sum(len(i.polynomial) for i in chart.others)
    basis = comb(chart.size + degree // 2, degree // 2)
    return (
        degree > 2 and basis > _DENSE_BASIS and terms < min(_TERMS, 2 * basis) and system.is_allowed
    )


def circuit_squares(system: Situation) -> Search:
    (chart, zeros), context = system.centred, system.context
    steps = np.array([1 if i in chart.positive else 2 for i in range(chart.size)])
    outer, inner = _sorted_terms(chart, steps)
    group = Group.trivial(chart)
    pairs: dict[Ends, None] = {}
    for count in _CIRCUITS:
        before = len(pairs)
        yield _SECONDS + _CIRCUIT_SECONDS * count * len(inner)
        for term in inner:
            context.journal.check_time()
            circuits = {_circuit(outer, term, k > 0, context) for k in range(count)} - {()}
            found = [
                ends for c in sorted(circuits) for ends in mediated(outer[list(c)], term, steps)
            ]
            if not found and len(chart.others) + len(chart.equations) == 1:
                return None
            pairs |= dict.fromkeys(found)
        if len(pairs) == before:
            return None
        gram = GramMap.of(_shape(chart, [*map(np.array, pairs), *outer[:, None]], group))
        relaxation = Relaxation(gram, gram.blocks(), max(system.degrees), context, "circuits")
        solution = yield from relaxation.solve(lambda: zeros.orbits(group), zeros.look_harder)
        if solution and (proof := (yield from concluded(solution, chart, group, context))):
            return proof
    return None


def _sorted_terms(chart: Chart, steps: Integers) -> tuple[Integers, Integers]:
    """The monomials that a fact bounds from above, with 1, and those that must be outweighed."""
    outer, inner = [np.zeros((1, chart.size), np.int64)], []
    for image in (*chart.others, *chart.equations):
        is_signed = ~(image.exponents % steps).any(axis=1)
        is_outer = is_signed & np.array([c < 0 for c in image.polynomial.coeffs()])
        outer.append(image.exponents[is_outer if image.fact.is_inequality else is_signed])
        inner.append(image.exponents[~is_outer if image.fact.is_inequality else slice(None)])
    return distinct(np.concatenate(outer)), distinct(np.concatenate(inner))


def _circuit(outer: Integers, term: Integers, at_random: bool, context: Context) -> tuple[int, ...]:
    """The places of affinely independent monomials that have the term among them, if any do."""
    offsets = outer - term
    others = np.flatnonzero(offsets.any(axis=1) & ~outer[:, term == 0].any(axis=1))
    if len(others) < 2:
        return ()
    matrix = sparse.csc_array(np.vstack([offsets[others].T, np.ones(len(others))]))
    cost = context.random.random(len(others)) if at_random else (offsets[others] ** 2.0).sum(axis=1)
    target, free = np.append(0.0 * term, 1), np.zeros(len(others), bool)
    weights = vertex(matrix, target, cost, free, context.journal.remaining())
    return () if weights is None else tuple(others[weights > 1e-9].tolist())


def _shape(chart: Chart, diagonals: list[Integers], group: Group) -> Shape:
    """A block for each list of monomials, and a constant multiplier for each fact."""
    one = np.zeros((1, chart.size), np.int64)
    squares = [Family((image,), image.polynomial, one) for image in chart.others]
    for monomials in diagonals:
        axes = tuple(chart.positive[i] for i in np.flatnonzero(monomials[0] % 2).tolist())
        polynomial = prod((axis.polynomial for axis in axes), start=chart.ring.constant(1))
        squares.append(Family(axes, polynomial, monomials // 2))
    return Shape(squares, [Family((i,), i.polynomial, one) for i in chart.equations], group)
