"""Adding up facts that are fractions, as in the tangent-line trick.

Each was multiplied by its own denominator. Over a common one, a linear program finds the weights.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from math import prod

from ...core.journal import GaveUp, Journal
from .. import algebra
from ..proofs.facts import Fact, Identity, Multiple, Search, Term
from .farkas import cancelling_weights

_TERMS = 100_000  # in the common denominator, which the kernel has to expand too


def sum_of_fractions(facts: Sequence[Fact], journal: Journal) -> Search:
    if sum(bool(fact.cleared) for fact in facts) < 2:
        return None
    common: Counter[str] = Counter()
    for fact in facts:
        common |= Counter(factor.key for factor in fact.cleared)
    factors = {factor.key: factor for fact in facts for factor in fact.cleared}
    size = prod(len(factors[key].factor) for key in common.elements())
    if size > _TERMS:
        return None
    yield 2e-3 + 2e-5 * size * len(facts)
    terms = [Term(tuple(factors[key] for key in common.elements()))]
    for fact in facts:
        missing = common - Counter(factor.key for factor in fact.cleared)
        if fact.relation != "!=":
            terms.append(Term((fact, *(factors[key] for key in missing.elements()))))
    return journal.attempt("sum of fractions", partial(_weighted, terms, journal), solver="highs")


def _weighted(terms: Sequence[Term], journal: Journal) -> Identity:
    one = terms[0].facts[0].polynomial ** 0
    rows: dict[str, int] = {}
    columns = []
    for term in terms:
        p = term.expanded(one)
        places = (rows.setdefault(name, len(rows) + 1) for name in algebra.monomial_names(p))
        columns.append({0: int(term.is_strict), **dict(zip(places, p.coeffs(), strict=True))})
    free = [term.facts[0].relation == "=" for term in terms]
    weights = cancelling_weights(columns, free, journal.remaining())
    if weights is None:
        raise GaveUp("no certificate")
    chosen = [(terms[k].scaled(weight), free[k]) for k, weight in weights.items()]
    return Identity(
        [term for term, is_free in chosen if not is_free],
        [
            Multiple(Term(term.facts[1:], term.weight).expanded(one), term.facts[0])
            for term, is_free in chosen
            if is_free
        ],
    )
