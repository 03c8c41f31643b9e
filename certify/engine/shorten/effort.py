"""How much shortening may cost. Work is counted and not timed, so that a seed gives one proof."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    short_proof: int  # a proof of fewer characters is left as it is
    short_identity: int  # and so is such an identity
    characters: int  # and a proof of more, which nobody will read in any case
    variables: int  # every exact term costs a byte for each
    products: int  # an identity with more terms that have no square is an expansion, and stays
    bare_products: int  # and so does one with more, if it has no square at all
    programs: int  # the identities of one proof that get a linear program
    rows: int  # of a linear program: one for each orbit of monomials
    monomials: int  # about, in the expansions of the terms that it starts from
    pool: int  # the squares on offer for each product of facts
    rounds: int  # of adding columns, before a program is given up
    restarts: int  # from other costs, each of which may end at a shorter vertex
    multiplier_degree: int  # by how much a product of variables times a fact may grow


# A few hundredths of a second. Orbits fold in print, so 450 characters are mostly under 300 there.
BRIEF = Effort(
    short_proof=450,
    short_identity=40,
    characters=40_000,
    variables=30,
    products=50,
    bare_products=10,
    programs=20,
    rows=130,
    monomials=30_000,
    pool=200,
    rounds=25,
    restarts=1,
    multiplier_degree=0,
)
THOROUGH = Effort(
    short_proof=0,
    short_identity=0,
    characters=5_000_000,
    variables=100,
    products=5_000,
    bare_products=5_000,
    programs=10_000,
    rows=1_500,
    monomials=3_000_000,
    pool=6_000,
    rounds=400,
    restarts=300,
    multiplier_degree=1,
)
