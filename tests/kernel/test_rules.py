"""The kernel accepts sound evidence, and rejects it once anything that matters is altered."""

import copy
import json
import random
from fractions import Fraction

import pytest

import evidence
from certify import kernel
from certify.kernel import Rejected, limits
from evidence import identity, multiple, term
from searching import settle


def record(assume, prove, variables="x", **parts):
    return evidence.record(variables, assume, prove, 1, **parts)


X = {"x": "1"}
ROOT_TWO = {"point": {"x": ["0", "1"]}, "polynomial": ["-2", "0", "1"], "interval": ["1", "2"]}


@pytest.mark.parametrize(
    ("assume", "prove", "proof"),
    [
        ([], "x^2 >= 0", identity(term(0), term(square=X))),
        (["x > 0"], "x + 1/x >= 2", identity(term(0, 1), term(square={"x": "1", "1": "-1"}))),
        (["x = 0"], "x^2 <= 0", identity(term(1), multiple(0, {"x": "-1"}))),
        (["x != 0"], "x^2 > 0", identity(term(0), term(1))),
        ([], "x/x >= 1", identity(term(0))),
        (["not (x < 1 or x > 2)"], "x > 0.5", identity(term(0), term(2), term(weight="1/2"))),
    ],
)
def test_sound_identities_are_accepted(assume, prove, proof):
    assert kernel.check(record(assume, prove, proof=proof)) == "proved"


@pytest.mark.parametrize(
    ("assume", "prove", "proof", "reason"),
    [
        ([], "x^2 > 0", identity(term(0), term(square=X)), "strictly positive"),
        # The multiplier x^2 vanishes just where the claim fails.
        (["x = 0"], "x < 0", identity(term(1, square=X), multiple(0, {"x^2": "-1"})), "strictly"),
        (["x > 0"], "x < 0", identity(term(0), term(1, weight="-1")), "not positive"),
        (["x > 0"], None, identity(term(0, weight="0")), "not positive"),
        (["x > 0"], None, identity(term(0), multiple(0, {"1": "-1"})), "not an equation"),
        (["x = 0", "1 > 0"], None, identity(term(0, 1)), "used as an inequality"),
        (["x > 0 or x < 0"], None, identity(term(0)), "is a disjunction"),
        (["x != 0", "x <= 0"], None, identity(term(0), term(1)), "sum to zero"),
        ([], "1 > 2 + 0/(x - x)", identity(term(1)), "identically zero"),
        (["1/0 > 0"], "1 > 0", identity(term(1), term()), "zero"),
        (["x > 0"], None, identity(term(True)), "whole number"),
        (["x > 0"], None, identity(term(-1)), "whole number"),
        (["x > 0"], None, identity(term(0) | {"weight": 1.0}), "must be a string"),
        (["x > 0"], None, identity(), "strictly positive"),
        (["x > 0"], None, {"cases": 0, "branches": []}, "not a disjunction"),
    ],
)
def test_unsound_proofs_are_rejected(assume, prove, proof, reason):
    with pytest.raises(Rejected, match=reason):
        kernel.check(record(assume, prove, proof=proof))


def test_a_fact_is_gone_once_its_branch_ends():
    negative = identity(term(0), term(1))
    stolen = identity(term(1), term(2))
    proof = {"split": X, "negative": negative, "nonnegative": stolen}
    with pytest.raises(Rejected, match="below 2"):
        kernel.check(record(["x > 0"], None, proof=proof))


@pytest.mark.parametrize(
    ("prove", "witness", "accepted"),
    [
        ("x^2 > 0", {"point": {"x": "0"}}, True),
        ("x^2 >= 0", {"point": {"x": "0"}}, False),
        ("x/x = 2", {"point": {"x": "0"}}, False),
        ("(1/x)^0 = 2", {"point": {"x": "0"}}, False),
        ("x > 0", {"point": {}}, False),
        ("x^2 != 2", ROOT_TWO, True),
        ("x < 1.4142135623730950488", ROOT_TWO, True),
        ("x < 1.4142135623730950489", ROOT_TWO, False),
        ("1/(x^2 - 2) = 5", ROOT_TWO, False),
        ("x^2 != 2", {**ROOT_TWO, "interval": ["-2", "2"]}, False),
        ("x^2 != 2", {**ROOT_TWO, "interval": ["2", "3"]}, False),
        ("x^2 != 2", {**ROOT_TWO, "polynomial": []}, False),
        ("x^2 != 2", {**ROOT_TWO, "polynomial": ["4", "0", "-4", "0", "1"]}, True),
    ],
)
def test_witnesses(prove, witness, accepted):
    try:
        verdict = kernel.check(record([], prove, witness=witness))
    except Rejected:
        verdict = None
    assert verdict == ("refuted" if accepted else None)


@pytest.mark.parametrize("name", ["х", "З", "Α", "ο", "\U0001e900", "x²", "1x", "or", "x" * 5000])
def test_names_that_could_mislead_are_rejected(name):
    with pytest.raises(Rejected, match="not a name"):
        kernel.check(record([], None, variables=[name], witness={"point": {name: "0"}}))


def test_a_key_given_twice_is_rejected():
    with pytest.raises(Rejected, match="twice"):
        kernel.decode(b'{"format": 1, "problem": {"prove": "1 > 2", "prove": "2 > 1"}}')


def test_sizes_are_refused_before_they_cost_memory():
    names = [f"x{i}" for i in range(100_000)]
    with pytest.raises(Rejected, match="number of variables"):
        kernel.check(record([], None, variables=names, proof=identity()))
    with pytest.raises(Rejected, match="JSON brackets"):
        kernel.decode(b"[" + b"[]," * limits.CONTAINERS + b"0]")


def test_evaluation_is_charged_even_when_it_does_no_arithmetic(monkeypatch):
    monkeypatch.setattr(limits, "WORK", 2000)
    nested = "(" * 60 + "x" + ")^1" * 60
    with pytest.raises(Rejected, match="arithmetic"):
        kernel.check(record([f"{nested} > x"], None, proof=identity(term(0))))


def test_monomials_in_many_variables_have_distinct_hashes():
    monomials = kernel.polynomial.Ring([f"x{i}" for i in range(400)]).monomials.values()
    assert len({hash(monomial) for monomial in monomials}) > 390


# Each statement needs all its hypotheses, and is false with a strict goal.
SHARP = {
    "nesbitt": (["a > 0", "b > 0", "c > 0"], "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2"),
    "schur": (["a >= 0", "b >= 0", "c >= 0"], "a*b*c >= (a + b - c)*(b + c - a)*(c + a - b)"),
    "sphere": (["a^2 + b^2 + c^2 = 3"], "a + b + c <= 3"),
    "cases": (["a >= 1 or a <= -1", "b >= 2 or b <= -2"], "a^2*b^2 + c^2 >= 4"),
    "conjunction": (["a^2 <= 1", "b^2 <= 1", "c^2 <= 0"], "a*b*c = 0 and a*b <= 1"),
}


@pytest.fixture(scope="module", params=SHARP)
def proved(request):
    found = settle(*SHARP[request.param])
    assert kernel.check(json.loads(json.dumps(found))) == "proved"
    return found


def nodes(value):
    if isinstance(value, dict | list):
        yield value
        for child in value.values() if isinstance(value, dict) else value:
            yield from nodes(child)


def having(found, key):
    return [node for node in nodes(found["proof"]) if isinstance(node, dict) and key in node]


@pytest.mark.parametrize("seed", range(20))
def test_an_altered_coefficient_is_rejected(proved, seed):
    rng, found = random.Random(seed), copy.deepcopy(proved)
    # An identity of one term is zero at any scale.
    terms = [t for n in having(found, "identity") if len(n["identity"]) > 1 for t in n["identity"]]
    chosen = rng.choice(terms)
    holder = chosen.get("square") or chosen.get("multiplier") or chosen
    key = "weight" if holder is chosen else rng.choice(sorted(holder))
    holder[key] = str(Fraction(holder[key]) * (1 + Fraction(1, 10 ** rng.randrange(30))))
    with pytest.raises(Rejected):
        kernel.check(found)


@pytest.mark.parametrize("seed", range(10))
def test_an_altered_hypothesis_is_rejected(proved, seed):
    rng, found = random.Random(seed), copy.deepcopy(proved)
    assume = found["problem"]["assume"]
    i = rng.randrange(len(assume))
    assume[i] = f"{rng.randrange(1, 9)}/10^{rng.randrange(12)} + {assume[i]}"
    with pytest.raises(Rejected):
        kernel.check(found)


def test_a_goal_made_strict_is_rejected(proved):
    found = copy.deepcopy(proved)
    found["problem"]["prove"] = found["problem"]["prove"].replace(">=", ">").replace("<=", "<")
    with pytest.raises(Rejected):
        kernel.check(found)


@pytest.mark.parametrize("seed", range(20))
def test_a_hypothesis_made_weak_is_rejected(seed):
    rng = random.Random(seed)
    a, b, c = (rng.randrange(1, 50) for _ in range(3))
    found = settle([f"x > {a}", f"y >= {b}"], f"x*y + {c}*x > {a * (b + c)}")
    assert found["status"] == "proved"
    found["problem"]["assume"][0] = f"x >= {a}"
    with pytest.raises(Rejected):
        kernel.check(found)


@pytest.mark.parametrize("seed", range(20))
def test_an_altered_branch_is_rejected(seed):
    rng = random.Random(seed)
    centres = rng.sample(range(2, 30), 3)
    found = settle(
        [" or ".join(f"x = {c}" for c in centres)], "*".join(f"(x - {c})" for c in centres) + " = 0"
    )
    (node,) = having(found, "branches")
    branches, (i, j) = node["branches"], rng.sample(range(3), 2)
    match seed % 3:
        case 0:
            del branches[i]
        case 1:
            branches[i] = branches[j]
        case 2:
            branches[i], branches[j] = branches[j], branches[i]
    with pytest.raises(Rejected):
        kernel.check(found)


def test_swapped_sides_of_a_split_are_rejected():
    negative, nonnegative = identity(term(0), term(2)), identity(term(1), term(2), term())
    proof = {"split": X, "negative": negative, "nonnegative": nonnegative}
    assert kernel.check(record(["x >= 0", "x <= -1"], None, proof=proof)) == "proved"
    proof["negative"], proof["nonnegative"] = nonnegative, negative
    with pytest.raises(Rejected):
        kernel.check(record(["x >= 0", "x <= -1"], None, proof=proof))
