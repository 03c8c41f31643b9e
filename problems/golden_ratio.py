"""No positive x has x = 1 + 1/x: false, and the only counterexample is irrational."""

from sympy import Eq, symbols

from certify import Problem

x = symbols("x")

# Without `prove`, the claim is that the assumptions have no real solution.
problem = Problem(assume=[x > 0, Eq(x, 1 + 1 / x)], expect="refuted")
