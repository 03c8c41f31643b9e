"""Weights and heights for tangent lines: fitted on samples, and made exact where they touch."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from math import prod
from operator import mul
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat
from scipy import sparse
from scipy.optimize import linprog

from ...core.journal import GaveUp
from ...kernel import syntax
from ...kernel.lifting import Definition
from .. import algebra
from ..algebra import (
    Floats,
    Polynomial,
    Rational,
    approximate,
    constant_term,
    rational,
    simplest,
    simplest_near,
)
from ..proofs.facts import Fact

_GRID = np.concatenate([np.geomspace(1e-4, 1e4, 97), np.linspace(0, 4, 41)])
_ZOOMS = 5  # each adds samples around the points of contact, five times closer than the last
_TOLERANCES = (1e-1, 1e-2, 1e-3, 1e-5, 1e-7)  # within which a number is read as a simple fraction
_NOISE = 1e-7
_STEP = fmpq(1, 10**40)  # of a difference quotient, which then is within 1e-70 of the slope
_DIGITS = 120  # of a root


class Piece:
    """The terms that each link has in one variable, and the facts that bound that variable."""

    def __init__(
        self,
        names: Mapping[int, str],  # the variable, and then those that are functions of it
        definitions: Mapping[str, Definition],
        parts: Sequence[Polynomial],
        domain: Sequence[Polynomial],
    ) -> None:
        self.names, self.definitions, self.parts, self.domain = names, definitions, parts, domain
        linear = [p for p in domain if p.total_degree() == 1]
        self.ends = sorted(-constant_term(p) / p.leading_coefficient() for p in linear)
        ends = np.array([approximate(end) for end in self.ends] or [0.0])
        near = np.add.outer(np.append(ends, 0), np.append(_GRID, -_GRID))
        self.points, self.values = np.zeros(0), np.zeros((0, len(parts)))
        self.sample(np.append(near, np.linspace(ends[0], ends[-1], 100)))

    def at(self, x: Any, polynomials: Sequence[Polynomial]) -> list[Any]:
        """Values at a rational, or at an array of floats."""
        number = fmpq if isinstance(x, fmpq) else approximate
        first, *others = self.names.values()
        known = {first: x}
        for name in others:
            new = self.definitions[name]
            known[name] = _applied(new, [_value(u, known, number) for u in new.arguments])
        return [
            sum(
                (
                    prod((known[self.names[i]] ** k for i, k in algebra.powers(m)), start=number(c))
                    for m, c in zip(algebra.monomial_names(p), p.coeffs(), strict=True)
                ),
                0 * x,
            )
            for p in polynomials
        ]

    def sample(self, points: Floats) -> None:
        points = np.setdiff1d(points, self.points)
        table = np.column_stack(self.at(points, [*self.parts, *self.domain]))
        values, bounds = np.split(table, [len(self.parts)], axis=1)
        kept = (np.abs(values) < 1e12).all(axis=1) & (bounds >= -1e-15).all(axis=1)
        self.points = np.append(self.points, points[kept])
        self.values = np.vstack([self.values, values[kept]])


def _value(node: syntax.Node, known: Mapping[str, Any], number: Any) -> Any:
    if isinstance(node, syntax.Number):
        return number(algebra.value_of(node))
    if isinstance(node, syntax.Variable):
        return known[node.name]
    parts = [_value(child, known, number) for child in syntax.children(node)]
    if isinstance(node, syntax.Power):
        return parts[0] ** node.exponent
    if isinstance(node, syntax.Negative | syntax.Reciprocal):
        return -parts[0] if isinstance(node, syntax.Negative) else 1 / parts[0]
    return sum(parts) if isinstance(node, syntax.Sum) else reduce(mul, parts)


def _applied(new: Definition, arguments: list[Any]) -> Any:
    u, is_exact = arguments[0], isinstance(arguments[0], fmpq)
    if new.function == "let":
        return u
    if new.function == "abs":
        return abs(u)
    if new.function in ("min", "max"):
        exact, rough = (min, np.minimum) if new.function == "min" else (max, np.maximum)
        return reduce(exact if is_exact else rough, arguments)
    if is_exact:
        root = (abs(u) * 10 ** (_DIGITS * new.index)).floor().root(new.index)
        return algebra.sign(u) * fmpq(root, 10**_DIGITS)
    return np.cbrt(u) if new.function == "cbrt" else np.power(u, 1 / new.index)


def lines(
    links: Sequence[Fact], pieces: Mapping[int, Piece]
) -> tuple[list[Rational], dict[int, Rational]]:
    """A weight for each link, the first being 1, and a height for each piece's samples."""
    kinds = {x: (piece.points.tobytes(), piece.values.tobytes()) for x, piece in pieces.items()}
    counts, chosen = Counter(kinds.values()), {kinds[x]: piece for x, piece in pieces.items()}
    fit = _Fit(links, list(chosen.values()), [counts[kind] for kind in chosen])
    for zoom in range(_ZOOMS):
        if fit.solve() < -100 * _NOISE and zoom:
            break
        for piece, contacts in zip(fit.pieces, fit.contacts, strict=True):
            for x in contacts:
                piece.sample(x * (1 + np.linspace(-1, 1, 21) / 5 ** (zoom + 1)))
    for weights, heights in fit.candidates():
        if fit.accepts(weights, heights):
            by_kind = dict(zip(chosen, heights, strict=True))
            return weights, {x: by_kind[kinds[x]] for x in pieces}
    raise GaveUp("the tangents are not rational")


class _Fit:
    """Minimise Σ count·height + Σ weight·constant, with each piece's samples below its height."""

    def __init__(self, links: Sequence[Fact], pieces: list[Piece], counts: list[int]) -> None:
        self.links, self.pieces, self.counts = links, pieces, counts
        self.constants = [constant_term(link.polynomial) for link in links]

    def solve(self) -> float:
        """The least value, relative to its terms. It is not positive if tangent lines suffice."""
        owners = np.repeat(range(len(self.pieces)), [len(piece.points) for piece in self.pieces])
        values = np.vstack([piece.values for piece in self.pieces])
        scales = 1 / np.maximum(np.abs(values).max(axis=1, initial=0), 1)
        below = sparse.csr_array(
            (-scales, (range(len(owners)), owners)), (len(owners), len(self.pieces))
        )
        cost = np.array([*map(approximate, self.constants), *self.counts])
        signs = [(0 if link.is_inequality else None, None) for link in self.links[1:]]
        result = linprog(
            cost,
            sparse.hstack([values * scales[:, None], below]),
            0 * scales,
            bounds=[(1, 1), *signs, *[(None, None)] * len(self.pieces)],
            options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
        )
        if result.status or result.fun > _NOISE * np.abs(cost * result.x).sum():
            raise GaveUp("no tangent lines fit")
        self.weights, self.heights = np.split(result.x, [len(self.links)])
        masses = -result.ineqlin.marginals * scales
        self.contacts = [
            _clusters(p.points, masses[owners == k]) for k, p in enumerate(self.pieces)
        ]
        return float(result.fun / max(np.abs(cost * result.x).sum(), 1e-300))

    def candidates(self) -> Iterator[tuple[list[Rational], list[Rational]]]:
        for tolerance in _TOLERANCES:
            weights = [fmpq(1), *(_near(w, tolerance) for w in self.weights[1:])]
            with suppress(ZeroDivisionError):
                yield self._touching(weights, tolerance)
            tops = [rational((p.values @ [*map(approximate, weights)]).max()) for p in self.pieces]
            # Where there is room, each piece gets a part, for what lies between its samples.
            room = -self._excess(weights, tops) / sum(self.counts)
            if room > rational(_NOISE) * max(map(abs, tops)):
                yield weights, [simplest(top + room / 2, top + room * fmpq(9, 10)) for top in tops]
            yield weights, [_near(height, tolerance) for height in self.heights]

    def _touching(
        self, guesses: list[Rational], tolerance: float
    ) -> tuple[list[Rational], list[Rational]]:
        """The lines that touch exactly at simple points near the contacts."""
        rows, values = [], []
        for piece, contacts in zip(self.pieces, self.contacts, strict=True):
            xs = [_near(x, tolerance) for x in contacts]
            found = [[_tidy(v) for v in piece.at(x, piece.parts)] for x in xs]
            rows += [[a - b for a, b in zip(other, found[0], strict=True)] for other in found[1:]]
            for x in (x for x in xs if x not in piece.ends):
                sides = zip(*(piece.at(x + s * _STEP, piece.parts) for s in (1, -1)), strict=True)
                rows.append([_tidy((a - b) / (2 * _STEP)) for a, b in sides])
            values.append(found[0])
        weights = list(guesses)
        # With the first weight last, each row of the echelon form gives one of the others.
        for row in fmpq_mat([row[::-1] for row in rows]).rref()[0].tolist() if rows else ():
            if any(row[:-1]):
                k = len(row) - 1 - row.index(1)
                weights[k] -= sum(map(mul, row[::-1], guesses))
        return weights, [sum(map(mul, own, weights)) for own in values]

    def _excess(self, weights: Sequence[Rational], heights: Sequence[Rational]) -> Rational:
        return sum(map(mul, (*weights, *heights), (*self.constants, *self.counts)))

    def accepts(self, weights: Sequence[Rational], heights: Sequence[Rational]) -> bool:
        signed = (w for w, link in zip(weights, self.links, strict=True) if link.is_inequality)
        floats = np.array([approximate(w) for w in weights])
        return min(signed) >= 0 >= self._excess(weights, heights) and all(
            (
                p.values @ floats - approximate(h)
                <= 1e-12 * (np.abs(p.values) @ np.abs(floats) + 1e-3)
            ).all()
            for p, h in zip(self.pieces, heights, strict=True)
        )


def _clusters(points: Floats, masses: Floats) -> list[float]:
    """The centres of mass of the runs of neighbouring samples that have any."""
    order = np.argsort(points)
    places = np.flatnonzero(masses[order] > 1e-9 * masses.max())
    runs = np.split(places, np.flatnonzero(np.diff(places) > 3) + 1)
    return [float(np.average(points[order[run]], weights=masses[order[run]])) for run in runs]


def _near(x: float, tolerance: float) -> Rational:
    return simplest_near(x, tolerance * abs(x) + 1e-12)


def _tidy(value: Rational) -> Rational:
    """Without the error of a root or of a difference quotient."""
    return simplest(value - fmpq(1, 10**60), value + fmpq(1, 10**60))
