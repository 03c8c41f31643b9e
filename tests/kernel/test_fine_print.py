"""Small points that docs/records.md settles, on which two checkers could otherwise differ."""

import json
from pathlib import Path

import pytest

from certify import kernel
from certify.kernel import Rejected, Statement, limits
from evidence import identity, record, term, verdict
from format2 import X
from programs import program
from second_checker import second_verdict

FALSE = identity(term(0))  # refutes a first fact of 0 > 0


@pytest.mark.parametrize(("divisor", "expected"), [("x - x + 1", "proved"), ("2 - 2 + 1", None)])
def test_a_divisor_gives_a_fact_if_its_text_has_a_variable(divisor, expected):
    proof = identity(term(0), term(1))  # -1 + d^2, if fact 1 is d != 0
    assert verdict(record("x", [], f"1/({divisor}) > 0", proof=proof)) == expected


@pytest.mark.parametrize(
    ("square", "expected"),
    [(X | {"x^3": "0", "1": "-0/7"}, "proved"), (X | {"x^2": "0", "x*x": "0"}, None)],
)
def test_a_coefficient_may_be_zero_but_its_monomial_still_counts(square, expected):
    zero = term() | {"square": {}}
    proof = identity(term(0), term(square=square), zero)
    assert verdict(record("x", [], "x^2 >= 0", proof=proof)) == expected


def test_lemmas_may_be_empty():
    claim = record("x", [], "x >= x", proof={"lemmas": [], **FALSE})
    assert verdict(claim | {"format": 1}) == "proved"


@pytest.mark.parametrize("variables", ["", "x"])
def test_variables_may_be_empty_or_unused(variables):
    assert verdict(record(variables, [], "0 >= 0", proof=FALSE)) == "proved"
    point = dict.fromkeys(variables, "0")
    assert verdict(record(variables, [], "0 > 0", witness={"point": point})) == "refuted"


@pytest.mark.parametrize(
    ("witness", "expected"),
    [
        ({"point": {"x": "0"}, "roots": {"#1": "0"}}, "refuted"),
        ({"point": {"x": "0", "y": "0"}}, None),
        ({"point": {"x": "0", "#1": "0"}}, None),
        ({"point": {"x": "0"}, "roots": {"#2": "0"}}, None),
        ({"point": {"x": "0"}, "roots": {"x": "0"}}, None),
    ],
)
def test_a_witness_has_no_extra_name(witness, expected):
    assert verdict(record("x", [], "sqrt(x) > 0", witness=witness)) == expected


@pytest.mark.parametrize(("one", "expected"), [(term(), "proved"), ({"weight": "1"}, None)])
def test_facts_may_be_empty_but_not_missing(one, expected):
    assert verdict(record("x", [], "1 > 0", proof=identity(term(0), one))) == expected


@pytest.mark.parametrize(("prove", "expected"), [("1 > 0", None), ("1 >= 0", "proved")])
def test_a_square_of_one_is_not_strictly_positive(prove, expected):
    proof = identity(term(0), term(square={"1": "1"}))
    assert verdict(record("x", [], prove, proof=proof)) == expected


def test_the_limits_are_not_part_of_validity():
    """The kernel refuses the record as too large, and a checker without limits accepts it."""
    power = f"x^{limits.STATEMENT_DEGREE + 1}"
    claim = record("x", [], f"{power} >= {power}", proof=FALSE)
    assert second_verdict(json.dumps(claim)) == "proved"
    with pytest.raises(Rejected, match="past the limit"):
        kernel.check(claim)


def test_two_spellings_of_one_part_share_a_variable():
    let = ("sqrt(x) + 1", "x^(1/2) + 1")
    prove = " >= ".join(let)
    assert Statement(("x",), (), prove, let).names == ("x", "#1", "#2")
    assert verdict(record("x", [], prove, proof={"let": list(let), **FALSE})) == "proved"


def none(*requirements, **objective):
    problem = program("x", {"V": ("x", 0)}, *requirements, **objective).to_json()
    evidence = {"instances": [{"require": 0, "at": {"x": "0"}}], "proof": FALSE}
    return {"format": 2, "status": "none", "problem": problem, **evidence}


@pytest.mark.parametrize("goal", ["V({}) > V", "integral(0, x, 0, {}) > 0"])
@pytest.mark.parametrize(("argument", "expected"), [("1/2", "none"), ("1/0", None), ("x/0", None)])
def test_an_ignored_argument_cannot_hide_a_zero_divisor(goal, argument, expected):
    """The requirement would be defined nowhere, so no instance of it could fail."""
    assert verdict(none(goal.format(argument))) == expected


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        (none("0 > 0 and abs(x) > 0", "min(x, 1) > 0", minimize="V(0)"), "none"),
        (none("0 > 0 and abs(x, x) > 0"), None),
        (none("0 > 0", "min(x) > 0"), None),
        (none("0 > 0", "f(x) > 0"), None),
        (none("0 > 0", minimize=""), None),
    ],
)
def test_an_unused_part_of_a_program_must_be_well_formed(claim, expected):
    assert verdict(claim) == expected


def test_the_docstring_lists_every_trusted_file():
    listed = {line.split()[0] for line in kernel.__doc__.splitlines() if line.startswith("    ")}
    files = {path.stem for path in Path(kernel.__file__).parent.glob("*.py")}
    assert listed == files - {"__init__"}
