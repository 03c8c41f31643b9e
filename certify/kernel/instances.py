"""What every solution of a program must satisfy: its requirements at some places.

A place is a rational point, or a curve whose coordinates are polynomials in t and 1/t. What holds
everywhere holds on the curve for all large t, where a polynomial in t has the sign of its first
non-zero coefficient. Either way the variables are gone, and a formula in the coefficients is left.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from . import fields, syntax
from .calculus import Algebra, has_function, names_in, replaced, total
from .lifting import ZERO
from .limits import at_most, require
from .program import Program, located, restricts
from .quotient import evaluate
from .spelling import number, spell
from .statement import Atom, Condition, Statement, conjuncts
from .syntax import And, Expression, Formula, Or, Relation
from .witness import SIGNS, check_witness

INSTANCES = 5_000
_ROOT_WORK = 40_000  # for enclosing a root, which has a meter of its own
PARAMETER = "#t"  # of a curve
_EXPONENT = re.compile(r"0|-?[1-9][0-9]?")
Truth = Formula | bool


def consequences(program: Program, instances: object, limit: Fraction | None = None) -> Statement:
    """That the instances contradict each other, or keep the objective from passing the limit."""
    names, calculus = program.general()
    algebra, listed = Algebra((*names, PARAMETER)), fields.sequence(instances, "instances")
    at_most(len(listed), INSTANCES, "the number of instances")
    plain: dict[int, list[Formula]] = {}
    assume = []
    for k, instance in enumerate(listed):
        with located(f"instances[{k}]"):
            node = fields.keyed(instance, "an instance", ["require", "at"])
            i = fields.index(node["require"], len(program.requirements))
            if i not in plain:
                plain[i] = [calculus.formula(formula) for formula in program.formulas[i]]
            at = fields.keyed(node["at"], "at", program.variables)
            place = _Place(algebra, {x: coordinate(value) for x, value in at.items()})
            truth = place.requirement(plain[i], len(program.requirements[i].assume))
        assume += [] if truth is True else ["0 > 0" if truth is False else spell(truth)]
    if limit is None:
        return Statement(names, tuple(assume), None)
    operator = ">=" if program.sense == "minimize" else "<="
    goal = Relation(program.goal(calculus), operator, number(limit))
    return Statement(names, tuple(assume), spell(goal))


def coordinate(value: object) -> Expression:
    if not isinstance(value, dict):
        return number(fields.rational(value))
    terms: list[Expression] = []
    for exponent, coefficient in value.items():
        require(_EXPONENT.fullmatch(exponent), "an exponent of t must be whole, and below 100")
        power = syntax.Power(syntax.Variable(PARAMETER), abs(int(exponent)))
        factor = syntax.Reciprocal(power) if int(exponent) < 0 else power
        terms.append(syntax.Product((number(fields.rational(coefficient)), factor)))
    return total(terms)


class _Place:
    def __init__(self, algebra: Algebra, coordinates: Mapping[str, Expression]) -> None:
        self.algebra, self.coordinates = algebra, coordinates

    def requirement(self, formulas: Sequence[Formula], assumptions: int) -> Truth:
        """Some assumption fails here, or the goal holds. `Rejected` if it is not defined here."""
        for part in (part for formula in formulas for part in syntax.walk(formula)):
            self.algebra.ring.charge(4)
            if restricts(part) and not isinstance(part, Formula) and has_function(part):
                # A statement is silent where a root does not exist, so that must not be here.
                here = self.closed(part)
                claim = spell(Relation(syntax.Product((ZERO, here)), "=", ZERO))
                self.algebra.ring.charge(_ROOT_WORK)
                check_witness(Statement((), (claim,), None), {"point": {}})
            elif isinstance(part, syntax.Reciprocal):
                self.algebra.expand(replaced(part, self.coordinates))  # refuses a zero divisor
        arms = [conjuncts(formula, holds=k >= assumptions) for k, formula in enumerate(formulas)]
        return _joined(Or, [self.all_of(arm) for arm in arms])

    def closed(self, node: Expression) -> Expression:
        here = self.algebra.paid(replaced(node, self.coordinates))
        require(PARAMETER not in names_in(here), "a curve passes through a root, abs, min or max")
        return self.algebra.normal(here)

    def all_of(self, conditions: Sequence[Condition]) -> Truth:
        parts = [
            self.atom(c) if isinstance(c, Atom) else _joined(Or, list(map(self.all_of, c.arms)))
            for c in conditions
        ]
        return _joined(And, parts)

    def atom(self, atom: Atom) -> Truth:
        if has_function(atom.difference):
            return Relation(self.closed(atom.left), atom.operator, self.closed(atom.right))
        algebra = self.algebra
        value = evaluate(
            replaced(atom.difference, self.coordinates), algebra.ring, algebra.generators
        )
        # No unknown is in a divisor. So each factor below the line is a polynomial in t alone, and
        # as it is led by a plus, it is positive in the end.
        by_power = defaultdict(list)
        for c, powers in algebra.terms(value.numerator):
            by_power[powers.pop(PARAMETER, 0)].append((c, powers))
        rising = [by_power[k] for k in sorted(by_power)] or [[]]
        if atom.operator in ("=", "!="):
            word = And if atom.operator == "=" else Or
            return _joined(word, [self.sign(terms, atom.operator) for terms in reversed(rising)])
        truth = self.sign(rising[0], atom.operator)
        for terms in rising[1:]:
            rest = _joined(Or, [self.sign(terms, ">"), truth])
            truth = _joined(And, [self.sign(terms, ">="), rest])
        return truth

    def sign(self, terms: Sequence[tuple[Fraction, dict[str, int]]], operator: str) -> Truth:
        if any(powers for _, powers in terms):
            return Relation(self.algebra.tree(terms), operator, ZERO)
        value = sum(c for c, _ in terms)
        return (value > 0) - (value < 0) in SIGNS[operator]


def _joined(word: type[And] | type[Or], parts: Sequence[Truth]) -> Truth:
    """The parts joined, without those that are decided, and with no like word nested."""
    decisive = word is Or
    if any(part is decisive for part in parts):
        return decisive
    open_ = [part for part in parts if not isinstance(part, bool)]
    flat = [p for part in open_ for p in (part.parts if isinstance(part, word) else [part])]
    return word(tuple(flat)) if len(flat) > 1 else flat[0] if flat else not decisive
