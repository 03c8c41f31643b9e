"""Statements with roots, abs, min and max: each method, and the hunt."""

from dataclasses import replace

import pytest

from certify.core.journal import Journal
from certify.core.problem import Case, Cases, Lemma, Using
from certify.core.settings import Settings
from certify.engine import schedule
from certify.engine.plan import PLAN
from certify.engine.run import Run
from searching import assert_no_fault, settle, statement

POSITIVE = ["a > 0", "b > 0", "c > 0"]
NONNEGATIVE = ["a >= 0", "b >= 0", "c >= 0"]


def cyclic(term):
    return " + ".join(term.format(*order) for order in ("abc", "bca", "cab"))


def by_only(stage, name, assume, prove):
    """The evidence that the plan finds when one row stands for a whole stage."""
    rows = [row for row in getattr(PLAN, stage) if row.name == name]
    assert rows
    journal = Journal(60)
    run = Run(statement(assume, prove), (), Settings(), journal, replace(PLAN, **{stage: rows}))
    found = schedule.run(run.settle() if stage == "statement" else run.prove(), journal)
    assert_no_fault(journal.events)
    return found


@pytest.mark.parametrize(
    ("assume", "prove"),
    [
        (POSITIVE, "sqrt(a) + sqrt(b) <= sqrt(2*(a + b))"),
        ([], "sqrt(x^2 + y^2) + sqrt(u^2 + v^2) >= sqrt((x + u)^2 + (y + v)^2)"),
        (POSITIVE, "(a*b*c)^(1/3) <= (a + b + c)/3"),
        ([], "x*sqrt(1 + y^2) <= x^2 + 1 + y^2"),
        (["x >= 1"], "sqrt(x + sqrt(x)) <= sqrt(x) + 1/2"),
        (POSITIVE, "sqrt(a/(b + c)) >= 2*a/(a + b + c)"),
    ],
)
def test_roots_are_squared_away(assume, prove):
    assert by_only("premises", "squaring", assume, prove)["status"] == "proved"


@pytest.mark.parametrize(
    ("assume", "prove"),
    [
        (POSITIVE, cyclic("{0}/sqrt({0}^2 + 8*{1}*{2})") + " >= 1"),
        (NONNEGATIVE, cyclic("sqrt({0}^2 + {0}*{1} + {1}^2)") + " >= sqrt(3)*(a + b + c)"),
        ([*POSITIVE, "a + b + c = 3"], cyclic("{0}*sqrt({1} + 3)") + " <= 6"),
        ([*POSITIVE, "a + b + c = 3"], cyclic("({0} + 7*{1})^(1/3)") + " <= 6"),
    ],
)
def test_a_sum_of_roots_is_bounded_term_by_term(assume, prove):
    assert by_only("premises", "rational bounds on roots", assume, prove)["status"] == "proved"


@pytest.mark.parametrize(
    ("assume", "prove", "let"),
    [
        (NONNEGATIVE, cyclic("sqrt({0}*{1})") + " <= a + b + c", 3),
        ([], "sqrt(2)*sqrt(3) = sqrt(6)", 2),
        (POSITIVE, "sqrt(8*a/b) = 2*sqrt(2*a*b)/b", 2),
        (["a >= b", "b >= 0"], "sqrt(a^2*b) = a*sqrt(b)", 1),
    ],
)
def test_roots_are_factored(assume, prove, let):
    found = by_only("statement", "factored roots", assume, prove)
    assert (found["status"], found["format"]) == ("proved", 2)
    assert 0 < len(found["proof"]["let"]) <= let + 1


@pytest.mark.parametrize(
    ("assume", "prove"),
    [
        ([*POSITIVE, "d > 0"], "a + b + c/d + d/c >= 2*sqrt(a*b) + 2"),
        ([*POSITIVE, "d > 0"], "(a + b)*(c^2 + d^2)/4 >= sqrt(a*b)*c*d"),
    ],
)
def test_a_goal_is_proved_by_its_parts(assume, prove):
    assert by_only("goal", "parts of the goal", assume, prove)["status"] == "proved"


@pytest.mark.parametrize(
    ("assume", "prove", "status"),
    [
        ([], "sqrt(x^2) = x", "refuted"),
        ([], "sqrt(x^2) = abs(x)", "proved"),
        ([], "cbrt(x) >= 0", "refuted"),
        ([], "x^(1/3) >= 0", "proved"),
        ([], "x*cbrt(x) >= 0", "proved"),
        ([], "x^(-1/2) > 0", "proved"),
        ([], "x >= 0 or sqrt(x) < 0", "proved"),
        ([], "not (sqrt(x) > 0)", "refuted"),
        ([], "min(x, y) + max(x, y) = x + y", "proved"),
        ([], "max(x, y, 1) > min(x, y)", "refuted"),
        ([], "sqrt(2)*sqrt(2) > 2", "refuted"),
        (["x = sqrt(2)"], "x < 1.414", "refuted"),
        (["sqrt(x) + sqrt(y) = 1"], "x + y >= 1/2", "proved"),
    ],
)
def test_each_function_has_its_meaning(assume, prove, status):
    found = settle(assume, prove)
    assert (found["status"], found["format"]) == (status, 2)


@pytest.mark.parametrize("assume", [["x > 0", "y > 0"], ["x > 0", "y > 0", "x^2 + y^2 = 2"]])
def test_seven_unrelated_roots_need_no_number_field(assume):
    roots = " + ".join(f"sqrt({p} + x*y + {p}*x^2)" for p in (2, 3, 5, 7, 11, 13, 17))
    witness = settle(assume, f"{roots} >= 20 + x")["witness"]
    assert list(witness) == ["point"]
    assert list(witness["point"]) == ["x", "y"]


@pytest.mark.parametrize(
    "hint",
    [
        Lemma("sqrt(a*b) <= (a + b)/2", (Using(("a", "b")),)),
        Lemma("sqrt(a/b) + sqrt(b/a) >= 2"),
        Lemma("abs(a - b) <= max(a, b)"),
        Lemma("sqrt(sqrt(a*b) + 1) >= 1"),
        Cases((Case("sqrt(a*b) >= c"),)),
    ],
)
def test_a_hint_may_have_functions_that_the_statement_lacks(hint):
    assert settle(POSITIVE, "a + b + c > 2*sqrt(a*b)", [hint])["status"] == "proved"


def test_a_hint_that_fails_is_named_as_it_was_written():
    found = settle(["x > 0"], "x^2 + 1 >= 2*abs(x)", [Lemma("abs(x) < 0", (Using(("x > 0",)),))])
    outcomes = [attempt["outcome"] for attempt in found["search"]["attempts"]]
    assert "could not prove 0 > abs(x)" in outcomes
