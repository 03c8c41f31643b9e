"""The minimum of the six-hump camel function, about -1.0316: a problem for `certify bound`."""

from sympy import Rational, symbols

from certify import Problem

x, y = symbols("x y")

problem = Problem(
    minimize=(4 - Rational(21, 10) * x**2 + x**4 / 3) * x**2 + x * y + (4 * y**2 - 4) * y**2
)
