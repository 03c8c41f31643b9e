"""The search for unknowns, on a program of each kind. Every answer is checked by the kernel."""

from fractions import Fraction
from pathlib import Path

import pytest

from certify.core.journal import Journal
from certify.core.settings import Settings
from certify.engine.unknowns.find import find
from certify.formats import load_problems
from certify.kernel import check
from programs import lyapunov, program
from searching import assert_no_fault

XY, N = "x y", None
CHEBYSHEV = program("x", {"P": ("x", 2), "a": N}, ("x^2 <= 1", "abs(a*x^3 + P) <= 1"), maximize="a")


def solved(problem, **options):
    record = find(problem, Settings(**options), Journal(120))
    assert_no_fault(record["search"]["attempts"])
    assert record["status"] == "unknown" or check(record) == record["status"]
    return record


FOUND = {
    "equilibria off the origin": program(
        XY,
        {"B": (XY, 4)},
        ("(x - 1.5)^2 + y^2 <= 0.25", "B <= 0"),
        ("(x + 1)^2 + (y + 1)^2 <= 0.16", "B > 0"),
        "B' <= 0",
        flow={"x": "y", "y": "-x + x^3/3 - y"},
    ),
    "a root in the flow": lyapunov(2, "y/sqrt(1 + x^2) - x", "-y"),
    "small units": lyapunov(
        2, "200*y^2 + y - x", "100000*x^3 - 2*y", ("x^2 + y^2 <= 0.000001", "V' <= -x^2 - y^2")
    ),
    "a first integral": program(
        XY, {"H": (XY, 4)}, "H' = 0", "H(0, 1) = H(0, 0) + 1", flow={"x": "y", "y": "x - x^3"}
    ),
    "a loop invariant": program(
        XY,
        {"p": (XY, 2)},
        ("x^2 <= 0.01", "y^2 <= 0.01", "p >= 0"),
        ("p >= 0", "p(y, 0.9*y - 0.6*x + 0.05) >= 0"),
        ("p >= 0", "x^2 <= 1"),
    ),
    "a feedback law": program(
        XY,
        {"V": (XY, 2), "u": (XY, 1)},
        "V(0, 0) = 0",
        "V >= x^2 + y^2",
        "V' <= -x^2 - y^2",
        flow={"x": "y", "y": "x + u"},
    ),
}


@pytest.mark.parametrize("name", FOUND)
def test_values_are_found(name):
    assert solved(FOUND[name])["status"] == "found"


NONE = {
    "only at infinity": lyapunov(2, "x*y - x", "-y"),
    "only near the origin": lyapunov(4, "-x^3", "-y", "V' <= -x^2"),
    "a trajectory": program(
        "x",
        {"B": ("x", 3)},
        ("x >= 2", "B <= 0"),
        ("x^2 <= 1", "B > 0"),
        "B' <= 0",
        flow={"x": "-x"},
    ),
    "no unknown is to blame": program("x", {"c": N}, "x^2 + c >= 0", "x^3 + 1 >= 0"),
    "equations": program("x", {"P": ("x", 2)}, "P = x^3"),
    "an assumption": program("x", {"r": N}, "r > 2", ("x^2 <= r^2", "x < 1")),
}


@pytest.mark.parametrize("name", NONE)
def test_none_is_proved(name):
    assert solved(NONE[name])["status"] == "none"


ATTAINED = {
    "4": CHEBYSHEV,
    "3": program(XY, {"k": N}, "x^4*y^2 + x^2*y^4 + 1 >= k*x^2*y^2", maximize="k"),
    "5/2": program(XY, {"c": N}, ("x > 0", "x*y = 1", "x^2 + y^2 + 1/(x + y) >= c"), maximize="c"),
    "729": program(
        "x y z",
        {"V": ("x y z", 2), "U": N},
        "z^2 + V' <= U",
        flow={"x": "10*(y - x)", "y": "28*x - y - x*z", "z": "x*y - 8/3*z"},
        minimize="U",
    ),
}


@pytest.mark.parametrize("optimum", ATTAINED)
def test_a_simple_optimum_is_attained_and_bounded(optimum):
    record = solved(ATTAINED[optimum])
    assert record["objective"] == optimum
    assert Fraction(record["limit"]["value"]) == pytest.approx(Fraction(optimum), rel=1e-5)


def test_an_interval_far_from_the_origin_is_centred():
    requirement = "10 <= x", "x <= 11", "abs(P - x^4) <= e"
    record = solved(program("x", {"P": ("x", 3), "e": N}, requirement, minimize="e"))
    assert record["objective"] == "1/128"


ROOT_TWO = {
    "linear": program("x", {"c": N}, ("x^2 <= 2", "x <= c"), minimize="c"),
    "assumed": program(XY, {"r": N}, ("x^2 + y^2 <= r^2", "x + y <= 2"), "r >= 0", maximize="r"),
    "integral": program(
        "x", {"P": ("x", 1)}, ("x^2 <= 2", "P >= abs(x)"), minimize="integral(P, x, -1, 1)/2"
    ),
}


@pytest.mark.parametrize("name", ROOT_TWO)
def test_an_irrational_optimum_is_enclosed(name):
    record = solved(ROOT_TWO[name])
    ends = sorted(map(Fraction, (record["objective"], record["limit"]["value"])))
    assert ends[0] ** 2 < 2 < ends[1] ** 2
    assert ends[1] - ends[0] < 2e-5


def test_a_number_that_multiplies_a_polynomial_is_searched():
    problem = program(
        "x", {"V": ("x", 2), "a": N}, "V >= x^2", "V' <= -a*V", flow={"x": "-3*x"}, maximize="a"
    )
    assert solved(problem)["objective"] == "6"


@pytest.mark.parametrize("solver", ["scs", "clarabel", "schur"])
def test_each_solver(solver):
    record = solved(CHEBYSHEV, solver=solver)
    assert Fraction(record["objective"]) == pytest.approx(4, rel=1e-5)
    assert solver in record["search"]["solver"]


def test_a_chain_gets_a_sparse_function():
    names = [f"x{i}" for i in range(20)]
    flow = {x: f"{before}/2 - {x} - {x}^3" for before, x in zip(["0", *names], names, strict=False)}
    norm, variables = " + ".join(f"{x}^2" for x in names), " ".join(names)
    goals = f"V >= {norm}", f"V' <= -({norm})", f"V({', '.join('0' * 20)}) = 0"
    record = solved(program(variables, {"V": (variables, 4)}, *goals, flow=flow))
    assert record["values"]["V"].count("+") == 19


def test_unknown_names_the_requirement_and_the_place():
    """Only an irrational number would do."""
    record = solved(program("x", {"c": N}, "c >= 0", ("x^2 = 2", "x >= 0", "c = x")))
    assert record["status"] == "unknown"
    assert record["search"]["resisted"]["require"] == 1
    assert record["search"]["resisted"]["at"]["x"] == pytest.approx(2**0.5, rel=1e-3)


def test_an_unbounded_objective_gets_a_solution_and_no_limit():
    record = solved(program("x", {"c": N}, "x^2 + c >= 0", maximize="c"))
    assert record["status"] == "found"
    assert "limit" not in record


SUITE = Path(__file__).parents[2] / "benchmarks" / "unknowns"
OPTIMA = {"chebyshev": "128", "lorenz_cube": "19683", "tail_bound": "1/37"}


@pytest.mark.parametrize("path", sorted(SUITE.glob("*.toml")), ids=lambda path: path.stem)
def test_the_suite_gets_its_answers(path):
    (problem,) = load_problems(str(path))
    record = solved(problem.program)
    assert record["status"] == problem.expect
    if path.stem in OPTIMA:
        assert record["objective"] == OPTIMA[path.stem]
