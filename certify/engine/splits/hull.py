"""One linear program for facts and disjunctions together, with each monomial a new unknown.

It seeks for each disjunction d a lemma L_d >= 0 that follows linearly in every arm, such that

    Σ weight·fact + Σ L_d = 0, with some strict fact or positive constant among the terms.

That is the dual of Balas's convex hull (1979), and its size is the sum of the arms and not their
product. |x − y| <= |x| + |y| is such a lemma. With no disjunction, this is Farkas's lemma.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .. import algebra
from ..algebra import Polynomial, Rational, total
from ..linear.farkas import cancelling_weights
from ..proofs.facts import Alternatives, Branches, Fact, Identity, Multiple, Term

_LOCAL_TERMS = 8  # a longer fact is not offered to the arms
_LOCAL_FACTS = 60
_Place = tuple[int, int]  # a disjunction and one of its arms
_TOP = (-1, -1)


@dataclass
class _Column:
    """A fact, or the constant 1, in one sum."""

    place: _Place
    fact: Fact | None


def hull_certificate(
    facts: Sequence[Fact], choices: Mapping[Alternatives, Sequence[Sequence[Fact]]], seconds: float
) -> Identity | None:
    facts = [fact for fact in facts if fact.relation != "!="]
    columns = [_Column(_TOP, fact) for fact in (None, *facts)]
    near = defaultdict(list)
    for fact in facts if choices else ():
        for variable in fact.variables if len(fact.polynomial) <= _LOCAL_TERMS else ():
            near[variable].append(fact)
    for d, arms in enumerate(choices.values()):
        variables = sorted({v for arm in arms for fact in arm for v in fact.variables})
        local = list(dict.fromkeys(f for v in variables for f in near[v]))[:_LOCAL_FACTS]
        for a, arm in enumerate(arms):
            usable = [fact for fact in arm if fact.relation != "!="]
            columns += [_Column((d, a), fact) for fact in (None, *usable, *local)]
    weights = _weights(columns, [len(arms) for arms in choices.values()], seconds)
    if weights is None:
        return None
    sums: defaultdict[_Place, list[tuple[Fact | None, Rational]]] = defaultdict(list)
    for j, weight in weights.items():
        sums[columns[j].place].append((columns[j].fact, weight))
    one = next(column.fact.polynomial**0 for column in columns if column.fact)
    lemmas = [
        _lemma(alternatives, [sums[d, a] for a in range(len(arms))], one)
        for d, (alternatives, arms) in enumerate(choices.items())
    ]
    return _identity([lemma for lemma in lemmas if lemma.polynomial], sums[_TOP], one)


def _weights(columns: list[_Column], arms: list[int], seconds: float) -> dict[int, Rational] | None:
    """The sum in a first arm is its lemma. It goes to the top, and each other arm must match it."""
    rows: dict[tuple[_Place, str], int] = {}
    vectors: list[dict[int, Rational]] = []
    for column in columns:
        (d, a), p = column.place, column.fact.polynomial if column.fact else None
        terms = (
            list(zip(algebra.monomial_names(p), p.coeffs(), strict=True))
            if p is not None
            else [("", 1)]
        )
        is_lemma = d >= 0 and not a
        places = (
            [(_TOP, 1), *(((d, b), -1) for b in range(1, arms[d]))] if is_lemma else [((d, a), 1)]
        )
        vector = {
            rows.setdefault((at, m), len(rows) + 1): s * c for at, s in places for m, c in terms
        }
        vectors.append({0: int(d < 0 and (not column.fact or column.fact.is_strict)), **vector})
    is_free = [bool(c.fact and c.fact.relation == "=") for c in columns]
    return cancelling_weights(vectors, is_free, seconds)


def _lemma(
    alternatives: Alternatives, sums: list[list[tuple[Fact | None, Rational]]], one: Polynomial
) -> Fact:
    value = total([w * (fact.polynomial if fact else one) for fact, w in sums[0]], 0 * one)
    return Fact(
        value, ">=", lambda no: Branches(alternatives, [_identity([no], s, one) for s in sums])
    )


def _identity(
    facts: Sequence[Fact], weighted: Sequence[tuple[Fact | None, Rational]], one: Polynomial
) -> Identity:
    terms, multiples = [Term((fact,)) for fact in facts], []
    for fact, weight in weighted:
        if fact and fact.relation == "=":
            multiples.append(Multiple(weight * one, fact))
        else:
            terms.append(Term((fact,) if fact else (), weight))
    return Identity(terms, multiples)
