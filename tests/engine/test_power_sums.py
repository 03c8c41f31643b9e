"""Claims that are symmetric in many tuples, settled in a few sums over them."""

from itertools import combinations

import pytest

from certify.engine.algebra import Expander
from certify.engine.invariants.power_sums import Coordinates, PowerSums, sums_in
from certify.engine.invariants.tuples import interchangeable
from certify.engine.presolve.denominators import translated
from methods import alone, each
from searching import settle, statement


def dot(i, j, axes="xyz"):
    return f"({' + '.join(f'{x}{i}*{x}{j}' for x in axes)})"


def frame(n, axes="xyz", power=2):
    """That n vectors have length 1, and the sum of a power of their inner products."""
    pairs = combinations(range(1, n + 1), 2)
    units = [f"{dot(i, i, axes)} = 1" for i in range(1, n + 1)]
    return units, " + ".join(f"{dot(i, j, axes)}^{power}" for i, j in pairs)


def sums(pattern, n=9):
    return f"({each(pattern, n)})"


def read(assume, prove):
    claim = statement(assume, prove)
    return claim.variables, translated(claim.conditions, Expander(claim.names))


def test_the_vectors_are_found_place_by_place():
    units, potential = frame(5)
    names, facts = read(units, f"{potential} >= 5/3")
    [tuples] = interchangeable(facts)
    assert sorted([names[i] for i in t] for t in tuples) == [
        [f"x{i}", f"y{i}", f"z{i}"] for i in range(1, 6)
    ]


def test_a_cycle_has_no_interchangeable_tuples():
    _, facts = read([], f"{each('X*Y', 7)} + x8*x1 >= 0")
    assert not list(interchangeable(facts))


def test_the_third_elementary_sum_obeys_newtons_identity():
    e3 = " + ".join("*".join(c) for c in combinations("abcde", 3))
    _, [fact] = read([f"{e3} >= 0"], None)
    power_sums = PowerSums([(i,) for i in range(5)], [], fact.polynomial**0)
    formal = power_sums.written(fact.polynomial)
    coordinates = Coordinates(power_sums, sums_in(formal))
    p1, p2, p3 = coordinates.ring.gens()
    assert coordinates.polynomial(formal) == (p1**3 - 3 * p1 * p2 + 2 * p3) / 6


UNITS, POTENTIAL = frame(8)
SCALED = [f"{i}*x{i} >= 0" for i in range(1, 10)]
CLAIMS = {
    "Welch": (UNITS, f"{POTENTIAL} >= 20/3"),
    "Welch in fourth powers": (frame(8, "xy")[0], f"{frame(8, 'xy', 4)[1]} >= 8"),
    "a symmetry too large to list": (frame(6, "wxyz")[0], f"{frame(6, 'wxyz')[1]} >= 3/2"),
    "Pearson": (
        [f"{sums('X')} = 0", f"{sums('X^2')} = 9"],
        f"{sums('X^4')}/9 >= ({sums('X^3')}/9)^2 + 1",
    ),
    "variables outside the tuples": (
        each("m <= X and X <= M", 9, None),
        f"9*{sums('X^2')} - {sums('X')}^2 <= (9*M - {sums('X')})*({sums('X')} - 9*m)",
    ),
    "facts at unlike scales": (SCALED, f"{sums('X')}*{sums('X^3')} >= {sums('X^2')}^2"),
    "an equation among the sums": (
        [*each("X^2 + uI^2 = 1", 9, None), f"{sums('X^2')} = 4"],
        f"{sums('uI')}^2 <= 45",
    ),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_power_sums_prove(name):
    assert alone("power sums", *CLAIMS[name])["status"] == "proved"


def test_power_sums_do_not_prove_what_is_just_false():
    assert alone("power sums", UNITS, f"{POTENTIAL} > 20/3", timeout=2)["status"] == "unknown"


def test_quotients_get_names():
    claim = f"{sums('X', 20)}*{sums('1/X', 20)} <= 625"
    record = alone("power sums of quotients", each("1 <= X and X <= 4", 20, None), claim)
    assert record["status"] == "proved"
    assert len(record["proof"]["let"]) == 20


def test_a_claim_that_rests_on_the_rank_of_a_gram_matrix():
    units, potential = frame(6)
    triangles = combinations(range(1, 7), 3)
    cubic = " + ".join(f"{dot(i, j)}*{dot(i, k)}*{dot(j, k)}" for i, j, k in triangles)
    found = settle([*units, f"{potential} <= 15/4"], f"{potential} - ({cubic}) >= 23/8")
    assert found["status"] == "proved"
