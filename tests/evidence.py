"""Records and their parts, written briefly."""

import json

from certify import kernel
from second_checker import second_verdict


def record(variables, assume, prove, version=2, **evidence):
    problem = {"variables": list(variables), "assume": assume, "prove": prove}
    status = "proved" if "proof" in evidence else "refuted"
    return {"format": version, "status": status, "problem": problem, **evidence}


def proved(variables, assume, prove, proof, **labels):
    return record(variables, assume, prove, 1, proof=proof, **labels)


def refuted(variables, assume, prove, witness, **labels):
    return record(variables, assume, prove, 1, witness=witness, **labels)


def term(*facts, weight=1, square=None):
    return {"weight": str(weight), "facts": list(facts)} | ({"square": square} if square else {})


def multiple(equation, multiplier):
    return {"multiplier": multiplier, "equation": equation}


def identity(*terms, lemmas=()):
    return {"identity": list(terms)} | ({"lemmas": list(lemmas)} if lemmas else {})


def lemma(polynomial, relation, proof):
    return {"polynomial": polynomial, "relation": relation, "proof": proof}


def wlog(symmetries, kept, greatest, proof):
    return {"symmetries": symmetries, "facts": kept, "greatest": greatest, "proof": proof}


def orbit(symmetries, kept, *terms):
    return {"symmetries": symmetries, "facts": kept, **identity(*terms)}


def verdict(claim):
    """What the kernel says of a record or its bytes, or None. The second checker must agree."""
    data = claim if isinstance(claim, bytes) else json.dumps(claim).encode()
    try:
        found = kernel.check(kernel.decode(data))
    except kernel.Rejected:
        found = None
    assert second_verdict(data) == found, data.decode()
    return found
