"""Cesàro's inequality, proved as in a textbook: hints name the lemmas and the facts to use."""

from sympy import symbols

from certify import Lemma, Problem, Using

a, b, c = symbols("a b c")

# Each factor is at least twice a geometric mean. The engine proves every lemma that it uses.
means = [(u + v) ** 2 >= 4 * u * v for u, v in [(a, b), (b, c), (c, a)]]
positive = [a > 0, b > 0, c > 0]
product = (a + b) * (b + c) * (c + a)

problem = Problem(
    assume=positive,
    prove=product >= 8 * a * b * c,
    hints=[
        *(Lemma(mean) for mean in means),
        Lemma(product**2 >= 64 * (a * b * c) ** 2, Using(*means, *positive)),
    ],
    expect="proved",
)
