"""Motzkin's polynomial is non-negative, though it is not a sum of squares."""

from sympy import symbols

from certify import Problem

x, y = symbols("x y")

problem = Problem(prove=x**4 * y**2 + x**2 * y**4 - 3 * x**2 * y**2 + 1 >= 0, expect="proved")
