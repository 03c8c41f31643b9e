"""Steps that remove a variable, or an equation. None loses information."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..algebra import Polynomial, coefficients_in, constant_term, total
from ..proofs.facts import Fact, Multiple, Term, combination, rewritten, times
from ..proofs.signs import Signs

_TERMS = 20_000


def _occurrences(facts: Sequence[Fact]) -> dict[int, list[Fact]]:
    found = defaultdict(list)
    for fact in facts:
        for variable in fact.variables:
            found[variable].append(fact)
    return found


def _leading(fact: Fact, variable: int) -> Polynomial:
    x = fact.polynomial.context().gen(variable)
    return fact.polynomial // x ** int(fact.degrees[variable])


def drop_unbounded(facts: Sequence[Fact], signs: Signs) -> list[Fact] | None:
    """Drop the facts in a variable that can always be chosen to satisfy them."""
    dropped: set[Fact] = set()
    for variable, holders in _occurrences(facts).items():
        binding = [f for f in holders if f not in dropped and (f.is_inequality or not f.side)]
        pinned = len(binding) > 1 and any(fact.relation == "=" for fact in binding)
        if not pinned and _can_satisfy(variable, binding, signs):
            dropped.update(holders)
    return [fact for fact in facts if fact not in dropped] if dropped else None


def _can_satisfy(variable: int, facts: Sequence[Fact], signs: Signs) -> bool:
    rising, falling = True, True
    for fact in sorted(facts, key=lambda fact: len(fact.polynomial)):
        odd = fact.degrees[variable] % 2 == 1
        # Among many variables only a constant coefficient is worth looking for.
        if len(fact.variables) > 30 and fact.degrees[variable] > 1:
            return False
        known = signs.sign(_leading(fact, variable))
        if known is None or not known[1].is_strict:
            return False
        if fact.relation == "=":
            return bool(odd)
        if fact.is_inequality:
            rising &= known[0] > 0
            falling &= (known[0] < 0) == odd
        if not (rising or falling):
            return False
    return True


def solvable(facts: Sequence[Fact], signs: Signs) -> Iterator[tuple[int, Fact, int, Polynomial]]:
    """Each equation c*x + r = 0 with c != 0: the growth in degree it causes, it, x and c."""
    holders = _occurrences(facts)
    for equation in facts:
        if equation.relation != "=":
            continue
        for x in np.flatnonzero(equation.degrees == 1).tolist():
            coefficient = _leading(equation, x)
            if all(signs.positive_square(f) for f, _ in coefficient.factor()[1]):
                others = sum(int(f.degrees[x]) for f in holders[x] if f is not equation)
                yield (equation.degree - 1) * others, equation, x, coefficient


def substituted(facts: Sequence[Fact], equation: Fact, x: int, signs: Signs) -> list[Fact] | None:
    """Solve an equation from `solvable` for x, and put that in the other facts."""
    rest, coefficient = coefficients_in(equation.polynomial, x)
    one = rest.context().constant(1)
    result = []
    for fact in facts:
        degree = int(fact.degrees[x])
        if not degree:
            result.append(fact)
        elif fact is not equation:
            if (
                len(fact.polynomial) * max(len(rest), len(coefficient)) ** min(degree, 2)
                > 50 * _TERMS
            ):
                return None
            scale = positive_multiple(coefficient, degree, signs)
            new = rest * 0
            for k, part in enumerate(coefficients_in(fact.polynomial, x)):
                new = new * coefficient + part * (-rest) ** k
            new *= scale.expanded(one) / coefficient**degree
            if len(new) > _TERMS:
                return None
            result.append(modulo(fact, new, equation, scale))
    return result


def positive_multiple(p: Polynomial, exponent: int, signs: Signs) -> Term:
    """A strict term that p^exponent divides."""
    term = Term()
    for f, k in p.factor()[1]:
        known = signs.sign(f)
        if known and known[1].is_strict:
            term = times(term, known[1], int(k) * exponent)
        else:
            square = signs.positive_square(f)
            assert square is not None
            term = times(term, square, (int(k) * exponent + 1) // 2)
    return term


def modulo(fact: Fact, new: Polynomial, equation: Fact, scale: Term | None = None) -> Fact:
    """A fact about `new`, which is scale * fact modulo the equation."""

    def multiple() -> Multiple:
        old = fact.polynomial * (scale or Term()).expanded(new.context().constant(1))
        return Multiple((new - old) / equation.polynomial, equation)

    return rewritten(fact, new, right=scale, multiple=multiple)


def interreduced(facts: Sequence[Fact]) -> list[Fact] | None:
    """Cancel the leading term of one equation, or the whole of any fact, by an equation."""
    equations = [fact for fact in facts if fact.relation == "="]
    for equation in equations:
        for i, fact in enumerate(facts):
            if fact is equation or (fact.degrees < equation.exponents[0]).any():
                continue
            new = fact.polynomial % equation.polynomial
            same_lead = fact.relation == "=" and (fact.exponents[0] == equation.exponents[0]).all()
            if same_lead or new.is_constant():
                return [*facts[:i], modulo(fact, new, equation), *facts[i + 1 :]]
    return None


def homogenised(facts: Sequence[Fact], equation: Fact) -> list[Fact] | None:
    """Trade an equation h = 1, with h a form, for h > 0, by making every fact a form.

    Unlike elimination, this keeps the symmetries.
    """
    level = -constant_term(equation.polynomial)
    group = sorted(equation.variables)
    if (
        not level
        or len(group) < 2
        or (equation.exponents[:-1].sum(axis=1) != equation.degree).any()
    ):
        return None
    form = equation.polynomial / level + 1
    result = []
    for fact in facts:
        if fact is equation:
            continue
        grades = fact.exponents[:, group].sum(axis=1)
        deficits, misfits = np.divmod(grades.max() - grades, equation.degree)
        if misfits.any() and fact.side:
            continue
        if misfits.any() or (deficits.any() and len(group) > 8):
            return None
        parts: defaultdict[int, dict[tuple[int, ...], object]] = defaultdict(dict)
        rows = zip(
            deficits.tolist(), fact.exponents.tolist(), fact.polynomial.coeffs(), strict=True
        )
        for deficit, row, coefficient in rows:
            parts[deficit][tuple(row)] = coefficient
        new = total([form.context().from_dict(p) * form**k for k, p in parts.items()], form * 0)
        result.append(modulo(fact, new, equation) if deficits.any() else fact)
    one = combination(form.context().constant(1), lambda: [Term()], strict=True, side=True)
    return [*result, modulo(one, form, equation)]


def projected(facts: Sequence[Fact], signs: Signs, only: int | None = None) -> list[Fact] | None:
    """Fourier-Motzkin elimination of a variable that occurs linearly, if that adds no facts."""
    if not facts:
        return None
    linear = np.max([fact.degrees for fact in facts], axis=0) == 1
    if not linear.any() or all(fact.degree == 1 for fact in facts):
        return None
    for x, holders in _occurrences(facts).items():
        if not linear[x] or only not in (None, x) or any(fact.relation == "=" for fact in holders):
            continue
        bounds = [f for f in holders if f.is_inequality and (not f.side or len(f.variables) == 1)]
        slopes = [signs.sign(_leading(fact, x)) for fact in bounds]
        signed = [(f, *slope) for f, slope in zip(bounds, slopes, strict=True) if slope]
        lower = [(fact, slope) for fact, sign, slope in signed if sign > 0]
        upper = [(fact, slope) for fact, sign, slope in signed if sign < 0]
        if len(signed) < len(bounds) or len(lower) * len(upper) > len(bounds):
            continue
        weak = [fact for fact, _, slope in signed if not slope.is_strict]
        if weak and (len(weak) > 1 or not weak[0].is_strict or not (lower and upper)):
            continue
        # Between two weak bounds there may be one value only, and a `!=` may exclude it.
        can_close = all(any(not fact.is_strict for fact, _ in side) for side in (lower, upper))
        if can_close and any(fact.relation == "!=" and not fact.side for fact in holders):
            continue
        one = holders[0].polynomial.context().constant(1)
        result = [fact for fact in facts if x not in fact.variables]
        for below, up in lower:
            for above, down in upper:
                terms = [down.times(below), up.times(above)]
                new = terms[0].expanded(one) + terms[1].expanded(one)
                strict = any(term.is_strict for term in terms)
                result.append(combination(new, terms.copy, strict))
        return result
    return None
