"""Witnesses that are a box or a curve: sound ones pass, and no forgery does."""

import copy
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify import kernel
from certify.kernel import Rejected
from evidence import record, refuted


def accepted(variables, assume, prove, witness):
    try:
        return kernel.check(record(variables, assume, prove, witness=witness)) == "refuted"
    except Rejected:
        return False


CURVES = ["x^2 + y^2 = 1", "y = x^3"]
CROSSING = {
    "point": {"x": "826/1000", "y": "5636/10000"},
    "box": {
        "unknowns": ["x", "y"],
        "radius": "1/1000",
        "equations": [{"x^2": "1", "y^2": "1", "1": "-1"}, {"y": "1", "x^3": "-1"}],
        "inverse": [["1/4", "-2/7"], ["1/2", "2/5"]],
    },
}


@pytest.mark.parametrize(
    ("assume", "prove", "is_accepted"),
    [
        ([], "x + y <= 1.38", True),
        ([], "x + y <= 1.39", False),  # true of the solution
        ([], "x + y <= 1.389", False),  # false of it, but not of the whole box
        ([], "1/(y - x) >= 0", True),
        ([], "1/(y - x)^2 >= 0", False),
        (["2*x^2 + 2*y^2 + y >= 2 + x^3"], "x < 0", True),
        (["2*x^2 + 2*y^2 + y > 2 + x^3"], "x < 0", False),
        (["x < 0 or y/x = x^2"], "x < 0", True),
        (["0/(y - x^3) = 0"], "x < 0", False),
        (["x = 0.826"], "x < 0", False),
    ],
)
def test_a_box_shows_only_what_holds_at_its_solution(assume, prove, is_accepted):
    assert accepted("xy", CURVES + assume, prove, CROSSING) == is_accepted


@pytest.mark.parametrize(
    "change",
    [
        {"radius": "0"},
        {"radius": "-1/1000"},
        {"radius": "1/1000000"},
        {"radius": "2"},
        {"unknowns": ["x", "x"]},
        {"unknowns": ["x", "z"]},
        {"unknowns": ["y", "x"]},
        {"unknowns": [], "equations": [], "inverse": []},
        {"inverse": [["0", "0"], ["0", "0"]]},
        {"inverse": [["1/4", "-2/7"]]},
        {"inverse": [["1/4", "-2/7"], ["1/2"]]},
        {"equations": CROSSING["box"]["equations"][:1] * 2},
        {"equations": CROSSING["box"]["equations"] * 2},
        {"centre": "0"},
    ],
)
def test_an_altered_box_is_rejected(change):
    witness = copy.deepcopy(CROSSING)
    witness["box"] |= change
    assert not accepted("xy", CURVES, "x < 0", witness)


def test_a_box_needs_format_2():
    with pytest.raises(Rejected, match="needs format 2"):
        kernel.check(refuted("xy", CURVES, "x < 0", CROSSING))


def test_a_root_in_a_box_has_its_sign_checked():
    def witness(sign):
        equations = [{"#1^2": "1", "1": "-2"}]
        box = {"unknowns": ["#1"], "radius": "1/100", "equations": equations}
        box["inverse"] = [[f"{sign}1/3"]]
        return {"point": {"x": "2"}, "roots": {"#1": f"{sign}1414/1000"}, "box": box}

    assert accepted("x", [], "sqrt(x) > 1.5", witness(""))
    assert not accepted("x", [], "sqrt(x) > 0", witness("-"))


small = st.fractions(-2, 2, max_denominator=12)
radii = st.fractions(Fraction(1, 40), 2, max_denominator=40)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(small, small, small, radii, small)
def test_an_accepted_interval_holds_exactly_one_root(a, b, offset, radius, tilt):
    """The roots are a and b, and the inverse is near the true one, so many boxes pass."""
    centre = a + offset / 4
    slope = 2 * centre - a - b
    equation = {"x^2": "1", "x": str(-a - b), "1": str(a * b)}
    inverse = [[str((1 + tilt / 4) / slope if slope else tilt)]]
    box = {"unknowns": ["x"], "radius": str(radius), "equations": [equation], "inverse": inverse}
    witness = {"point": {"x": str(centre)}, "box": box}
    if accepted("x", [f"(x - ({a}))*(x - ({b})) = 0"], None, witness):
        assert sum(abs(root - centre) < radius for root in (a, b)) == 1


@settings(max_examples=150, deadline=None, derandomize=True)
@given(small, small, radii, st.integers(1, 30))
def test_no_box_holds_a_point_of_a_circle_and_a_line_that_misses_it(x, y, radius, digits):
    """Newton's own inverse is offered, near a point where the two almost touch."""
    x, y, level = x / 10**digits, 1 + y / 10**digits, 1 + Fraction(1, 10**digits)
    inverse = [[1 / (2 * x), -y / x], [0, 1]] if x else [[1, 0], [0, 1]]
    box = {
        "unknowns": ["x", "y"],
        "radius": str(radius / 10 ** (digits // 2)),
        "equations": [{"x^2": "1", "y^2": "1", "1": "-1"}, {"y": "1", "1": str(-level)}],
        "inverse": [[str(c) for c in row] for row in inverse],
    }
    witness = {"point": {"x": str(x), "y": str(y)}, "box": box}
    with pytest.raises(Rejected, match="Krawczyk"):
        kernel.check(record("xy", ["x^2 + y^2 = 1", f"y = {level}"], None, witness=witness))


@pytest.mark.parametrize(
    ("assume", "prove", "curve", "is_accepted"),
    [
        (["x*y = 1"], "x - y >= 0", {"x": "1/t", "y": "t"}, True),
        (["x > 1"], "y/(1 - x) >= 0", {"x": "1 + 1/t", "y": "1"}, True),
        (["x > 1"], "y/(1 - x) >= 0", {"x": "1 - 1/t", "y": "-1"}, False),
        ([], "x >= 0", {"x": "-t/(t + 1)", "y": "0"}, False),  # false, but by at most 1
        ([], "x >= 0", {"x": "t", "y": "0"}, False),
        (["x >= -1000000"], "x >= 0", {"x": "-t", "y": "0"}, False),
        ([], "x + 0/y >= 0", {"x": "-t", "y": "t - t"}, False),
        ([], "x >= 0", {"x": "-t", "y": "1/(t - t)"}, False),
        ([], "x >= 0", {"x": "-t", "y": "x"}, False),
        ([], "x >= 0", {"x": "-t", "y": "sqrt(t)"}, False),
        ([], "x = 0", {"x": "-t", "y": "0"}, False),
        ([], None, {"x": "-t", "y": "0"}, False),
        ([], "x >= 0", {"x": "-t"}, False),
    ],
)
def test_a_curve_must_stay_feasible_and_diverge(assume, prove, curve, is_accepted):
    assert accepted("xy", assume, prove, {"curve": curve}) == is_accepted


def test_a_root_along_a_curve_is_checked():
    for root, is_accepted in (("t", True), ("-t", False), ("2*t", False)):
        witness = {"curve": {"x": "t^2"}, "roots": {"#1": root}}
        assert accepted("x", [], "sqrt(x)^2 <= 5", witness) == is_accepted
