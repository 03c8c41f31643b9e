"""Shorter proofs from finished ones. The kernel checks each result, so nothing here is trusted.

The steps are these:

    rewriting  reads a proof back, and writes it again with each identity shortened
    recorded   what the JSON of a proof shows at a glance
    detours    puts a lemma's derivation in the place where it is used
    families   the terms that an identity could have used, up to symmetry
    lattice    short whole vectors in the span of some squares
    sparse     a linear program that picks a few of those terms
    ordered    one identity in the differences of ordered variables
    length     about how many characters a term takes in print
    effort     how much is spent, by default and on request
"""

from .rewriting import shorten, shortened

__all__ = ["shorten", "shortened"]
