"""A refutation as text, so that another process can apply it to equal facts of its own.

A wrong one would make a proof that the kernel rejects. But the text is a pickle, so it passes only
between the processes of one run, and is never stored.
"""

from __future__ import annotations

import base64
import hashlib
import io
import pickle
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from flint import fmpq, fmpq_mpoly

from ..algebra import Polynomial, ring
from ..proofs.facts import Fact, Refutation

# `cleared` serves the search alone, and names facts that the other process may not have.
_CARRIED = sorted({"opposite", *(field.name for field in fields(Fact))} - {"derive", "cleared"})


def label(fact: Fact) -> str:
    """The same in every process for facts that say the same."""
    text = f"{fact.polynomial.context().nvars()}: {fact.polynomial} {fact.relation} 0"
    return hashlib.blake2b(text.encode(), digest_size=12).hexdigest()


def packed(refutation: Refutation, labels: Mapping[Fact, str]) -> tuple[list[str], str]:
    """The labels of the given facts that the refutation needs, and its text."""
    file = io.BytesIO()
    packer = _Packer(file, labels)
    packer.dump(refutation)
    return sorted(packer.needs), base64.b64encode(file.getvalue()).decode()


def unpacked(text: str, facts: Mapping[str, Fact]) -> Refutation:
    refutation: Refutation = _Unpacker(io.BytesIO(base64.b64decode(text)), facts).load()
    return refutation


class _Packer(pickle.Pickler):
    def __init__(self, file: io.BytesIO, labels: Mapping[Fact, str]) -> None:
        super().__init__(file)
        self.labels = labels
        self.needs: set[str] = set()

    def persistent_id(self, part: Any) -> str | None:
        if isinstance(part, Fact) and part in self.labels:
            self.needs.add(self.labels[part])
            return self.labels[part]
        return None

    def reducer_override(self, part: Any) -> Any:
        if isinstance(part, Fact):
            # `derive` is a closure, so its result travels in its place.
            state = {name: vars(part)[name] for name in _CARRIED if name in vars(part)}
            if part.derive:
                state |= {"derivation": part.derivation, "derive": _derived}
            return Fact, (part.polynomial, part.relation), state
        if isinstance(part, fmpq_mpoly):
            terms = [(tuple(map(int, m)), int(c.p), int(c.q)) for m, c in part.terms()]
            return _polynomial, (part.context().nvars(), pickle.dumps(terms))
        if isinstance(part, fmpq):
            return fmpq, (int(part.p), int(part.q))
        return NotImplemented


class _Unpacker(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, facts: Mapping[str, Fact]) -> None:
        super().__init__(file)
        self.facts = facts

    def persistent_load(self, label: str) -> Fact:
        return self.facts[label]


def _polynomial(size: int, terms: bytes) -> Polynomial:
    return ring(size).from_dict({m: fmpq(p, q) for m, p, q in pickle.loads(terms)})


def _derived(_: Fact) -> Refutation:
    raise AssertionError("an unpacked fact comes with its derivation")
