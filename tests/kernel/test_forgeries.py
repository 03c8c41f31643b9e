"""Forged uses of functions, `let` and symmetry, which the kernel and the second checker reject."""

import random
from itertools import product

import pytest

from evidence import identity, orbit, record, term, verdict, wlog
from format2 import FALSE_PROOFS, FIXTURES, SWAP, X


@pytest.mark.parametrize("name", FALSE_PROOFS)
def test_a_false_statement_is_not_proved(name):
    assert verdict(FALSE_PROOFS[name]) is None


@pytest.mark.parametrize("name", FIXTURES)
def test_format_1_has_none_of_this(name):
    assert verdict(FIXTURES[name] | {"format": 1}) is None


@pytest.mark.parametrize(
    ("let", "is_valid"),
    [
        ([], True),
        (["x + y", "(x + y)", "x", "2", "-y"], True),
        (["sqrt(x + y)", "(x + y)^(1/2)", "x^(1/5)"], True),
        (["y + x"], False),
        (["2.0"], False),
        (["1/x"], False),
        (["sqrt(1/x)"], False),
        (["sqrt(sqrt(x))"], False),
        (["x^(-1/2)"], False),
        (["x^(3/2)"], False),
        (["abs(x)"], False),
        (["sqrt(z)"], False),
        (["#1"], False),
        (["x > 0"], False),
    ],
)
def test_let_names_a_part_or_a_root_of_a_polynomial(let, is_valid):
    claim = record(
        "xy", ["2*(x + y) > x - y"], "1 > 0", proof={"let": let, **identity(term(1), term())}
    )
    assert (verdict(claim) == "proved") == is_valid


def test_let_cannot_hide_a_divisor_that_is_zero():
    proof = {"let": ["x - x"], **identity(term(1), {"multiplier": {"#1": "-1"}, "equation": 2})}
    assert verdict(record("x", [], "1/(x - x) > 0", proof=proof)) is None


def test_let_belongs_to_the_outermost_proof():
    inner = {"let": [], **identity(term(0), term())}
    assert verdict(record("x", [], "1 > 0", proof=wlog([], [0], {}, inner))) is None


@pytest.mark.parametrize(
    ("assume", "proof"),
    [
        (["y > x"], wlog([SWAP], [], X, identity(term(0), term(1)))),
        (["y > x"], wlog([SWAP], [], X, wlog([], [0, 1], {}, identity(term(0), term(1))))),
        (
            ["y > x or y > x + 1"],
            wlog(
                [SWAP],
                [],
                X,
                {
                    "cases": 0,
                    "branches": [identity(term(1), term(2)), identity(term(1), term(2), term())],
                },
            ),
        ),
        # The numerator x^2 is even, but the fact is not.
        (["x^2/x > 0"], orbit([{"x": "-x"}], [0, 1], term(0))),
        (
            ["1/x > 0"],
            wlog([{"x": "-x"}], [0, 1], {"x": "-1"}, identity(term(0, 2), term(weight=2))),
        ),
        # The order of one lemma's proof is gone when that proof ends.
        (
            ["y > x"],
            {
                "lemmas": [
                    {
                        "polynomial": {"1": "1"},
                        "relation": ">",
                        "proof": wlog([SWAP], [1], X, identity(term(1), term())),
                    }
                ],
                **identity(term(0), term(2)),
            },
        ),
    ],
)
def test_a_symmetry_hides_the_facts_that_it_does_not_keep(assume, proof):
    assert verdict(record("xy", assume, None, proof=proof)) is None


def test_random_symmetries_prove_nothing_that_has_a_solution():
    """Linear facts, with proofs that add two of them up: these go through if the rule is lax."""
    rng, seen = random.Random(0), set()
    signs = list(product(["", "-"], repeat=2))
    maps = [{"x": s + a, "y": t + b} for s, t in signs for a, b in ("xy", "yx")]
    forms = {
        "x": (1, 0),
        "-x": (-1, 0),
        "y": (0, 1),
        "-y": (0, -1),
        "x - y": (1, -1),
        "y - x": (-1, 1),
    }
    for _ in range(600):
        facts = [
            (rng.choice(list(forms)), rng.choice([">", ">="])) for _ in range(rng.randint(1, 2))
        ]
        symmetries = rng.sample(maps, rng.randint(1, 2))
        kept = [i for i in range(len(facts)) if rng.random() < 0.9]
        if rng.random() < 0.5:
            proof = orbit(symmetries, kept, term(0))
        else:
            greatest = {rng.choice("xy"): rng.choice(["1", "-1", "1/2", "-1/2"])}
            proof = wlog(symmetries, kept, greatest, identity(term(0), term(rng.randint(1, 2))))
        found = verdict(record("xy", [f"{f} {r} 0" for f, r in facts], None, proof=proof))
        has_solution = any(
            all(forms[f][0] * x + forms[f][1] * y >= (r == ">") for f, r in facts)
            for x, y in product(range(-2, 3), repeat=2)
        )
        assert not (found and has_solution), (facts, proof)
        seen.add((found, "identity" in proof))
    assert len(seen) == 4
