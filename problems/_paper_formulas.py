"""The formulas of Kahle, Röttger and Schwabe for four alternatives, and the model they describe."""

from dataclasses import dataclass
from functools import cache
from itertools import combinations

from sympy import Matrix, Symbol, zeros

PAIRS = [i + j for i, j in combinations("1234", 2)]


@dataclass(frozen=True)
class Family:
    """The designs on one support, as the paper describes them."""

    name: str
    weights: dict[str, tuple[str, str]]  # a numerator and a denominator for each edge
    region: list[str]  # one condition for each missing pair, in order
    # The rest is for the hints.
    currents: list[str]  # enough cases of Kirchhoff's law to fix the conductances
    laws: list[str]  # these vanish, which gives each missing pair's resistance
    example: list[int]  # strengths in the region


FULL_NUMERATOR = """λik*λil*λjk*λjl*(λij*λik*λil*λjk*λjl - λij*λik*λil*λjk*λkl
    - λij*λik*λil*λjl*λkl - λij*λik*λjk*λjl*λkl + λij*λik*λjk*λkl^2 - λij*λik*λjl*λkl^2
    - λij*λil*λjk*λjl*λkl - λij*λil*λjk*λkl^2 + λij*λil*λjl*λkl^2 + 2*λik*λil*λjk*λjl*λkl)"""
FULL_DENOMINATOR = """3*(λij*λik^2*λil^2*λjk^2*λjl^2 + λij*λik*λil^2*λjk*λjl^2*λkl^2
    - λij*λik*λil^2*λjk^2*λjl*λkl^2 - λij^2*λik*λil^2*λjk*λjl*λkl^2 - λij*λik*λil^2*λjk^2*λjl^2*λkl
    - λij*λik^2*λil^2*λjk*λjl^2*λkl - λij*λik^2*λil^2*λjk^2*λjl*λkl - λij^2*λik*λil^2*λjk^2*λjl*λkl
    + λij^2*λik^2*λil^2*λjk*λjl*λkl - λij*λik^2*λil*λjk*λjl^2*λkl^2 - λij^2*λik*λil*λjk*λjl^2*λkl^2
    + λij*λik^2*λil*λjk^2*λjl*λkl^2 - λij^2*λik*λil*λjk^2*λjl*λkl^2 - λij^2*λik^2*λil*λjk*λjl*λkl^2
    - λij*λik^2*λil*λjk^2*λjl^2*λkl + λij^2*λik*λil*λjk^2*λjl^2*λkl - λij^2*λik^2*λil*λjk*λjl^2*λkl
    + λij^2*λik*λil^2*λjk^2*λkl^2 + λij^2*λik^2*λil*λjl^2*λkl^2 + λij^2*λik^2*λjk*λjl^2*λkl^2
    + λij^2*λil^2*λjk^2*λjl*λkl^2 + λik^2*λil^2*λjk^2*λjl^2*λkl)"""
FIVE_POINT_NUMERATOR = """3*λ13^2*λ14^2*λ23^2*λ24^2 - 4*λ13*λ14*λ23*λ24*λ34^4
    - 2*λ13*λ14*λ23^2*λ24^2*λ34^2 + 4*λ13*λ14^2*λ23*λ24^2*λ34^2 + 4*λ13^2*λ14*λ23*λ24^2*λ34^2
    + 4*λ13*λ14^2*λ23^2*λ24*λ34^2 + 4*λ13^2*λ14*λ23^2*λ24*λ34^2 - 2*λ13^2*λ14^2*λ23*λ24*λ34^2
    - 4*λ13*λ14^2*λ23^2*λ24^2*λ34 - 4*λ13^2*λ14*λ23^2*λ24^2*λ34 - 4*λ13^2*λ14^2*λ23*λ24^2*λ34
    - 4*λ13^2*λ14^2*λ23^2*λ24*λ34 + 2*λ13*λ14*λ23^2*λ34^4 + λ13^2*λ14^2*λ23^2*λ34^2
    + 2*λ13*λ14*λ24^2*λ34^4 + λ13^2*λ14^2*λ24^2*λ34^2 + 2*λ13^2*λ23*λ24*λ34^4
    + λ13^2*λ23^2*λ24^2*λ34^2 - λ13^2*λ23^2*λ34^4 - λ13^2*λ24^2*λ34^4 + 2*λ14^2*λ23*λ24*λ34^4
    + λ14^2*λ23^2*λ24^2*λ34^2 - λ14^2*λ23^2*λ34^4 - λ14^2*λ24^2*λ34^4"""
FIVE_POINT_REGION = """λ12*(λ13*(λ14*(λ23*(λ24 - λ34) - λ24*λ34) + λ34*(λ23*(λ34 - λ24) - λ24*λ34))
    - λ14*λ34*(λ23*(λ24 + λ34) - λ24*λ34)) >= -2*λ13*λ14*λ23*λ24*λ34"""
TRIANGLE_134 = "(λ13^2*(λ14 - λ34)^2 - 2*λ13*λ14*λ34*(λ14 + λ34) + λ14^2*λ34^2)"
TRIANGLE_234 = "(λ23^2*(λ24 - λ34)^2 - 2*λ23*λ24*λ34*(λ24 + λ34) + λ24^2*λ34^2)"


def full_weight(edge: str) -> tuple[str, str]:
    index = dict(zip("ijkl", [*edge, *sorted(set("1234") - set(edge))], strict=True))
    numerator, denominator = FULL_NUMERATOR, FULL_DENOMINATOR
    for a, b in combinations("ijkl", 2):
        old, new = f"λ{a}{b}", "λ" + "".join(sorted(index[a] + index[b]))
        numerator, denominator = numerator.replace(old, new), denominator.replace(old, new)
    return numerator, denominator


SIX = Family(
    "six",
    {edge: full_weight(edge) for edge in PAIRS},
    [],
    ["12", "13", "14", "21", "23", "24", "31", "32", "34"],
    [],
    [1, 2, 3, 4],
)
FIVE = Family(
    "five",
    {
        "13": ("2*λ14*λ34*(λ14*λ34 - λ13*(λ14 + λ34))", f"3*{TRIANGLE_134}"),
        "14": ("2*λ13*λ34*(λ13*(λ34 - λ14) - λ14*λ34)", f"3*{TRIANGLE_134}"),
        "23": ("2*λ24*λ34*(λ24*λ34 - λ23*(λ24 + λ34))", f"3*{TRIANGLE_234}"),
        "24": ("2*λ23*λ34*(λ23*(λ34 - λ24) - λ24*λ34)", f"3*{TRIANGLE_234}"),
        "34": (FIVE_POINT_NUMERATOR, f"3*{TRIANGLE_134}*{TRIANGLE_234}"),
    },
    [FIVE_POINT_REGION],
    ["13", "14", "23", "24", "34"],
    ["2*R34*(R14 + R24 - R12) - (R14 + R34 - R13)*(R24 + R34 - R23)"],
    [1, 9, 2, 3],
)
FOUR = Family(
    "four",
    {
        "14": ("1", "3"),
        "23": ("2*λ24*λ34*(-λ23*λ24 - λ23*λ34 + λ24*λ34)", f"3*{TRIANGLE_234}"),
        "24": ("2*λ23*λ34*(-λ23*λ24 + λ23*λ34 - λ24*λ34)", f"3*{TRIANGLE_234}"),
        "34": ("2*λ23*λ24*(λ23*λ24 - λ23*λ34 - λ24*λ34)", f"3*{TRIANGLE_234}"),  # corrected
    },
    ["3*λ12*(λ14 + λ24)/(λ14*λ24) <= 3", "3*λ13*(λ14 + λ34)/(λ14*λ34) <= 3"],
    ["14", "23", "24", "32", "34"],
    ["R14 + R24 - R12", "R14 + R34 - R13"],
    [1, 40, 20, 10],
)
PRINTED_W34 = ("2*λ23*λ24*(λ24*λ24 - λ23*λ34 - λ24*λ34)", f"3*{TRIANGLE_234}")
PATH = Family(
    "path",
    dict.fromkeys(["12", "23", "34"], ("1", "3")),
    [
        "λ13*(λ12 + λ23) - λ12*λ23 <= 0",
        "λ14*(λ12*λ23 + λ12*λ34 + λ23*λ34) - λ12*λ23*λ34 <= 0",
        "λ24*(λ23 + λ34) - λ23*λ34 <= 0",
    ],
    ["12", "23", "34"],
    ["R12 + R23 - R13", "R12 + R23 + R34 - R14", "R23 + R34 - R24"],
    [1, 4, 16, 64],
)


@cache
def minors(*edges: str) -> tuple[str, dict[str, str]]:
    """det M, and f·adj(M)f for each pair, in the conductances c = wλ."""
    f = {p: Matrix([(k == p[0]) - (k == p[1]) for k in "123"]) for p in PAIRS}
    M = sum((Symbol(f"c{e}") * f[e] * f[e].T for e in edges), zeros(3))
    adjugate = M.adjugate()
    return f"({M.det().expand()})", {p: f"({f[p].dot(adjugate * f[p]).expand()})" for p in PAIRS}


def definitions(family: Family) -> list[str]:
    """The lengths d, the conductances c, T = det M and R = f·M⁻¹f."""
    determinant, form = minors(*family.weights)
    return [
        *(f"d{p}*λ{p} = 1" for p in PAIRS),
        *(f"c{e} = w{e}*λ{e}" for e in family.weights),
        f"T = {determinant}",
        *(f"T*R{p} = {form[p]}" for p in PAIRS),
    ]


def positive(family: Family) -> list[str]:
    return [f"w{e} > 0" for e in family.weights]


def optimal(family: Family) -> list[str]:
    """The weights sum to 1 and meet the Kiefer–Wolfowitz condition."""
    return [
        " + ".join(f"w{e}" for e in family.weights) + " = 1",
        "T > 0",
        *(f"R{p} {'=' if p in family.weights else '<='} 3*d{p}" for p in PAIRS),
    ]


def divisors(family: Family) -> list[str]:
    below = dict.fromkeys(denominator for _, denominator in family.weights.values())
    return [denominator for denominator in below if "λ" in denominator]


def formulas(family: Family) -> list[str]:
    """Written without division, so that nothing is assumed about the denominators."""
    return [f"({below})*w{e} = {above}" for e, (above, below) in family.weights.items()]


def described(family: Family) -> list[str]:
    return [*(f"{divisor} != 0" for divisor in divisors(family)), *formulas(family), *family.region]
