"""The permutations and sign changes of the coordinates that leave a system as it is.

The permutations are the automorphisms of a graph that joins each term to its fact and to the powers
in it, which bliss finds (Junttila and Kaski, 2007). A sign that a change of sign could alter is
left out of the graph, and restored by a linear system modulo 2.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np

from ..algebra import Integers, Mask, substitute
from ..columns import BinarySpan
from ..proofs.facts import Permutation
from .chart import Chart
from .group import Group, Symmetry


def symmetries(chart: Chart, parts: Sequence[Sequence[int]] = ()) -> Group:
    """The symmetries that keep each of some sets of coordinates."""
    terms = _Terms(chart, parts)
    found = [terms.signed(order) for order in terms.automorphisms(terms.may_flip)]
    if not all(found):
        # The rest may generate too little, so add all those that need no change of sign.
        found += [terms.signed(order) for order in terms.automorphisms(terms.in_equation)]
    return Group.trivial(chart).subgroup([g for g in found if g])


def automorphisms(
    variables: Sequence[Hashable],
    facts: Sequence[Hashable],
    terms: Sequence[Hashable],
    owners: Integers,
    exponents: Integers,
) -> list[Integers]:
    """Generators, as permutations of the variables, the facts and the terms in that order.

    Those three are given by their colours. Each term has a fact that owns it, and its exponents.
    """
    from bliss_bind import Graph

    graph = Graph()
    palette: dict[Hashable, int] = {}

    def vertex(*colour: Hashable) -> int:
        return int(graph.add_vertex(palette.setdefault(colour, len(palette))))

    for kind, colours in enumerate((variables, facts, terms)):
        for colour in colours:
            vertex(kind, colour)
    first = len(variables) + len(facts)
    for term, owner in enumerate(owners.tolist(), first):
        graph.add_edge(term, len(variables) + owner)
    rows, columns = np.nonzero(exponents)
    powers: dict[tuple[int, int], int] = {}
    pairs = zip(columns.tolist(), exponents[rows, columns].tolist(), strict=True)
    for term, power in zip((first + rows).tolist(), pairs, strict=True):
        if power not in powers:
            powers[power] = vertex("power", power[1])
            graph.add_edge(powers[power], power[0])
        graph.add_edge(term, powers[power])
    found: list[Integers] = []
    graph.find_automorphisms(lambda order: found.append(np.array(order)))
    return [order[: first + len(terms)] for order in found]


class _Terms:
    """All the terms of all the facts."""

    def __init__(self, chart: Chart, parts: Sequence[Sequence[int]]) -> None:
        self.size, self.facts = chart.size, chart.images
        self.part_of = {i: k for k, part in enumerate(parts) for i in part}
        self.exponents = np.concatenate([fact.exponents for fact in self.facts])
        self.owners = np.repeat(range(len(self.facts)), [len(f.polynomial) for f in self.facts])
        self.coefficients = [int(c.p) for fact in self.facts for c in fact.polynomial.coeffs()]
        self.negative = np.array([c < 0 for c in self.coefficients])
        self.in_equation = self.owners >= len(chart.inequalities)
        # A term's sign turns with its odd powers, and with its fact if that is an equation.
        self.turns = np.zeros((len(self.owners), self.size + len(self.facts)), np.int64)
        self.turns[:, : self.size] = self.exponents % 2
        self.turns[self.in_equation, self.size + self.owners[self.in_equation]] = 1
        self.turns[:, list(chart.positive)] = 0
        self.may_flip: Mask = self.turns.sum(axis=1) > 0

    def automorphisms(self, unsigned: Mask) -> list[Integers]:
        pairs = zip(self.coefficients, unsigned.tolist(), strict=True)
        return automorphisms(
            [self.part_of.get(i) for i in range(self.size)],
            [fact.fact.is_inequality for fact in self.facts],
            [(abs(c) if is_unsigned else c, is_unsigned) for c, is_unsigned in pairs],
            self.owners,
            self.exponents,
        )

    def signed(self, order: Integers) -> Symmetry | None:
        """The automorphism with signs that give each term the sign of its image, if any do."""
        first = self.size + len(self.facts)
        wrong = self.negative != self.negative[order[first:] - first]
        flips = _solved(self.turns, wrong) if wrong.any() else np.zeros(first, np.int64)
        if flips is None:
            return None
        plus = 2 * order[:first] + flips
        return Symmetry(np.column_stack([plus, plus ^ 1]).ravel(), self.size)


def _solved(matrix: Integers, target: Mask) -> Integers | None:
    """A solution of matrix @ x = target modulo 2."""
    width = matrix.shape[1]
    echelon = BinarySpan(_parities(np.column_stack([target, matrix]))).echelon
    if 1 in echelon:  # the target is the lowest bit, so this row says 0 = 1
        return None
    solution = 1
    for top in sorted(echelon):
        solution |= (echelon[top] & solution).bit_count() % 2 << top - 1
    return np.array([solution >> k + 1 & 1 for k in range(width)])


def substitutions(chart: Chart, group: Group) -> list[Permutation] | None:
    """The generators in the statement's own variables, if the kernel's rule can take them."""
    variables = dict(zip(chart.variables, chart.inverse, strict=True))
    names = {str(sign * p): (v, sign) for v, p in variables.items() for sign in (1, -1)}
    found: list[Permutation] = []
    ts = chart.ring.gens()
    for g in group.few:
        images = [
            ts[j] * (1 - 2 * k) for j, k in zip(g.targets.tolist(), g.flips.tolist(), strict=True)
        ]
        moved = {v: str(substitute(p, images)) for v, p in variables.items()}
        relations = all(group.image(g, f)[0].fact.relation == f.fact.relation for f in group.facts)
        if not relations or not all(name in names for name in moved.values()):
            return None
        found.append({v: names[name] for v, name in moved.items() if names[name] != (v, 1)})
    return found


class SignSymmetry:
    """The sign changes that fix every inequality, and every equation up to its sign.

    Two monomials may share a Gram block only if those changes treat them alike: if their exponents
    differ, modulo 2, by a sum of exponents from the facts.
    """

    def __init__(self, chart: Chart) -> None:
        self.size, even = chart.size, list[int]()
        for image in chart.images:
            parities = _parities(image.exponents)
            even += parities if image.fact.is_inequality else [p ^ parities[0] for p in parities]
        self.even = BinarySpan(even)

    def classes(self, table: Integers) -> list[int]:
        """A label for each monomial. That of the monomial 1 is 0."""
        if len(self.even.echelon) == self.size:
            return [0] * len(table)
        return [self.even.coset(parity) for parity in _parities(table)]


def _parities(table: Integers) -> list[int]:
    """Each row modulo 2, as the bits of one integer from the lowest up."""
    packed = np.packbits(table % 2, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]
