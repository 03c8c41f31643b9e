"""The kernel's meaning of each function, against evaluation to 120 digits."""

import operator
import random
from fractions import Fraction

import mpmath
import pytest

from certify.kernel import Statement, syntax
from certify.kernel.statement import Atom
from evidence import record, verdict

REAL = mpmath.mp.clone()
REAL.dps = 120
NOISE = REAL.mpf(10) ** -100  # what rounding can leave of an exact 0
CLEAR = REAL.mpf(10) ** -9  # a margin that enclosures of 64 bits must see
RELATIONS = {
    **{">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt},
    **{"=": operator.eq, "!=": operator.ne},
}
# Many of these put an argument at the edge of its domain, or a hair to either side of it.
VALUES = ["0", "0", "1", "-1", "2", "-8", "1/4", "9/4", f"1/{10**12}", f"-1/{10**12}"]


class Undefined(Exception):
    pass


class Oracle:
    """Evaluates by the definitions of the manual, and notes how near a decision came to 0."""

    def __init__(self, point):
        self.point = {x: REAL.mpf(c.numerator) / c.denominator for x, c in point.items()}
        self.is_clear = True

    def decisive(self, value):
        self.is_clear &= abs(value) > CLEAR
        return value if abs(value) > NOISE else REAL.zero

    def root(self, u, p, q):
        if (u := self.decisive(u)) < 0 or (u == 0 and p < 0):
            raise Undefined
        return REAL.root(u, q) ** p

    def value(self, node):
        parts = [self.value(child) for child in syntax.children(node)]
        match node:
            case syntax.Number(digits):
                return REAL.mpf(digits)
            case syntax.Variable(name):
                return self.point[name]
            case syntax.Sum():
                return REAL.fsum(parts)
            case syntax.Product():
                return REAL.fprod(parts)
            case syntax.Negative():
                return -parts[0]
            case syntax.Power(_, k):
                return parts[0] ** k
            case syntax.Reciprocal():
                if not self.decisive(parts[0]):
                    raise Undefined
                return 1 / parts[0]
            case syntax.Radical(_, exponent):
                return self.root(parts[0], *exponent.as_integer_ratio())
            case syntax.Call("sqrt"):
                return self.root(parts[0], 1, 2)
            case syntax.Call("cbrt"):
                return REAL.sign(parts[0]) * self.root(abs(parts[0]), 1, 3)
            case syntax.Call(function):
                return {"abs": abs, "min": min, "max": max}[function](*parts)
            case syntax.Relation(_, relation, _):
                return RELATIONS[relation](self.decisive(parts[0] - parts[1]), 0)
        return {syntax.Not: lambda p: not p[0], syntax.And: all, syntax.Or: any}[type(node)](parts)

    def holds(self, condition):
        if isinstance(condition, Atom):
            return self.value(syntax.Relation(condition.left, condition.operator, condition.right))
        return any(all(map(self.holds, arm)) for arm in condition.arms)


def expression(rng, depth):
    if not depth:
        return rng.choice(["x", "y", "x", "y", "(x - y)", "1", "2", "0.25"])
    shapes = ["({} + {})", "({} - {})", "{}*{}", "{}/({})", "(-{})", "({})^2"]
    shapes += ["sqrt({})", "cbrt({})", "abs({})", "min({}, {})", "max({}, {}, y)"]
    shapes += ["({})^(1/3)", "({})^(3/2)", "({})^(-1/2)", "({})^(-2/3)"]
    return rng.choice(shapes).format(
        expression(rng, depth - 1), expression(rng, rng.randrange(depth))
    )


def formula(rng, depth):
    if not depth:
        sides = expression(rng, rng.randint(1, 2)), expression(rng, rng.randint(0, 1))
        return f" {rng.choice(list(RELATIONS))} ".join(sides)
    shape = rng.choice(["{} and {}", "{} or {}", "not ({} or {})", "not ({}) or {}", "not ({})"])
    return shape.format(formula(rng, depth - 1), formula(rng, rng.randrange(depth)))


def cases(count):
    """A formula, a point, the oracle there, and the formula's truth, which is None if undefined."""
    rng = random.Random(count)
    for _ in range(count):
        text, point = formula(rng, rng.randrange(3)), {x: rng.choice(VALUES) for x in "xy"}
        oracle = Oracle({x: Fraction(c) for x, c in point.items()})
        try:
            yield text, point, oracle, oracle.value(syntax.parse(text))
        except Undefined:
            yield text, point, oracle, None


def refutes(prove, point):
    return verdict(record("xy", [], prove, witness={"point": point})) == "refuted"


def test_a_point_refutes_only_what_is_defined_and_false_there():
    seen = set()
    for text, point, oracle, truth in cases(300):
        for prove, is_false in ((text, truth is False), (f"not ({text})", truth is True)):
            is_refuted = refutes(prove, point)
            assert is_refuted == is_false or not (is_refuted or oracle.is_clear), (prove, point)
            seen.add((truth, is_refuted, oracle.is_clear))
    assert {(False, True, False), (True, True, True), (None, False, True)} <= seen


def test_the_facts_of_a_proof_hold_exactly_at_the_counterexamples():
    """No proof can then rest on a fact that is false, and none lacks a fact that it needs."""
    seen = set()
    for text, point, oracle, truth in cases(500):
        if truth is None:
            continue
        statement = Statement(("x", "y"), (), text, let=("sqrt(x - y)", "(x*y)^(1/3)"))
        for name, new in statement.definitions.items():
            is_absent = new.function == "spare" and oracle.value(new.arguments[0]) < 0
            oracle.point[name] = REAL.zero if is_absent else oracle.value(new.written)
        assert all(map(oracle.holds, (*statement.nonzero, *statement.defining))), (text, point)
        assert all(map(oracle.holds, statement.denied)) != truth, (text, point)
        seen.add(truth)
        for name, new in statement.definitions.items():
            right = oracle.point[name]
            for wrong in {right + 1, right - 1, -right} - {right} if abs(right) > CLEAR else ():
                if new.function != "spare" and abs(right) < 1 / CLEAR:
                    oracle.point[name] = wrong
                    assert not all(map(oracle.value, new.facts(name))), (text, point, name)
            oracle.point[name] = right
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("prove", "x", "is_refuted"),
    [
        ("sqrt(x^2) = x", "-1", True),
        ("cbrt(x) >= 0", "-2", True),
        ("x^(1/3) >= 0", "-8", False),
        ("sqrt(x) > 0", "0", True),
        ("sqrt(x) > 0", f"-1/{10**40}", False),
        ("x^(1/2) > 0", "0", True),
        ("x^(-1/2) < 0", "0", False),
        ("x > 0 and sqrt(x) >= 0", "-1", False),
        ("not (x < 0 or sqrt(x) > 1)", "-1", False),
        ("sqrt(x)^0 = 2", "-1", False),
        ("sqrt(2 - sqrt(x)^2) < 0", f"{2 * 10**40 + 1}/{10**40}", False),
        ("sqrt(x)^2 = x", "2", False),
        ("min(x, 1, -x) < max(x, -x)", "0", True),
    ],
)
def test_the_edge_of_a_domain(prove, x, is_refuted):
    assert refutes(prove, {"x": x, "y": "0"}) == is_refuted
