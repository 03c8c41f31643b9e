"""What can be seen in the JSON of a proof without reading its polynomials."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]


def identities(proof: Json) -> Iterator[list[Json]]:
    inner = [lemma["proof"] for lemma in proof.get("lemmas", ())]
    inner += [proof[key] for key in ("negative", "nonnegative", "proof") if key in proof]
    for part in (*inner, *proof.get("branches", ())):
        yield from identities(part)
    if "identity" in proof:
        yield proof["identity"]


def citations(proof: Json, first: int) -> Counter[int]:
    """How many later identities cite each of its lemmas, which are numbered from `first`."""
    lemmas, uses = proof.get("lemmas", []), Counter[int]()
    rule = {key: value for key, value in proof.items() if key != "lemmas"}
    for own, part in enumerate([*(lemma["proof"] for lemma in lemmas), rule], first):
        uses.update(i for identity in identities(part) for i in _cited(identity) if i < own)
    return uses


def _cited(identity: list[Json]) -> set[int]:
    return {i for term in identity for i in term.get("facts", [term.get("equation")])}


def has_cases(proof: Json) -> bool:
    """A lemma that is an equation is a case too: the one in which a multiplier vanishes."""
    return "split" in proof or any(lemma["relation"] == "=" for lemma in proof.get("lemmas", ()))


def cancels(proof: Json) -> bool:
    """Whether a lemma divides by a factor. Left in, it makes the proof one by contradiction."""
    for lemma in proof.get("lemmas", ()):
        terms = [term for term in lemma["proof"].get("identity", ()) if term.get("facts")]
        is_mixed = len({c.startswith("-") for c in lemma["polynomial"].values()}) > 1
        if is_mixed and terms:
            denial = max(terms, key=lambda term: max(term["facts"]))
            if len(denial["facts"]) > 1 or "square" in denial:
                return True
    return False
