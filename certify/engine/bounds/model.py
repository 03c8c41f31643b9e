"""A statement as polynomial constraints, choices among them, and an objective to keep low."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import prod

from flint import fmpq

from ...kernel import Statement
from ..algebra import Expander, Polynomial, Rational, approximate, monomial_names, powers
from ..presolve.denominators import Given, translated
from ..presolve.quotients import with_quotients_named
from ..proofs.emit import emit
from ..proofs.facts import Alternatives, Fact, Identity, Known, Multiple, Refutation, Term

Monomial = tuple[int, ...]  # its variables in order, each as often as it divides
Cutoff = tuple[Rational, Fact]  # a level, and the fact that the objective is below it
_FACTORED_TERMS = 40  # longer equations seldom split, and factoring them takes time


def monomials(p: Polynomial) -> list[Monomial]:
    return [tuple([i for i, k in powers(name) for _ in range(k)]) for name in monomial_names(p)]


def terms_of(p: Polynomial) -> dict[Monomial, float]:
    return dict(zip(monomials(p), map(approximate, p.coeffs()), strict=True))


class Provisional(Fact):
    """A fact whose derivation may change from one proof to the next."""

    @property
    def derivation(self) -> Refutation:
        assert self.derive is not None
        return self.derive(self.opposite)


@dataclass(eq=False)
class Constraint:
    polynomial: Polynomial
    is_equation: bool

    @cached_property
    def terms(self) -> dict[Monomial, float]:
        return terms_of(self.polynomial)

    @cached_property
    def variables(self) -> list[int]:
        return sorted({i for monomial in self.terms for i in monomial})

    @cached_property
    def degree(self) -> int:
        return max(map(len, self.terms), default=0)


@dataclass(eq=False)
class Arm:
    """Constraints that hold together, each with its fact, and the choices that come with them."""

    facts: dict[Constraint, Fact] = field(default_factory=dict)
    choices: list[Choice] = field(default_factory=list)


@dataclass(eq=False)
class Choice:
    """Some arm holds: of a disjunction, or of the two factors of an equation."""

    source: Alternatives | Constraint
    arms: list[Arm]


class Model:
    """If the goal is one inequality, a counterexample has `objective` below zero."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement = with_quotients_named(statement)
        expand = Expander(statement.names)
        self.size, self.generators = len(statement.names), expand.ring.gens()
        self.one = expand.one
        self.given = translated(statement.conditions, expand)
        self.constraints: list[Constraint] = []
        goal = self.given[len(statement.assumed)] if len(statement.denied) == 1 else None
        is_plain = isinstance(goal, Given) and goal.is_inequality and goal.denominator.is_one()
        self.goal = goal if isinstance(goal, Given) and is_plain else None
        self.objective = Constraint(-self.goal.polynomial if self.goal else 0 * self.one, False)
        self.root = self._arm([known for known in self.given if known is not self.goal])
        self._levels: dict[Rational, Fact] = {}
        self._claimed = fmpq(0)

    @property
    def degree(self) -> int:
        return max(c.degree for c in (self.objective, *self.constraints))

    def below(self, level: Rational) -> Fact:
        """The fact level − objective > 0. It follows when a bound of at most `level` is denied."""

        def derive(no: Fact) -> Refutation:
            denied = self.below(self._claimed)
            return Identity([Term((no,)), Term((denied,)), Term((), level - self._claimed)])

        if level not in self._levels:
            self._levels[level] = Provisional(level - self.objective.polynomial, ">", derive)
        return self._levels[level]

    def proof(self, refutation: Refutation, level: Rational | None = None) -> dict[str, object]:
        """The JSON that proves the statement, or with a level, that objective >= level."""
        given = self.given
        if level is not None:
            self._claimed = level
            given = [self.below(level) if known is self.goal else known for known in given]
        return emit(refutation, given, self.statement)

    def proof_without_goal(self, refutation: Refutation) -> dict[str, object]:
        """The JSON for the assumptions alone. The goal must bring no divisor and no function."""
        given = [known for known in self.given if known is not self.goal]
        return emit(refutation, given, self.statement)

    def _arm(self, given: Sequence[Known]) -> Arm:
        arm = Arm()
        for known in given:
            if isinstance(known, Alternatives):
                arm.choices.append(Choice(known, [self._arm(facts) for facts in known.arms]))
            elif fact := _polynomial_fact(known):
                self._add(arm, fact)
        return arm

    def _add(self, arm: Arm, fact: Fact) -> None:
        factors: list[Polynomial] = []
        if fact.relation == "=" and fact.degree > 1 and len(fact.polynomial) <= _FACTORED_TERMS:
            factors = [factor for factor, _ in fact.polynomial.factor()[1]]
            if (once := prod(factors[1:], start=factors[0])).total_degree() < fact.degree:
                fact = vanishing_factor(once, fact)
        constraint = Constraint(fact.polynomial, fact.relation == "=")
        self.constraints.append(constraint)
        arm.facts[constraint] = fact
        if len(factors) > 1:
            arms = [Arm(), Arm()]
            self._add(arms[0], Fact(factors[0], "="))
            self._add(arms[1], Fact(prod(factors[1:]), "="))
            arm.choices.append(Choice(constraint, arms))


def vanishing_factor(q: Polynomial, equation: Fact, *nonzero: Fact) -> Fact:
    """q = 0, because the equation divides a power of q times facts that are not zero."""

    def derive(no: Fact) -> Refutation:
        base = term = Term((no, *nonzero))
        while (division := divmod(term.expanded(q**0), equation.polynomial))[1]:
            term = term.times(*base.facts)
        return Identity([term], [Multiple(-division[0], equation)])

    return Fact(q, "=", derive)


def _polynomial_fact(fact: Fact) -> Fact | None:
    """What a relaxation can use of a fact of the statement."""
    assert isinstance(fact, Given)
    top, bottom = fact.polynomial, fact.denominator
    if fact.relation == "!=":
        return None
    if bottom.is_one():
        return fact
    if fact.relation == "=":
        return Fact(top, "=", lambda no: Identity([Term((no,))], [Multiple(-top * bottom, fact)]))
    return Fact(
        top * bottom, ">=", lambda no: Identity([Term((no,)), Term((fact,), square=bottom)])
    )
