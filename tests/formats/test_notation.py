"""Roots and pasted notation: LaTeX, Mathematica, MATLAB, Python, lists, arrows and cyclic sums."""

import pytest

from certify import InputError, Lemma, Problem, Using
from certify.formats.toml import read_toml
from reading import refusal

READINGS = {
    # Roots and other functions
    "sqrt(x) + cbrt(y) > abs(x)min(x, y, 1)": "sqrt(x) + cbrt(y) > abs(x)*min(x, y, 1)",
    "x^(2/4) + x^0.25 > x^-1.5 + x^(-2/3)": "x^(1/2) + x^(1/4) > x^(-3/2) + x^(-2/3)",
    "2√x + √(x + 1)y > √3/2 + √x√y - ∛x*∜y": (
        "2*sqrt(x) + sqrt(x + 1)*y > sqrt(3)/2 + sqrt(x)*sqrt(y) - cbrt(x)*y^(1/4)"
    ),
    "max(0,1) > min([x, y])": "max(0, 1) > min(x, y)",
    "sqrt(2 - sqrt(2)) > 1/(sqrt(2) - 1.4142135623730950488016887)": (
        "sqrt(2 - sqrt(2)) > 1/(sqrt(2) - 1.4142135623730950488016887)"
    ),
    "sqrt(sqrt(2)^2 - 2) >= sqrt(0)": "sqrt(sqrt(2)^2 - 2) >= sqrt(0)",
    # Bars
    "||x| - |y|| <= |x-y|": "abs(abs(x) - abs(y)) <= abs(x - y)",
    "|x||y| >= 2|x|^2": "abs(x)*abs(y) >= 2*abs(x)^2",
    "|x|-2|y| < |2|x|-1|": "abs(x) - 2*abs(y) < abs(2*abs(x) - 1)",
    "|x|-a|y| < |a| x |y|": "abs(x) - a*abs(y) < abs(a)*x*abs(y)",
    "|x| > 1 || |y| > 1": "abs(x) > 1 or abs(y) > 1",
    "(x>0)||(y>0)||x>y": "x > 0 or y > 0 or x > y",
    "0 < 2||x|-1|": "0 < 2*abs(abs(x) - 1)",
    "0 < |x||y| < 1": "0 < abs(x)*abs(y) and abs(x)*abs(y) < 1",
    "|a-b||b-c||c-a| < 1": "abs(a - b)*abs(b - c)*abs(c - a) < 1",
    # Logic
    r"x > 0 /\ y > 0 \/ z > 0": "x > 0 and y > 0 or z > 0",
    r"x > 1/\sqrt{y} /\ y > 1/\,z": "x > 1/sqrt(y) and y > 1/z",
    "Eq(x, 1) | ((x > 0) & Ne(|y|, 2))": "x = 1 or x > 0 and abs(y) != 2",
    "Implies[And[x > 0, y > 0], Or[x > y, y > 1]]": "not (x > 0 and y > 0) or x > y or y > 1",
    "x = 0 or x = 1, y = 0": "(x = 0 or x = 1) and y = 0",
    "a > 0, x < 0 or x > 1, b > 0": "a > 0 and (x < 0 or x > 1) and b > 0",
    "(x = 0, y = 1) or (x = 1, y = 0)": "x = 0 and y = 1 or x = 1 and y = 0",
    "a, b, c > 0": "a > 0 and b > 0 and c > 0",
    "0 < a, b and c = 1, a, b < c": "0 < a and 0 < b and c = 1 and a < c and b < c",
    "a, b > 0 or c > 0 => c > 1": "not (a > 0 and b > 0 or c > 0) or c > 1",
    "(x > 0, y > 0) -> !(x = y)": "not (x > 0 and y > 0) or not (x = y)",
    "x > 0 ↔ y > 0": "(not (x > 0) or y > 0) and (not (y > 0) or x > 0)",
    "x > 0 iff y > 0": "(not (x > 0) or y > 0) and (not (y > 0) or x > 0)",
    "x, y ∈ [0,1)": "0 <= x and 0 <= y and x < 1 and y < 1",
    "x ∈ (-∞, 2] or x ∈ (3, +∞)": "x <= 2 or 3 < x",
    # Cyclic sums
    "sum_cyc(a/(b + c)) >= 3/2": "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2",
    "prod_cyc(x1 + x2) > x3": "(x1 + x2)*(x2 + x3)*(x3 + x1) > x3",
    "sum_sym(a) = 2(a + b + c)": "a + a + b + b + c + c = 2*(a + b + c)",
    r"\sum_{cyc} a^2b - 3abc \ge 0": "(a^2*b + b^2*c + c^2*a) - 3*a*b*c >= 0",
    r"\sum\limits_{\text{cyc}} (a - b)^2 > \prod_{\rm cyc} c": (
        "(a - b)^2 + (b - c)^2 + (c - a)^2 > c*a*b"
    ),
    # LaTeX
    r"$\frac{a}{\sqrt{a^2+8bc}} \geq 1$": "a/sqrt(a^2 + 8*b*c) >= 1",
    r"\[ \sqrt[3]{xy} \le \sqrt[4]x \cdot \sqrt2y. \]": "cbrt(x*y) <= x^(1/4)*sqrt(2)*y",
    r"\sqrt[5]{x} > \sqrt[5]{x^2}": "max(x, 0)^(1/5) - max(-x, 0)^(1/5) > (x^2)^(1/5)",
    r"\frac12x + \dfrac ab \neq \sqrt\frac1x": "(1/2)*x + a/b != sqrt(1/x)",
    r"\left| x_{1} \right| \big|x_2\big| < \lvert x_1x_2 \rvert": (
        "abs(x_1)*abs(x_2) < abs(x_1*x_2)"
    ),
    r"\alpha\beta_{i} + \Delta > ax_{1,2} + x_{\max}": "α*β_i + Δ > a*x_1_2 + x_max",
    r"x^{-1/2} + x^\frac{2}{3} > 2^{10}": "x^(-1/2) + x^(2/3) > 2^10",
    r"\max\{a, b\} > \min{(a, b)} + \operatorname{abs}(a)": "max(a, b) > min(a, b) + abs(a)",
    r"2\left[(a+b)^2 + 1\right] > {a \over b + 1} + {(a+b)}^2": (
        "2*((a + b)^2 + 1) > a/(b + 1) + (a + b)^2"
    ),
    r"$a > 0$ and $b > 0$, \quad c \in \left( 0, 1 \right] \text{ or } c \not= 2": (
        "a > 0 and b > 0 and (0 < c and c <= 1 or c != 2)"
    ),
    r"\begin{align*} x &\ge y \\ &- 1 \end{align*}": "x >= y - 1",
    r"ax^2 + bx + c \ge 0 \implies b^2 \le 4ac": "not (a*x^2 + b*x + c >= 0) or b^2 <= 4*a*c",
    r"0 \le \alpha x \le 1": "0 <= α*x and α*x <= 1",
    "a < b, b < c": "a < b and b < c",
    "a^2 + b^2 >= 2ab": "a^2 + b^2 >= 2*a*b",
    "a^2 + b^2 + c^2 >= ab + bc + ca.": "a^2 + b^2 + c^2 >= a*b + b*c + c*a",
    "a + b + c ≥ 3 ³√(abc)": "a + b + c >= 3*cbrt(a*b*c)",
    "x₁x₂ ≤ x₁² + x₂²√2": "x₁*x₂ <= x₁^2 + x₂^2*sqrt(2)",
    "\U0001d44e\u210e > \U0001d44e + \u210e + 2\U0001d44e\u210e": "a*h > a + h + 2*a*h",
    r"x^2_1 + \alpha^{3}_{2}y > {{x}_{1}}{{\alpha }_{2}}": "x_1^2 + α_2^3*y > x_1*α_2",
    r"\boxed{max\{a, b\} \ge sqrt{a} + \abs{b}} \tag*{(1)}": "max(a, b) >= sqrt(a) + abs(b)",
    r"\begin{eqnarray} a & \ge & b \end{eqnarray}": "a >= b",
    r"\Sigma_{cyc} ab > ∏_cyc c": "a*b + b*c + c*a > c*a*b",
    r"\Sigma x \ge \Sigma^2": "Σ*x >= Σ^2",
    r"[(a + b)/2]^2 \ge [(a + b)/(a - b)]": "((a + b)/2)^2 >= (a + b)/(a - b)",
    r"\frac{d}{d + a} > \frac{da}{bc}": "d/(d + a) > d*a/(b*c)",
    # Programming languages
    "1/2 (a + b) >= Sqrt[a b];": "1/2*(a + b) >= sqrt(a*b)",
    "0.5f > f + Fraction(1, 3)": "0.5*f > f + 1/3",
    r"Sqrt[\[Beta]^2 + 1] \[GreaterEqual] Abs[\[Beta]] && Max[x, 2] == Sqrt[2]": (
        "sqrt(β^2 + 1) >= abs(β) and max(x, 2) = sqrt(2)"
    ),
    "Subscript[x, 1] + x[[2]] > Surd[x[1], 3] + 1.5*^-3": "x_1 + x_2 > cbrt(x_1) + 0.0015",
    "x.^2.*y + 1./x ~= nthroot(x, 3)": "x^2*y + 1/x != cbrt(x)",
    "pow(x[0], 2) + np.sqrt(x[1]) > math.pow(x1,Rational(1,2))": "x_0^2 + sqrt(x1) > x1^(1/2)",
}

REFUSALS = {
    "sqrt(-1) > 0": "column 6: the root 'sqrt(-1)' of a negative number is undefined",
    "(1 - sqrt(2))^(1/3) < 0": "cbrt(u) and real_root(u, n) are real",
    "1/(sqrt(2)^2 - 2) > 0": "identically zero",
    "1/(sqrt(x + y) - sqrt(y + x)) > 0": "identically zero",
    "1/abs(x - x) > 0": "identically zero",
    "(x - x)^(-1/2) > 0": "identically zero",
    "sqrt(x, y) > 0": "sqrt takes one argument, but has 2",
    "max(x) > 0": "two arguments or more",
    "max(x, 0,5) > 0": "'0,5' has a comma",
    "sqrt(0,5) > 0": "'0,5' has a comma",
    "root(x, 3) > 0": "real_root(u, 3) for every u or the text 'u^(1/3)'",
    "√2x > 0": "write √(2*x) or √2*x",
    "√x² > 0": "write √(x^2) or (√x)^2",
    "|a|b|c| > 0": "abs(a) b abs(c)",
    "0 < 2||x|-1| < 1": "ambiguous",
    "|a|x|-b| > 0": "ambiguous",
    "x > 0 | y > 0": "do not pair up",
    "x = 0, y = 1 or x = 1, y = 0": "write '(A, B) or (C, D)' or 'A, (B or C), D'",
    "z > 0, x > 0, y > 0 or x < 0, y < 0": "a comma on each side of 'or'",
    "Eq(x, 1, 2)": "Eq takes two arguments, but has 3",
    "x in [0, 1]": "write 'x ∈ [0, 1]' or 'x = 0 or x = 1'",
    "a + b + c ≥ 3³√(abc)": "write a³*√x or a*∛x",
    "Σ a/(b + c) ≥ 3/2": "'Σ' may be a sum",
    r"\Sigma_i x_i^2 \ge 0": "'Σ_i' may be a sum",
    r"x, y, z > 0 \implies \sum_{cyc} x \ge w": "list the variables",
    r"\frac{dV}{dt} \le 0": "may be a derivative",
    r"\frac{d^2}{dx^2} x^4 \ge 0": "may be a derivative",
    r"tg x \ge x": "'tg' may be a product",
    "[sqrt(x)]^1 + [(x + 1)/2] > 0": "column 15: this may be the whole part",
    "[sqrt(x)] > 0": "whole part",
    "x < 1.5f": "may be part of a number",
    "x < 1d-3": "may be part of a number",
    "Sqrt[a]/2 b > 0": "after '/' is ambiguous",
    "vx + vy > v + x + y": "'vx' may be a product",
    "0 < a, b, c < 1": "write '0 < a and b < 1' or '0 < a < 1 and 0 < b < 1'",
    "0 < |a|, |b| < 1": "this comma is ambiguous",
    "x^2 + 1 >= 2(x + 1)   (2)": "the number of an equation",
    "(2) x^2 >= 0": "the number of an equation",
    "2. x^2 >= 0": "the number of an equation",
    "x^2 >= 0 for all x": "'for' is not part of a formula",
    "sqrt[3](x) > 0": "write cbrt(x) or sqrt(3)*x",
    r"\Delta x \ge 0": "ambiguous",
    r"x \ge a\ y \ge b": "'and' between two relations",
    r"x \ge 2 y \ge 3": "'and' between two relations",
    "a + 1, b > 0": "only bare names",
    "not a, b > 0": "ambiguous",
    "x > 0, y > 0 => z > 0": "write (A, B) => C or A, (B => C)",
    "x > 0 => y > 0 => z > 0": "write A => (B => C) or (A => B) and (B => C)",
    "sum_cyc(a*b) >= 0": "list the variables",
    "sum_cyc(a*b) >= k*c": "list the variables",
    r"\sum_{cyc} a^2 - bc \ge 0": r"write \sum_cyc(u + v) or (\sum_cyc u) + v",
    r"\prod_{cyc} (a + b)/8 \ge c": r"the reach of \prod_cyc is ambiguous",
    r"\sum a^2 \ge 0": r"write \sum_{cyc}, \sum_{sym}",
    r"x^10 \ge 0": r"write ^{10} or ^1 \cdot 0",
    r"\sqrt12 > 3": r"write \sqrt{12} or \sqrt{1} \cdot 2",
    r"2\frac{1}{2} > 2": r"write 2 + \frac{1}{3} or 2 \cdot \frac{1}{3}",
    r"\frac{a}{b}^2 > 0": "ambiguous",
    r"{a + b}^2 \ge 0": "TeX does not show",
    r"c - {a + b} \ge 0": "TeX does not show",
    r"1/ab \ge a + b": "after '/' is ambiguous",
    r"x^{(2)} \ge 0": "ambiguous",
    r"[x] \le x": "whole part",
    r"\{x\} < 1": "fractional part",
    r"width \ge 0": "may be a product",
    r"x_max \ge 0": "may be a product",
    r"\phi > \varphi": "look alike",
    r"\pi > 3": "not a rational number",
    r"$x \ge 1$ $-y \ge 0$": "'and' between two relations",
    r"x_{i+1} > 0": "a subscript must be",
    r"\|x\| \ge 0": "write a norm out",
    r"\binom{n}{2} > 0": r"'\binom' is not read",
    r"\exp(x) > 0": r"t \ge 1 + u, to stand for \exp(u)",
    r"e^{x} > 0": r"to stand for \exp(u)",
    r"\ln x < x": r"\ln is not polynomial",
    "Log[x] < x": "to stand for Log[u]",
    "Sin[x] < 2": "s^2 + c^2 == 1",
    "Sqrt[E] > 1": "E is not a rational number",
    "v^2 = 2vx + vx*x": "'vx' may be a product",
    "x[i + 1] > x": "an index must be a whole number",
    "\frac{1}{2} > 0": r"the escape \f has eaten the LaTeX command \frac",
    "1 + \theta > 0": r"the escape \t has eaten the LaTeX command \theta",
    "1 + \nu > u": r"the escape \n has eaten the LaTeX command \nu",
    "x \ne 0": r"the escape \n has eaten the LaTeX command \ne",
    "1 + \rho > \alpha": r"the escape \r has eaten the LaTeX command \rho",
}


@pytest.mark.parametrize(("typed", "meant"), READINGS.items())
def test_a_notation_with_one_reading_is_taken(typed, meant):
    statement = Problem(prove=typed).statement
    assert statement.prove == meant
    assert Problem(prove=typed, variables=statement.variables).statement == statement


@pytest.mark.parametrize(("typed", "cause"), REFUSALS.items())
def test_a_guess_is_refused_with_its_cause(typed, cause):
    assert cause in refusal(prove=typed)


@pytest.mark.parametrize(
    ("variables", "typed", "meant"),
    [
        ("a b c", "abc > 2ab^2", "a*b*c > 2*a*b^2"),
        ("a b ab", r"ab \ge ba", "ab >= b*a"),
        ("alpha x1 y₂", r"\alpha x_{1} > y[2]", "alpha*x1 > y₂"),
        ("width x", r"2widthx \ge 0", "2*width*x >= 0"),
        ("pi", r"\pi > 0", "pi > 0"),
        ("Ne Σ d x", r"Ne(1 - x) > \Sigma \frac{d}{dx}", "Ne*(1 - x) > Σ*(d/(d*x))"),
        ({"x10", "x2", "x1", "x3"}, "sum_cyc(x1/x2) > 0", "x1/x2 + x2/x3 + x3/x10 + x10/x1 > 0"),
        ("c a b", "sum_cyc(c*a^2) > 0", "c*a^2 + a*b^2 + b*c^2 > 0"),
        ("sqrt abs max iff", "√max + |sqrt| > iff", "max^(1/2) + (sqrt^2)^(1/2) > iff"),
    ],
)
def test_listed_variables_decide_a_reading(variables, typed, meant):
    assert Problem(variables=variables, prove=typed).statement.prove == meant


@pytest.mark.parametrize(
    ("variables", "typed", "cause"),
    [
        ("a b c ab", "abc > 0", "write ab*c or a*b*c"),
        ("m u", "mu > 0", "unknown name 'mu'"),
        ("s i n x", "sinx < 1", "unknown name 'sinx'"),
        ("max x", r"\max(x, 1) > max", "both a variable and a function"),
        ("a b c d e f g h i j k l", "sum_sym(a) > 0", "past the limit"),
    ],
)
def test_listed_variables_excuse_no_guess(variables, typed, cause):
    assert cause in refusal(variables=variables, prove=typed)


def test_the_formulas_of_a_problem_share_their_names():
    problem = Problem(assume=["a, b, alpha > 0", "ab = 1"], prove=r"\sqrt[5]{\alpha b} > a")
    assert problem.statement.assume == ("a > 0 and b > 0 and alpha > 0", "a*b = 1")
    assert problem.statement.prove == "(alpha*b)^(1/5) > a"


def test_hints_and_objectives_take_the_same_notation():
    hint = Lemma(r"\sqrt{\alpha b} \le |b|", Using(r"\alpha, b", "b^(1/2) > 0"))
    problem = Problem(assume="alpha, b > 0", maximize="min(alpha, √b)", hints=hint)
    assert problem.objective.expression == "min(alpha, sqrt(b))"
    assert problem.hints[0].claim == "sqrt(alpha*b) <= abs(b)"
    assert problem.hints[0].hints[0].facts == ("alpha", "b", "b^(1/2) > 0")


def test_toml_says_which_quotes_keep_a_backslash():
    assert read_toml(r"prove = '\frac{1}{\nu} > \tau'", "p").statement.prove == "1/ν > τ"
    assert read_toml('prove = """1 +\nu > 0"""', "p").statement.prove == "1 + u > 0"
    for formula in (r"\frac{1}{2} > 0", r"x \ge 0", r"1 + \nu > 0", r"2 \times x > 0"):
        with pytest.raises(InputError, match=r"line 1.*'single quotes'"):
            read_toml(f'prove = "{formula}"', "p")
