"""Two numbers with a positive product have the same sign: a claim with and, or."""

from sympy import And, Or, symbols

from certify import Problem

x, y = symbols("x y")

problem = Problem(
    assume=[x * y > 0],
    prove=Or(And(x > 0, y > 0), And(x < 0, y < 0)),
    expect="proved",
)
