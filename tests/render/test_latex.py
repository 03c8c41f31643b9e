"""The LaTeX export, compiled by pdflatex."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from certify.core.problem import InputError
from certify.render.latex import to_latex
from certify.store import read_checked
from evidence import refuted
from specimens import PROVED, SETTLED, UNKNOWN, enormous, squares

RESULTS = Path(__file__).parents[2] / "results"
PAPER = r"""\documentclass[twocolumn]{article}
\usepackage{amsmath,amsthm}
\newtheorem{theorem}{Theorem}
\begin{document}
"""


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles a document that must fit its margins, and returns the path of the PDF."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")

    def run(source):
        (tmp_path / "proof.tex").write_text(source, "ascii")
        command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "proof.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
        log = (tmp_path / "proof.log").read_text("latin-1")
        assert done.returncode == 0, log[-2000:]
        assert not re.findall(r"Overfull \\hbox.*|Missing character.*", log)
        return tmp_path / "proof.pdf"

    return run


def pasted(record):
    source = to_latex(record)
    return source[source.index("% Paste from here") : source.index("% Paste up to here")]


def formulas(record):
    return re.sub(r"\\penalty\d+|\\brk\d|\s", "", pasted(record))


@pytest.mark.parametrize("name", ["claw", "problem21", "problem21_free"])
def test_the_stored_results_compile(pdflatex, name):
    assert pdflatex(to_latex(read_checked(RESULTS / f"{name}.json"))).stat().st_size


def test_many_proofs_paste_into_one_narrow_paper(pdflatex):
    wide = "(" + " + ".join(f"x^{k}" for k in range(40)) + ")"
    fraction = refuted("x", [], f"{wide}/{wide} > 1", {"point": {"x": "1"}}, name="w" * 300)
    many = squares([f"x{i}" for i in range(700)])
    nested = refuted("x", [], f"{'(-' * 90}x{')' * 90} > 1", {"point": {"x": "1"}})
    records = [*SETTLED.values(), enormous(2, 20, 300), fraction, many, nested]
    assert pdflatex(PAPER + "".join(map(pasted, records)) + r"\end{document}").stat().st_size


def test_labels_are_printed_and_not_obeyed(pdflatex):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    pdf = pdflatex(to_latex(PROVED["awkward"]))
    text = "".join(subprocess.check_output(["pdftotext", pdf, "-"], text=True).split())
    assert r"<script>alert(1)</script>\input{x}$" in text


def test_nothing_is_abridged():
    record = enormous(5, 30, 30)
    source = formulas(record)
    for lemma in record["proof"]["lemmas"]:
        for coefficient in lemma["proof"]["identity"][1]["square"].values():
            assert coefficient.lstrip("-") in source


def test_fractions_and_names_are_typeset():
    assert r"x+\frac{1}{x}\ge2" in formulas(PROVED["identity"])
    assert r"\pi_1^2+\lambda_{12}^2+w_a^2" in formulas(squares(["pi1", "λ₁₂", "w_a"]))


def test_variables_that_would_look_alike_stay_apart():
    assert r"\mathit{x1}^2+\mathit{x\_1}^2" in formulas(squares(["x1", "x_1"]))


def test_an_unknown_record_is_refused():
    with pytest.raises(InputError, match="unknown"):
        to_latex(UNKNOWN)
