"""The 4-cycle 13, 14, 23, 24 is never the support of a D-optimal Bradley–Terry design."""

from certify import Case, Cases, Lemma, Problem, Using

CYCLE = ["13", "14", "23", "24"]
PAIRS = ["12", *CYCLE, "34"]
STRENGTHS = ["π1", "π2", "π3", "π4"]
WEIGHTS = [f"w{pair}" for pair in CYCLE]

assume = [
    *(f"{strength} > 0" for strength in STRENGTHS),
    *(f"λ{i}{j} = π{i}*π{j}/(π{i} + π{j})^2" for i, j in map(tuple, PAIRS)),
    *(f"0 < {weight} < 1/3" for weight in WEIGHTS),
    "w13 + w14 + w23 + w24 = 1",
    "λ13*(w13^2 - w13/3) = λ14*(w14^2 - w14/3)",
    "λ14*(w14^2 - w14/3) = λ23*(w23^2 - w23/3)",
    "λ23*(w23^2 - w23/3) = λ24*(w24^2 - w24/3)",
    "λ12*(3*(w14 + w24) - 2)*(3*(w14 + w24) - 1)/(λ24*w24*(3*w24 - 1)) <= 3",
    "λ34*(3*(w23 + w24) - 2)*(3*(w23 + w24) - 1)/(λ24*w24*(3*w24 - 1)) <= 3",
]

# The rest is hints. Think of 1/λ as a length: it grows with the gap between two strengths.
positive = [
    Lemma(f"λ{i}{j} > 0", Using(f"π{i}", f"π{j}", f"λ{i}{j}")) for i, j in map(tuple, PAIRS)
]
from_weights = Using(*WEIGHTS, *(f"λ{pair}" for pair in PAIRS))
ORDERS = ["(π1 - π4)*(π3 - π2) > 0", "(π1 - π3)*(π4 - π2) > 0"]


def crossing(order: str, side: str, opposite: str) -> Lemma:
    """The diagonals together are longer than two opposite sides, which orders the strengths."""
    longer = f"λ{side}*λ{opposite}*(λ12 + λ34) > λ12*λ34*(λ{side} + λ{opposite})"
    return Lemma(
        order,
        Lemma(longer, from_weights),
        Using(*STRENGTHS, "λ12", "λ34", f"λ{side}", f"λ{opposite}"),
    )


def between(diagonal: str, k: int) -> str:
    i, j = tuple(diagonal)
    return f"(π{i} - π{k})*(π{k} - π{j}) > 0"


def detour(diagonal: str, k: int) -> Case:
    """If the way round through k has half the weight, each of its sides is the shorter."""
    sides = ["".join(sorted(f"{end}{k}")) for end in diagonal]
    strengths = [f"π{i}" for i in (*diagonal, k)]
    return Case(
        f"w{sides[0]} + w{sides[1]} >= 1/2",
        *(Lemma(f"λ{diagonal} < λ{side}", from_weights) for side in sides),
        Lemma(
            between(diagonal, k), Using(*strengths, *(f"λ{pair}" for pair in (diagonal, *sides)))
        ),
    )


def spanning(diagonal: str, k: int, other: int) -> Lemma:
    """The ends of a diagonal enclose one other strength, and so, by `crossing`, both."""
    ways = Cases(detour(diagonal, k), detour(diagonal, other))
    return Lemma(between(diagonal, k), ways, Using(*STRENGTHS, *WEIGHTS))


problem = Problem(
    variables=[*STRENGTHS, *(f"λ{pair}" for pair in PAIRS), *WEIGHTS],
    assume=assume,
    hints=[
        *positive,
        crossing(ORDERS[0], "13", "24"),
        crossing(ORDERS[1], "14", "23"),
        spanning("12", 3, 4),
        spanning("34", 1, 2),
        Using(*STRENGTHS),
    ],
    source="Kahle, Röttger and Schwabe, arXiv:1901.02375, the open problem on 4-point designs",
    expect="proved",
)
