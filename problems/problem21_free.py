"""Problem 21 with arbitrary positive intensities, where the 4-cycle can be optimal."""

from certify import Cases, Problem

CYCLE = ["13", "14", "23", "24"]
PAIRS = ["12", *CYCLE, "34"]

problem = Problem(
    variables=[*(f"λ{pair}" for pair in PAIRS), *(f"w{pair}" for pair in CYCLE)],
    assume=[
        *(f"λ{pair} > 0" for pair in PAIRS),
        *(f"0 < w{pair} < 1/3" for pair in CYCLE),
        "w13 + w14 + w23 + w24 = 1",
        "λ13*(w13^2 - w13/3) = λ14*(w14^2 - w14/3)",
        "λ14*(w14^2 - w14/3) = λ23*(w23^2 - w23/3)",
        "λ23*(w23^2 - w23/3) = λ24*(w24^2 - w24/3)",
        "λ12*(3*(w14 + w24) - 2)*(3*(w14 + w24) - 1)/(λ24*w24*(3*w24 - 1)) <= 3",
        "λ34*(3*(w23 + w24) - 2)*(3*(w23 + w24) - 1)/(λ24*w24*(3*w24 - 1)) <= 3",
    ],
    # Not needed, but the counterexample is then easy to check by hand.
    hints=Cases("w13 = w14 = w23 = w24 and λ13 = 1/4"),
    source="Kahle, Röttger and Schwabe, arXiv:1901.02375, the open problem on 4-point designs",
    expect="refuted",
)
