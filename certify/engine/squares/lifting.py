"""From exact squares in a chart, one for each orbit, to a refutation of the facts."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from flint import fmpq

from ..algebra import Rational, total
from ..charts.chart import Chart
from ..charts.group import Group, Symmetry, mixed
from ..charts.monomials import key_weights
from ..charts.symmetry import substitutions
from ..context import Context
from ..proofs.facts import Fact, Identity, Multiple, Search, Term
from ..proofs.symmetric import summed
from .blocks import Table
from .rounding import Solution, Squares

_WRITTEN_OUT = 24  # the order up to which a proof has every term of an orbit, as format 1 needs


def concluded(solution: Solution, chart: Chart, group: Group, context: Context) -> Search:
    is_small = group.listed and len(group.listed) <= _WRITTEN_OUT
    generators = substitutions(chart, group) if context.has_symmetry_rule and not is_small else None
    if generators is None:
        terms = [term for block in solution.blocks for term in _average(chart, block, group)]
        multiples = [m for part in solution.multiples for m in _multiples(chart, *part, group)]
        return (yield from context.conclude(Identity(terms, multiples), chart.facts))
    facts, trivial = [image.fact for image in group.facts], group.subgroup([])
    multiples = [m for part in solution.multiples for m in _multiples(chart, *part, trivial)]

    def one_each(blocks: Sequence[Squares]) -> list[Term]:
        return [term for block in blocks for term in _average(chart, block, trivial)]

    terms = one_each(solution.blocks)
    if any(term.is_strict for term in terms):
        return summed(generators, facts, Identity(terms, multiples))
    # The search goes on where the multipliers of the strict facts vanish, so it needs those in
    # full. The sum of all the other terms is a lemma, which the symmetry rule proves.
    needed = [
        b
        for b in solution.blocks
        if any(i.fact.is_strict and i.degree > 1 for i in b.table.family.product)
    ]
    if not needed:
        return None
    full = [term for block in needed for term in _average(chart, block, group)]
    rest = one_each([block for block in solution.blocks if block not in needed])
    lemma = Fact(
        -total([term.expanded(chart.one) for term in full], 0 * chart.one),
        ">=",
        lambda no: summed(generators, [*facts, no], Identity([Term((no,)), *rest], multiples)),
    )
    return (yield from context.conclude(Identity([*full, Term((lemma,))]), chart.facts))


def _average(chart: Chart, block: Squares, group: Group) -> Iterator[Term]:
    """The terms of a block's average over the group."""
    if not group.generators:
        yield from _lifted(chart, block, group, group.identity, fmpq(1))
        return
    family = block.table.family
    # A symmetry that keeps a random member of the span, up to its sign, keeps every square.
    factors = (key_weights(block.span.shape[1]) >> 32).astype(object)
    member = np.array([(c + 2**63) % 2**64 - 2**63 for c in _odd_part(block.span @ factors)])

    def name(g: Symmetry) -> Hashable:
        mark = int(mixed(family.basis @ g.weights) @ (member * g.signs(family.basis)))
        return group.images(g, family.product), abs(mark)

    cosets = list(group.orbit(name).values())
    for g in cosets:
        yield from _lifted(chart, block, group, g, fmpq(1, len(cosets)))


def _odd_part(values: Sequence[int]) -> list[int]:
    """The values without the power of two that they share, which would vanish modulo 2⁶⁴."""
    twos = min((v & -v for v in values if v), default=1)
    return [v // twos for v in values]


def _lifted(
    chart: Chart, block: Squares, group: Group, g: Symmetry, part: Rational
) -> Iterator[Term]:
    """A part of the images of a block's squares under a symmetry, out of the chart."""
    family, zero = block.table.family, chart.one * 0
    monomials, span = g.moved(family.basis), block.span * g.signs(family.basis)[:, None]
    product = [group.image(g, image)[0] for image in family.product]
    supports = [np.flatnonzero(column) for column in span.T]
    basis = [
        total([chart.monomial(monomials[i]) * span[i, a] for i in support], zero)
        for a, support in enumerate(supports)
    ]
    for share, coefficients in block.squares:
        weight, used = share * part, [(a, c) for a, c in coefficients.items() if c]
        if len(used) == 1 and len(supports[used[0][0]]) == 1:
            (a, c), (i,) = used[0], supports[used[0][0]]
            yield chart.monomial_term(weight * (c * span[i, a]) ** 2, product, 2 * monomials[i])
        elif used:
            yield chart.term(weight, product, total([basis[a] * c for a, c in used], zero))


def _multiples(
    chart: Chart, weight: Rational, table: Table, slot: int, group: Group
) -> Iterator[Multiple]:
    """The average over the group of a monomial times an equation."""
    monomial, (equation,) = table.family.basis[slot], table.family.product

    def name(g: Symmetry) -> Hashable:
        image, sign = group.image(g, equation)
        return image, int(monomial @ g.weights), sign * int(g.signs(monomial))

    cosets = group.orbit(name).values()
    for g in cosets:
        image, sign = group.image(g, equation)
        signed = weight * sign * int(g.signs(monomial))
        yield chart.multiple(signed / len(cosets), image, g.moved(monomial))
