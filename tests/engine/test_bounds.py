"""Enclosures of an optimum: each method alone, the endings, and the evidence for both sides."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy import sparse

from certify import kernel
from certify.core.journal import Journal
from certify.core.problem import Objective
from certify.core.settings import Settings
from certify.engine import schedule
from certify.engine.bounds import claims
from certify.engine.bounds import enclose as bounds
from certify.engine.plan import PLAN
from certify.engine.run import Run
from certify.solvers import highs
from certify.workers.enclosure import best_events, confirm_bound, relative_gap
from certify.workers.task import Task
from searching import assert_no_fault, statement

POSITIVE = ["a > 0", "b > 0", "c > 0"]
NESBITT = "a/(b + c) + b/(c + a) + c/(a + b)"
CAMEL = "4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4"


def box(names, low, high):
    return [f"{x} {relation}" for x in names for relation in (f">= {low}", f"<= {high}")]


def events(sense, expression, assume=(), **options):
    """The best event of each side. Every one has been checked against the problem."""
    options.setdefault("timeout", 30)
    claim = kernel.Statement(statement(assume, f"{expression} = 0").variables, tuple(assume), None)
    objective, settings = Objective(sense, expression), Settings(**options)
    journal = Journal(settings.timeout)
    bounds.enclose(claim, objective, (), settings, journal)
    assert_no_fault(journal.events)
    best = best_events(journal.events)
    for event in best:
        confirm_bound(event, Task("enclose", claim, (), objective, settings))
    return {event["side"]: event for event in best}


def enclosure(*problem, **options):
    best = events(*problem, **options)
    return tuple(Fraction(best[s]["value"]) if s in best else None for s in ("lower", "upper"))


def assert_encloses(optimum, *problem, gap=1e-5):
    lower, upper = enclosure(*problem, gap=gap)
    slack = 1e-9 * max(1, abs(optimum))
    assert lower - slack <= optimum <= upper + slack
    assert relative_gap(lower, upper) <= gap


@pytest.fixture
def only(monkeypatch):
    def keep(name):
        methods = [m for m in bounds.METHODS if m.name in (name, "local search")]
        monkeypatch.setattr(bounds, "METHODS", methods)

    return keep


def test_the_camel_is_enclosed_to_the_default_gap():
    assert_encloses(-1.0316284534898774, "minimize", CAMEL, gap=Settings.gap)


@pytest.mark.parametrize(
    ("sense", "expression", "assume", "optimum"),
    [
        ("minimize", "x - y", ["x^2 - x = 0", "y^2 - y = 0"], -1),
        ("minimize", NESBITT, POSITIVE, Fraction(3, 2)),
        ("maximize", "a*b*c", [*POSITIVE, "a + b + c = 1"], Fraction(1, 27)),
        ("maximize", "x", ["x >= 0", "x <= 7"], 7),
        ("minimize", "x", ["x^2 >= 4", "x >= -1 or x = -9"], -9),
        ("minimize", "x^2 - y^2 + z^2", ["x^2 + y^2 + z^2 <= 4"], -4),
        ("minimize", "3", [], 3),
    ],
)
def test_a_rational_optimum_is_found_exactly(sense, expression, assume, optimum):
    assert enclosure(sense, expression, assume) == (optimum, optimum)


@pytest.mark.parametrize(
    ("sense", "expression", "assume", "optimum"),
    [
        ("maximize", "x + y", ["x^2 + y^2 = 1"], 2**0.5),
        ("minimize", "x", ["x > 1"], 1),
        ("minimize", "x^2 + y^2", ["x*y >= 3"], 6),
        ("minimize", "x + 2/x", ["x > 0"], 8**0.5),
        ("maximize", "sqrt(x) + sqrt(3 - x)", [], 6**0.5),
        ("minimize", "max(x^2, abs(x - 1))", [], (3 - 5**0.5) / 2),
        ("minimize", "x + x^(-1/2)", [], 3 / 4 ** (1 / 3)),
        ("minimize", "x^2", ["x != 0"], 0),
    ],
)
def test_an_irrational_or_unattained_optimum_is_enclosed(sense, expression, assume, optimum):
    assert_encloses(optimum, sense, expression, assume, gap=1e-7)


POOLING = [
    *box("abcdxy", 0, 200),
    "p >= 1",
    "p <= 3",
    "a + b = x + y",
    "3*a + b = p*(x + y)",
    "p*x + 2*c <= 2.5*(x + c)",
    "p*y + 2*d <= 1.5*(y + d)",
    "x + c <= 100",
    "y + d <= 200",
]
COMPLEMENTARY = ["x >= 0", "y >= 0", "u >= 0", "x*u = 0", "u = 1 + x - y", "y <= 3.3"]


@pytest.mark.parametrize(
    ("expression", "assume", "optimum"),
    [
        ("6*a + 16*b + 10*(c + d) - 9*(x + c) - 15*(y + d)", POOLING, -400),  # Haverly's
        (CAMEL, box("xy", -3, 3), -1.0316284534898774),
        ("y - 2.1*x", COMPLEMENTARY, 3.3 - 2.1 * 2.3),
        ("(x - 1)^2 + (x - y)^2 + (y - 0.3)^2", ["x + y <= 1"], 0.208333333333),
        ("x/(1 + x^2) + y/(2 + y)", box("xy", -1.5, 2), -3.5),
        ("abs(x^2 - 2) - min(x, 1.3)", box("x", -2, 2), -1.3),
    ],
)
def test_branch_and_bound_closes_the_gap_alone(only, expression, assume, optimum):
    only("branch and bound")
    assert_encloses(optimum, "minimize", expression, assume, gap=1e-4)


@pytest.mark.parametrize("solver", ["auto", "clarabel"])
@pytest.mark.parametrize(
    ("expression", "assume", "optimum"),
    [
        ("x^4 + y^4 - x*y + 0.1", [], -0.025),
        ("x*y + y*z", ["x^2 + y^2 + z^2 <= 1"], -(0.5**0.5)),
        ("p^2 - x*y", ["p = x^2 + y^2 - 1", "x^2 + y^2 <= 3", "x >= 0"], -0.5625),
    ],
)
def test_moments_close_the_gap_alone(only, solver, expression, assume, optimum):
    only("moments")
    best = events("minimize", expression, assume, gap=1e-5, solver=solver)
    assert optimum - 1e-5 <= Fraction(best["lower"]["value"]) <= optimum + 1e-12


@pytest.mark.parametrize("seed", range(4))
def test_a_random_binary_program_agrees_with_enumeration(only, seed):
    only("branch and bound")
    draw, names = random.Random(seed), "abcde"
    terms = [(draw.randint(-9, 9), x, y) for x, y in product(names, repeat=2) if x <= y]
    points = [dict(zip(names, p, strict=True)) for p in product((0, 1), repeat=5) if sum(p) <= 3]
    optimum = min(sum(c * p[x] * p[y] for c, x, y in terms) for p in points)
    assume = [*(f"{x}^2 = {x}" for x in names), "a + b + c + d + e <= 3"]
    assert_encloses(optimum, "minimize", " + ".join(f"({c})*{x}*{y}" for c, x, y in terms), assume)


CURVED = ["x^5 + y^3 + z = 2.1", "x*y^4 + z^3 = 0.7 + x", "x^2 + y^2 + z^2 = 2.9"]


def test_a_point_on_curved_equations_is_a_box():
    best = events("minimize", "x + y + z", CURVED, gap=1e-4)
    assert set(best["upper"]["record"]["witness"]["box"]["unknowns"]) == set("xyz")
    assert relative_gap(*(Fraction(best[side]["value"]) for side in ("lower", "upper"))) <= 1e-4


@pytest.mark.parametrize(
    ("sense", "expression", "assume"),
    [
        ("minimize", "x^3", []),
        ("maximize", "x - y", ["x - 2*y <= 1", "y >= 3"]),
        ("minimize", "-x", ["x*y = 1 + y"]),
        ("minimize", "1/(x - 2)", ["x >= 0", "x <= 3"]),
        ("maximize", "abs(x) - y", ["y^2 <= 2"]),
        ("maximize", "sqrt(x)", []),
        (
            "minimize",
            "(d^2 + 2*d*k*(r - 1) - 2*d*s + k*(k + k*(r - 3)*r + 2*r*s))/(2*(r - 1)*s^2)",
            ["r*k < d", "d <= k", "k <= 1", "d >= 0", "2*d < s", "r >= 0"],
        ),
    ],
)
def test_an_unbounded_objective_is_shown_to_be_so(sense, expression, assume):
    best = events(sense, expression, assume)
    assert "unbounded" in best and ("lower" if sense == "minimize" else "upper") not in best


@pytest.mark.parametrize(
    ("expression", "assume"),
    [
        ("x", ["x > 1", "x < 1"]),
        ("x*y", ["x^2 + y^2 <= 1", "x + y >= 1.5"]),
        ("x + y", ["x^2 = x", "y^2 = y", "x + y = 0.5"]),
        ("sqrt(x)", ["x < 0"]),
        ("1/x", ["x^2 = 0"]),
    ],
)
def test_an_empty_set_is_called_empty(expression, assume):
    best = events("minimize", expression, assume)
    assert "empty" in best and "upper" not in best


def alone(method, assume, prove):
    journal = Journal(60)
    run = Run(statement(assume, prove), (), Settings(), journal, PLAN)
    return schedule.run(method(run), journal)


def test_branching_proves_a_claim_with_roots_and_quotients():
    goal = "sqrt(x + y)/(1 + x*y) + x/y <= "
    assert alone(claims.by_branching, box("xy", 1, 2), goal + "2.58")["status"] == "proved"
    assert alone(claims.by_branching, box("xy", 1, 2), goal + "2.577") is None


def test_a_box_refutes_a_claim_whose_counterexamples_have_high_degree():
    evidence = alone(claims.hunt_in_boxes, CURVED, "x + y + z > 9")
    assert evidence["status"] == "refuted" and "box" in evidence["witness"]


@pytest.mark.parametrize(
    "equation",
    ["1/x + y/x = 3", "(x^2 + 1)*(x*y + y - 3) = 0", "(x^3 + y)/(x^3 + y) = x*y - 1"],
    ids=["a shared denominator", "a product", "a factor that cancels"],
)
def test_a_box_has_its_equations_as_the_kernel_expands_them(equation):
    evidence = alone(claims.hunt_in_boxes, [equation, "x^5 + x*y^3 = 11"], "x > 100")
    assert evidence["status"] == "refuted" and "box" in evidence["witness"]


def test_no_box_is_offered_at_a_double_zero():
    journal, claim = Journal(60), statement(["(x^5 - x - 1)^2 = 0"], "x > 2")
    run = Run(claim, (), Settings(), journal, PLAN)
    assert schedule.run(claims.hunt_in_boxes(run), journal) is None
    assert {e["outcome"] for e in journal.events if e["kind"] == "end"} == {"no counterexample"}


@pytest.mark.parametrize(("seconds", "is_solved"), [(-1, False), (0, False), (10, True)])
def test_highs_is_never_left_without_a_time_limit(seconds, is_solved):
    ones = np.ones(1)
    found = highs.vertex(sparse.csc_array([[1.0]]), ones, ones, np.array([False]), seconds)
    assert (found is not None) == is_solved
