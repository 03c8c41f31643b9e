"""Each method of the search, on a statement that needs it."""

import random
import re
from fractions import Fraction
from math import prod
from pathlib import Path

import numpy as np
import pytest

from certify import solvers
from certify.core.journal import TOO_LARGE, Journal
from certify.core.problem import Case, Cases, Lemma, Order, Using
from certify.core.settings import Settings
from certify.engine.algebra import Expander
from certify.engine.guide import search
from certify.engine.plan import PLAN
from certify.engine.prover import Prover
from certify.engine.schedule import run
from certify.engine.translation import Translation
from certify.formats import load_problems
from certify.kernel import Statement
from certify.render.outline import vacuity
from certify.render.text import show
from searching import settle, settled, statement

CORPUS = Path(__file__).parents[2] / "benchmarks" / "corpus"
POSITIVE = ["a > 0", "b > 0", "c > 0"]
MOTZKIN = "x^4*y^2 + x^2*y^4 + 1 - 3*x^2*y^2"
CAMEL = "4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4"

TRUE = {
    "no variables": ([], "1/3 > 0.333"),
    "Farkas": (["x + y >= 2", "x - y >= 0", "y >= z"], "2*x + y - z >= 2"),
    "an unknown denominator": ([], f"{MOTZKIN} >= 0"),
    "a multiplier that must vanish": (["(1 - x^2)^3 >= 0"], "x^2 <= 1"),
    "an infimum of zero": ([], "x^2*y^2 - 2*x*y + 1 + x^2 > 0"),
    "an algebraic zero": ([], "x^4 - 4*x^2 + 4 + y^2 - 2*x*y + x^2 >= 0"),
    "irrational zeros on a face": (
        [*POSITIVE, "a^2 + b^2 + c^2 = 3"],
        "a/b + b/c + c/a >= 9/(a + b + c)",
    ),
    "a curve of zeros": ([], "(a^2 + b^2 + c^2)*(x^2 + y^2 + z^2) >= (a*x + b*y + c*z)^2"),
    "a square of high degree": (["x < 3"], "x^120 - 2/3*x^60 + 1/9 >= 0"),
    "a margin of 1e-15": ([], f"{MOTZKIN} + 0.000000000000001 > 0"),
    "a margin of 1e-13 at an algebraic point": ([], f"{CAMEL} >= -1.03162845349"),
    "homogenising": ([*POSITIVE, "a + b + c = 3"], "a^2*b + b^2*c + c^2*a + a*b*c <= 4"),
    "elimination": ([*POSITIVE, "a*b*c = 1"], "1/(1 + a + b) + 1/(1 + b + c) + 1/(1 + c + a) <= 1"),
    "a denominator of unknown sign": ([], "a^2/(a - b)^2 + b^2/(b - c)^2 + c^2/(c - a)^2 >= 1"),
    "a denominator whose sign needs a proof": ([], "(x^2 + x + 1)/(x^2 - x + 1) <= 3"),
    "nested denominators": (["x > 0"], "1/(1 + 1/(1 + 1/x)) > 1/2"),
    "an equation as the goal": (
        ["a != 0", "a*x^2 + b*x + c = 0", "a*y^2 + b*y + c = 0", "x != y"],
        "a*(x + y) = -b",
    ),
    "a product that is zero": (["x*y = 0", "x + y = 1"], "x^3 + y^3 = 1"),
    "a sign that a denominator strengthens": (
        ["x^3 + 6*x >= 0", "3/(x^3/(3 + x^2)) < 0", "x <= 0"],
        None,
    ),
    "written squares": (["((x*y - 1)^2 + z^2)^2 + (x*z - y)^4 = 0"], None),
    "intervals": (
        [
            " + ".join(f"x{i}^2" for i in range(15)) + " < 1",
            "*".join(f"x{i}" for i in range(15)) + " > 1",
        ],
        None,
    ),
    "bad scaling": (["x > 0"], "x^3 - 3000000000000*x + 2000000000000000000 >= 0"),
}


@pytest.mark.parametrize("name", TRUE)
def test_true_statements_are_proved(name):
    assert settle(*TRUE[name])["status"] == "proved"


@pytest.mark.parametrize("solver", ["scs", "CLARABEL", "schur"])
def test_each_solver_proves_motzkin_times_a_square_sum(solver):
    found = settle([], f"({MOTZKIN})*(x^2 + y^2 + 1) >= 0", solver=solver)
    assert (found["status"], found["search"]["solver"]) == ("proved", solver.lower())


def test_the_degree_limit_holds():
    found = settle([], f"{MOTZKIN} >= 0", max_degree=4, timeout=1)
    degrees = re.findall(r"degree (\d+)", str(found["search"]["attempts"]))
    assert found["status"] == "unknown"
    assert max(map(int, degrees), default=0) <= 4


def test_a_relaxation_too_large_for_memory_is_skipped_and_logged(monkeypatch):
    monkeypatch.setattr(solvers.memory, "allowance", lambda: 1000)
    found = settle([], f"{MOTZKIN} >= 0", timeout=2)
    assert TOO_LARGE in [attempt["outcome"] for attempt in found["search"]["attempts"]]


def renamed(claim, rng, scales=("",)):
    """The same statement in other names and another order."""
    names = dict(
        zip(
            claim.variables,
            (f"v{k}" for k in rng.sample(range(99), len(claim.variables))),
            strict=True,
        )
    )
    images = {old: f"({rng.choice(scales)}{new})" for old, new in names.items()}

    def moved(text):
        return text and re.sub(r"[^\W\d]\w*", lambda word: images.get(word[0], word[0]), text)

    assume = rng.sample([moved(text) for text in claim.assume], len(claim.assume))
    return Statement(tuple(sorted(names.values())), tuple(assume), moved(claim.prove))


@pytest.mark.parametrize("seed", range(12))
def test_the_claw_has_a_short_whole_certificate_in_any_names_and_units(seed):
    (claw,) = load_problems("claw")
    assert not claw.hints
    scales = ("", "2*", "3*", "1/7*", "10*", "1000*", "5/3*")
    claim = renamed(claw.statement, random.Random(seed), scales) if seed else claw.statement
    found = settled(claim)
    terms = found["proof"]["identity"]
    assert found["search"]["degree"] <= 6
    assert all(Fraction(term["weight"]).denominator == 1 for term in terms)
    assert not any("square" in term for term in terms)
    assert len(show(found, 100).splitlines()) <= 30


@pytest.mark.parametrize(
    "path", random.Random(0).sample(sorted(CORPUS.glob("*/*.toml")), 60), ids=lambda path: path.stem
)
def test_names_and_order_change_no_verdict(path):
    (problem,) = load_problems(str(path))
    for claim in (problem.statement, renamed(problem.statement, random.Random(path.stem))):
        assert settled(claim)["status"] == problem.expect


def planted(rng):
    """A random system that holds at a random rational point, often only just."""
    point = {name: Fraction(rng.randint(-4, 4), rng.randint(1, 3)) for name in "xyz"}
    assume = []
    for _ in range(rng.randint(2, 5)):
        terms = [(rng.randint(-4, 4), rng.choices("xyz", k=rng.randint(1, 3))) for _ in range(3)]
        value = sum(c * prod(map(point.get, names)) for c, names in terms)
        operator, slack = rng.choice(
            [(">=", 0), (">=", 0), ("=", 0), (">", Fraction(1, 10**9)), ("!=", 1)]
        )
        left = " + ".join(f"({c})*{'*'.join(names)}" for c, names in terms)
        assume.append(f"{left} {operator} {value - slack}")
    return statement(assume)


def searched(claim, hints, seconds):
    """What the search claims as a proof, before the kernel has seen it."""
    journal = Journal(seconds)
    prover = Prover(Settings(), journal, np.random.default_rng(0), PLAN)
    given = Translation(claim, Expander(claim.names), prover, hints)
    run(given.start(), journal)
    return run(search(given), journal)


@pytest.mark.parametrize("seed", range(40))
def test_a_system_with_a_planted_solution_is_never_proved_infeasible(seed):
    claim = planted(random.Random(seed))
    assert settled(claim, timeout=1)["status"] != "proved"
    # The hunt usually ends that run at once, so give the search its own try.
    assert searched(claim, (), 0.25) is None


CESARO = (POSITIVE, "(a + b)*(b + c)*(c + a) >= 8*a*b*c")


@pytest.mark.parametrize(
    "hints",
    [
        [Lemma("a^2 + b^2 >= 2*a*b", (Using(("a", "b")),))],
        [Lemma("a/b + b/a >= 2 and a + b > 0")],
        [Lemma("a >= b or b^2 > a^2")],
        [Order(("a", "b", "c"))],
        [Cases((Case("a >= b and b >= c"), Case("a = b or c > 2", (Order(("a", "c")),))))],
        [Using(("a > 0", "b > 0", "c >= 0"))],
        [Lemma("a < 0")],
        [Using(("a > 0",))],
    ],
)
def test_hints_good_or_bad_leave_a_true_claim_proved(hints):
    assert settle(*CESARO, hints)["status"] == "proved"


@pytest.mark.parametrize(
    "hint", [Lemma("x > 1"), Lemma("1 < 0"), Using(("x^2 < 0",)), Cases((Case("x > 1"),))]
)
def test_a_false_hint_proves_nothing(hint):
    assert searched(statement([], "x^3 > 1"), [hint], 2) is None


def test_a_lemma_may_take_apart_the_disjunction_that_it_is_used_in():
    assume = ["x = 1 or x = 2", "y = 1 or y = 3"]
    hints = [Lemma("(x - 1)*(x - 2) = 0", (Using(("x",)),))]
    assert settle(assume, "(x^2 + 2)*y^2 >= 3*x*(4*y - 3)", hints)["status"] == "proved"


def test_a_lemma_stated_in_a_branch_and_again_above_it_keeps_both_numbers():
    assume = ["-4*x*z - 0.5 >= 0", "z*(y*z*x - x*y)^2 = 0", "x*z >= -y", "x <= 2"]
    assume.append("((y + 2*x + 3*z)^2 + (2*z - x)^2)/(-2*x) <= 0")
    assert settle(assume, None, [Order(("x", "y"))])["status"] != "unknown"


@pytest.mark.parametrize("goal", ["x > 0.5", "x = 7", "x*y >= x^3"])
def test_a_claim_with_contradictory_assumptions_is_seen_to_be_vacuous(goal):
    assert vacuity(settle(["x + y > 2", "x - y > 0", "x < 0"], goal))
    assert vacuity(settle(["x = 0"], f"1/x > 0 and {goal}"))
    assert not vacuity(settle(["x > 1"], "x > 0.5"))


def test_tangent_lines_add_up():
    names = "abcde"
    assume = [*(f"{v} >= 0" for v in names), f"{' + '.join(names)} = 5"]
    # Each fraction has two variables, so that the method of tangent lines leaves it to the hints.
    pairs = list(zip(names, names[1:] + names[0], strict=True))
    terms = [f"({u} + {v})/(({u} + {v})^2 + 12)" for u, v in pairs]
    hints = [
        Lemma(f"{term} <= ({u} + {v} + 2)/32", (Using((u, v)),))
        for term, (u, v) in zip(terms, pairs, strict=True)
    ]
    found = settle(assume, " + ".join(terms) + " <= 5/8", hints)
    assert found["status"] == "proved"
    assert "sum of fractions" in found["search"]["method"]


def test_a_hint_that_cannot_be_proved_is_named():
    found = settle(["x > 0"], "x^3 + 2 >= 3*x", [Lemma("x < 0", (Using(("x > 0",)),))])
    assert found["status"] == "proved"
    outcomes = [attempt["outcome"] for attempt in found["search"]["attempts"]]
    assert "could not prove 0 > x" in outcomes
