"""Formulas as people type them: one reading is taken, and two are refused."""

import random
from fractions import Fraction

import pytest

from certify import Problem
from certify.kernel import Rejected, check
from reading import refusal

READINGS = {
    "x^2\n  - 2*x\n  >= y\n  - 1": "x^2 - 2*x >= y - 1",
    "0 <= x\n  + y -\n  z <= 1": "0 <= x + y - z and x + y - z <= 1",
    "-1 <= x - 1 <= y -1": "-1 <= x - 1 and x - 1 <= y - 1",
    "0 < (x -1) < 1": "0 < x - 1 and x - 1 < 1",
    "root1 + root2 > sign2 + sqrt_x + cos_t": "root1 + root2 > sign2 + sqrt_x + cos_t",
    "power(1 - power) < 1": "power*(1 - power) < 1",
    "x**2 == 1": "x^2 = 1",
    "0 <= x <= 1": "0 <= x and x <= 1",
    "0 < x < y <= 1 or x = 2": "0 < x and x < y and y <= 1 or x = 2",
    "not 0 < x < 1 and y > 0": "not (0 < x and x < 1) and y > 0",
    "0 < x != 1": "0 < x and x != 1",
    "2x + 3 y >= x y": "2*x + 3*y >= x*y",
    "x(1 - x) <= 1/4": "x*(1 - x) <= 1/4",
    "(x + 1)(x - 1)y > 2(x + y)^2": "(x + 1)*(x - 1)*y > 2*(x + y)^2",
    "x^2y^3 > 0": "x^2*y^3 > 0",
    "2x/3 > 1/2*x": "2*x/3 > 1/2*x",
    "x^3/2 > x/y/2": "x^3/2 > x/y/2",
    "x > 1e-6 + 2.5E3 + .5 + 3. + 1.25e1": "x > 0.000001 + 2500 + 0.5 + 3 + 12.5",
    "x > 1e−3": "x > 0.001",
    "e > 1e-2": "e > 0.01",
    "2e > e": "2*e > e",
    "x² − 2·x × y ≥ −1": "x^2 - 2*x*y >= -1",
    "x⁻¹ + y¹⁰ ≤ x ÷ 2": "1/x + y^10 <= x/2",
    "x^-2 ≠ x^(-1)": "1/x^2 != 1/x",
    "y/x^-2 > 0": "y/(1/x^2) > 0",
    "x^(1 + 1) > 2^(2^3)": "x^2 > 2^8",
    "-x^2 < (-x)^2": "-x^2 < (-x)^2",
    "x*-y - -x > +y/-x*2": "x*(-y) + x > y/(-x)*2",
    "x - (y - 1) > x/(y*2)": "x - (y - 1) > x/(y*2)",
    "2\N{MICRO SIGN} > μ^2": "2*μ > μ^2",
    "π₁·π₂ > λ12": "π₁*π₂ > λ12",
    "lambda + E + I + S + N > 0": "lambda + E + I + S + N > 0",
    "gamma(1 - gamma) < beta_1": "gamma*(1 - gamma) < beta_1",
    "width*height > x_max": "width*height > x_max",
    "x > 0 AND y > 0 || ¬(x = y)": "x > 0 and y > 0 or not (x = y)",
    "(x > 0 ∨ y > 0) ∧ x ⩽ 1": "(x > 0 or y > 0) and x <= 1",
    "x > 0, y > 0": "x > 0 and y > 0",
    "\u00a0x\u200b +\n\ty\u2009> 0 ": "x + y > 0",
    "e\u0301 > 0": "é > 0",
    "x1*x2 > x/x": "x1*x2 > x/x",
    "1/(2^61 - 1) > 1/(2305843009213693951*x)": "1/(2^61 - 1) > 1/(2305843009213693951*x)",
}

REFUSALS = {
    "xy >= 0": "column 1: 'xy' may be a product; write x*y",
    "a + b + c + 2*d >= abcd": "write a*b*c*d",
    "mu <= m^2 + u^2": "write m*u",
    "x <= xmax": "if xmax is a variable, list it in variables",
    "x1x2 >= 0": "write x1*x2",
    "x2 + y2 >= 2*x*y": "write x^2",
    "x1 + x₁ > 0": "look alike",
    "f(x) >= x": "column 1: f(…) looks like a function",
    "x(1) + x > 0": "column 2: expected an operator",
    "0.(3) > 0": "expected an operator",
    "1/2x > 0": "column 4: a product without '*' after '/' is ambiguous",
    "1/(x + 1)(x + 2) > 0": "after '/' is ambiguous",
    "1/2 x > 0": "after '/' is ambiguous",
    "x^2^3 > 0": "(a^b)^c or a^(b^c)",
    "x²^3 > 0": "tower of exponents",
    "x ² > 0": "expected an operator",
    "x > 2e": "'2e' lacks its exponent",
    "e > 2e-3": "write 2*10^-3 or 2*e-3",
    "x > 0,5": "column 5: '0,5' has a comma; write a decimal point",
    "x > 1 000": "expected an operator",
    "x > 1_000": "expected an operator",
    "x > 1.2.3": "expected an operator",
    "x > 1 1/2": "expected an operator",
    "x > 1½": "U+00BD",
    "x^1/2 >= 0": "write x^(1/2) or x/2",
    "sin(x) <= 1": "s^2 + c^2 = 1",
    "2 sin x <= 2": "s^2 + c^2 = 1",
    "sinx <= x": "s^2 + c^2 = 1",
    "2^x > 0": "an exponent must be a rational number, not 'x'",
    "pi > 3": "not a rational number",
    "1/(x - x) > 0": "column 3: the denominator 'x - x' is identically zero",
    "x/0 > 0": "identically zero",
    "0^-1 > 0": "identically zero",
    "(1/((x + y)^2 - x^2 - 2x y - y^2))^0 > 0": "identically zero",
    "1/(1/x + 1/y - (x + y)/(x*y)) > 0": "identically zero",
    "x > 0 y > 0": "column 7: ambiguous",
    "x > 0\ny > 0": "line 2, column 1: expected an operator",
    "x^2 >= 0 always": "expected an operator",
    "0 < x, y < 1": "comma is ambiguous",
    "x != y != 1": "chain of !=",
    "x => 0": "write >= for 'at least'",
    "sqrt3 > 1.7": "as in sqrt(…); if sqrt3 is a variable",
    "Sqrt2*x > 1": "if Sqrt2 is a variable",
    "sqrt_3 > 1": "if sqrt_3 is a variable",
    "sqrt2x > 1": "if sqrt2x is a variable",
    "sqrtx > 1": "if sqrtx is a variable",
    "root2 > 1": "if root2 is a variable",
    "sqrt x > 1": "as in sqrt(…)",
    "ln2 < 1": "ln is not polynomial",
    "log10 > 0": "log is not polynomial",
    "sin2x < 2": "sin is not polynomial",
    "x < Infinity": "not a rational number",
    "alpha > α": "look alike",
    "0 <= x <= 1\n-1 <= y <= 1": "line 2, column 1: ambiguous",
    "0 <= x <= 1 -1 <= y <= 1": "column 13: ambiguous",
    "0 <= x <= 1 - 1 <= y <= 1": "column 13: ambiguous",
    "0<=x<=1-1<=y<=1": "column 8: ambiguous",
    "x >= a\n- y >= b": "'and' between two relations",
    "x >= a    - y >= b": "'and' between two relations",
    "x >= a\t- y >= b": "'and' between two relations",
    "x >= 0\n+y >= 0": "'and' between two relations",
    "x >= 1 |y| >= 1": "'and' between two relations",
    "x>0y>0": "'and' between two relations",
    "x + 1": "is not a relation",
    "x and y > 0": "expected a relation",
    "(x > 0) + 1 > 0": "a relation stands where a number should",
    "x + >= 0": "column 5: expected a number, a name or '(', but found '>='",
    "(x + 1 >= 0": "column 1: this '(' is never closed",
    "x + 1) >= 0": "column 6: this ')' closes no bracket",
    "x >": "found the end",
    " ": "empty",
    "x > \x1b[2J": "'\\x1b' (U+001B)",
    "__import__('os').getcwd() > 0": "unexpected character",
}


@pytest.mark.parametrize(("typed", "meant"), READINGS.items())
def test_a_notation_with_one_reading_is_taken(typed, meant):
    statement = Problem(prove=typed).statement
    assert statement.prove == meant
    assert Problem(prove=typed, variables=statement.variables).statement == statement
    assert Problem(prove=meant).statement == statement


@pytest.mark.parametrize(("typed", "cause"), REFUSALS.items())
def test_a_guess_is_refused_with_its_cause(typed, cause):
    message = refusal(prove=typed)
    assert message.startswith("prove")
    assert cause in message


@pytest.mark.parametrize(
    ("typed", "advice"),
    [("sqrt3", "'sqrt(3)'"), ("x2", "'x^2'"), ("X", "'x'"), ("z₁", "'z1'"), ("alhpa", "'alpha'")],
)
def test_an_undeclared_name_gets_advice(typed, advice):
    message = refusal(variables="x y z1 alpha", assume=["x > 0", f"1 < {typed}"])
    assert message.startswith(f"assume[1], column 5: unknown name '{typed}'")
    assert message.endswith(f"did you mean {advice}?")


def test_declaring_a_name_settles_the_doubt():
    problem = Problem(variables="xy, x2, f, pi, max", prove="f(xy) + x2 > pi*max")
    assert problem.statement.prove == "f*xy + x2 > pi*max"
    assert "sqrt is a variable here" in refusal(variables="x sqrt", prove="sqrt(x) > 0")


def test_a_name_that_an_assumption_defines_is_a_variable():
    statement = Problem(assume=["sqrt3^2 = 3", "sqrt3 > 0"], prove="sqrt3 > 1").statement
    assert statement.variables == ("sqrt3",)
    assert "if sqrt3 is a variable" in refusal(assume="x = sqrt3", prove="x > 1")
    assert "if sqrt3 is a variable" in refusal(prove="sqrt3^2 = 3")


def test_variables_are_found_in_natural_order():
    assert Problem(prove="x10 + x2 + x1 > a").statement.variables == ("a", "x1", "x2", "x10")


def test_a_denominator_is_not_expanded_unless_it_may_be_zero():
    huge = "(a + b + c + 1)^150"  # far more work than the reader allows itself
    assert Problem(prove=f"1/({huge} - 1) > 0").statement.prove == f"1/({huge} - 1) > 0"
    assert "identically zero" in refusal(prove=f"1/({huge} - 1) > 1/(a - a)")


def expression(generator, depth):
    """Text that Python reads too, with brackets only where they happen to fall."""
    if not depth:
        return generator.choice(["x", "y", "2", "3", "7"])
    a, b = expression(generator, depth - 1), expression(generator, generator.randrange(depth))
    shapes = ["{} + {}", "{} - {}", "{}*{}", "{}/{}", "-{}", "({})", "({})**2", "({})**(-1)"]
    return generator.choice(shapes).format(a, b)


def test_precedence_agrees_with_python():
    generator, compared = random.Random(0), 0
    point = {"x": Fraction(5, 11), "y": Fraction(-13, 17)}
    for _ in range(400):
        text = expression(generator, 4)
        exact = text.replace("**2", "**K").replace("**(-1)", "**M")
        for digit in "237":
            exact = exact.replace(digit, f"F({digit})")
        try:
            value = eval(exact, {"F": Fraction, "K": 2, "M": -1, **point})
        except ZeroDivisionError:
            assert "identically zero" in refusal(prove=f"{text} > 0")
            continue
        problem = {"variables": ["x", "y"], "assume": []}
        record = {"format": 1, "status": "refuted", "problem": problem}
        record["witness"] = {"point": {name: str(v) for name, v in point.items()}}
        problem["prove"] = Problem(prove=f"{text} != {value}").statement.prove
        assert check(record) == "refuted", text
        problem["prove"] = Problem(prove=f"{text} != {value + 1}").statement.prove
        with pytest.raises(Rejected):
            check(record)
        compared += 1
    assert compared > 300
