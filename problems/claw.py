"""The claw 12, 13, 14 is never the support of a D-optimal Bradley–Terry design."""

from sympy import symbols

from certify import Problem

π1, π2, π3 = symbols("π1 π2 π3")  # the fourth strength is 1

problem = Problem(
    variables=[π1, π2, π3],
    assume=[
        π1 > 0,
        π2 > 0,
        π3 > 0,
        # Kiefer–Wolfowitz for the pairs 23, 24 and 34, which the claw leaves out.
        (π2 + π3) * (π1**2 + π2 * π3) <= π1 * (π2 - π3) ** 2,
        (π2 + 1) * (π1**2 + π2) <= π1 * (π2 - 1) ** 2,
        (π3 + 1) * (π1**2 + π3) <= π1 * (π3 - 1) ** 2,
    ],
    source="Kahle, Röttger and Schwabe, arXiv:1901.02375, the claw graph",
    expect="proved",
)
