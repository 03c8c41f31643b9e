"""The arithmetic mean is at least the geometric mean: an equation models the square root."""

from sympy import Eq, symbols

from certify import Problem

a, b, root = symbols("a b root")

problem = Problem(
    assume=[a >= 0, b >= 0, root >= 0, Eq(root**2, a * b)],
    prove=(a + b) / 2 >= root,
    expect="proved",
)
