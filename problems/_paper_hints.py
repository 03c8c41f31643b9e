"""Hints for the paper's weights and regions.

In the lengths d and the conductances c, its formulas are Cramer's rule for Kirchhoff's current law.
The hints go from the Kiefer–Wolfowitz equations to that law and on to the formulas, or back.
"""

import re
from collections.abc import Iterator
from functools import cache

from _paper_formulas import PAIRS, SIX, Family, described, divisors, minors, optimal
from sympy import cancel, fraction, sympify

from certify import Cases, Lemma, Using
from certify.bradley_terry import optimal_design

SIDES = (">=", "<=")


def towards_formulas(family: Family) -> Iterator[Lemma | Using]:
    determinant, minor = minors(*family.weights)
    currents = {(i, j): kirchhoff(family, i, j) for i, j in map(tuple, family.currents)}
    forms = {e: in_lengths(error) for e, error in errors(family).items()}
    yield from groundwork(family)

    for e in family.weights:
        yield vanishing(f"3*T*d{e} - {minor[e]}", f"T*R{e} = {minor[e]}", f"R{e} = 3*d{e}")
    for law in currents.values():
        tight = [f"3*T*d{e} = {minor[e]}" for e in family.weights if f"d{e}" in law]
        multiple = vanishing(f"T*({law} + 2/3) - 2/3*{determinant}", *tight)
        yield Lemma(f"{law} = 0", multiple, Using(multiple.claim, f"T = {determinant}", "T > 0"))
    for e, form in forms.items():
        own = [law for (start, _), law in currents.items() if start == e[0]]
        yield vanishing(form, *(f"{law} = 0" for law in (own if own[1:] else currents.values())))
        yield translated(errors(family)[e], form)

    # The denominators are squared volumes: of triangles, or of a tetrahedron over one.
    areas = [
        f"4*d{i}{j}*d{i}{k} > (d{i}{j} + d{i}{k} - d{j}{k})^2"
        for i, j, k in [(1, 3, 4), (2, 3, 4)]
        if {f"{i}{j}", f"{i}{k}", f"{j}{k}"} <= family.weights.keys()
    ]
    apex = [f"{forms[e]} = 0" for e in ("12", "13", "14")] if family is SIX else []
    yield from (Lemma(area, Using(*network(family), *about(area, "dR"))) for area in areas)
    for divisor in divisors(family):
        yield Lemma(f"{in_lengths(divisor)} != 0", Using(*areas, *apex))
        yield translation(f"{divisor} != 0", f"{in_lengths(divisor)} != 0")

    for inequality, law in zip(family.region, family.laws, strict=True):
        yield Lemma(inequality, Using(f"{law} = 0", *about(law, "dλR")))
    yield Using(*described(family))


def towards_optimality(family: Family) -> Iterator[Lemma | Using]:
    determinant, minor = minors(*family.weights)
    currents = [f"{kirchhoff(family, i, j)} = 0" for i, j in map(tuple, family.currents)]
    forms = {e: in_lengths(error) for e, error in errors(family).items()}
    yield from groundwork(family)

    yield from (translation(f"{in_lengths(q)} != 0", f"{q} != 0") for q in divisors(family))
    yield from (translated(forms[e], error) for e, error in errors(family).items())
    for i, j in map(tuple, family.currents):
        law, divisor = kirchhoff(family, i, j), in_lengths(family.weights[index(i, j)][1])
        own = [f"{form} = 0" for e, form in forms.items() if f"c{e}" in law]
        multiple = vanishing(f"{divisor}*{law}", *own)
        yield Lemma(f"{law} = 0", multiple, Using(multiple.claim, f"{divisor} != 0"))

    # With full support the next step is an identity, and signs would only distract the search.
    signs = [] if family is SIX else [f"c{e} > 0" for e in family.weights]
    for e in family.weights:
        cleared = vanishing(f"3*d{e}*{determinant} - {minor[e]}", *currents, *signs)
        named = vanishing(f"3*d{e}*T - {minor[e]}", cleared.claim, f"T = {determinant}")
        using = Using(named.claim, f"T*R{e} = {minor[e]}", "T > 0")
        yield Lemma(f"R{e} = 3*d{e}", cleared, named, using)

    missing = [p for p in PAIRS if p not in family.weights]
    for p, law, inequality in zip(missing, family.laws, family.region, strict=True):
        yield Lemma(f"R{p} <= 3*d{p}", Using(f"{law} = 0", inequality, *about(law, "dλR")))
    excess = " + ".join(f"w{e}" for e in family.weights) + " - 1"
    yield vanishing(in_lengths(excess), *currents)
    yield translated(excess, in_lengths(excess))
    yield Using(*optimal(family))


def look_at(family: Family) -> Cases:
    weights = optimal_design(strengths=family.example, exact=True).exact_weights or {}
    point = [f"π{i} = {strength}" for i, strength in enumerate(family.example, 1)]
    point += [f"w{i}{j} = {weight}" for (i, j), weight in weights.items()]
    return Cases(" and ".join(point))


def groundwork(family: Family) -> Iterator[Lemma]:
    yield from (Lemma(f"d{p} > 0", Using(f"d{p}", f"λ{p}")) for p in PAIRS)
    yield from (Lemma(f"c{e} > 0", Using(f"c{e}", f"w{e}", f"λ{e}")) for e in family.weights)
    yield Lemma("T > 0", Using(*network(family)))
    yield from (vanishing(law, *network(family), *about(law, "R")) for law in family.laws)


def network(family: Family) -> list[str]:
    return [*(f"c{e}" for e in family.weights), "T"]


def index(i: str, j: str) -> str:
    return "".join(sorted(i + j))


def about(claim: str, letters: str) -> list[str]:
    """The variables with these letters, for the pairs that a claim mentions."""
    return [letter + p for letter in letters for p in PAIRS if re.search(f"[λwdcR]{p}", claim)]


@cache
def in_lengths(expression: str) -> str:
    """The expression in c and d, times the monomial that leaves a polynomial in lowest terms."""
    text = re.sub(r"w(\d\d)", r"(c\1*d\1)", re.sub(r"λ(\d\d)", r"(1/d\1)", expression))
    polynomial, _ = fraction(cancel(sympify(" ".join(text.split()))))
    return f"({polynomial.as_poly().terms_gcd()[1].as_expr() if polynomial.free_symbols else 1})"


def translation(claim: str, known: str) -> Lemma:
    """A relation in w and λ from the same one in c and d, or the other way round."""
    meanings = [
        f"d{p}*λ{p} = 1 and λ{p} > 0 and d{p} > 0" for p in PAIRS if re.search(f"[λwdc]{p}", claim)
    ]
    weights = re.findall(r"[wc](\d\d)", claim)
    return Lemma(
        claim, Using(known, *meanings, *(f"c{e} = w{e}*λ{e}" for e in sorted(set(weights))))
    )


def squeezed(expression: str, above: Lemma, below: Lemma) -> Lemma:
    """An equation from two inequalities, which makes for a far shorter proof."""
    return Lemma(f"{expression} = 0", above, below, Using(above.claim, below.claim))


def vanishing(expression: str, *facts: str) -> Lemma:
    return squeezed(expression, *(Lemma(f"{expression} {s} 0", Using(*facts)) for s in SIDES))


def translated(expression: str, known: str) -> Lemma:
    return squeezed(
        expression, *(translation(f"{expression} {s} 0", f"{known} {s} 0") for s in SIDES)
    )


def errors(family: Family) -> dict[str, str]:
    return {e: f"({below})*w{e} - ({above})" for e, (above, below) in family.weights.items()}


def kirchhoff(family: Family, i: str, j: str) -> str:
    """This vanishes, because a unit current from i to j leaves i along its edges."""
    others = [k for k in "1234" if index(i, k) in family.weights and index(j, k) in family.weights]
    terms = [f"c{index(i, k)}*(d{index(i, j)} + d{index(i, k)} - d{index(j, k)})" for k in others]
    return f"({' + '.join([f'2*c{index(i, j)}*d{index(i, j)}', *terms])} - 2/3)"
