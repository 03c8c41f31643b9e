"""Certificates by semidefinite programming, with the degree raised step by step.

The identity is a sum of (sum of squares) * (product of facts) and multiples of equations. The
negated goal is a fact like any other, so its multiplier is the unknown denominator.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from .. import solvers
from ..journal import GaveUp
from ..schedule import Steps
from .chart import Chart
from .context import Context
from .faces import through_kernel, through_zeros
from .facts import Identity, Search
from .gram import Block, GramMap
from .rounding import exact_identity
from .shapes import Shape, Shapes, term_sparse
from .zeros import Zeros

_METHOD = "sum of squares"
_LARGE_BLOCK = 45
_FACES = 12


class _Singular(GaveUp):
    """There is a solution, but none with an interior on this face."""

    def __init__(self, smaller: list[Block] | None) -> None:
        super().__init__(
            "no interior; " + ("kernel unclear" if smaller is None else "kernel found")
        )
        self.smaller = smaller


def square_certificates(
    chart: Chart, zeros: Zeros, context: Context, cliques: Sequence[Sequence[int]] | None = None
) -> Search:
    shapes = Shapes(chart)
    grading = shapes.grading
    for degrees in grading.ladder([*chart.others, *chart.equations], context.settings.max_degree):
        if cliques:
            entries = sum((len(c) + 1) ** sum(degrees) for c in cliques) // sum(degrees) ** 2
        else:
            entries = grading.count(tuple(d // 2 for d in degrees)) ** 2 * min(
                len(chart.inequalities), 8
            )
        if entries * (50 + 8 * len(shapes.group)) + 8 * chart.size * entries**0.5 > solvers.MEMORY:
            context.attempt(_METHOD, _too_large, sum(degrees), "")
            return None
        multiples = grading.count(degrees) * len(chart.equations) * (not cliques)
        yield 2e-3 + 3e-7 * entries + 2e-5 * multiples + 2e-8 * multiples**2 / len(shapes.group)
        shape = shapes.sparse(degrees, cliques) if cliques else shapes.dense(degrees)
        for variant in _variants(shape, chart):
            identity = yield from _solve_shape(chart, variant, sum(degrees), zeros, context)
            if identity and (found := (yield from context.conclude(identity, chart.facts))):
                return found
            if zeros.feasible:
                return None
    return None


def _too_large() -> None:
    raise GaveUp("skipped: too large for memory")


def _variants(shape: Shape, chart: Chart) -> Iterator[Shape]:
    if not shape.squares:
        return
    largest = max(len(family.basis) for family in shape.squares)
    if largest > _LARGE_BLOCK:
        thin = term_sparse(shape, chart)
        if 2 * max(len(family.basis) for family in thin.squares) <= largest:
            yield thin
    yield shape


def _solve_shape(
    chart: Chart, shape: Shape, degree: int, zeros: Zeros, context: Context
) -> Steps[Identity | None]:
    gram = GramMap(shape, chart.size)
    if not gram.tables:
        return None
    whole = gram.blocks()
    blocks: list[Block] | None = through_zeros(whole, zeros.orbits(gram.group))
    for _ in range(_FACES):
        if not blocks:
            return None
        sizes = [block.size for block in blocks]
        name, seconds, memory = solvers.choose(
            context.settings.solver, len(gram.rows(blocks)), sizes
        )
        if memory > solvers.MEMORY:
            return context.attempt(_METHOD, _too_large, degree, "")
        yield seconds
        singular: list[_Singular] = []
        solve = partial(_solve_face, chart, gram, blocks, name, context, singular.append)
        identity = context.attempt(_METHOD, solve, degree, name)
        if not singular:
            return identity
        blocks = singular[0].smaller
        if not blocks and (yield from zeros.look_harder()):
            blocks = through_zeros(whole, zeros.orbits(gram.group))
    return None


def _solve_face(
    chart: Chart,
    gram: GramMap,
    blocks: list[Block],
    backend: str,
    context: Context,
    note: Callable[[_Singular], None],
) -> Identity:
    problem = gram.spectrahedron(blocks)
    centre = solvers.backend(backend)(problem, max(context.journal.remaining(), 0.01))
    if centre is None or centre.margin < -max(100 * centre.gap, 1e-7):
        raise GaveUp("no certificate of this degree")
    context.journal.check_time()
    if centre.margin > min(0.5 * centre.gap, 1e-6):
        try:
            return exact_identity(chart, gram, blocks, problem, centre)
        except GaveUp:
            if centre.margin > 1e-6:
                raise
    singular = _Singular(through_kernel(blocks, centre))
    note(singular)
    raise singular
