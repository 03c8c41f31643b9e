"""Many disjunctions cost far fewer cases than their product."""

import json
import random
import re
from itertools import product

import pytest

from searching import settle

RANGE = range(20)


def total(term):
    return " + ".join(term.format(i) for i in RANGE)


@pytest.mark.parametrize(
    ("assume", "prove"),
    [
        ([], f"abs({total('x{0}')}) <= {total('abs(x{0})')}"),
        ([], f"{total('abs(x{0} - y{0})')} <= {total('abs(x{0}) + abs(y{0})')}"),
        ([f"x{i} >= -1 and x{i} <= 1" for i in RANGE], f"{total('abs(x{0})')} <= 20"),
        ([], f"{total('abs(x{0})')} <= {total('x{0}^2')} + 5"),
        ([], f"{total('max(x{0}, y{0})')} <= {total('abs(x{0}) + abs(y{0})')}"),
    ],
)
def test_twenty_absolute_values_give_a_small_proof(assume, prove):
    found = settle(assume, prove)
    assert found["status"] == "proved"
    assert json.dumps(found["proof"]).count('"identity"') < 400


def test_cases_that_the_contradiction_does_not_use_are_jumped_over():
    idle = [f"u{i}*v{i} > 1 or u{i} + v{i} < 0" for i in RANGE]
    found = settle([*idle, "x^2 + y^2 < 1 or x^2 + 4*y^2 < 1", "x*y > 1 or x > 2"], None)
    assert found["status"] == "proved"
    assert not re.search(r"[uv]\d", json.dumps(found["proof"]))


def test_a_chain_of_implications_is_propagated():
    links = [f"x{i} <= 0 or (x{i + 1} > 0 and y{i} = x{i})" for i in range(150)]
    assert settle(["x0 > 0", *links], "x150 > 0")["status"] == "proved"


@pytest.mark.parametrize("seed", range(12))
def test_random_clauses_agree_with_enumeration(seed):
    draw = random.Random(seed)
    clauses = [[(i, draw.random() < 0.5) for i in draw.sample(range(6), 3)] for _ in range(30)]
    texts = [" or ".join(f"x{i} {'>' if up else '<='} 0" for i, up in c) for c in clauses]
    points = product((False, True), repeat=6)
    has_solution = any(all(any(p[i] == up for i, up in c) for c in clauses) for p in points)
    assert settle(texts, None)["status"] == ("refuted" if has_solution else "proved")


def test_bilinear_equations_are_solved_in_small_values():
    equations = [f"l{i}*a{i} + l{i + 1}*a{i + 1} - m{i} = {i % 5 + 3}" for i in range(25)]
    choices = [f"(a{i} = 0 or m{i} = 0) and l{i} >= 0 and m{i} >= 0" for i in range(25)]
    assert settle([*equations, *choices], None)["status"] == "refuted"
