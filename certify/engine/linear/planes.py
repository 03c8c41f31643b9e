"""Sums that are tight where all variables are equal, by a tangent plane for each term.

Each term t gets a bound B that agrees with it to first order there, and that is linear in the k-th
powers of the variables, or is such a form over Σ xᵏ. The lemmas t ≤ B add up to a claim with no
fraction or root. With S = Σ x in n variables, x/(S − x) ≥ (n²·x − S)/((n − 1)²·S) gives Nesbitt's
inequality, and a²/b ≥ 2a − b gives Σ a²/b ≥ Σ a.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq

from ...core.journal import Record
from ...kernel import syntax
from ...kernel.spelling import spell
from ...kernel.statement import Atom, conjuncts, measure
from ..algebra import (
    Floats,
    Polynomial,
    Rational,
    simplest_near,
    summands,
    total,
)
from ..hunt.written import Written
from ..proofs.facts import Fact, Known, Term, combination
from ..schedule import Steps, race, within
from ..splits.disjunctions import refute_known, variables_of
from ..splits.samples import Samples
from ..translation import Translation
from .separable import is_quotient

if TYPE_CHECKING:
    from ..run import Run

_VARIABLES = 200
_DELAY = 2.0  # seconds, over the number of variables: in few, the whole sum has a shorter proof
_LEMMA_SECONDS = 1.0
_STEP, _NOISE = 1e-5, 1e-8  # of a central difference, and its error
_FORMS = ((1, False), (1, True), (2, False), (2, True), (3, True))  # k, and whether over Σ xᵏ


def _terms(run: Run) -> list[syntax.Expression]:
    """The terms of the goal that have a fraction or a function, if the goal is one inequality."""
    goal = conjuncts(run.statement.formulas[-1]) if run.statement.prove else ()
    if len(goal) != 1 or not isinstance(goal[0], Atom) or goal[0].operator != ">=":
        return []
    functions = syntax.Call | syntax.Radical
    return [
        term
        for _, term in summands(goal[0].difference)
        if is_quotient(term) or any(isinstance(part, functions) for part in syntax.walk(term))
    ]


def is_long_sum(run: Run) -> bool:
    return 2 < len(run.statement.variables) <= _VARIABLES and not run.hints


def by_tangent_planes(run: Run) -> Steps[Record | None]:
    yield _DELAY / len(run.statement.variables)
    terms = _terms(run)
    if len(terms) < 3 or (centre := _centre(run.written)) is None:
        return None
    let = dict.fromkeys(map(spell, filter(is_quotient, terms)))
    return (yield from run.prove(replace(run.statement, let=tuple(let)), partial(_add_up, centre)))


def _centre(written: Written) -> Rational | None:
    """A simple c for which the claim is tight where every variable is c."""
    n, (goal,) = written.size, written.statement.denied
    assert isinstance(goal, Atom)
    options = list(dict.fromkeys(Fraction(p, q) for q in (1, n, 2, 3, 4) for p in range(1, 13)))
    points = np.outer([float(c) for c in options], np.ones(n))
    values = written.values(points)[0]
    left, right = (
        written.value(side, values) + 0 * points[:, 0] for side in (goal.left, goal.right)
    )
    is_tight = np.abs(left - right) < 1e-12 * (1 + np.abs(left))
    found = np.flatnonzero(is_tight & written.is_assumed(points))
    return fmpq(*options[found[0]].as_integer_ratio()) if len(found) else None


@dataclass
class _Part:
    """A term of the denied goal, with its value and slopes at the centre and its sampled values."""

    polynomial: Polynomial
    value: Rational
    slopes: list[Rational]
    sampled: Floats

    def bound(self, centre: Rational, k: int, is_ratio: bool) -> list[Rational]:
        """The coefficients of each (x/centre)ᵏ, and then the constant."""
        if is_ratio:
            return [
                *(self.value + g * len(self.slopes) * centre / k for g in self.slopes),
                0 * centre,
            ]
        weights = [g * centre / k for g in self.slopes]
        return [*weights, self.value - sum(weights)]


def _add_up(centre: Rational, given: Translation) -> Steps[bool]:
    """Replace the denied goal by its sum with the lemmas, if samples show a form that works."""
    yield 0.02
    statement, samples = given.statement, Samples(given)
    (atom,), (goal,) = statement.denied, given.goal
    assert isinstance(atom, Atom) and isinstance(goal, Fact)
    if goal.cleared or not samples.are_enough:
        return False
    terms = [term if s > 0 else syntax.Negative(term) for s, term in summands(atom.difference)]
    curved = [term for term in terms if not measure(term).names <= set(statement.variables)]
    parts = _parts(given, samples, curved, centre)
    rest = samples.of(atom.difference) - sum(part.sampled for part in parts)
    points = np.column_stack([samples.values[name] for name in statement.variables]) / float(centre)
    for k, is_ratio in _FORMS if parts else ():
        powers = np.column_stack([points**k, np.ones(len(points))])
        below = powers[:, :-1].sum(axis=1) if is_ratio else 1
        bounds = [part.bound(centre, k, is_ratio) for part in parts]
        sampled = [powers @ [float(c) for c in bound] / below for bound in bounds]
        gaps = [*(b - p.sampled for b, p in zip(sampled, parts, strict=True)), -rest - sum(sampled)]
        if np.all(np.array(gaps) > -_NOISE * (1 + np.abs(sampled).sum(axis=0))):
            return (yield from _replace_goal(given, parts, bounds, centre, k, is_ratio))
    return False


def _parts(
    given: Translation, samples: Samples, terms: Sequence[syntax.Expression], centre: Rational
) -> list[_Part]:
    """None of them, if some term has no simple rational tangent."""
    n, step = given.first_new, _STEP * float(centre)
    points = float(centre) + step * np.vstack([np.zeros(n), np.eye(n), -np.eye(n)])
    values, parts = samples.written.values(points)[0], []
    for term in terms:
        at, (top, bottom) = samples.written.value(term, values), given.expand(term)
        jet = np.append(at[0], (at[1 : n + 1] - at[n + 1 :]) / (2 * step))
        if not (bottom.is_one() and np.isfinite(jet).all()):
            return []
        reach = _NOISE * (1 + np.abs(jet).max())
        value, *slopes = (simplest_near(x, reach) for x in jet)
        if any(int(c.q) ** 2 * reach > 0.1 for c in (value, *slopes)):
            return []
        parts.append(_Part(top, value, slopes, samples.of(term)))
    return parts


def _replace_goal(
    given: Translation,
    parts: Sequence[_Part],
    bounds: Sequence[Sequence[Rational]],
    centre: Rational,
    k: int,
    is_ratio: bool,
) -> Steps[bool]:
    one, (goal,) = given.expand.one, given.goal
    assert isinstance(goal, Fact)
    powers = [(x / centre) ** k for x in one.context().gens()[: given.first_new]]
    scale = [Fact(total(powers, 0 * one), ">")] * is_ratio
    below = Term(tuple(scale)).expanded(one)
    tops = (total([c * p for c, p in zip(b, [*powers, one], strict=True)], 0 * one) for b in bounds)
    lemmas = [Fact(top - below * p.polynomial, ">=") for top, p in zip(tops, parts, strict=True)]
    for lemma in (*scale, *lemmas):
        searches = (refute_known(given, known) for known in _contexts(given, lemma.opposite))
        proof = yield from within(_LEMMA_SECONDS, race((1, search) for search in searches))
        if proof is None:
            return False
        lemma.proved_by(proof)
    terms = [Term((goal, *scale)), *(Term((lemma,)) for lemma in lemmas)]
    free = combination(total([t.expanded(one) for t in terms], 0 * one), terms.copy, strict=True)
    plain = [k for k in given.known if max(variables_of(k), default=0) < given.first_new]
    given.known, given.goal = [*plain, free], (free,)
    given.prover.journal.note("tangent planes", "found")
    return True


def _contexts(given: Translation, denial: Fact) -> list[list[Known]]:
    """The denial of a lemma with what is known of its own variables, and with all assumptions."""
    scope = set(denial.variables)
    for r in sorted(given.defining, reverse=True):
        if r in scope:
            scope.update(v for known in given.defining[r] for v in variables_of(known))
    own = [k for k in given.known if k not in given.goal and variables_of(k) <= scope]
    others = [k for k in given.assumed if k not in own]
    is_linked = any(not scope.isdisjoint(variables_of(k)) for k in others)
    return [[denial, *own], *[[denial, *own, *others]] * is_linked]
