"""Find the largest size that certify, z3 and triples settle in each family, on one core each.

Usage: python benchmarks/families.py [--timeout 10] [--tools certify z3] [--families newton ...]

A tool climbs each family's sizes until one is not settled. The table has the last that was, and
"≥" if that is the largest tried. All the statements are true. The peers need the `peers` extra.
"""

from __future__ import annotations

import argparse
import random
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, pairwise, permutations
from math import comb
from pathlib import Path

from chain import LINKS, chain
from compare import TOOLS, answers, one_core

from certify.core.problem import Problem
from certify.kernel import Statement


def names(n: int, stem: str = "x") -> tuple[str, ...]:
    return tuple(f"{stem}{i}" for i in range(1, n + 1))


def total(terms: Iterable[str]) -> str:
    return f"({' + '.join(terms)})".replace("+ -", "- ")


def signs(xs: Iterable[str], relation: str = ">=") -> tuple[str, ...]:
    return tuple(f"{x} {relation} 0" for x in xs)


def am_gm(n: int) -> Statement:
    xs = names(n)
    return Statement(xs, signs(xs), f"{total(f'{x}^{n}' for x in xs)} >= {n}*{'*'.join(xs)}")


def cauchy_schwarz(n: int) -> Statement:
    xs, ys = names(n), names(n, "y")
    norms = "*".join(total(f"{x}^2" for x in vector) for vector in (xs, ys))
    inner = total(f"{x}*{y}" for x, y in zip(xs, ys, strict=True))
    return Statement(xs + ys, (), f"{norms} >= {inner}^2")


def copositive_cycle(n: int) -> Statement:
    xs = names(n)
    form = total(f"{x}^2 + 2*{x}*{y}" for x, y in pairwise((*xs, xs[0])))
    return Statement(xs, signs(xs), f"{n // 2}*{form} >= {total(xs)}^2")


def matrix(n: int) -> tuple[list[tuple[str, ...]], dict[tuple[int, ...], str]]:
    """Its rows, and the product of its entries for each permutation."""
    rows = [names(n, f"a{i}") for i in range(1, n + 1)]
    return rows, {p: "*".join(rows[i][j] for i, j in enumerate(p)) for p in permutations(range(n))}


def hadamard(n: int) -> Statement:
    rows, products = matrix(n)
    odd = {p for p in products if sum(i > j for i, j in combinations(p, 2)) % 2}
    determinant = total("-" * (p in odd) + product for p, product in products.items())
    norms = "*".join(total(f"{x}^2" for x in row) for row in rows)
    return Statement(sum(rows, ()), (), f"{norms} >= {determinant}^2")


def kantorovich(n: int) -> Statement:
    xs = names(n)
    bounds = tuple(f"1 <= {x} and {x} <= 4" for x in xs)
    return Statement(xs, bounds, f"16*{total(xs)}*{total(f'1/{x}' for x in xs)} <= {25 * n * n}")


def newton(n: int) -> Statement:
    xs, k = names(n), n // 2
    low, middle, high = (total(map("*".join, combinations(xs, j))) for j in (k - 1, k, k + 1))
    weight = comb(n, k - 1) * comb(n, k + 1)
    return Statement(xs, (), f"{weight}*{middle}^2 >= {comb(n, k) ** 2}*{low}*{high}")


def planted(n: int) -> Statement:
    """n random squares over n random monomials of degree 6, expanded."""
    xs, rng = names(n), random.Random(n)
    basis = [rng.choices(xs, k=6) for _ in range(n)]
    rows = [[rng.randint(-3, 3) for _ in range(n + 2)] for _ in basis]
    terms: Counter[str] = Counter()
    for m, left in zip(basis, rows, strict=True):
        for k, right in zip(basis, rows, strict=True):
            terms["*".join(sorted(m + k))] += sum(a * b for a, b in zip(left, right, strict=True))
    return Statement(xs, (), f"{total(f'{c}*{m}' for m, c in terms.items() if c)} >= 0")


def rosenbrock(n: int) -> Statement:
    return chain("100*{x}^4 - 200*{x}^2*{y} + 100*{y}^2 + {x}^2 - 2*{x} + 1", n)


def separable(n: int) -> Statement:
    xs = names(n)
    fractions = total(f"{x}/({x}^2 + 3)" for x in xs)
    return Statement(xs, (*signs(xs), f"{total(xs)} = {n}"), f"{fractions} <= {n}/4")


def shapiro(n: int) -> Statement:
    xs = names(n)
    fractions = total(f"{xs[i - 2]}/({xs[i - 1]} + {xs[i]})" for i in range(n))
    return Statement(xs, signs(xs, ">"), f"{fractions} >= {n}/2")


def van_der_waerden(n: int) -> Statement:
    rows, products = matrix(n)
    sums = tuple(f"{total(line)} = 1" for line in (*rows, *zip(*rows, strict=True)))
    xs = sum(rows, ())
    return Statement(xs, signs(xs) + sums, f"{total(products.values())} >= {len(products)}/{n**n}")


def welch(n: int) -> Statement:
    """The frame potential of n unit vectors in space."""
    vectors = list(zip(*(names(n, stem) for stem in "xyz"), strict=True))

    def inner(u: tuple[str, ...], v: tuple[str, ...]) -> str:
        return total(f"{a}*{b}" for a, b in zip(u, v, strict=True))

    potential = total(f"{inner(u, v)}^2" for u, v in combinations(vectors, 2))
    units = tuple(f"{inner(v, v)} = 1" for v in vectors)
    return Statement(sum(vectors, ()), units, f"6*{potential} >= {n * (n - 3)}")


CHAINS = (2, 3, 4, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000)
FAMILIES: dict[str, tuple[Callable[[int], Statement], tuple[int, ...]]] = {
    "am_gm": (am_gm, (2, 3, 4, 5, 6, 8, 10, 12, 20, 30, 50, 100, 200)),
    "cauchy_schwarz": (cauchy_schwarz, (2, 3, 4, 5, 10, 20, 40, 60, 80)),
    "copositive_cycle": (copositive_cycle, (3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 25)),
    "hadamard": (hadamard, (2, 3, 4, 5)),
    "kantorovich": (kantorovich, (2, 3, 4, 6, 10, 20, 50, 100, 150)),
    "newton": (newton, (4, 5, 6, 8, 10, 11)),
    "planted": (planted, (3, 4, 6, 8, 10, 15, 20, 30, 50, 70, 100)),
    "quartic_chain": (lambda n: chain(LINKS["with room"], n), CHAINS),
    "rosenbrock": (rosenbrock, CHAINS),
    "separable": (separable, (2, 3, 4, 6, 10, 20, 50, 100, 200, 500)),
    "shapiro": (shapiro, (3, 4, 5, 6, 7, 8, 9)),
    "van_der_waerden": (van_der_waerden, (2, 3, 4)),
    "welch": (welch, (3, 4, 5, 6, 10, 20, 40, 60, 100)),
}


def largest(tool: str, families: list[str], timeout: float, output: Path) -> dict[str, int]:
    reached = dict.fromkeys(families, 0)
    current = "", 0

    def problems() -> Iterator[Problem]:
        nonlocal current
        for family in families:
            make, sizes = FAMILIES[family]
            for size in sizes:
                current = family, size
                yield Problem(f"{family}_{size}", make(size), expect="proved")
                if reached[family] != size:
                    break

    for status, seconds in answers(tool, problems(), timeout, output):
        family, size = current
        print(f"{tool:8} {family:20} {size:6} {status:8} {seconds:7.3f}", file=sys.stderr)
        if status == "proved":
            reached[family] = size
    return reached


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=["certify", "z3", "triples"])
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--output", type=Path, default=Path("build/families"))
    options = parser.parse_args()
    one_core()
    (options.output / "records").mkdir(parents=True, exist_ok=True)
    table = [largest(t, options.families, options.timeout, options.output) for t in options.tools]
    print("| Family |", " | ".join(options.tools), "|")
    print("|---|" + "--:|" * len(table))
    for family in options.families:
        top = FAMILIES[family][1][-1]
        cells = ("≥ " * (row[family] == top) + f"{row[family]:,}" for row in table)
        print(f"| {family} |", " | ".join("none" if c == "0" else c for c in cells), "|")


if __name__ == "__main__":
    main()
