"""Nesbitt's inequality with 3/2 raised by 1/1000: a false claim and its counterexample."""

from certify import Problem

# Formulas may be strings, which keep their form in the record and need no SymPy.
problem = Problem(
    assume=["a > 0", "b > 0", "c > 0"],
    prove="a/(b + c) + b/(c + a) + c/(a + b) >= 3/2 + 1/1000",
    expect="refuted",
)
