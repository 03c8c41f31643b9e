"""Certificates by semidefinite programming, with the degree raised step by step.

The identity is Σ (sum of squares)·(product of facts) + Σ (polynomial)·(equation) = 0 (Stengle,
1974; Parrilo, 2003). The negated goal is a fact like any other, so its multiplier is the unknown
denominator. For x² + y² ≥ 2xy it is (2xy − x² − y²) + (x − y)² = 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from math import comb

from ... import solvers
from ...core.journal import TOO_LARGE
from ..charts.chart import Chart
from ..charts.monomials import Degrees
from ..charts.zeros import Zeros
from ..context import Context
from ..proofs.facts import Search
from ..schedule import Steps
from ..situation import Situation
from . import sparsity
from .gram import GramMap
from .lifting import concluded
from .outward import outward_shapes
from .relaxation import METHOD, Relaxation
from .shapes import Shape, Shapes

_LARGE_BLOCK = 45  # from this size on, sparser programs are tried first
_PRECISE_SHAPES = 2  # extended precision is slow, and mostly helps at the lowest degree that can
_SPARSE_SHARE = 4  # a support is sparse if its degree has this many times as many monomials
# Expected seconds: for any shape, for each exponent in a list of monomials, for each pair of
# monomials in a block, and for each multiple of an equation and each pair of those.
_SHAPE_SECONDS, _EXPONENT_SECONDS, _PAIR_SECONDS = 1e-3, 2e-7, 3e-7
_MULTIPLE_SECONDS, _ELIMINATION_SECONDS = 2e-5, 2e-8


def dense_squares(system: Situation) -> Search:
    return square_certificates(*system.centred, system.context)


def has_small_cliques(system: Situation) -> bool:
    chart = system.centred[0]
    return chart.size > 5 and 2 * max(map(len, sparsity.variable_cliques(chart))) <= chart.size


def sparse_squares(system: Situation) -> Search:
    chart, zeros = system.centred
    return square_certificates(chart, zeros, system.context, sparsity.variable_cliques(chart))


def has_sparse_support(system: Situation) -> bool:
    chart = system.centred[0]
    degree, terms = max(system.degrees), sum(len(image.polynomial) for image in chart.others)
    is_large = comb(chart.size + degree // 2, chart.size) > 2 * _LARGE_BLOCK
    return is_large and comb(chart.size + degree - 1, degree) > _SPARSE_SHARE * terms


def outward_squares(system: Situation) -> Search:
    """Squares of only those monomials that the terms of the facts call for."""
    chart, zeros = system.centred
    search = _Search(chart, zeros, system.context)
    degree = max(system.degrees) + max(system.degrees) % 2
    degree = min(degree, system.context.settings.max_degree or degree)
    yield _SHAPE_SECONDS
    try:
        for step in outward_shapes(search.shapes, degree):
            if isinstance(step, float):
                yield step
            elif (found := (yield from search.attempt(step, degree))) or zeros.feasible:
                return found
    except MemoryError:
        system.context.journal.note(f"{METHOD}, degree {degree}", TOO_LARGE)
    return None


def square_certificates(
    chart: Chart, zeros: Zeros, context: Context, cliques: Sequence[Sequence[int]] | None = None
) -> Search:
    search = _Search(chart, zeros, context)
    ladder = search.shapes.grading.ladder
    for degrees in ladder([*chart.others, *chart.equations], context.settings.max_degree):
        try:
            found = yield from (
                search.by_cliques(degrees, cliques) if cliques else search.dense(degrees)
            )
        except MemoryError:
            context.journal.note(f"{METHOD}, degree {sum(degrees)}", TOO_LARGE)
            break
        if found or zeros.feasible:
            return found
        # A fact that spans the cliques has a constant multiplier, so alone it gains no degree.
        is_alone = len(chart.images) == 1
        if cliques and is_alone and sum(degrees) % 2 == 0:
            break
    return None


class _Search:
    def __init__(self, chart: Chart, zeros: Zeros, context: Context) -> None:
        self.chart, self.zeros, self.context = chart, zeros, context
        self.shapes = Shapes(chart)
        self.precise_left = _PRECISE_SHAPES

    def dense(self, degrees: Degrees) -> Search:
        exponents = self.shapes.listed(degrees) * self.chart.size
        yield _SHAPE_SECONDS + _EXPONENT_SECONDS * exponents
        solvers.reserve(100 * exponents)
        return (yield from self.attempt(self.shapes.dense(degrees), sum(degrees)))

    def by_cliques(self, degrees: Degrees, cliques: Sequence[Sequence[int]]) -> Search:
        monomials = sum(comb(len(clique) + sum(degrees) // 2, len(clique)) for clique in cliques)
        yield _SHAPE_SECONDS + 1e-4 * len(cliques) + 2e-8 * monomials * self.chart.size
        solvers.reserve(50 * monomials * self.chart.size)
        shape = self.shapes.sparse(degrees, cliques)
        found = yield from self.attempt(sparsity.lean(shape, self.chart), sum(degrees), False)
        return found or (yield from self.attempt(shape, sum(degrees)))

    def attempt(self, shape: Shape, degree: int, thorough: bool = True) -> Search:
        """The shape, after any of its term-sparse parts that are much cheaper."""
        relaxation = yield from self._relaxation(shape, degree)
        if relaxation is None:
            return None
        for thin in self._thinner(shape, relaxation) if thorough else ():
            if found := (yield from self.attempt(thin, degree, thorough=False)):
                return found
        zeros = partial(self.zeros.orbits, shape.group)
        solution = yield from relaxation.solve(zeros, self.zeros.look_harder)
        is_doubtful = thorough and relaxation.was_singular and not self.zeros.feasible
        if not solution and is_doubtful and self.precise_left:
            self.precise_left -= 1
            solution = yield from relaxation.solve_precisely(zeros)
        if solution is None:
            return None
        return (yield from concluded(solution, self.chart, shape.group, self.context))

    def _relaxation(self, shape: Shape, degree: int) -> Steps[Relaxation | None]:
        if not shape.squares or self.zeros.feasible:
            return None
        pairs = sum(len(family.basis) ** 2 for family in shape.squares)
        multiples, order = sum(len(f.basis) for f in shape.multiples), len(shape.group.sample)
        elimination = _MULTIPLE_SECONDS * multiples + _ELIMINATION_SECONDS * multiples**2 / order
        yield _SHAPE_SECONDS + _PAIR_SECONDS * pairs + elimination
        solvers.reserve(pairs * (50 + 8 * order + 8 * self.chart.size))
        gram = GramMap.of(shape)
        return Relaxation(gram, gram.blocks(shape.group), degree, self.context)

    def _thinner(self, shape: Shape, relaxation: Relaxation) -> Iterator[Shape]:
        largest = max((block.size for block in relaxation.whole), default=0)
        if largest > _LARGE_BLOCK:
            pruned = [table.family for table in relaxation.gram.tables]
            for thin in sparsity.term_sparse(
                Shape(pruned, shape.multiples, shape.group), self.chart
            ):
                if 2 * max(len(family.basis) for family in thin.squares) > largest:
                    return
                yield thin
