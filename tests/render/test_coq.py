"""The Coq export, checked by coqc itself."""

import re
import shutil
import subprocess
from importlib import resources
from pathlib import Path

import pytest

from certify.core.problem import InputError
from certify.kernel import Rejected, check
from certify.render import coq
from certify.render.coq import to_coq
from certify.store import read_checked
from coq_cases import AWKWARD, impossible, random_counterexamples, solved
from evidence import identity, multiple, proved, record, refuted, term
from format2 import FALSE_PROOFS as FORGERIES
from format2 import FIXTURES
from specimens import ALGEBRAIC, PROVED, REFUTED, UNKNOWN

RESULTS = Path(__file__).parents[2] / "results"
AXIOMS_OF_THE_REALS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
}
AXIOMS_OF_ANALYSIS = {"ClassicalDedekindReals.sig_not_dec", "Classical_Prop.classic"}
DATA = re.compile(r"^Module (Data|Requirement1|Coefficients)\.", re.MULTILINE)
CHECKERS = [
    *["syntax", "polynomials", "algebra", "symmetry", "proofs"],
    *["functions", "lifting", "calculus", "instances"],
    *["points", "intervals", "contraction", "enclosures"],
]


def run_coqc(folder, name, source):
    if not shutil.which("coqc"):
        pytest.skip("coqc is not installed")
    (folder / f"{name}.v").write_text(source, "utf-8")
    command = ["coqc", f"{name}.v"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)


@pytest.fixture(scope="module")
def coqc(tmp_path_factory):
    """Checks files as modules after one compiled copy of the checkers, which take most time."""
    folder = tmp_path_factory.mktemp("coq")
    texts = [(resources.files(coq) / f"{name}.v").read_text("utf-8") for name in CHECKERS]
    done = run_coqc(folder, "checkers", "\n".join(texts))
    assert (done.returncode, done.stderr) == (0, "")
    head = texts[0][: texts[0].index("(*")] + "Require Import checkers.\n"

    def run(*sources):
        own = [source[DATA.search(source).start() :] for source in sources]
        modules = [f"Module M{i}.\n{text}End M{i}.\n" for i, text in enumerate(own)]
        return run_coqc(folder, "proof", head + "".join(modules))

    return run


def accepted(done):
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def theorem(source):
    return " ".join(source[source.rindex("\nTheorem") : source.rindex("\nProof.")].split())


def axioms(coqc, records):
    """Those of the first record, once coqc has accepted them all."""
    first, *rest = map(to_coq, records)
    printed = accepted(coqc(f"{first}Print Assumptions {theorem(first).split()[1]}.\n", *rest))
    return set(re.findall(r"^\S+", printed, re.MULTILINE)) - {"Axioms:"}


@pytest.mark.parametrize("records", [PROVED, REFUTED], ids=["proved", "refuted"])
def test_coqc_accepts_every_rule_and_needs_only_the_axioms_of_the_reals(coqc, records):
    assert axioms(coqc, records.values()) == AXIOMS_OF_THE_REALS


def test_coqc_accepts_format_2_and_needs_only_the_axioms_of_the_library(coqc):
    assert all(map(check, AWKWARD))
    records = [FIXTURES["limit"], *FIXTURES.values()]
    assert axioms(coqc, records + AWKWARD) == AXIOMS_OF_THE_REALS | AXIOMS_OF_ANALYSIS


def test_coqc_accepts_algebraic_counterexamples(coqc):
    accepted(coqc(*map(to_coq, [ALGEBRAIC, *random_counterexamples(15)])))


def test_coqc_accepts_the_stored_results(coqc):
    names = ["claw", "problem21", "problem21_free"]
    accepted(coqc(*(to_coq(read_checked(RESULTS / f"{name}.json")) for name in names)))


def test_a_file_stands_alone_and_labels_stay_inside_their_comment(tmp_path):
    accepted(run_coqc(tmp_path, "proof", to_coq(PROVED["awkward"]) + "Fail Check no."))


@pytest.mark.parametrize("name", FIXTURES)
def test_a_file_has_each_module_before_it_uses_it(name):
    source = re.sub(r"(?s)\(\*.*?\*\)", "", to_coq(FIXTURES[name]))
    for module in map(str.title, CHECKERS):
        module = {"Proofs": "Checker"}.get(module, module)
        first = re.search(rf"(Module )?\b{module}\b", source)
        assert first is None or first[1], module


def test_no_word_that_rocq_9_reserves_or_drops_is_used():
    code = re.sub(r"(?s)\(\*.*?\*\)", "", "".join(map(to_coq, [*FIXTURES.values(), *AWKWARD])))
    assert not re.search(r"\b(is|of|Univ|Zeq_bool|EnvRing|Coq)\b(?!')|intuition[.;]", code)


def test_the_theorem_has_the_functions_of_the_library_and_their_domain():
    assert theorem(to_coq(FIXTURES["square_root"])) == (
        "Theorem square_root_holds : forall x : R, x >= 0 -> 2 * sqrt x <= x + 1."
    )
    assert theorem(to_coq(FIXTURES["enclosed_witness"])) == (
        "Theorem enclosed_witness_fails : ~ ( forall x y : R, sqrt 3 <> 0 -> x >= 0 -> "
        "Rabs y > Rmax x (Rmax (1 / 4) y) -> "
        "sqrt x + (root 5 x)^2 + cbrt y <= Rmin (1 / sqrt 3) x)."
    )


def test_a_root_that_the_proof_brings_in_is_no_hypothesis():
    assert theorem(to_coq(FIXTURES["let_root"])) == (
        "Theorem let_root_holds : forall x : R, x >= 0 -> x^3 >= 0."
    )


def test_a_solution_is_stated_with_the_derivatives_of_the_library():
    source = to_coq(FIXTURES["found"])
    assert "Definition V (x y : R) : R := x^2 + y^2.\n" in source
    assert "V' (x y : R) : R := V_x x y * (y - x) + V_y x y * (-x - y^3).\n" in source
    assert theorem(source) == (
        "Theorem found_found : (forall x y : R, V 0 0 = 0) /\\ "
        "(forall x y : R, V x y >= x^2 / 2 + y^2) /\\ "
        "(forall x y : R, derivable_pt_lim (fun x => V x y) x (V_x x y)) /\\ "
        "(forall x y : R, derivable_pt_lim (fun y => V x y) y (V_y x y)) /\\ "
        "(forall x y : R, x <> 0 -> V' x y < 0)."
    )


def test_the_theorem_is_the_statement_with_its_denominators():
    assert theorem(to_coq(PROVED["identity"])) == (
        "Theorem reciprocal_holds : forall x : R, x <> 0 -> x > 0 -> x + 1 / x >= 2."
    )
    assert theorem(to_coq(PROVED["nested"])) == (
        "Theorem claim_holds : forall x : R, x <> 0 -> 1 + 1 / x <> 0 -> (-(x * x))^0 <> 0 -> "
        "x > 0 -> 1 / (1 + 1 / x) + 1 / 4 / (2^2 - 3) / (-(x * x))^0 < 5 / 4."
    )
    assert theorem(to_coq(REFUTED["feasible"])) == (
        "Theorem claim_fails : ~ ( forall R' : R, R'^2 > 2 -> False)."
    )


def test_a_limit_is_stated_for_all_values_of_the_coefficients():
    source = " ".join(to_coq(FIXTURES["optimum"]).split())
    assert "Variables c V_0 V_1 : R. Definition V (x : R) : R := V_0 + V_1 * x." in source
    assert "((forall x : R, x + V' x <= c) -> c >= 1)." in source


def test_every_variable_keeps_a_name_of_its_own():
    names = theorem(to_coq(PROVED["awkward"])).split("forall ", 1)[1].split(" : R")[0].split()
    assert len(set(names)) == len(PROVED["awkward"]["problem"]["variables"])
    assert {"R'", "S", "forall'", "π", "x₀"} <= set(names)


@pytest.mark.parametrize(
    ("record", "old", "new"),
    [
        (PROVED["identity"], "x + 1 / x >= 2.", "x + 1 / x > 2."),
        (PROVED["identity"], "  x > 0 ->\n", ""),
        (REFUTED["false constant"], "1 > 2).", "3 > 2)."),
        (FIXTURES["square_root"], "  x >= 0 ->\n", ""),
        (FIXTURES["none"], "+ t >= 0)", "+ t >= -1)"),
        (FIXTURES["found"], "R := 2 * x.", "R := 3 * x."),
    ],
    ids=["strictness", "hypothesis", "counterexample", "domain", "requirement", "derivative"],
)
def test_coqc_fails_when_the_theorem_is_altered(coqc, record, old, new):
    source = to_coq(record)
    assert source.count(old) == 1
    done = coqc(source.replace(old, new))
    assert done.returncode == 1
    assert "is expected to have type" in " ".join(done.stderr.split())


def restated(name, **changes):
    return PROVED[name] | {"problem": PROVED[name]["problem"] | changes}


FALSE_PROOFS = [
    restated("identity", prove="x + 1/x >= 3"),
    restated("identity", prove="x + 1/x > 2"),
    restated("split", assume=["x^2 <= 4"]),
    restated("nested", prove="1/(1 + 1/x) + 0.25/(2^2 - 4)/(-x*x)^0 < 1.250"),
    proved("x", ["x = 1"], None, identity(term(0), multiple(0, {"1": "-1"}))),
    proved("x", ["x > 0"], None, identity(term(0), multiple(0, {"1": "-1"}))),
    proved("x", ["x > 0"], None, identity(term(0), term(0, weight=-1))),
    proved("x", ["x >= 0", "x <= 0"], None, identity(term(0), term(1))),
]
FALSE_POINTS = [
    refuted("x", ["x > 0"], "x > 1", {"point": {"x": "0"}}),
    refuted("x", [], "x >= 1", {"point": {"x": "1"}}),
    refuted("x", [], "x/x = 1", {"point": {"x": "0"}}),
]
ROOT_TWO = {"point": {"x": ["0", "1"]}, "polynomial": ["-2", "0", "1"], "interval": ["1", "2"]}
FALSE_ROOTS = [
    record("x", [], "sqrt(x) > 1", witness={"point": {"x": "-1"}}),
    record("x", [], "sqrt(x)^2 = x", witness={"point": {"x": "2"}}),
    record("x", [], "x^2 = 2", witness=ROOT_TWO),
    record("x", [], "sqrt(2) = x", witness=ROOT_TWO | {"roots": {"#1": ["0", "-1"]}}),
    record(
        "x",
        ["x^2 + 1 = 0"],
        "x = 0",
        witness={
            "point": {"x": "1"},
            "box": {
                "unknowns": ["x"],
                "radius": "1/2",
                "equations": [{"x^2": "1", "1": "1"}],
                "inverse": [["1/2"]],
            },
        },
    ),
    record("x", [], "abs(x) > cbrt(x)", witness={"point": {"x": "-2"}}),
]


def test_the_checker_in_coq_rejects_what_the_kernel_rejects(coqc, monkeypatch):
    for writer in ("cubes", "enclosures"):
        monkeypatch.setattr(f"certify.render.coq.{writer}.require", lambda *_: None)
    # Two forgeries break the form of a proof, and so have no spelling as data.
    unspelt = ["a named part is not another", "a map that is no permutation"]
    forgeries = [forgery for name, forgery in FORGERIES.items() if name not in unspelt]
    sources = []
    for forgery in [*FALSE_PROOFS, *FALSE_POINTS, *FALSE_ROOTS, *forgeries]:
        with pytest.raises(Rejected):
            check(forgery)
        source = to_coq(forgery).replace("Scale -1", "Scale (-1)")
        if "box" in forgery.get("witness", {}):  # it is the existence of the point that fails
            start = source.index("Qed.\n", source.index("Lemma contracts"))
            sources.append(source[:start] + "Fail Qed. Abort. End Data.\n")
        else:
            sources.append(source.removesuffix("Qed.\n") + "Fail Qed. Abort.\n")
    accepted(coqc(*sources))


@pytest.mark.parametrize(
    "record", [FIXTURES["limit"], FIXTURES["enclosed_witness"], REFUTED["point"]]
)
def test_nothing_is_admitted_or_left_to_another_program(record):
    assert not re.search(r"(?i)admit|axiom|parameter|psatz|unset|native", to_coq(record))


def test_what_cannot_be_expressed_is_refused():
    with pytest.raises(InputError, match="unknown"):
        to_coq(UNKNOWN)
    with pytest.raises(InputError, match=r"V\(x, 1/y\) to be a polynomial"):
        to_coq(solved([["V(x, 1/y) > 0"]], {"V": "x"}))
    none = impossible(
        ["abs(c) < 0"], {"x": "0"}, identity(term(0), term(1, weight="1/2"), term(2, weight="1/2"))
    )
    assert check(none) == "none"
    with pytest.raises(InputError, match="no root, abs, min or max"):
        to_coq(none)


def test_a_limit_that_is_left_out_is_said_to_be():
    source = to_coq(FIXTURES["limit"])
    assert "The record's limit is left out" in source
    assert "Theorem limit_limit" not in source
