"""A program as clauses: lists of polynomial relations that no point may satisfy together.

`x^2 <= 1` implies `V >= x` becomes the clause [1 − x² ≥ 0, x − V > 0]. If just one relation of a
clause has unknowns, the clause is a claim that is linear in them: V − x ≥ 0 where 1 − x² ≥ 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import product

import numpy as np
from flint import fmpq

from ...core.journal import GaveUp
from ...kernel import Program, Statement, calculus, statement
from ...kernel.lifting import Definition
from ...kernel.spelling import spell
from ..algebra import Expander, Polynomial, Rational, as_fraction, exponents
from .forms import ONE, Form, Row, Terms, packed
from .regions import Region

Template = Mapping[str, Sequence[str]]  # for each unknown, the coefficients that may be non-zero
_Fraction = tuple[Polynomial, Polynomial, str]  # a numerator, a denominator and a relation
_CLAUSES = 256  # for one requirement


@dataclass(frozen=True)
class Atom:
    polynomial: Polynomial
    relation: str


@dataclass(frozen=True)
class Clause:
    requirement: int
    atoms: tuple[Atom, ...]  # the negated goal comes last


@dataclass
class Claim:
    """The goal is `>= 0`, `> 0` or `= 0` wherever the facts hold."""

    requirement: int
    goal: Form
    relation: str
    facts: list[tuple[Terms, str]]
    # Facts that had unknowns until those were fixed. Their multipliers are read back.
    frozen: list[tuple[Terms, str]] = field(default_factory=list)
    is_soft: bool = False  # whether it may be missed, by as little as possible


def spelt(
    program: Program, terms: Sequence[tuple[str, list[tuple[str, int]], Fraction]]
) -> dict[str, str]:
    """From terms, each with the unknown that it is a part of, to the `values` of a record."""
    algebra = calculus.Algebra(program.variables)
    return {
        name: spell(algebra.tree([(c, dict(powers)) for u, powers, c in terms if c and u == name]))
        for name in program.by_name
    }


class Model:
    """Polynomials here are in the unknown coefficients, then the variables, then the roots."""

    def __init__(self, program: Program, template: Template, random: np.random.Generator) -> None:
        self.program, self.random = program, random
        tables = {u.name: program.coefficients(u) for u in program.unknowns}
        self.owners = [(u, tables[u][name]) for u, names in template.items() for name in names]
        self.names = tuple(name for names in template.values() for name in names)
        self.count = len(self.names)
        self.is_whole = self.count == sum(map(len, tables.values()))
        one = Fraction(1)
        values = {
            u: calculus.total([calculus.term(one, [(c, 1), *tables[u][c]]) for c in names])
            for u, names in template.items()
        }
        general = program.calculus(values, self.names)
        self.statements = [program.statement(i, general) for i in range(len(program.requirements))]
        roots = max((tuple(s.definitions) for s in self.statements), key=len, default=())
        self.expand = Expander((*self.names, *program.variables, *roots))
        self.size = len(program.variables) + len(roots)
        self.sign = -1 if program.sense == "maximize" else 1
        goal = self.expand(program.goal(general))[0] if program.sense else self.expand.one * 0
        self.cost: Row = self.form(goal * self.sign).get(0, {})  # to be minimised

    def spelt(self, values: Sequence[Rational]) -> dict[str, str]:
        """Each unknown as a formula."""
        pairs = zip(self.owners, values, strict=True)
        return spelt(self.program, [(*owner, as_fraction(c)) for owner, c in pairs])

    def unknowns_of(self, p: Polynomial) -> set[int]:
        return {k for k, power in enumerate(p.degrees()[: self.count]) if power > 0}

    def form(self, p: Polynomial) -> Form:
        table, form = exponents(p), Form()
        powers = table[:, : self.count]
        if powers.sum(axis=1).max(initial=0) > 1:
            raise GaveUp("unknowns are multiplied together")
        keys = (powers @ np.arange(1, self.count + 1) + ONE).tolist()
        for key, row, c in zip(keys, table[:, self.count :].tolist(), p.coeffs(), strict=True):
            form.setdefault(packed(row), {})[key] = c
        return form

    def terms(self, p: Polynomial) -> Terms:
        return {m: row[ONE] for m, row in self.form(p).items()}

    def fixed(self, p: Polynomial, values: Mapping[int, Rational]) -> Polynomial:
        return p.subs(dict(values)) if values else p

    def parted(self, atoms: Sequence[Atom]) -> tuple[list[Atom], list[tuple[Terms, str]]]:
        """The atoms that have unknowns, and the others as facts."""
        moving = [atom for atom in atoms if self.unknowns_of(atom.polynomial)]
        facts = [(self.terms(a.polynomial), a.relation) for a in atoms if a not in moving]
        return moving, facts

    def claim(self, requirement: int, denied: Atom, facts: list[tuple[Terms, str]]) -> Claim:
        if denied.relation == "=":
            raise GaveUp("an unknown is only required to differ from something")
        relation = {">": ">=", ">=": ">", "!=": "="}[denied.relation]
        return Claim(requirement, self.form(-denied.polynomial), relation, facts)

    def claims(self, values: Mapping[int, Rational] | None = None) -> Iterator[Claim | None]:
        """Each clause as a linear claim once some coefficients are fixed, or None if it is not."""
        for clause in self.clauses:
            atoms = [Atom(self.fixed(a.polynomial, values or {}), a.relation) for a in clause.atoms]
            moving, facts = self.parted(atoms)
            if not moving:
                moving, facts = atoms[-1:], facts[:-1]
            try:
                yield self.claim(clause.requirement, moving[0], facts) if len(moving) == 1 else None
            except GaveUp:
                yield None

    @cached_property
    def clauses(self) -> list[Clause]:
        """Those with unknowns. The others are left to the prover, as no value bears on them."""
        found = []
        for i, plain in enumerate(self.statements):
            for atoms in self._ways(plain):
                if any(self.unknowns_of(top) for top, _, _ in atoms):
                    found.append(Clause(i, self._cleared(atoms)))
        return [self._informed(clause, found) for clause in found]

    def _informed(self, clause: Clause, others: Sequence[Clause]) -> Clause:
        """If p ≥ 0 must imply a known relation, then a clause that supposes p ≥ 0 may use that."""
        extra = [
            Atom(-known.polynomial, ">=")
            for other in others
            if len(other.atoms) == 2 and other is not clause
            for supposed, known in [other.atoms]
            if supposed in clause.atoms[:-1]
            and sum(bool(self.unknowns_of(atom.polynomial)) for atom in clause.atoms) > 1
            and known.relation in (">", ">=")
            and not self.unknowns_of(known.polynomial)
        ]
        return replace(clause, atoms=(*extra, *clause.atoms))

    def _ways(self, plain: Statement) -> list[list[_Fraction]]:
        """The ways to be a counterexample."""
        moving: dict[str, Definition] = {}
        defining: list[statement.Condition] = []
        for name, new in plain.definitions.items():
            if any(calculus.names_in(u) & {*self.names, *moving} for u in new.arguments):
                moving[name] = new
            else:
                defining += [c for fact in new.facts(name) for c in statement.conjuncts(fact)]

        def ways(conditions: Sequence[statement.Condition]) -> list[list[_Fraction]]:
            options = [
                self._unfolded(*self.expand(c.difference), c.operator, list(moving.items()))
                if isinstance(c, statement.Atom)
                else [way for arm in c.arms for way in ways(arm)]
                for c in conditions
            ]
            return _conjoined(options)

        return ways([*defining, *plain.nonzero, *plain.assumed, *plain.denied])

    def _unfolded(
        self,
        top: Polynomial,
        bottom: Polynomial,
        relation: str,
        moving: list[tuple[str, Definition]],
    ) -> list[list[_Fraction]]:
        """max(u, v) > w means u > w or v > w, and w > max(u, v) means both."""
        if not moving:
            return [[(top, bottom, relation)]]
        *earlier, (name, new) = moving
        slope, rest = divmod(top, self.expand.generators[name])
        if not slope:
            return self._unfolded(top, bottom, relation, earlier)
        factor, inexact = divmod(slope, bottom)
        if inexact or not factor.is_constant() or new.index > 1 or relation[0] != ">":
            raise GaveUp(f"{new.function} of an unknown is not simply bounded")
        choices = [self.expand(u) for u in new.arguments]
        choices += [(-choices[0][0], choices[0][1])] if new.function == "abs" else []
        options = [
            self._unfolded(slope * a + rest * b, bottom * b, relation, earlier) for a, b in choices
        ]
        if (factor.leading_coefficient() > 0) == (new.function == "min"):
            return _conjoined(options)
        return [way for option in options for way in option]

    def _cleared(self, atoms: Sequence[_Fraction]) -> tuple[Atom, ...]:
        """Each fraction times its denominator, by the signs that samples show. A guess will do,
        since the requirements are proved afresh once the unknowns have values."""
        plain = [Atom(top, relation) for top, bottom, relation in atoms if bottom.is_one()]
        if len(plain) == len(atoms):
            return tuple(plain)
        region = Region(self.parted(plain)[1], self.size, self.random)
        cleared = []
        for top, bottom, relation in atoms:
            unit, factors = bottom.factor()
            for factor, power in factors if relation in (">", ">=") else ():
                top *= (region.sign(self.terms(factor)) or factor) if power % 2 else 1
            cleared.append(Atom(top * (fmpq(1) / unit), relation))
        return tuple(cleared)


def _conjoined(options: Sequence[Sequence[list[_Fraction]]]) -> list[list[_Fraction]]:
    if np.prod([float(len(option)) for option in options]) > _CLAUSES:
        raise GaveUp(f"a requirement has more than {_CLAUSES} cases")
    return [[atom for part in choice for atom in part] for choice in product(*options)]
