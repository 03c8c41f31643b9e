"""`certify shorten` replaces a proof only by a shorter one, and loses none."""

import json

from certify.store import read_checked
from evidence import identity, record, term

# (x - y)² + z², in a rotated basis.
ROUNDABOUT = record(
    "xyz",
    [],
    "x^2 + y^2 + z^2 >= 2*x*y",
    proof=identity(
        term(0, weight=169),
        term(square={"x": "5", "y": "-5", "z": "12"}),
        term(square={"x": "12", "y": "-12", "z": "-5"}),
    ),
) | {"format": 1, "name": "mine", "description": "kept"}


def test_a_shorter_proof_replaces_the_old_one_once(cli, tmp_path):
    (tmp_path / "results").mkdir()
    path = tmp_path / "results" / "mine.json"
    path.write_text(json.dumps(ROUNDABOUT))
    [row] = cli("shorten", "mine", "--timeout", 20, "--json").rows
    assert row["after"] < row["before"]
    assert read_checked(tmp_path / row["superseded"]) == ROUNDABOUT
    new = read_checked(path)
    assert new["proof"] != ROUNDABOUT["proof"] and new["description"] == "kept"
    assert cli("shorten", "results", "--timeout", 20).out.startswith("kept")
    assert read_checked(path) == new


def test_only_a_checked_proof_is_taken(cli, tmp_path, format1):
    (tmp_path / "forged.json").write_text(json.dumps(ROUNDABOUT | {"proof": identity(term(0))}))
    done = cli("shorten", "forged.json")
    assert (done.status, "rejected" in done.err) == (1, True)
    done = cli("shorten", format1 / "rational_witness.json")
    assert (done.status, "only a proved claim" in done.err) == (2, True)
