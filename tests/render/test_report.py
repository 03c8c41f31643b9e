"""The HTML report, opened in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from certify.core.problem import InputError
from certify.render.html import to_html, write_report
from evidence import identity, proved, refuted, term
from specimens import PROVED, REFUTED, SETTLED, UNKNOWN, enormous

FLAGS = [
    *["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"],
    *["--disable-background-networking", "--disable-component-update"],
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
RECORDS = [
    PROVED["identity"] | {"search": {"seconds": 10.5}},
    PROVED["cases"] | {"name": "cases", "description": "Many arms", "search": {"seconds": 9}},
    REFUTED["point"] | {"name": "point", "search": {"seconds": 0.5}},
    UNKNOWN,
]


@pytest.fixture
def browse(tmp_path):
    """Opens a page, runs the body of a function there once it has loaded, and gives its result."""
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")

    def run(page, script, width=1200):
        probe = page.with_name("probe.html")
        probe.write_text(
            page.read_text("utf-8")
            + "<script>const all = (s) => [...document.querySelectorAll(s)];"
            f"const probe = () => {{ {script} }};"
            "onload = () => { document.title = JSON.stringify(probe()); }</script>",
            "utf-8",
        )
        profile, window = f"--user-data-dir={tmp_path / 'profile'}", f"--window-size={width},800"
        command = [chromium, *FLAGS, profile, window, "--dump-dom", probe.as_uri()]
        dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
        return json.loads(html.unescape(re.search("<title>(.*?)</title>", dom)[1]))

    return run


def test_the_index_sorts_and_filters(tmp_path, browse):
    write_report(RECORDS, tmp_path)
    script = """
        const seen = [];
        const links = () => all("tbody a").filter((a) => a.checkVisibility());
        const look = () => seen.push(links().map((a) => a.text));
        const type = (id, value) => {
          document.getElementById(id).value = value;
          document.getElementById(id).dispatchEvent(new Event("input", { bubbles: true }));
          look();
        };
        look();
        for (const _ of [1, 2]) { all("thead button").at(-1).click(); look(); }
        type("status", "proved");
        type("words", "ARMS many");
        return seen;
    """
    assert browse(tmp_path / "index.html", script) == [
        ["cases", "open", "point", "reciprocal"],
        ["point", "cases", "reciprocal", "open"],
        ["open", "reciprocal", "cases", "point"],
        ["reciprocal", "cases"],
        ["cases"],
    ]


def test_the_proof_tree_folds(tmp_path, browse):
    write_report(RECORDS, tmp_path)
    script = """
        const visible = () => all(".proof summary").filter((s) => s.checkVisibility()).length;
        const controls = [all("nav button")[1], all(".proof summary")[0], all("nav button")[0]];
        return controls.map((control) => { control.click(); return visible(); });
    """
    assert browse(tmp_path / "pages" / "cases.html", script) == [2, 6, 14]


def test_mathematics_is_typeset_and_fits_a_phone(tmp_path, browse):
    page = tmp_path / "all.html"
    fragments = map(to_html, [*SETTLED.values(), UNKNOWN, enormous(2, 30, 30)])
    page.write_text('<meta charset="utf-8"><title></title>' + "".join(fragments), "utf-8")
    script = """
        document.body.style.width = "340px";
        const [above, below] = [...all("mfrac")[0].children].map((e) => e.getBoundingClientRect());
        const boxes = all("math, p, table");
        const overflowing = boxes.filter((e) => e.getBoundingClientRect().right > 350);
        return [above.bottom <= below.top, overflowing.map((e) => e.textContent)];
    """
    assert browse(page, script, width=500) == [True, []]


def test_labels_stay_text(tmp_path):
    hostile = '"><img src=x onerror=alert(1)>'
    search = {
        "method": hostile,
        "solver": hostile,
        "attempts": [{"method": hostile, "outcome": hostile}],
    }
    search["hunt"] = {"closest": {"point": {hostile: 1}}}
    labels = {"name": hostile, "description": hostile, "source": hostile, "search": search}
    write_report([UNKNOWN | labels | {"status": hostile}, PROVED["identity"] | labels], tmp_path)
    pages = [page.read_text("utf-8") for page in tmp_path.rglob("*.html")]
    assert len(pages) == 3
    assert all("<img" not in page and "&lt;img" in page for page in pages)


def test_every_record_gets_a_page_inside_the_folder_and_every_link_is_local(tmp_path):
    names = ["../../out", "index", "Same", "same", "same-2", "", "π", "x" * 999]
    write_report([UNKNOWN | {"name": name} for name in names], tmp_path / "site")
    pages = list(tmp_path.rglob("*.html"))
    assert len(pages) == len(names) + 1
    for page in pages:
        for link in re.findall('(?:href|src)="(.*?)"', page.read_text("utf-8")):
            target = (page.parent / link).resolve()
            assert target.is_file() and target.is_relative_to(tmp_path / "site")


def test_a_page_lists_the_attempts_with_their_times():
    row = '<td>squares, degree 4</td><td>infeasible</td><td class="number">0.250 s</td>'
    assert row in to_html(UNKNOWN)


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=r"cannot write .*file"):
        write_report(RECORDS, tmp_path / "file")


def rows_of(folder):
    index = (folder / "index.html").read_text("utf-8")
    return [" ".join(re.sub("<.*?>", " ", row).split()) for row in re.findall("<tr .*", index)]


def bounded(name, prove, **evidence):
    if "witness" in evidence:
        return refuted("x", [], prove, evidence["witness"], name=name)
    return proved("x", [], prove, evidence["proof"], name=name)


LOWER = bounded(
    "bowl.lower",
    "x^2 >= -1/3",
    proof=identity(term(0), term(square={"x": "1"}), term(weight="1/3")),
)
UPPER = bounded("bowl.upper", "x^2 > 1/9", witness={"point": {"x": "1/3"}})


@pytest.mark.parametrize(
    ("records", "words"),
    [
        ([LOWER, UPPER], "-0.3333333334 ≤ minimum ≤ 0.1111111112"),
        ([UPPER], "minimum ≤ 0.1111111112"),
        (
            [bounded("bowl.lower", "x^2 < 1/9", witness={"point": {"x": "1/3"}})],
            "0.1111111111 ≤ maximum",
        ),
        (
            [bounded("bowl.upper", "x >= 0", witness={"curve": {"x": "-t"}})],
            "The objective is unbounded below.",
        ),
    ],
)
def test_a_bound_is_one_row_with_its_ends_rounded_outwards(tmp_path, records, words):
    write_report(records, tmp_path)
    assert rows_of(tmp_path) == [f"bowl {words} bound 1"]
    page = (tmp_path / "pages" / "bowl.html").read_text("utf-8")
    assert words in page and page.count("<article") == len(records)


def test_bounds_on_different_objectives_are_not_paired_by_their_names(tmp_path):
    other = bounded("bowl.upper", "x^4 > 1/81", witness={"point": {"x": "1/3"}})
    write_report([LOWER, other], tmp_path)
    assert len(rows_of(tmp_path)) == 2


def test_a_family_stands_under_one_heading_that_the_filter_hides(tmp_path, browse):
    members = [PROVED["identity"] | {"name": name, "family": "kin"} for name in "az"]
    write_report([*members, UNKNOWN], tmp_path)
    assert [row.split()[0] for row in rows_of(tmp_path)] == ["open", "kin", "a", "z"]
    script = """
        const rows = () => all("tbody tr").filter((row) => row.checkVisibility());
        const look = () => rows().map((row) => row.cells[0].firstChild.textContent.trim());
        all("thead button")[0].click();
        const sorted = look();
        document.getElementById("words").value = "open";
        document.getElementById("words").dispatchEvent(new Event("input", { bubbles: true }));
        return [sorted, look()];
    """
    assert browse(tmp_path / "index.html", script) == [["open", "kin", "z", "a"], ["open"]]


def test_a_point_that_meets_some_conditions_is_shown_as_an_example(tmp_path):
    write_report([refuted("x", ["x > 2"], None, {"point": {"x": "3"}}, name="big")], tmp_path)
    assert rows_of(tmp_path) == ["big example 1"]
    page = (tmp_path / "pages" / "big.html").read_text("utf-8")
    assert "There is a real" in page and "<h2>Example</h2>" in page and "refuted" not in page
