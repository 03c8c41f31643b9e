"""Roots written in terms of fewer or simpler ones.

The radicands factor into atoms of known sign: primes, variables and other polynomials. With a new
root s = f^(1/L) for each atom f, a root of the statement is a monomial in the s. So √(ab), √(bc)
and ∛(abc) become polynomials once a, b and c are sixth powers, and √6 becomes √2·√3.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor, lcm, prod
from typing import TYPE_CHECKING, TypeVar

from flint import fmpz

from ...core.journal import Record
from ..algebra import Polynomial, coefficients_in, total
from ..presolve.factors import difference_of_powers
from ..proofs.facts import Fact, Identity, Known, Multiple, Split, Term, product
from ..proofs.signs import Signs, strengthened
from ..schedule import Steps, race, within
from ..translation import Translation
from .hinted import spelt
from .table import Root, Roots

if TYPE_CHECKING:
    from ..run import Run

Key = TypeVar("Key")
_SIGN_SECONDS = 0.02  # for the sign of a factor that cannot be read off
_DELAY = 0.1  # seconds, which let a short proof in the roots as they stand come first
_INDEX = 12  # a higher root gives a degree that no method reaches
_PRIME_BITS = 40


@dataclass
class _Factored:
    """root = Π atom^exponent, over atoms that are non-negative."""

    root: Root
    exponents: dict[str, Fraction]


def has_roots(run: Run) -> bool:
    return any(new.index > 1 for new in run.statement.definitions.values())


def with_factored_roots(run: Run) -> Steps[Record | None]:
    yield _DELAY
    given = Translation(run.statement, run.expand, run.prover())
    yield from given.start()
    atoms: dict[str, Polynomial] = {}
    factored = yield from _factored(given, given.facts, atoms)
    choices = _groups(factored, atoms)
    return (yield from race((1, _with_roots(run, groups, atoms)) for groups in choices))


def _with_roots(
    run: Run, groups: list[_Group], atoms: dict[str, Polynomial]
) -> Steps[Record | None]:
    names, one = run.statement.names, run.expand.one
    let = [
        f"({spelt(prod((atoms[a] for a in members), start=one), names)})^(1/{q})"
        for members, q in groups
    ]
    return run.prove(replace(run.statement, let=tuple(let)), lambda given: _linked(given, groups))


def _factored(
    given: Translation, facts: list[Fact], atoms: dict[str, Polynomial]
) -> Steps[list[_Factored]]:
    """The roots whose radicands have no root in them, and only factors of known sign."""
    roots, first = Roots(facts, given.radicals), given.first_new
    found = []
    for root in roots.table:
        if len([v for v in root.equation.variables if v >= first]) > 1 or not root.radicand:
            continue
        exponents: Counter[str] = Counter()
        for p, side in ((root.radicand, 1), (root.scale, -1)):
            unit, factors = p.factor()
            primes = [
                (p**0 * prime, k * way)
                for n, way in ((abs(unit.p), 1), (unit.q, -1))
                for prime, k in (fmpz(n).factor() if n.bit_length() < _PRIME_BITS else [(n, 1)])
            ]
            for f, k in [*factors, *primes]:
                sign = yield from _sign(given, f, roots)
                # An even power needs no sign: its root is the absolute value.
                atom, power = (sign * f, int(k)) if sign else (f**2, int(k) // 2)
                if not sign and k % 2:
                    break
                atoms[str(atom)] = atom
                exponents[str(atom)] += side * power
            else:
                continue
            break
        else:
            shares = {a: Fraction(k, root.index) for a, k in exponents.items() if k}
            found.append(_Factored(root, shares))
    return found


def _sign(given: Translation, f: Polynomial, roots: Roots) -> Steps[int]:
    if known := roots.signs.sign(f):
        return known[0]
    for sign in (1, -1) if f.total_degree() <= 2 else ():
        weak = Fact(sign * f, ">=", side=True)
        simple = [fact for fact in roots.plain if fact.degree <= 1]
        if proof := (
            yield from within(_SIGN_SECONDS, given.prover.refute([weak.opposite, *simple], 0))
        ):
            weak.proved_by(proof)
            roots.signs.add(weak)
            given.known.append(weak)
            return sign
    return 0


_Group = tuple[list[str], int]  # atoms that share one root, and its index


def _groups(factored: Sequence[_Factored], atoms: dict[str, Polynomial]) -> list[list[_Group]]:
    """Choices of new roots that are fewer than the old, or as many and simpler.

    In the first, each variable has a root of its own. That is smooth at 0, but raises the degree.
    """
    found: list[list[_Group]] = []
    columns = {a: tuple(f.exponents.get(a, Fraction(0)) % 1 for f in factored) for a in atoms}
    variables = set(_coordinates({a: p for a, p in atoms.items() if any(columns[a])}).values())
    for apart in (variables, set()):
        merged: defaultdict[object, list[str]] = defaultdict(list)
        for a, column in columns.items():
            if any(column):
                merged[a if a in apart else column].append(a)
        groups = [(m, lcm(*(e.denominator for e in columns[m[0]]))) for m in merged.values()]
        # A root of a variable costs no equation, since the variable becomes its power.
        left = sum(len(m) > 1 or m[0] not in variables for m, _ in groups)
        degree = sum(
            atoms[a].total_degree()
            for m, _ in groups
            for a in m
            if len(m) > 1 or a not in variables
        )
        before = sum(f.root.radicand.total_degree() + f.root.scale.total_degree() for f in factored)
        is_simpler = (left, degree) < (len(factored), before)
        if is_simpler and all(index <= _INDEX for _, index in groups) and groups not in found:
            found.append(groups)
    return found


def _coordinates(polynomials: Mapping[Key, Polynomial]) -> dict[int, Key]:
    """For each variable x, the shortest of the polynomials a·x + b, which can take its place."""
    lines = [
        (key, p) for key, p in polynomials.items() if p.total_degree() == sum(p.degrees()) == 1
    ]
    return {p.degrees().index(1): key for key, p in sorted(lines, key=lambda line: -len(line[1]))}


def _linked(given: Translation, groups: Sequence[_Group]) -> Steps[bool]:
    """Trade the equation of each factored root for one that gives it as a monomial."""
    atoms: dict[str, Polynomial] = {}
    first_spare = len(given.statement.names) - len(groups)
    old = [fact for fact in given.facts if max(fact.variables, default=0) < first_spare]
    factored = yield from _factored(given, old, atoms)
    given.settle_spares()
    roots = Roots(given.facts, given.radicals)
    spares = [root for root in roots.table if root.variable >= first_spare]
    if len(spares) < len(groups):
        return False
    dropped: set[Known] = set()
    for f in factored:
        if link := _link(f, list(zip(groups, spares, strict=True)), atoms, roots.signs):
            given.known.append(link)
            given.solved.append(f.root.variable)
            dropped.add(f.root.equation)
    given.known[:] = [known for known in given.known if known not in dropped]
    for x, r in _coordinates({root.variable: root.radicand for root in spares}).items():
        given.solved.append(x)
        given.radicals.remove(r)
    return True


def _link(
    f: _Factored, groups: Sequence[tuple[_Group, Root]], atoms: dict[str, Polynomial], signs: Signs
) -> Fact | None:
    """X = Y, for X = r times the atoms below the line, and Y the monomial above it.

    Both are non-negative and X^q = Y^q, so neither X − Y > 0 nor Y − X > 0 is possible.
    """
    left, right, root = [f.root.term], list[Term](), f.root
    for a, exponent in f.exponents.items():
        known = signs.sign(atoms[a])
        if known is None:
            return None
        (left if exponent < 0 else right).extend([known[1]] * abs(floor(exponent)))
    for (members, index), spare in groups:
        right += [spare.term] * int(f.exponents.get(members[0], Fraction(0)) % 1 * index)
    x, y, one = product(left), product(right), root.scale**0
    gap = x.expanded(one) - y.expanded(one)
    rest, multiples = x.expanded(one) ** root.index - y.expanded(one) ** root.index, []
    for r in (root, *(spare for _, spare in groups)):
        # Pure powers of r go to powers of its radicand, and what is lost is a multiple.
        lower = _lowered(rest, r)
        multiples.append(Multiple((lower - rest) / r.equation.polynomial, r.equation))
        rest = lower

    def derive(no: Fact) -> Split:
        def refutation(side: Fact, sign: int, base: Term) -> Identity:
            strict = side if side.is_strict else strengthened(side, no)
            terms = difference_of_powers(Term((strict,)), base, root.index)
            return Identity(terms, [Multiple(sign * m.multiplier, m.equation) for m in multiples])

        above = Fact(gap, ">=")
        return Split(above, refutation(above, 1, y), refutation(above.opposite, -1, x))

    return None if rest else Fact(gap, "=", derive)


def _lowered(p: Polynomial, root: Root) -> Polynomial:
    """p with r^index replaced, where the scale divides what multiplies it."""
    parts = coefficients_in(p, root.variable)
    return total(
        [
            part * root.radicand**k / root.scale**k * root.value**rest
            for i, part in enumerate(parts)
            for k, rest in [divmod(i, root.index)]
        ],
        0 * p,
    )
