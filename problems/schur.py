"""Schur's inequality for the exponents 1, 2 and 3: a family of problems."""

from sympy import symbols

from certify import Problem

x, y, z = symbols("x y z", nonnegative=True)  # a symbol's sign becomes an assumption


def schur(t: int) -> Problem:
    cyclic_sum = sum(a**t * (a - b) * (a - c) for a, b, c in [(x, y, z), (y, z, x), (z, x, y)])
    return Problem(
        name=f"schur_{t}",
        description=f"Schur's inequality for the exponent {t}.",
        prove=cyclic_sum >= 0,
        expect="proved",
    )


problems = [schur(t) for t in (1, 2, 3)]
