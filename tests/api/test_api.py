"""The public Python interface."""

import json
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy

import certify
from certify import InputError, Lemma, Problem, Result
from certify.formats import load_problems
from evidence import refuted
from specimens import ALGEBRAIC, HOSTILE, PROVED, UNKNOWN

x, y = sympy.symbols("x y")


def python(code, folder):
    (folder / "script.py").write_text(code, encoding="utf-8")
    done = subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_plain_script_needs_no_main_guard_and_stores_nothing(tmp_path):
    code = "import certify\nprint('once')\nprint(certify.prove('x^2 + 1 >= 2x').status)"
    assert python(code, tmp_path) == "once\nproved\n"
    assert [path.name for path in tmp_path.iterdir()] == ["script.py"]


def test_importing_is_light_and_every_public_name_is_there(tmp_path):
    code = """if True:
        import sys, certify
        assert [m for m in sys.modules if m.startswith("certify")] == ["certify"]
        assert set(certify.__all__) <= set(dir(certify)) and not hasattr(certify, "nothing")
        from certify import *
        print(sorted({"sympy", "numpy", "cvxpy"} & set(sys.modules)))
    """
    assert python(code, tmp_path) == "[]\n"


def test_strings_and_sympy_give_the_same_result():
    results = [certify.prove("x + 1/x >= 2", "x > 0"), certify.prove(x + 1 / x >= 2, [x > 0])]
    assert results[0].record["problem"] == results[1].record["problem"]
    for result in results:
        assert result and result.status == "proved" and not result.vacuous
        assert result.witness is result.sympy_witness() is None


def test_a_witness_is_in_the_users_own_symbols():
    a = sympy.Symbol("a", positive=True)
    claim = a**2 >= a + y**2
    result = certify.prove(claim)
    assert not result and result.status == "refuted"
    assert type(result.witness["a"]) is Fraction and result.witness["a"] > 0
    assert claim.subs(result.sympy_witness()) is sympy.false
    assert result.sympy_certificate() is None


def test_without_a_claim_the_assumptions_are_shown_to_be_impossible():
    assert certify.prove(assume=[x > 1, x**2 < 1]).status == "proved"
    assert certify.prove(assume=x > 1).status == "refuted"


def test_a_false_hint_proves_nothing():
    assert certify.prove(x > 0, hints=Lemma(x > 0)).status == "refuted"


def test_bounds_enclose_the_optimum_on_either_sense():
    low = certify.bound(minimize=x**2 - x, timeout=20)
    high = certify.bound(Problem(maximize="x - x^2"), timeout=20)
    assert low.lower <= Fraction(-1, 4) <= low.upper < low.lower + Fraction(1, 1000)
    assert high.lower <= Fraction(1, 4) <= high.upper < high.lower + Fraction(1, 1000)
    assert low.point["x"] ** 2 - low.point["x"] <= low.upper
    assert high.point["x"] - high.point["x"] ** 2 >= high.lower
    assert low.lower_result.status == high.upper_result.status == "proved"
    assert str(low) == f"{low.lower} ≤ inf(x^2 - x) ≤ {low.upper}"
    assert low._repr_html_().count("<math") > 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: certify.prove(), "there is no claim"),
        (lambda: certify.prove("x >"), "prove, column 4"),
        (lambda: certify.prove(x == 1), "Eq"),
        (lambda: certify.prove("x > 0", timeout=0), "timeout"),
        (lambda: certify.prove("x > 0", solver="none"), "unknown solver"),
        (lambda: certify.prove(Problem(prove="x > 0"), "x > 1"), "assume belongs inside"),
        (lambda: certify.prove(Problem(minimize="x")), "pass it to bound"),
        (lambda: certify.bound(Problem(prove="x > 0")), "bound needs minimize"),
        (lambda: certify.bound("x^2"), "bound needs minimize"),
        (lambda: certify.bound(minimize=x, maximize=x), "one goal"),
        (lambda: certify.load("missing.json"), "missing.json: cannot read"),
        (lambda: certify.load("missing.toml"), "missing.toml: no such file"),
        (lambda: certify.load("schur"), "name one, like schur_1"),
        (lambda: certify.verify(UNKNOWN), "nothing to verify"),
        (lambda: certify.verify({"format": 3}), "newer"),
        (lambda: certify.verify({"format": x}), "JSON"),
        (lambda: Result(UNKNOWN).export("lean"), "choose from"),
    ],
)
def test_bad_input_is_an_input_error(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_saved_record_is_rechecked_when_it_is_loaded(tmp_path):
    path, result = tmp_path / "r.json", Result(PROVED["identity"])
    result.save(path)
    assert certify.load(path).record == result.record == PROVED["identity"]
    assert (
        certify.verify(path) == certify.verify(result) == certify.verify(result.record) == "proved"
    )
    path.write_text(path.read_text(encoding="utf-8").replace(">= 2", ">= 3"), encoding="utf-8")
    for read in (certify.load, certify.verify):
        with pytest.raises(InputError, match=r"r\.json: rejected: .* do not sum to zero"):
            read(path)


def test_a_result_cannot_be_changed_after_its_check():
    record = json.loads(json.dumps(PROVED["identity"]))
    result = Result(record)
    record["problem"]["prove"] = result.record["problem"]["prove"] = "x < 0"
    assert result.record == PROVED["identity"]


def test_an_unknown_result_is_false_and_has_no_evidence():
    result = Result(UNKNOWN)
    assert not result and result.status == "unknown"
    assert result.witness is result.sympy_certificate() is None
    assert repr(result).startswith("<unknown: ")


def test_a_vacuous_proof_says_so():
    result = Result(PROVED["vacuous"])
    assert result.vacuous and "contradict" in repr(result)


def test_exports_and_displays(tmp_path):
    result = Result(PROVED["identity"] | {"description": HOSTILE})
    for language, mark in (("coq", "Qed."), ("latex", "\\begin{"), ("smtlib", "(check-sat)")):
        assert mark in result.export(language, tmp_path / language)
        assert mark in (tmp_path / language).read_text(encoding="utf-8")
    assert "<math" in result._repr_html_() and "<script>alert" not in result._repr_html_()
    assert "Proof." in str(result)


@pytest.mark.parametrize("name", sorted(PROVED))
def test_sympy_confirms_each_identity_of_a_certificate(name):
    identities = Result(PROVED[name]).sympy_certificate()
    assert len(identities) == json.dumps(PROVED[name]["proof"]).count('"identity"')
    for facts, equation in identities:
        assert facts and {fact.rel_op for fact in facts} <= {">", ">=", "==", "!="}
        assert equation.lhs != 0 and sympy.cancel(equation.lhs.doit()) == equation.rhs == 0


def test_a_statement_in_sympy_leaves_out_the_zeros_of_denominators():
    record = refuted("x", ["x < 2 or x = 5"], "x/x < x", {"point": {"x": "1/2"}})
    statement = Result(record).sympy_statement()
    values = [bool(statement.subs(x, value)) for value in (-1, 0, 1, sympy.Rational(3, 2), 2)]
    assert values == [False, True, False, True, True]
    impossible = Result(PROVED["infeasible"]).sympy_statement()
    assert impossible.func is sympy.Not and impossible.subs({x: -1, y: -1}) is sympy.true


@pytest.mark.parametrize(("interval", "sign"), [(["5/4", "2"], 1), (["-2", "0"], -1)])
def test_an_algebraic_witness_is_the_right_root(interval, sign):
    reducible = ["-2", "4", "-1", "-2", "1"]  # (t^2 - 2)(t - 1)^2
    witness = ALGEBRAIC["witness"] | {"polynomial": reducible, "interval": interval}
    point = Result(ALGEBRAIC | {"witness": witness}).witness
    assert point == {"t": sign * sympy.sqrt(2), "x": sympy.Rational(1, 2)}


CLASSICS = "am_gm cesaro golden_ratio motzkin nesbitt nesbitt_raised same_sign schur"


@pytest.mark.parametrize("name", [p.name for n in CLASSICS.split() for p in load_problems(n)])
def test_a_classic_is_settled_as_it_expects(name):
    problem = certify.load(name)
    assert certify.prove(problem).status == problem.expect
