"""Valid records at the places where a Coq theorem could fail to unfold to its data."""

import random

from certify.kernel import Rejected, check
from certify.kernel.record import statement_of
from evidence import identity, orbit, record, term, wlog


def obvious(assume, variables="xy", **proof):
    """A true goal under assumptions that are there to be spelt."""
    claim = record(variables, assume, "1 > 0", proof=proof)
    number = len(statement_of(claim).assumed)
    return claim | {"proof": proof | identity(term(number), term())}


def solved(requirements, values, variables="xy", **problem):
    """Values for a program whose requirements each assume these formulas, and prove 1 > 0."""
    kind = {"of": list(variables), "degree": 4}
    find = {name: "number" if name.islower() else kind for name in values}
    require = [{"assume": assume, "prove": "1 > 0"} for assume in requirements]
    problem |= {"variables": list(variables), "find": find, "require": require}
    proofs = [identity(term(len(assume)), term()) for assume in requirements]
    return {"format": 2, "status": "found", "problem": problem, "values": values, "proofs": proofs}


# Places where the text of a theorem could fail to unfold to the data.
AWKWARD = [
    obvious(["-x*y > (-x*y)*y - x*y"], let=["-x*y", "x*y"]),
    obvious(["x/2 - y > -2 + sqrt(2) - (-2)^2"], let=["2", "-y", "y", "(x + y)^(1/3)"]),
    obvious(["sqrt(1/4 - 1) + sqrt(0.5) + x^(-3/2)/y^(-1/2) > 1/x + 1/x"]),
    obvious(["root^(1/3) + sqrt^(1/2) > abs(Rabs) + is*of"], ["root", "sqrt", "Rabs", "is", "of"]),
    record("x", ["x > 0"], "x >= 0", proof=wlog([], [1, 0, 1], {}, identity(term(0), term(1)))),
    record([], [], "1 > 0", proof=orbit([], [0], term(0), term())),
    record(
        "xy",
        ["x = 1 or y = 1", "x/2 + y/2 > 0", "x != y"],
        "x^2 + y^2 > 0",
        proof=wlog(
            [{"x": "y", "y": "x"}],
            [3, 2, 1],
            {"x": "2/3"},
            orbit([{}], [2, 3, 4], term(2), term(3, weight=2), term(square={"x": "1", "y": "1"})),
        ),
    ),
    solved(
        [
            ["V(V(0, 1), y) > V(0, 1) + c", "abs(V(y, x)') < V(1/x, sqrt(y))"],
            ["diff(V/(1 + x^2), x, y) > integral(V*S, x, y, c) + (V')'"],
        ],
        {"V": "x^2 - x*y/3", "S": "y", "c": "-1/2"},
        flow={"x": "c*y + S", "y": "-x"},
    ),
    solved([["V' > 0"]], {"V": "V_x^2"}, ["V_x", "R"], flow={"V_x": "1/R", "R": "sqrt(R)"}),
    solved([], {"true": "1"}),
]


def impossible(goals, at, proof, assume=()):
    """Each goal is a requirement on the number c, and is taken at one place."""
    require = [{"assume": list(assume), "prove": goal} for goal in goals]
    problem = {"variables": list(at), "find": {"c": "number"}, "require": require}
    instances = [{"require": i, "at": at} for i in range(len(goals))]
    return {
        "format": 2,
        "status": "none",
        "problem": problem,
        "instances": instances,
        "proof": proof,
    }


AWKWARD += [
    # The first goal gives nothing, and the last gives 0 > 0.
    impossible(
        ["x > 0", "c*x^3 = y/(1 + 1/x) or not (c*x <= 1 and c != y)", "x*y > 3"],
        {"x": {"1": "2", "-1": "1"}, "y": {"-1": "1"}},
        identity(term(1)),
        assume=["y > 0 and x > 5"],
    ),
    impossible([None], {"x": "1/2"}, identity(term(0)), assume=["1/x = 2"]),
]


def random_counterexamples(count):
    """Statements with functions that fail at x = √2, often by an equation that holds exactly."""
    rng, found = random.Random(0), []
    atoms = ["x^2", "x*y", "2", "x", "y", "abs(-x)", "sqrt(2)", "max(x, y)", "2/x", "cbrt(x - 3)"]
    while len(found) < count:
        relations = [
            f" {rng.choice(['=', '=', '>=', '<', '!='])} ".join(rng.sample(atoms, 2)) for _ in "abc"
        ]
        claim = record("xy", [f"{relations[0]} or not ({relations[1]})"], relations[2], witness={})
        written = statement_of(claim).definitions.items()
        exact = [name for name, new in written if new.function != "cbrt" and rng.random() < 0.8]
        claim["witness"] = {
            "point": {
                "x": ["0", "1"],
                "y": rng.choice([["0", "1"], ["1"], ["0", "0", "0", "1/2"]]),
            },
            "roots": {name: ["0", "1"] for name in exact},
            "polynomial": rng.choice(["-2 0 1", "0 4 0 -4 0 1"]).split(),
            "interval": ["7/5", "3/2"],
        }
        try:
            check(claim)
        except Rejected:
            continue
        found.append(claim)
    return found
