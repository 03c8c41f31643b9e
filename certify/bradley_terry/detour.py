"""Hints for the supports that no linear fact about the lengths excludes.

The pattern: in order of strength come two alternatives k, then i, j and z. The pair ij is missing,
each of i and j is joined to the other three, and i has no more neighbours. With r = R/(m - 1),
Kirchhoff's law at i gives

    H_k c_ik <= N_k c_iz  for each k,    H_z c_iz <= the sum of q_k c_ik,

where H_k = d_ik + d_jk - d_ij,  N_k = r_kz + d_ij - d_ik - d_jz,  q_k = r_kz + d_ij - d_jk - d_iz.
So 2 q_k N_k >= H_k H_z with q_k > 0 for some k. Two quadratic facts about cosh, and the triangle
inequality for r, rule that out.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from .. import Lemma, Using
from .graph import Graph


def detour(graph: Graph, order: Sequence[int]) -> list[Lemma | Using]:
    """Hints for the first place at which the pattern or its mirror image occurs."""
    for line in (order, order[::-1]):
        for a, b, i, j, z in combinations(line, 5):
            around = set(graph.neighbours(i))
            if around == {a, b, z} and around <= set(graph.neighbours(j)) and graph.joins(a, b):
                return _Pattern(graph, a, b, i, j, z).hints()
    return []


@dataclass
class _Pattern:
    graph: Graph
    a: int
    b: int
    i: int
    j: int
    z: int

    def hints(self) -> list[Lemma | Using]:
        c, i, z, near = self.c, self.i, self.z, (self.a, self.b)
        flow = " + ".join(f"{self.q(k)}*{c(i, k)}" for k in near)
        at_z = self.kirchhoff(z, f"{self.H(z)}*{c(i, z)} <= {flow}")
        halves = [self.less_than_half(k) for k in near]
        return [at_z, *halves, Using(*(lemma.claim for lemma in (at_z, *halves)))]

    def less_than_half(self, k: int) -> Lemma:
        c, i, z, q = self.c, self.i, self.z, self.q(k)
        other = self.a + self.b - k
        spare = (
            f"{self.d(i, k)} + {self.d(other, self.j)} - {self.d(k, other)} - {self.d(i, self.j)}"
        )
        exact = f"{self.H(k)}*{c(i, k)} + ({spare})*{c(i, other)} <= {self.N(k)}*{c(i, z)}"
        known = [self.kirchhoff(k, exact), self.by_cosh(f"{spare} >= 0")]
        at_k = Lemma(
            f"{self.H(k)}*{c(i, k)} <= {self.N(k)}*{c(i, z)}",
            *known,
            _using(known, f"{c(i, other)} > 0"),
        )
        signs = [self.by_cosh(f"{self.H(end)} > 0") for end in (k, z)]
        conducting = [f"{c(i, end)} > 0" for end in (k, z)]
        positive = Lemma(f"{q} > 0", _using(signs[1:], *conducting, self.failure(k)))
        large = Lemma(
            f"2*{q}*{self.N(k)} >= {self.H(k)}*{self.H(z)}",
            _using([at_k, *signs, positive], *conducting, self.failure(k)),
        )
        facts = self.geometry(k)
        claim = self.failure(k).replace(">=", "<")
        return Lemma(
            claim, at_k, *signs, positive, large, *facts, _using([positive, large, *facts])
        )

    def failure(self, k: int) -> str:
        return f"2*{self.q(k)}*{self.c(self.i, k)} >= {self.H(self.z)}*{self.c(self.i, self.z)}"

    def geometry(self, k: int) -> list[Lemma]:
        """Facts about k, i, j and z, in terms of d - 4 on the gaps and its second differences."""
        d, i, j, z = self.d, self.i, self.j, self.z
        left, middle, right = (f"({d(*gap)} - 4)" for gap in ((k, i), (i, j), (j, z)))
        α = f"({d(k, j)} - {d(k, i)} - {d(i, j)} + 4)"
        β = f"({d(i, z)} - {d(j, z)} - {d(i, j)} + 4)"
        product = f"({left} + {α})*({right} + {β}) + {left}*{right} + 2*{left} + 2*{right}"
        return [
            *(self.by_cosh(f"{each} >= 0") for each in (left, middle, right, α, β)),
            *(self.triangle(k, via) for via in (i, j)),
            self.bounded(k, f"{middle}*{self.q(k)} <= {α}*{β}", f"{middle} >= 0"),
            self.bounded(k, f"({middle} + 2)*{self.q(k)} <= {product}", f"{middle} >= 0"),
        ]

    def bounded(self, k: int, claim: str, sign: str) -> Lemma:
        """An upper bound on r_kz, because it holds for d_kz."""
        in_lengths = self.by_cosh(claim.replace(self.r(k, self.z), self.d(k, self.z)))
        return Lemma(claim, in_lengths, _using([in_lengths], sign, self.optimality(k, self.z)))

    def triangle(self, k: int, via: int) -> Lemma:
        d, R, z = self.d, self.R, self.z
        metric = self.by_network(f"{R(k, z)} <= {R(k, via)} + {R(via, z)}")
        edges = self.optimality(k, via), self.optimality(via, z)
        return Lemma(
            f"{self.r(k, z)} <= {d(k, via)} + {d(via, z)}", metric, _using([metric], *edges)
        )

    def kirchhoff(self, end: int, claim: str) -> Lemma:
        """The same current leaves i, whether it flows to `end` or to j."""
        R, i, j, around = self.R, self.i, self.j, (self.a, self.b, self.z)
        terms = (
            f"{self.c(i, k)}*({R(i, end)} - {R(end, k)} - {R(i, j)} + {R(j, k)})" for k in around
        )
        law = self.by_network(" + ".join(terms) + " = 0")
        pairs = [(i, end), (i, j), *((j, k) for k in around)]
        pairs += [(self.a, self.b)] if end != self.z else []
        signs = [f"{self.c(i, k)} > 0" for k in around]
        return Lemma(claim, law, _using([law], *signs, *(self.optimality(*p) for p in pairs)))

    def by_cosh(self, claim: str) -> Lemma:
        lengths = [self.d(*p) for p in self.graph.pairs if self.d(*p) in claim]
        return Lemma(claim, Using(*(f"π{i}" for i in self.graph.vertices), *lengths))

    def by_network(self, claim: str) -> Lemma:
        resistances = [self.R(*p) for p in self.graph.pairs if self.R(*p) in claim]
        return Lemma(claim, Using(*(self.c(*e) for e in self.graph.edges), "T", *resistances))

    def optimality(self, i: int, j: int) -> str:
        relation = "=" if self.graph.joins(i, j) else "<="
        return f"{self.R(i, j)} {relation} {self.graph.m - 1}*{self.d(i, j)}"

    def H(self, k: int) -> str:
        return f"({self.d(self.i, k)} + {self.d(self.j, k)} - {self.d(self.i, self.j)})"

    def N(self, k: int) -> str:
        d, i, j, z = self.d, self.i, self.j, self.z
        return f"({self.r(k, z)} + {d(i, j)} - {d(i, k)} - {d(j, z)})"

    def q(self, k: int) -> str:
        d, i, j, z = self.d, self.i, self.j, self.z
        return f"({self.r(k, z)} + {d(i, j)} - {d(j, k)} - {d(i, z)})"

    def c(self, i: int, j: int) -> str:
        return f"c{self.graph.label(i, j)}"

    def d(self, i: int, j: int) -> str:
        return f"d{self.graph.label(i, j)}"

    def R(self, i: int, j: int) -> str:
        return "0" if i == j else f"R{self.graph.label(i, j)}"

    def r(self, i: int, j: int) -> str:
        return f"{self.R(i, j)}/{self.graph.m - 1}"


def _using(lemmas: Sequence[Lemma], *facts: str) -> Using:
    return Using(*(lemma.claim for lemma in lemmas), *facts)
