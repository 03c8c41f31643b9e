"""Bisection of boxes and cones, until some fact has coefficients of one sign on each piece.

A piece is a product of simplices, each with linear facts for barycentric coordinates. On a box
this is Bernstein's test, and on a cone it is the substitution of successive differences.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb, prod

import numpy as np
from flint import fmpq

from .. import algebra
from ..algebra import Polynomial
from ..charts.chart import Chart, Image
from ..proofs.facts import Fact, Identity, Search, Term, split

_DEPTH = 36  # cuts inside one another; the kernel allows a proof only so much depth
_TERMS = 6000  # in a form on a box; every piece has that many in its identity


@dataclass
class _Piece:
    """Each fact is a form in barycentric coordinates, of which the i-th is `corners[i]`."""

    simplices: Sequence[Sequence[int]]
    corners: list[Term]
    forms: list[tuple[Image, Polynomial]]
    units: Sequence[Polynomial]  # for each simplex, the linear form that equals 1
    one: Polynomial


def subdivision(chart: Chart, depth: int = _DEPTH) -> Search:
    """For a chart in which every coordinate is non-negative."""
    piece = _whole(chart)
    return (yield from _refute(piece, depth)) if piece and piece.forms else None


def _whole(chart: Chart) -> _Piece | None:
    tops = {
        int(image.exponents[0].argmax()): image
        for image in chart.others
        if image.degree == 1
        and image.exponents.any(axis=0).sum() == 1
        and image.floats[-1] > 0 > image.floats[0]
    }
    rays = [i for i in range(chart.size) if i not in tops]
    size = chart.size + len(tops) + 1
    ring = algebra.ring(size)
    corners = [chart.term(fmpq(1), [chart.positive[i]]) for i in range(chart.size)]
    simplices, units = [[*rays, size - 1]], [ring.gen(size - 1)]
    for i, top in tops.items():
        slope, width = -top.polynomial.leading_coefficient(), algebra.constant_term(top.polynomial)
        simplices.append([i, len(corners)])
        units.append((ring.gen(i) + ring.gen(len(corners))) * slope / width)
        corners.append(chart.term(1 / slope, [top]))
    corners.append(Term())
    forms = []
    for image in chart.others:
        grades = [image.exponents[:, simplex[:-1]].sum(axis=1) for simplex in simplices]
        degrees = [int(grade.max()) for grade in grades]
        count = prod(d + 1 for d in degrees[1:])
        count *= len(image.polynomial) if len(rays) > 6 else comb(len(rays) + degrees[0], len(rays))
        if image in tops.values() or (tops and count > _TERMS):
            continue
        # Pad each term with the last coordinate of each simplex, then let that stand for 1.
        table = np.zeros((len(image.exponents), size), np.int64)
        table[:, : chart.size] = image.exponents
        images = list(ring.gens())
        for simplex, grade, degree, unit in zip(simplices, grades, degrees, units, strict=True):
            table[:, simplex[-1]], images[simplex[-1]] = degree - grade, unit
        padded = ring.from_dict(
            dict(zip(map(tuple, table.tolist()), image.polynomial.coeffs(), strict=True))
        )
        forms.append((image, padded.compose(*images) if tops else padded))
    if not any(algebra.exponents(form)[:, -1].any() for _, form in forms):
        simplices[0].pop()
    return _Piece(simplices, corners, forms, units, chart.one)


def _excess(form: Polynomial) -> float:
    """The share of the coefficients, by size, that has the wrong sign for a contradiction."""
    coefficients = form.coeffs()
    try:
        values = np.fromiter(map(float, coefficients), float, len(coefficients))
    except OverflowError:
        values = algebra.floats(form, algebra.height(form))
    wrong = values[values > 0].sum()
    return float(wrong / np.abs(values).sum()) + 1e-300 if wrong else 0.0


def _refute(piece: _Piece, depth: int) -> Search:
    terms = sum(len(form) for _, form in piece.forms)
    yield 2e-4 + 2e-6 * terms
    for image, form in piece.forms:
        if all(c < 0 for c in form.coeffs()) and (identity := _leaf(piece, image, form)):
            yield 3e-5 * len(form)
            return identity
    forms = [(image, form) for image, form in piece.forms if any(c < 0 for c in form.coeffs())]
    used = {i for _, form in forms for i, degree in enumerate(form.degrees()) if degree > 0}
    edges = [
        e for simplex in piece.simplices for e in combinations(simplex, 2) if used.issuperset(e)
    ]
    if not (depth and edges and forms) or len(edges) > 40:
        return None
    yield len(edges) * (1e-4 + 8e-6 * terms)
    halves = {
        edge: [
            [(image, _half(form, *side)) for image, form in forms] for side in (edge, edge[::-1])
        ]
        for edge in edges
    }
    excess = {
        edge: [min(_excess(form) for _, form in half) for half in pair]
        for edge, pair in halves.items()
    }
    edge = min(edges, key=lambda e: sum(excess[e]))
    # The worse half goes first, so that a hopeless search fails early.
    first = int(excess[edge][1] > excess[edge][0])
    i, j = edge[::-1] if first else edge
    a, b = (piece.corners[k].expanded(piece.one) for k in (i, j))

    def side(big: int, small: int, half: int, cut: Fact) -> Search:
        corners = list(piece.corners)
        corners[big], corners[small] = Term((cut,)), corners[small].scaled(fmpq(2))
        units = [_half(unit, big, small) for unit in piece.units]
        return _refute(
            _Piece(piece.simplices, corners, halves[edge][half], units, piece.one), depth - 1
        )

    return (
        yield from split(
            Fact(a - b, ">="),
            lambda cut: side(i, j, first, cut),
            lambda cut: side(j, i, 1 - first, cut),
        )
    )


def _half(form: Polynomial, big: int, small: int) -> Polynomial:
    """The form on the half where one coordinate is above the other."""
    images = list(form.context().gens())
    images[big], images[small] = images[big] + images[small] / 2, images[small] / 2
    return form.compose(*images)


def _leaf(piece: _Piece, image: Image, form: Polynomial) -> Identity | None:
    terms = [Term((image.fact,), 1 / image.unit), *_monomial_terms(piece, -form)]
    if any(term.is_strict for term in terms):
        return Identity(terms)
    # With no strict fact, set aside a positive constant if the coefficients leave room for one.
    row = algebra.exponents(form)[0]
    powers = (
        u ** int(row[list(s)].sum()) for s, u in zip(piece.simplices, piece.units, strict=True)
    )
    unit = prod(powers, start=form**0)
    room = min(-form[m] / c for m, c in unit.terms())
    if room <= 0:
        return None
    return Identity([terms[0], Term(weight=room), *_monomial_terms(piece, -form - room * unit)])


def _monomial_terms(piece: _Piece, form: Polynomial) -> Iterator[Term]:
    for name, weight in zip(algebra.monomial_names(form), form.coeffs(), strict=True):
        facts: tuple[Fact, ...] = ()
        for i, k in algebra.powers(name):
            facts = facts + piece.corners[i].facts * k
            weight = weight * piece.corners[i].weight ** k
        yield Term(facts, weight)
