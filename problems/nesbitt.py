"""Nesbitt's inequality: a first problem, with denominators."""

from sympy import Rational, symbols

from certify import Problem

a, b, c = symbols("a b c")

problem = Problem(
    assume=[a > 0, b > 0, c > 0],
    prove=a / (b + c) + b / (c + a) + c / (a + b) >= Rational(3, 2),
    expect="proved",
)
