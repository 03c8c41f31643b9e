"""The fixtures of format 2, and forgeries of them that every checker must reject."""

import json
from pathlib import Path

from evidence import identity, orbit, record, term, wlog

FOLDER = Path(__file__).parent / "fixtures" / "format2"
FIXTURES = {
    path.stem: json.loads(path.read_text("utf-8")) for path in sorted(FOLDER.glob("*.json"))
}


def restated(name, **changes):
    return FIXTURES[name] | {"problem": FIXTURES[name]["problem"] | changes}


SWAP, X = {"x": "y", "y": "x"}, {"x": "1"}
# Each statement is false, and its proof fails at one point only.
FALSE_PROOFS = {
    "a root is not strictly positive": restated("square_root", prove="2*sqrt(x) < x + 1"),
    "a cube root has no sign": record("x", [], "cbrt(x) >= 0", proof=identity(term(0), term(1))),
    "abs has two arms": restated("absolute_value", assume=["x <= 1", "x >= -2"]),
    "min is not max": restated("min_max", prove="max(x, y, z) < max(z, 0)"),
    "two roots are two variables": record("xy", [], "sqrt(x) >= sqrt(y)", proof=identity(term(0))),
    "a named part is not another": restated("let_part", prove="(x - 1/y)^9 > 0"),
    "a further root assumes nothing": record(
        "x",
        [],
        "x >= 0",
        proof={
            "let": ["sqrt(x)"],
            "cases": 2,
            "branches": [
                identity(term(0), term(1, 1), {"multiplier": {"1": "-1"}, "equation": 3}),
                identity(term(0), term(3)),
            ],
        },
    ),
    "the goal is not kept": record(
        "xy", [], "x >= y", proof=wlog([SWAP], [0], X, identity(term(0), term(1)))
    ),
    "a negative multiple is another fact": record(
        "x", [], "x <= 0", proof=orbit([{"x": "-x"}], [0], term(0))
    ),
    "strict and weak are other facts": record(
        "xy", ["x - y > 0", "y - x >= -1"], None, proof=orbit([SWAP], [0, 1], term(0))
    ),
    "an equation is not an inequality": record(
        "xy",
        ["x > 0", "y = 0"],
        None,
        proof=wlog(
            [SWAP],
            [0, 1],
            {"y": "1"},
            identity(term(0), term(2), {"multiplier": {"1": "-1"}, "equation": 1}),
        ),
    ),
    "a map that is no permutation": record(
        "xy", ["y - x > 0"], None, proof=orbit([{"x": "y"}], [0], term(0))
    ),
    "the greatest point need not be alone": record(
        "xy",
        ["x - y = 0"],
        None,
        proof=wlog([SWAP], [0], X, identity(term(1), {"multiplier": {"1": "-1"}, "equation": 0})),
    ),
    "an orbit needs a positive term": record(
        "xy", ["x - y >= 0", "y - x >= 0"], None, proof=orbit([SWAP], [0, 1], term(0))
    ),
    "the sum over an orbit is not zero": restated(
        "orbit", prove="a^2 + b^2 + c^2 >= 2*(a*b + b*c + c*a)"
    ),
    "a sign does not cancel a square": record(
        "x", ["x^2 > 0"], None, proof=orbit([{"x": "-x"}], [0], term(0))
    ),
}
