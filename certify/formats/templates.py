"""The files that `certify new` starts a problem from."""

from .errors import short

_TOML = """\
# The claim: wherever all of `assume` holds and no denominator is zero, `prove` holds.
# Without `prove`, the claim is that `assume` has no real solution.
# Relations are >= > <= < = != and may be joined by and, or, not.
# Settle it with: certify run {name}.toml

description = "The mean of two numbers is at least their harmonic mean"
variables = ["x", "y"]
assume = ["x > 0", "y > 0"]
prove = "(x + y)/2 >= 2/(1/x + 1/y)"

# If the answer is "unknown", suggest a step. Hints come last in the file.
# [[hints]]
# lemma = "(x + y)^2 >= 4*x*y"
"""

_PYTHON = '''\
"""The mean of two numbers is at least their harmonic mean"""

# The claim: wherever all of `assume` holds and no denominator is zero, `prove` holds.
# Write Eq(a, b) for an equation and Rational(1, 3) for a fraction.
# Settle it with: certify run {name}.py

from sympy import symbols

from certify import Problem

x, y = symbols("x y")

problem = Problem(
    assume=[x > 0, y > 0],
    prove=(x + y) / 2 >= 2 / (1 / x + 1 / y),
)
'''


def template(name: str, python: bool) -> str:
    return (_PYTHON if python else _TOML).format(name=short(name, 200))
