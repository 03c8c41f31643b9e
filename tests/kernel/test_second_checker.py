"""The kernel agrees with the second checker, on stored records and on changes to them."""

import json
import random
import re
from pathlib import Path

import pytest
from sympy import QQ

from evidence import verdict
from second_checker.fields import rational
from second_checker.statements import NEGATION

ROOT = Path(__file__).parents[2]
FIXTURES = sorted((ROOT / "tests" / "fixtures").rglob("*.json"))
RESULTS = sorted((ROOT / "results").rglob("*.json"))
SMALL = [path for path in FIXTURES + RESULTS if path.stat().st_size < 30_000]
TINY = [path for path in SMALL if path.stat().st_size < 2_000]
ODD_VALUES = [None, True, 0, 1, -1, 1.0, "0", "1", "-1", "1/0", "0.5", "x", [], {}]
TOKENS = [
    *NEGATION,
    *"+-*/()012",
    "and",
    "or",
    "not",
    "^2",
    "^0",
    "^(1/2)",
    "sqrt",
    "abs",
    "min",
    "x",
    "",
]


def places(node):
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from places(node[key])


def mutant(data, rng):
    """The record with one change to a part that is checked."""
    labels = ("name", "description", "source", "search")
    record = {key: part for key, part in json.loads(data).items() if key not in labels}
    everywhere = list(places(record))
    parent, key = rng.choice(everywhere)
    old, roll = parent[key], rng.random()
    if roll < 0.1:
        del parent[key]
    elif roll < 0.2:
        parent[key] = rng.choice(ODD_VALUES)
    elif roll < 0.3:
        other, other_key = rng.choice(everywhere)
        parent[key] = json.loads(json.dumps(other[other_key]))
    elif type(old) is int:
        parent[key] += rng.choice([-1, 1])
    elif isinstance(old, list):
        parent[key] = rng.choice([old[::-1], old + old[:1], old[1:]])
    elif isinstance(old, dict):
        old[rng.choice(["lemmas", "square", "1", "x", "let", "roots"])] = rng.choice(
            [[], {"1": "1"}, "0"]
        )
    elif isinstance(old, str) and re.fullmatch("[-0-9/]+", old):
        parent[key] = str(rational(old) + QQ(rng.randint(-4, 4), 2))
    elif isinstance(old, str):
        tokens = re.findall(r"[#\w]+|[<>!]=|\S", old) or [""]
        relations = [i for i, token in enumerate(tokens) if token in NEGATION]
        if relations and roll < 0.7:
            tokens[rng.choice(relations)] = rng.choice(list(NEGATION))
        else:
            tokens[rng.randrange(len(tokens))] = rng.choice(TOKENS)
        parent[key] = rng.choice(["{}", "({})", "not ({})"]).format(" ".join(tokens))
    return json.dumps(record).encode()


@pytest.mark.parametrize("path", SMALL, ids=lambda path: path.stem)
def test_stored_records(path):
    data = path.read_bytes()
    assert (verdict(data) or "unknown") == json.loads(data).get("status", "unknown")


@pytest.mark.parametrize("paths", [FIXTURES, TINY], ids=["fixtures", "all"])
def test_mutated_records(paths):
    rng = random.Random(0)
    records = [path.read_bytes() for path in paths]
    verdicts = {verdict(mutant(rng.choice(records), rng)) for _ in range(400)}
    assert verdicts >= {"proved", "refuted", None}


def test_random_statements_at_algebraic_points():
    """Covers what stored records seldom have: nested divisors, connectives and repeated roots."""
    rng = random.Random(0)

    def expression(depth):
        if not depth:
            return rng.choice(["x", "y", "x", "(x^2 - 2)", "0", "2", "1.5"])
        shapes = ["{} + {}", "(-{} - {})", "{}*{}", "{}/{}", "1/({})", "({})^0", "({})^3"]
        return rng.choice(shapes).format(expression(depth - 1), expression(rng.randrange(depth)))

    def formula(depth):
        if not depth:
            return f"{expression(2)} {rng.choice(list(NEGATION))} {expression(1)}"
        shape = rng.choice(["{} and {}", "{} or {}", "not ({} or {})", "not ({}) and {}"])
        return shape.format(formula(depth - 1), formula(rng.randrange(depth)))

    verdicts = set()
    for _ in range(150):
        problem = {"variables": ["x", "y"], "assume": [], "prove": formula(rng.randrange(3))}
        witness = {
            "point": {"x": ["0", "1"], "y": [str(rng.randint(-2, 2)) for _ in range(3)]},
            "polynomial": rng.choice(["-2 0 1", "4 0 -4 0 1", "0 2 0 -1", "-1 3 -3 1"]).split(),
            "interval": rng.choice(["1/2 2", "-2 -1", "-1 3/2", "1 2"]).split(),
        }
        record = {"format": 1, "status": "refuted", "problem": problem, "witness": witness}
        verdicts.add(verdict(json.dumps(record).encode()))
    assert verdicts == {"refuted", None}
