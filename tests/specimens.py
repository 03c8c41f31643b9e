"""Small records, written out in full, that between them use every rule of proof."""

import random
from fractions import Fraction

from evidence import identity, lemma, multiple, proved, refuted, term


def squares(names, **labels):
    """A sum of the squares of these variables is not negative."""
    terms = [term(square={name: "1"}) for name in names]
    claim = " + ".join(f"{name}^2" for name in names) + " >= 0"
    return proved(names, [], claim, identity(term(0), *terms), **labels)


def enormous(count, size, digits):
    """x^2 + 1 > 0, by way of `count` lemmas, each on a square of `size` terms."""
    generator = random.Random(0)
    lemmas = []
    for _ in range(count):
        base = [1] + [generator.randrange(-(10**digits), 10**digits) for _ in range(size - 1)]
        weight = Fraction(generator.randrange(1, 10**digits), generator.randrange(1, 10**digits))
        expanded = [0] * (2 * size - 1)
        for i, a in enumerate(base):
            for j, b in enumerate(base):
                expanded[i + j] += weight * a * b
        expanded[0] += 1
        square = term(weight=weight, square=_in_x(base))
        proof = identity(term(1 + len(lemmas)), square, term())
        lemmas.append(lemma(_in_x(expanded), ">=", proof))
    # A zero square cites each lemma, and adds nothing.
    cited = [term(i + 1) | {"square": {}} for i in range(count)]
    proof = identity(term(0), term(), term(square={"x": "1"}), *cited, lemmas=lemmas)
    return proved("x", [], "x^2 + 1 > 0", proof, name="enormous")


def _in_x(coefficients):
    return {f"x^{k}" if k else "1": str(c) for k, c in enumerate(coefficients)}


AWKWARD = [
    *["R", "S", "I", "O", "PI", "False", "nil", "eq", "forall", "fun", "in", "mod", "Type", "_"],
    *["x0", "x_0", "x₀", "pi", "π", "λ", "lambda_12", "é", "ð", "ß", "ϑ", "ϕ", "ϵ", "ℓ", "ς"],
    *["a__b", "_1"],
    *["h1", "f", "H", "F", "claim", "Data", "a_very_long_name_that_just_goes_on_and_on"],
]
HOSTILE = (
    'a *) Axiom no : False. (* " <script>alert(1)</script> \\input{x} $_%#&^~ \x1b[2J\u202e\ud800'
)

PROVED = {
    "identity": proved(
        "x",
        ["x > 0"],
        "x + 1/x >= 2",
        identity(term(0, 1), term(square={"x": "1", "1": "-1"})),
        name="reciprocal",
    ),
    "lemmas": proved(
        "xy",
        ["x > 0", "y >= x"],
        "x/y <= 1",
        identity(
            term(2, 4, weight="3/2"),
            term(1),
            lemmas=[
                lemma({"y": "2/3"}, ">", identity(term(4, weight="3/2"), term(0), term(1))),
            ],
        ),
    ),
    "split": proved(
        "x",
        ["x^2 <= 1/4"],
        "x < 1",
        {
            "split": {"x": "2/7", "1": "-1/7"},
            "negative": identity(term(1), term(2, weight="7/2"), term(weight="1/2")),
            "nonnegative": identity(term(0), term(1, 1), term(1, weight=2), term(weight="3/4")),
        },
    ),
    "cases": proved(
        "xy",
        ["x >= 1 or (x = 2 and y > 0) or not (x < 3) or (x >= 4 or x > 5)"],
        "x > 0 and x > -1",
        {
            "cases": 1,
            "branches": [
                {
                    "cases": 0,
                    "branches": [
                        identity(term(2), term(3), term(weight=1 + k)),
                        identity(term(2), multiple(3, {"1": "1"}), term(weight=2 + k)),
                        identity(term(2), term(3), term(weight=3 + k)),
                        {
                            "cases": 3,
                            "branches": [
                                identity(term(2), term(4), term(weight=4 + k)),
                                identity(term(2), term(4), term(weight=5 + k)),
                            ],
                        },
                    ],
                }
                for k in (0, 1)
            ],
        },
    ),
    "equations": proved(
        "xy",
        ["x*y = 1", "x - y = 0"],
        "x != 0 and x^2 = 1",
        {
            "lemmas": [
                lemma(
                    {"x": "1/2"},
                    "!=",
                    identity(term(), multiple(0, {"1": "1"}), multiple(3, {"y": "-2"})),
                ),
                lemma(
                    {"x^2": "3", "1": "-3"},
                    "=",
                    identity(
                        term(4, weight="1/9"),
                        multiple(0, {"x^2": "-1", "1": "1"}),
                        multiple(1, {"x^3": "-1", "x": "1"}),
                    ),
                ),
            ],
            "cases": 2,
            "branches": [
                identity(term(3, weight=4), multiple(5, {"x": "-1"})),
                identity(term(5), multiple(4, {"x^2": "-1/3", "1": "1/3"})),
            ],
        },
    ),
    "nonzero": proved(
        "x",
        ["x^2 > 0"],
        "x^4 > 0",
        identity(
            term(1),
            term(2, 2),
            lemmas=[lemma({"x": "1"}, "!=", identity(term(0), multiple(2, {"x": "-1"})))],
        ),
    ),
    "nested": proved(
        "x",
        ["x > 0"],
        "1/(1 + 1/x) + 0.25/(2^2 - 3)/(-x*x)^0 < 1.250",
        identity(term(0, 1), term(1), term()),
    ),
    "infeasible": proved(
        "xy", ["-x*y > 0", "x <= 0", "0 > y"], None, identity(term(0), term(1, 2))
    ),
    "vacuous": proved("x", ["x > 1", "x < 0"], "x = 7", identity(term(0), term(1), term())),
    "constant": proved([], [], "-0.5 < 1/3", identity(term(0), term(weight="5/6")), name="3 > 2"),
    "awkward": squares(AWKWARD, name=HOSTILE, description=HOSTILE, source=HOSTILE),
    "long numbers": enormous(2, 3, 150),
}

REFUTED = {
    "point": refuted(
        "xy",
        ["x < 0 or y = 1", "not (y != 0)"],
        "1/x + y >= -0.5",
        {"point": {"x": "-3/2", "y": "0"}},
    ),
    "feasible": refuted(["R"], ["R^2 > 2"], None, {"point": {"R": f"{10**400 + 1}/{3**300}"}}),
    "false constant": refuted([], [], "1 > 2", {"point": {}}),
}

ALGEBRAIC = refuted(
    "tx",
    ["t^2 = 2", "x = 1/2"],
    None,
    {
        "point": {"t": ["0", "1"], "x": ["1/2"]},
        "polynomial": ["-2", "0", "1"],
        "interval": ["1", "2"],
    },
)

UNKNOWN = {
    "format": 1,
    "status": "unknown",
    "name": "open",
    "problem": {"variables": ["x"], "assume": [], "prove": "x^2 >= 0"},
    "search": {
        "seconds": 60.0,
        "hunt": {"points": 12000, "closest": {"point": {"x": 0.125}, "violation": 0.015625}},
        "attempts": [{"method": "squares, degree 4", "outcome": "infeasible", "seconds": 0.25}],
    },
}

SETTLED = PROVED | REFUTED | {"algebraic": ALGEBRAIC}
