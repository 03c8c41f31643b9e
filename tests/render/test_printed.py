"""What is printed is a complete and correct argument, in a form that a mathematician would use."""

import re
from pathlib import Path

import pytest

from certify.kernel import check
from certify.render.html import to_html
from certify.render.latex import to_latex
from certify.render.outline import vacuity
from certify.render.text import length, show
from certify.store import read_checked
from evidence import identity, lemma, multiple, proved, term
from format2 import FIXTURES
from printed import referee
from specimens import PROVED, squares

PROOFS = {n: r for n, r in {**PROVED, **FIXTURES}.items() if r["status"] == "proved"}
del PROOFS["awkward"]


def proof_of(record):
    assert check(record) == "proved"
    return " ".join(show(record, 1000, full=True).partition("Proof.")[2].split())


def differences(*pairs):
    return [term(square={x: "1", y: "-1"}) for x, y in pairs]


CYCLIC = proved(
    "abc",
    [],
    "a^2 + b^2 + c^2 >= a*b + b*c + c*a",
    identity(term(0, weight=2), *differences("ab", "bc", "ca")),
)


@pytest.mark.parametrize("name", PROOFS)
def test_every_printed_identity_expands(name):
    assert referee(PROOFS[name]) or "Expanding" not in show(PROOFS[name], 200)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("2(LHS", "3(LHS"), ("LHS - RHS", "RHS - LHS"), ("(a - b)²", "(a - b)(a - c)·2")],
)
def test_the_referee_sees_a_wrong_identity_or_sign(right, wrong):
    text = show(CYCLIC, 1000)
    assert referee(CYCLIC, text) == 1 and right in text
    with pytest.raises(AssertionError):
        referee(CYCLIC, text.replace(right, wrong))


@pytest.mark.parametrize("name", FIXTURES)
def test_every_addition_to_the_format_is_shown_everywhere(name):
    record = FIXTURES[name]
    texts = show(record, 80), to_latex(record), to_html(record).partition("</style>")[2]
    printed = [line for line in "\n".join(texts).splitlines() if not line.startswith(r"\def")]
    assert not any(re.search("(?<!&)#[0-9]|@", line) for line in printed)


def test_an_orbit_is_one_sum():
    assert proof_of(CYCLIC) == "We have 2(LHS - RHS) = Σcyc (a - b)² ≥ 0."
    assert length(CYCLIC) == len("Proof.Wehave2(LHS-RHS)=Σcyc(a-b)²≥0.")


def test_an_unusual_sum_says_what_it_runs_over():
    pairs = [(f"{x}^{k}*t", f"{y}^{k}*t") for x, y in ("ab", "bc", "ca") for k in range(1, 6)]
    claim = " + ".join(f"({u} - {v})^2" for u, v in pairs) + " >= 0"
    record = proved("abct", [], claim, identity(term(0), *differences(*pairs)))
    assert "Here Σcyc runs over the powers of (a, b, c) → (b, c, a)." in proof_of(record)
    assert referee(record) == 1


def test_homogenising_is_a_phrase():
    form = {"a^2": "-1", "a*b": "2", "b^2": "-1"}
    derivation = identity(term(2), term(1), multiple(0, {"a": "-1", "b": "-1", "1": "-1"}))
    steps = identity(term(2), *differences("ab"), lemmas=[lemma(form, ">", derivation)])
    record = proved("ab", ["a + b = 1"], "4*a*b <= 1", steps)
    assert proof_of(record) == "Homogenising by a + b = 1, 1 - 4ab = (a - b)² ≥ 0."


def test_a_lemma_keeps_the_words_of_its_hint_only_if_they_are_true():
    mean = lemma({"a^2": "1", "a*b": "-2", "b^2": "1"}, ">=", identity(term(1), *differences("ab")))
    steps = identity(term(0), term(1), term(), lemmas=[mean])
    record = proved("ab", [], "(a + b)^2 + 1 >= 4*a*b", steps)
    hints = ["(a + b)^2 <= 4*a*b", "(a + b)^2 > 4*a*b", "sqrt(z) > ", "(a + b)^2 >= 4*a*b"]
    assert "Lemma 1. (a + b)² ≥ 4ab." in proof_of(record | {"search": {"hints": hints}})
    assert "(a + b)² ≥ 4ab" not in proof_of(record | {"search": {"hints": hints[:3]}})


STRICT = lemma({"x": "1"}, ">", identity(term(2), term(0, 3)))


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (
            proved("x", ["x >= 0"], "1/x > 0", identity(term(1, 3), term(), lemmas=[STRICT])),
            "The denominator is positive. We have x(1/x) = 1 > 0.",
        ),
        (
            proved("x", ["x >= 0", "x != 0"], "x > 0", identity(term(1), term(0, 2))),
            "This holds since x ≥ 0 and x ≠ 0.",
        ),
        (
            proved(
                "r",
                ["r >= 0", "r^2 = 3"],
                "r > 0",
                identity(term(0, 2), term(weight=3), multiple(1, {"1": "1"})),
            ),
            "Using r² = 3, r² = 3 > 0. Also r ≥ 0.",
        ),
        (squares("x"), "This holds term by term."),
        (proved("xy", ["x >= y"], "y <= x", identity(term(0), term(1))), "This is known already."),
    ],
)
def test_no_step_reads_as_a_fallacy(record, words):
    assert proof_of(record) == words


def test_a_clash_with_a_denominator_or_a_root_is_not_blamed_on_the_assumptions():
    steps = identity(term(2, 3), multiple(0, {"x*y": "-1"}))
    record = proved("xy", ["x*y = 0"], "x/y + y/x >= 5", steps)
    assert "contradict each other" not in proof_of(record)
    assert vacuity(record) == "wherever the assumptions hold, a denominator is zero"
    root = proved("x", ["x < 0"], "sqrt(x) > 5", identity(term(0), term(4))) | {"format": 2}
    assert proof_of(root).endswith("wherever the assumptions hold, a root is undefined.")


@pytest.mark.parametrize("names", [["h₁"], ["h1"], ["h_1", "h1"], ["h₁", "h1", "h"], ["h_1_2"]])
def test_no_hypothesis_is_named_like_a_variable(names):
    x = names[0]
    long = " + ".join(f"{k}*{x}^{2 * k}" for k in range(1, 8))
    terms = [term(weight=k, square={f"{x}^{k}": "1"}) for k in range(1, 8)]
    assert "f₁ := " in proof_of(proved(names, [f"{long} < 0"], None, identity(term(0), *terms)))


def test_the_sides_are_not_named_like_variables():
    steps = identity(term(0), *differences(("LHS", "RHS")))
    record = proved(["LHS", "RHS"], [], "LHS^2 + RHS^2 + 1 >= 2*LHS*RHS + 1", steps)
    assert proof_of(record).startswith("We have left - right = (LHS - RHS)²")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("box_witness", "Krawczyk's test shows a solution of these within"),
        ("curve_witness", "For all large t, every assumption holds, and the conclusion fails by"),
        ("square_root", "(every root being defined)"),
        ("square_root", "Put r₁ = √"),
        ("greatest", "we may assume"),
        ("orbit", "The mean is over the powers of (a, b, c) → (b, c, a)"),
    ],
)
def test_what_format_2_adds_is_put_in_words(name, words):
    assert words in " ".join(show(FIXTURES[name], 200).split())


@pytest.mark.parametrize("name", ["claw", "cesaro", "nesbitt", "schur_1", "supports4_12_13_14"])
def test_a_stored_proof_is_right_as_printed(name):
    assert referee(read_checked(Path(__file__).parents[2] / "results" / f"{name}.json"))
