"""The hunt finds exact counterexamples, and says how near it came when it does not."""

from fractions import Fraction

import pytest
from flint import fmpq, fmpq_poly

from certify.core.journal import Journal
from certify.core.problem import Case, Cases
from certify.core.settings import Settings
from certify.engine import settle as engine
from certify.engine.hunt import lines
from certify.engine.hunt.points import Point
from certify.engine.hunt.witness import accepted, simplified
from certify.engine.hunt.written import Written
from searching import settle, statement

POSITIVE = ["a > 0", "b > 0", "c > 0"]
NESBITT = "a/(b + c) + b/(c + a) + c/(a + b)"

RATIONAL = {
    "no variables": ([], "1 > 2"),
    "no conditions": ([], None),
    "Nesbitt raised": (POSITIVE, f"{NESBITT} >= 3/2 + 1/1000"),
    "a violation of 1e-12": (["x^2 + y^2 = 2"], "x + 3*y <= 4.472135954998"),
    "a violation of 1e-20": ([], "x^4 - 4*x^2 + 4 + (y - x)^2 >= 1/10^20"),
    "one point": (["x^2 + y^2 <= 1", "(x - 3)^2 + (y - 4)^2 <= 16"], None),
    "huge": (["x > 10^12", "y > x^3", "y < x^3 + 1/x"], None),
    "tiny": (["x > 0", "y > 10^9*x^3", "y < x^2/10^9"], None),
    "below the least float": (["x > 0", "x < 1/10^499"], "x < 1/10^500"),
    "spheres": (["x^2 + y^2 + z^2 = 1", "u^2 + v^2 = 1", "x*u + y*v > 0.9", "z > 0.3"], None),
    "one arm of many": (["x^2 < -1 or x*y = 6 or y^2 < 0", "x + y = 5"], None),
    "a multiple zero": (["(x*y - 2)^3 = 0", "x > 3"], None),
}
ALGEBRAIC = {
    "a far arm": (["x >= 2", "z*(y*z*x - 2*x*z^2 - 4) = 0", "z <= 0", "z^2 + z = 3"], None),
    "a square root": (["x^2 = 2"], None),
    "two fields": (["x^2 = 2", "y^3 = 3"], "x > y"),
    "a double zero": ([], "x^4 - 4*x^2 + 4 + y^2 - 2*x*y + x^2 > 0"),
    "a tangency": (["x^2 + y^2 + z^2 = 1"], "(x + y + z)^2 < 3"),
    "a curve with no rational point": (["x^2 + y^2 = 3"], None),
}


@pytest.mark.parametrize("name", RATIONAL)
def test_rational_counterexamples(name):
    found = settle(*RATIONAL[name])
    assert (found["status"], list(found["witness"])) == ("refuted", ["point"])


@pytest.mark.parametrize("name", ALGEBRAIC)
def test_algebraic_counterexamples(name):
    found = settle(*ALGEBRAIC[name])
    assert found["status"] == "refuted"
    assert len(found["witness"]["polynomial"]) > 2


def test_a_case_that_pins_a_point_is_tried():
    hint = Cases((Case("x = 21 and z = 10"),))
    found = settle(["x^3 + y = 9*z^3", "x > y + 200"], None, [hint])
    assert found["witness"] == {"point": {"x": "21", "y": "-261", "z": "10"}}


@pytest.mark.parametrize(
    ("assume", "prove"),
    [(["x > 0"], "x^2 + x > 0"), (["x > 0", "y > x"], "y^2 > x^2"), (["x*y > 1"], "x^2 + y^2 > 2")],
)
def test_the_closest_miss_meets_the_strict_assumptions(assume, prove):
    record = engine.sample(statement(assume, prove), Settings(), Journal(60))
    point = {
        name: Fraction(value)
        for name, value in record["search"]["hunt"]["closest"]["point"].items()
    }
    assert all(eval(text, point) for text in assume)


@pytest.mark.parametrize(
    ("claim", "long"),
    [
        (
            statement(POSITIVE, "a^3 + b^3 + c^3 >= 4*a*b*c - c^3/2"),
            [fmpq(10**60 + k, 10**120) for k in (1, 2, 3)],
        ),
        (
            statement(["a > 100"], "a*b < 7 + c^2"),
            [fmpq(3**370), fmpq(7**90, 5**60), fmpq(1, 11**170)],
        ),
    ],
)
def test_a_long_witness_is_traded_for_a_short_one(claim, long):
    assert accepted(claim, Point(long))
    short = simplified(Written(claim), Point(long), lambda: None)
    assert accepted(claim, short)
    assert max(len(str(c)) for c in short.coordinates) <= 5


def test_a_failed_hunt_records_its_points_and_closest_miss():
    record = engine.sample(statement([], "(x - 3)^2 + 0.25 >= 0"), Settings(), Journal(60))
    hunt = record["search"]["hunt"]
    assert record["status"] == "unknown"
    assert hunt["points"] > 1000
    assert hunt["closest"]["point"]["x"] == pytest.approx(3, abs=1e-4)
    assert hunt["closest"]["violation"] == pytest.approx(0.25)


def test_the_seed_decides_the_witness():
    claim = (["x^2 + y^2 < 0.7", "x*y > 0.3", "x > 1.1*y"], None)
    assert settle(*claim, seed=5)["witness"] == settle(*claim, seed=5)["witness"]


def test_clustered_roots_are_given_up_and_plain_ones_found():
    x = fmpq_poly([0, 1])
    assert lines._real_roots((x - 1) ** 12 * (x + 3) - fmpq(2, 10**5000)) == []
    assert sorted(map(float, lines._real_roots(x**4 - 4 * x**2 + 2)))[-1] == (2 + 2**0.5) ** 0.5


@pytest.mark.parametrize(
    ("assume", "prove", "is_evident"),
    [
        ([], "x^2 >= 0", True),
        (["x > 0", "2*y <= 1", "y >= -3"], "x*y < 1", True),
        (["x > 1", "x < 1"], "x^2 < 0", False),
        (["x >= 1", "x <= 1"], "x^2 > 0", False),
        (["x > 0", "x^2 < 0"], "x^2 > 0", False),
        (["x < 0"], "sqrt(x) > 0", False),
        (["x > 0"], "1/(x - 1)^2 > 0", False),
    ],
)
def test_only_a_box_is_taken_to_have_a_point_without_a_sample(assume, prove, is_evident):
    assert Written(statement(assume, prove)).has_evident_example == is_evident
