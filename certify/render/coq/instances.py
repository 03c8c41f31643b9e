"""The theorem that no values meet a program's requirements, or that none pass a limit.

The kernel's statement about the coefficients is a lemma. instances.v derives each assumption of it
from a requirement, given each relation along the curve as a quotient of polynomials in t.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

from ...core.problem import InputError
from ...kernel import Program, syntax
from ...kernel.calculus import Algebra, has_function, replaced
from ...kernel.instances import PARAMETER, consequences, coordinate
from ...kernel.lifting import ZERO
from ...kernel.polynomial import Polynomial
from ...kernel.quotient import evaluate
from ...kernel.spelling import number
from ...kernel.statement import Atom, conjuncts
from ...kernel.syntax import Expression, Formula, Relation, with_sides
from .certificate import proved
from .claims import Theorem, checked, implication, intros
from .spelling import listed, spell
from .unknowns import Unknowns, divisors_in


def excluded(program: Program, evidence: Mapping[str, Any]) -> Theorem:
    """`evidence` has `instances` and `proof`, and for a limit its `value`."""
    coefficients, calculus = program.general()
    unknowns = Unknowns(program, calculus, "General", coefficients)
    limit = Fraction(evidence["value"]) if "value" in evidence else None
    statement = consequences(program, evidence["instances"], limit)
    unknowns.data.append("Import Instances.")
    premises = [_requirement(program, i, unknowns) for i in range(len(program.requirements))]
    arguments = [_instance(program, instance, unknowns) for instance in evidence["instances"]]
    reals, goal, steps = list[str](), "False", []
    if limit is not None and program.objective is not None:
        objective = unknowns.written(syntax.parse_expression(program.objective))
        operator = ">=" if program.sense == "minimize" else "<="
        goal = spell(Relation(objective, operator, number(limit)), unknowns.names)
        reals = unknowns.reals_of(objective)
        steps = [unknowns.replacement(objective, program.goal(calculus), reals)]
    lemma = " ".join(["Coefficients.holds", *unknowns.parameters, *filter(None, arguments)])
    script = intros([*reals, *(f"h'{i}'" for i in range(len(premises)))])
    unknowns.parts.append(
        (implication(reals, [*premises, goal]), [*script, *steps, f"exact ({lemma})."])
    )
    return unknowns.theorem({"Coefficients": proved(statement, evidence["proof"])}, ["instances"])


def _formulas(program: Program, i: int, unknowns: Unknowns) -> list[Formula]:
    """Requirement i as Coq sees it, with the definitions unfolded."""
    written = [with_sides(formula, unknowns.written) for formula in program.formulas[i]]
    return [with_sides(formula, unknowns.unfolded) for formula in written]


def _requirement(program: Program, i: int, unknowns: Unknowns) -> str:
    """Its text in the theorem. Its data is added too."""
    formulas, has_goal = _formulas(program, i, unknowns), program.requirements[i].prove is not None
    if any(map(has_function, formulas)):
        raise InputError(
            "the Coq export takes no root, abs, min or max where it is about all values"
        )
    *assumptions, goal = [spell(f, unknowns.data_names) for f in formulas] + ["Absurd"] * (
        not has_goal
    )
    divisors = divisors_in(formulas)
    unknowns.data += [
        f"Definition domain{i} : list expr := {listed(map(unknowns.quoted, divisors))}.",
        f"Definition assumptions{i} : list formula := {listed(assumptions)}.",
        f"Definition goal{i} : formula := {goal}.",
    ]
    parts: list[Formula] = [Relation(divisor, "!=", ZERO) for divisor in divisors]
    parts += [with_sides(formula, unknowns.written) for formula in program.formulas[i]]
    texts = [spell(part, unknowns.names) for part in parts] + ["False"] * (not has_goal)
    return f"({' '.join(implication(unknowns.reals, texts))})"


def _instance(program: Program, instance: Mapping[str, Any], unknowns: Unknowns) -> str | None:
    """A Coq term that proves the instance's assumption, if it gives one."""
    if not (assumed := consequences(program, [instance]).formulas):
        return None
    i, k, curve = instance["require"], len(unknowns.data), _Curve(instance["at"], unknowns)
    count = len(program.requirements[i].assume)
    plain = [unknowns.calculus.formula(formula) for formula in program.formulas[i]]
    hints = [curve.hint(formula, j >= count) for j, formula in enumerate(plain)]
    hint = _nested(hints + ["(Ratio [] [])"] * (len(plain) == count))
    domain = listed(map(curve.ratio, divisors_in(_formulas(program, i, unknowns))))
    # Where t is variable 0, each coefficient has the next number.
    shifted = [f"Var {j + 1}" for j in range(len(unknowns.parameters))]
    at = [spell(curve.at[x], {PARAMETER: "(Var 0)"}) for x in program.variables]
    requirement = f"(requirement assumptions{i} goal{i})"
    unknowns.data += [
        f"Definition curve{k} : list expr := {listed([*shifted, *at])}.",
        f"Definition consequence{k} : formula := {spell(assumed[0], unknowns.data_names)}.",
        f"Definition divisors{k} : list hint := {domain}.",
        f"Definition hints{k} : hint := {hint}.",
        checked(
            f"follows{k}",
            f"check [Var 0] curve{k} domain{i} divisors{k} {requirement} hints{k} consequence{k}",
        ),
    ]
    data, values = unknowns.module, listed(unknowns.parameters)
    point = f"(Symmetry.moved {data}.curve{k} (t' :: {values}))"
    coordinates = "".join(f" (List.nth {len(shifted) + j} {point} 0)" for j in range(len(at)))
    parts = f"{data}.assumptions{i} {data}.goal{i} _ _ _ {data}.follows{k}"
    return f"(Instances.sound {values} _ _ {parts} (fun t' => h'{i}'{coordinates}))"


class _Curve:
    def __init__(self, at: Mapping[str, Any], unknowns: Unknowns) -> None:
        self.at, self.unknowns = {x: coordinate(value) for x, value in at.items()}, unknowns
        coefficients = [name for name in unknowns.data_names if name not in at]
        self.algebra = Algebra([*coefficients, PARAMETER])

    def hint(self, formula: Formula, truth: bool) -> str:
        if isinstance(formula, syntax.Not):
            return self.hint(formula.operand, not truth)
        if not isinstance(formula, Relation):
            return _nested([self.hint(part, truth) for part in formula.parts])
        (atom,) = conjuncts(formula, truth)
        assert isinstance(atom, Atom)
        return f"({self.ratio(atom.difference)})"

    def ratio(self, node: Expression) -> str:
        ring = self.algebra.ring
        value = evaluate(replaced(node, self.at), ring, self.algebra.generators)
        bottom = ring.constant(1)
        for factor, exponent in value.factors.items():
            bottom = bottom * factor**exponent
        return f"Ratio {self.falling(value.numerator)} {self.falling(bottom)}"

    def falling(self, p: Polynomial) -> str:
        by_power = defaultdict(list)
        for coefficient, powers in self.algebra.terms(p):
            by_power[powers.pop(PARAMETER, 0)].append((coefficient, powers))
        powers_of_t = range(max(by_power, default=0), -1, -1)
        return listed(self.unknowns.quoted(self.algebra.tree(by_power[k])) for k in powers_of_t)


def _nested(hints: list[str]) -> str:
    return reduce(lambda rest, first: f"(Both {first} {rest})", reversed(hints))
