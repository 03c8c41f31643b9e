"""Variables that a few parameters define, replaced by how they compare.

Say that equations give yⱼ = uⱼ(x)/vⱼ(x) > 0, and that nothing else speaks of the x. Substituting
raises the degree of every fact. Instead, order the x. In each ordering some comparisons hold term
by term in the gaps:

    yᵢ ≥ yⱼ      yᵢ + yⱼ ≥ yₖ + yₗ      1/yᵢ + 1/yⱼ ≥ 1/yₖ + 1/yₗ

These take the place of the x and their equations. For example, y = x/(1 + x) rises with x. The
comparisons of sums are those that convex functions of a difference or a ratio satisfy.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, permutations
from math import prod

import numpy as np

from ..algebra import Polynomial, coefficients_in
from ..proofs.facts import (
    Fact,
    Identity,
    Multiple,
    Refutation,
    Search,
    Term,
    rewritten,
    suppositions,
)
from ..proofs.reuse import transplanted
from ..roots.cloud import values_at
from ..situation import Situation
from .cases import by_order
from .differences import Gaps, signs_of

_PARAMETERS = range(3, 6)  # fewer are as well substituted, and more have too many orderings
_DEFINED = range(3, 11)
_SAMPLES = 24  # points of an ordering, at which nearly every false comparison fails
_SECONDS = 2e-3  # for the comparisons of one ordering


@dataclass
class _Defined:
    """y = above/below, by the equation below·y − above = 0. `positive` is a term for `below`."""

    y: Polynomial
    above: Polynomial
    below: Polynomial
    equation: Fact
    positive: Term


def definitions(system: Situation) -> tuple[dict[int, Fact], list[_Defined]] | None:
    """The signs of the parameters, and what they define."""
    if len(system.equations) < _DEFINED[0]:
        return None
    links = [fact for fact in system.facts if len(fact.variables) > 1 and not fact.side]
    bound = {i for f in links for i in f.variables if f.relation != "=" or f.degrees[i] == 1}
    places = frozenset(i for fact in system.equations for i in fact.variables) - bound
    signs = signs_of(places, system.facts) if len(places) in _PARAMETERS else None
    equations = [fact for fact in system.equations if fact.variables & places]
    if signs is None or len(equations) not in _DEFINED:
        return None
    defined = []
    for equation in equations:
        others = equation.variables - places
        if len(others) != 1 or len(parts := coefficients_in(equation.polynomial, min(others))) != 2:
            return None
        top, bottom = map(system.signs.sign, (-parts[0], parts[1]))
        if not (
            top and bottom and top[0] == bottom[0] and top[1].is_strict and bottom[1].is_strict
        ):
            return None
        y, sign = equation.polynomial.context().gen(min(others)), top[0]
        defined.append(_Defined(y, -sign * parts[0], sign * parts[1], equation, bottom[1]))
    return signs, defined


def by_comparisons(system: Situation) -> Search:
    found = definitions(system)
    assert found is not None
    signs, defined = found
    rest = [fact for fact in system.facts if fact.variables.isdisjoint(signs)]
    rest += [_positive(each, system) for each in defined]
    settled: list[tuple[dict[str, Fact], Refutation]] = []

    def refute(links: list[Fact]) -> Search:
        yield _SECONDS
        comparisons = _comparisons(defined, Gaps(links, signs), system.context.random)
        here = {str(fact.polynomial): fact for fact in comparisons}
        # A contradiction needs few comparisons, and other orderings have those too.
        for used, earlier in settled:
            if used.keys() <= here.keys():
                images = {fact: here[key] for key, fact in used.items()}
                return transplanted(earlier, {**images, **dict(zip(rest, rest, strict=True))})
        refutation = yield from system.refute([*comparisons, *rest], 0)
        if refutation is not None:
            needed = suppositions(refutation, given={*comparisons, *rest})
            settled.append(({key: f for key, f in here.items() if f in needed}, refutation))
        return refutation

    return by_order([signs[i].polynomial for i in sorted(signs)], refute)


def _positive(each: _Defined, system: Situation) -> Fact:
    known = system.signs.sign(each.above)
    assert known is not None
    above = Fact(each.above, ">", lambda no: Identity([Term((no,)), known[1]]))
    ratio = (each.below * each.y - each.above) / each.equation.polynomial
    return rewritten(above, each.y, each.positive, multiple=lambda: Multiple(ratio, each.equation))


def _comparisons(
    defined: Sequence[_Defined], gaps: Gaps, random: np.random.Generator
) -> list[Fact]:
    point = random.lognormal(0, 3, (len(gaps.images), _SAMPLES)).T
    values = np.array(
        [
            values_at(gaps.written(d.above), point) / values_at(gaps.written(d.below), point)
            for d in defined
        ]
    )
    count = len(defined)
    single = {
        (i, j): fact
        for i, j in permutations(range(count), 2)
        if (values[i] >= values[j]).all()
        and (fact := _compared(defined[i].y - defined[j].y, [defined[i], defined[j]], gaps))
    }
    # What follows from two other comparisons would only make the search wider.
    found = [
        f
        for (i, j), f in single.items()
        if not any({(i, k), (k, j)} <= single.keys() for k in range(count))
    ]
    for (i, j), (k, m), power in _sums(count):
        steps = [{(i, k)[::power], (j, m)[::power]}, {(i, m)[::power], (j, k)[::power]}]
        sizes = values[[i, j, k, m]] ** power
        if (sizes[0] + sizes[1] >= sizes[2] + sizes[3]).all() and not any(
            s <= single.keys() for s in steps
        ):
            four = [defined[n] for n in (i, j, k, m)]
            ys = [d.y if power > 0 else prod(e.y for e in four if e is not d) for d in four]
            found += filter(None, [_compared(ys[0] + ys[1] - ys[2] - ys[3], four, gaps)])
    return found


def _sums(count: int) -> Iterator[tuple[tuple[int, int], tuple[int, int], int]]:
    for first, second in permutations(combinations(range(count), 2), 2):
        yield from ((first, second, power) for power in (1, -1) if not set(first) & set(second))


def _compared(p: Polynomial, defined: Sequence[_Defined], gaps: Gaps) -> Fact | None:
    """p ≥ 0, for p linear in each y, if that holds term by term once the y are substituted."""
    value, scale, multiples = p, Term(), list[Multiple]()
    for each in defined:
        # below·(rest + slope·y) = below·rest + slope·above + slope·(below·y − above)
        rest, slope = coefficients_in(value, each.y.degrees().index(1))
        ratio = (each.below * each.y - each.above) / each.equation.polynomial
        multiples = [Multiple(m.multiplier * each.below, m.equation) for m in multiples]
        multiples.append(Multiple(slope * ratio, each.equation))
        value = each.below * rest + slope * each.above
        scale = scale.times(*each.positive.facts).scaled(each.positive.weight)
    written = gaps.written(value)
    if not written or min(written.coeffs()) < 0:
        return None
    return Fact(p, ">=", partial(_derivation, scale, multiples, gaps, written))


def _derivation(
    scale: Term, multiples: list[Multiple], gaps: Gaps, written: Polynomial, no: Fact
) -> Identity:
    return Identity([scale.times(no), *(gaps.terms(written) or [])], multiples)
