"""The text of `certify show`, and the outline and typesetter behind every format."""

import copy
import re
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.core.problem import InputError
from certify.kernel import Statement, check, syntax
from certify.render.html import to_html
from certify.render.notation import latex, plain
from certify.render.outline import vacuity
from certify.render.text import claim, printable, show
from certify.render.typeset import Typesetter
from certify.store import read_checked
from evidence import identity, lemma, proved, refuted, term
from specimens import ALGEBRAIC, PROVED, REFUTED, SETTLED, UNKNOWN, enormous

RESULTS = Path(__file__).parents[2] / "results"


def value(text):
    """Plain mathematics, read by SymPy."""
    text = re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", text).replace("·", "*")
    text = text.translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉", "0123456789" * 2))
    return sympy.sympify(text, rational=True)


@pytest.mark.parametrize("name", SETTLED)
def test_the_kernel_accepts_the_specimens(name):
    assert check(SETTLED[name]) == SETTLED[name]["status"]


def test_a_short_proof_in_full():
    assert show(PROVED["lemmas"], 80).splitlines() == [
        "proved",
        "",
        "Claim. For all real x, y (no denominator being zero) with x > 0 and y ≥ x, we",
        "have x/y ≤ 1.",
        "",
        "Proof.",
        "Lemma 1. y > 0.",
        "  Indeed, y = x + (y - x) > 0.",
        "By Lemma 1, y(1 - x/y) = (y - x) ≥ 0.",
    ]


def test_an_equation_is_derived_forwards():
    assert "Indeed, x² - 1 = (xy - 1) + x(x - y) = 0." in show(PROVED["equations"], 80)


def test_the_claw_fits_on_one_screen():
    text = show(read_checked(RESULTS / "claw.json"), 80)
    assert len(text.splitlines()) <= 24
    assert "…" not in text


@pytest.mark.parametrize(
    ("variables", "assume", "prove", "words"),
    [
        ("x", [], "x^2 >= 0", "For all real x, we have x² ≥ 0"),
        (
            "x",
            ["1/x > 0"],
            "x != 0",
            "For all real x (no denominator being zero) with 1/x > 0, we have x ≠ 0",
        ),
        (
            "xy",
            ["x > 0 or y > 0", "x*y = 1"],
            None,
            "There are no real x, y with (x > 0 or y > 0), x·y = 1",
        ),
        ("x", ["0 < x and x <= 1"], None, "There is no real x with 0 < x ≤ 1"),
        ("", ["1 > 2"], "not 0 = 1", "If 1 > 2, then not (0 = 1)"),
    ],
)
def test_the_claim_in_words(variables, assume, prove, words):
    assert claim(Statement(tuple(variables), tuple(assume), prove)) == words


EXPRESSIONS = st.recursive(
    st.sampled_from(["x", "y", "2", "7", "0.5"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            [
                "({} + {})",
                "({} - {})",
                "(-{}*{})",
                "{}*{}",
                "({}*{})",
                "{}/({}^2 + 3)",
                "{}/x/y*{}",
                "({}/y)^2*{}",
            ]
        ),
        inner.map("({})".format) | inner.filter(lambda text: "^" not in text),
        inner.map("({})".format),
    ),
    max_leaves=12,
)


def latex_value(text):
    text = re.sub(r"\\Big[lr]", "", text).replace("{-}", "-").replace(r"\cdot ", "*")
    text = re.sub(r"\^\{(\d+)\}", r"^\1", text).replace("}{", ")/(").replace("}", "))")
    return value(re.sub(r"(?<=[\dxy)])(?=[xy(])", "*", re.sub(r"\\t?frac\{", "((", text)))


@settings(derandomize=True, deadline=None, max_examples=150)
@given(EXPRESSIONS)
def test_typesetting_keeps_the_value(text):
    math = Typesetter({})(syntax.parse(f"{text} > 0").left)
    point = {"x": sympy.Rational(13, 11), "y": sympy.Rational(-17, 19)}
    expected = value(text).subs(point)
    assert value(plain(math)).subs(point) == expected
    assert latex_value(latex(math)).subs(point) == expected


@pytest.mark.parametrize("width", [30, 50, 80])
def test_no_line_is_wider_than_the_terminal(width):
    for record in [*SETTLED.values(), UNKNOWN]:
        assert max(map(len, show(record, width).splitlines())) <= width


@pytest.mark.parametrize("record", [enormous(300, 3, 2), enormous(1, 200, 9), enormous(1, 2, 500)])
def test_an_enormous_proof_is_abridged_and_says_so(record):
    text = show(record, 80)
    assert len(text.splitlines()) < 300
    assert "abridged" in text and "abridged" in to_html(record)
    assert "abridged" not in (whole := show(record, 80, full=True)) and "…" not in whole
    assert text.count("This holds term by term") == whole.count("This holds term by term") == 1


def test_abridging_keeps_the_lemmas_that_the_conclusion_uses():
    record = enormous(300, 3, 2)
    lemmas, terms = record["proof"]["lemmas"], record["proof"]["identity"]
    lemmas[-1]["proof"]["identity"] += terms[3:-1]
    terms[3:-1] = [terms[3 + 149]]
    assert check(record) == "proved"
    assert "Lemma 150. " in show(record, 80)
    assert "Lemma 149. " not in show(record, 80)


def test_like_terms_are_added_and_a_sum_of_positive_variables_needs_no_proof():
    evident = lemma({"x": "1", "y": "1"}, ">", identity(term(3), term(0), term(1)))
    proof = identity(*[term(2)] * 3, term(3, weight=3), lemmas=[evident])
    record = proved("xy", ["x > 0", "y > 0"], "x + y >= 0", proof)
    assert check(record) == "proved"
    assert show(record, 80).endswith("Proof. This holds term by term.")


def test_like_terms_may_add_up_to_a_very_long_number():
    weights = [10**3999 - 1, 1 - Fraction(1, 10**3000)]
    proof = identity(term(0), term(1), *[term(weight=weight) for weight in weights])
    record = proved("x", ["x > 10^3999", "x < 1/10^3000"], None, proof)
    assert check(record) == "proved"
    assert "[6999 digits]" in show(record, 80)


def test_a_counterexample_shows_its_point_and_by_how_much_it_fails():
    text = " ".join(show(REFUTED["point"], 80).split())
    assert "x = -3/2 y = 0" in text and "minus its right is -1/6." in text
    narrow = refuted("x", [], "x >= 0", {"point": {"x": f"-1/{10**400}"}})
    assert "about -1e-400" in show(narrow, 200)
    assert "θ is the only root of θ² - 2 between 1 and 2" in show(ALGEBRAIC, 80)


def test_an_unknown_shows_what_was_tried_and_the_closest_miss():
    text = show(UNKNOWN, 200)
    assert "0.250 s  squares, degree 4: infeasible" in text
    assert "12,000 points. The closest miss (violation 0.0156) was at x = 0.125." in text


def test_repeated_attempts_share_a_line():
    record = UNKNOWN | {"search": {"attempts": UNKNOWN["search"]["attempts"] * 3}}
    assert "Tried:\n  0.750 s  squares, degree 4: infeasible (3×)\n\n" in show(record, 80)


def test_only_a_proof_that_ignores_its_goal_is_vacuous():
    assert [name for name, record in SETTLED.items() if vacuity(record)] == ["vacuous"]
    assert not vacuity(UNKNOWN)
    assert "the assumptions contradict each other" in show(PROVED["vacuous"], 100)


def places(node, path=()):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield (*path, key)
        if isinstance(node[key], dict | list):
            yield from places(node[key], (*path, key))


@pytest.mark.parametrize("junk", [None, True, 10**400, float("nan"), "\x1b[2J", [[]], {"": {}}])
def test_labels_and_the_log_may_hold_anything(junk):
    for *path, key in places(UNKNOWN):
        if "problem" not in (*path, key):
            node = record = copy.deepcopy(UNKNOWN)
            for step in path:
                node = node[step]
            node[key] = junk
            assert "x² ≥ 0" in show(record, 80)
            assert "\x1b" not in show(record, 80) + to_html(record)


def test_an_unknown_with_a_broken_statement_is_refused():
    with pytest.raises(InputError, match="open: prove: expected"):
        show(UNKNOWN | {"problem": UNKNOWN["problem"] | {"prove": "x >"}}, 80)


def test_control_characters_are_spelt_out():
    assert printable("π\x1b[2J\n\u202e\x9b\ud800") == r"π\x1b[2J \u202e\x9b\ud800"
    assert all(line.isprintable() for line in show(PROVED["awkward"], 80).split("\n"))
