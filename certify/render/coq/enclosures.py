"""The data with which enclosures.v checks a point. This takes the same steps, to find them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from ...kernel import intervals, syntax
from ...kernel.calculus import names_in
from ...kernel.lifting import ZERO, Definition
from ...kernel.limits import require
from ...kernel.quotient import evaluate
from ...kernel.spelling import number
from ...kernel.statement import OPPOSITE
from ...kernel.syntax import Expression, Formula, Negative, Or, Power, Relation
from ...kernel.witness import SIGNS
from .claims import Claim, checked
from .cubes import Cube
from .spelling import applied, listed, spell, whole

_SIGNS = SIGNS | {"<=": {-1, 0}, "<": {-1}}


class Enclosures:
    """`Rejected` unless these many bits show that the point is a counterexample."""

    def __init__(self, claim: Claim, cube: Cube, bits: int) -> None:
        self.claim, self.cube, self.bits, self.ring = claim, cube, bits, cube.algebra.ring
        self.box = dict.fromkeys(cube.unknowns, (Fraction(-1), Fraction(1)))
        self.exact = dict(cube.algebra.generators)
        self.ends: list[str] = []
        self.reasons: dict[Expression, str] = {}
        statement = claim.statement
        self.point = [cube.tree(cube.values[x]) for x in statement.variables]
        for name, coordinate in zip(statement.variables, self.point, strict=True):
            self.place(name, Definition("let", (coordinate,)))
        for name, new in statement.definitions.items():
            self.place(name, new)
        count = len(statement.assume)
        formulas: list[Formula] = [Relation(d, "!=", ZERO) for d in claim.divisors]
        formulas += [Relation(u, ">=", ZERO) for u in claim.radicands]
        self.need(
            [*formulas, *statement.lifted[:count], *map(syntax.Not, statement.lifted[count:])]
        )

    def data(self) -> list[str]:
        equations = self.listed([self.cube.tree(h) for h in self.cube.equations])
        return [
            "Import Enclosures.",
            f"Definition equations : list expr := {equations}.",
            checked("contracts", f"Contraction.check {whole(self.cube.scale)} equations"),
            f"Definition point : list expr := {self.listed(self.point)}.",
            "Definition every := map Named point ++ definitions.",
            f"Definition enclosures : list ends := {listed(self.ends)}.",
            f"Definition reasons : list reason := {listed(self.reasons.values())}.",
        ]

    def place(self, name: str, new: Definition) -> None:
        if name in self.cube.values:
            a = b = self.cube.tree(self.cube.values[name])
            low, high = intervals.enclose(a, self.box, self.ring)
            if low < high:
                grid = 2**self.bits
                low, high = Fraction(floor(low * grid), grid), Fraction(ceil(high * grid), grid)
        else:
            low, high = intervals.defined(new, self.box, self.bits, self.ring)
            a, b = number(low), number(high)
        self.need(_between(a, b, new))
        self.ends.append(applied("Ends", [number(low), a, b, number(high)], self.claim.names))
        self.box[name] = low, high
        if a == b:
            self.exact[name] = self.cube.algebra.expand(a)

    def need(self, formulas: Sequence[Formula]) -> None:
        require(all(self.is_sure(formula, True) for formula in formulas), "too coarse")

    def is_sure(self, formula: Formula, truth: bool) -> bool:
        if isinstance(formula, syntax.Not):
            return self.is_sure(formula.operand, not truth)
        if not isinstance(formula, Relation):
            combine = all if isinstance(formula, syntax.And) == truth else any
            return combine(self.is_sure(part, truth) for part in formula.parts)
        wanted = _SIGNS[formula.operator if truth else OPPOSITE[formula.operator]]
        difference = syntax.Sum((formula.left, Negative(formula.right)))
        signs = intervals.signs(intervals.enclose(difference, self.box, self.ring))
        return signs <= wanted or (0 in wanted & signs and self.is_zero(difference))

    def is_zero(self, node: Expression) -> bool:
        if not names_in(node) <= self.exact.keys():
            return False
        value = evaluate(node, self.ring, self.exact)
        if (multipliers := self.cube.multipliers(value.numerator)) is None:
            return False
        divisor = scale = self.ring.constant(self.cube.denominator(multipliers))
        for factor, exponent in value.factors.items():
            divisor = divisor * factor**exponent
        below = self.cube.tree(divisor)
        self.need([Relation(below, "!=", ZERO)])
        above = self.listed([self.cube.tree(m * scale) for m in multipliers])
        names = self.claim.names
        self.reasons[node] = f"Zero ({spell(node, names)}) {above} ({spell(below, names)})"
        return True

    def listed(self, nodes: Sequence[Expression]) -> str:
        return listed(spell(node, self.claim.names) for node in nodes)


def _between(a: Expression, b: Expression, new: Definition) -> list[Formula]:
    """`between` of enclosures.v, term for term."""
    u, q = new.arguments[0], new.index
    match new.function:
        case "let":
            return [Relation(a, "<=", u), Relation(u, "<=", b)]
        case "cbrt" | "root":
            signs = [Relation(u, ">=", ZERO), Relation(b, ">=", ZERO)] * (new.function == "root")
            return [Relation(Power(a, q), "<=", u), Relation(u, "<=", Power(b, q)), *signs]
        case "abs":
            some = Or(tuple(Relation(a, "<=", v) for v in (ZERO, u, Negative(u))))
            return [some, Relation(u, "<=", b), Relation(Negative(u), "<=", b)]
    low = [Relation(a, "<=", v) for v in new.arguments]
    high = [Relation(b, ">=", v) for v in new.arguments]
    return [Or(tuple(high)), *low] if new.function == "min" else [Or(tuple(low)), *high]
