"""A recorded proof, read back and written again with each identity shortened.

A lemma is read only when something uses it, so one that has become idle is dropped.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from flint import fmpq

from ... import kernel
from ...core.journal import Journal, Record, crash
from ...core.relations import read_relations
from ...core.settings import Settings
from ...kernel import Statement, syntax
from ...kernel.proof import with_let
from ...kernel.record import statement_of
from ..algebra import Expander, Polynomial
from ..presolve.denominators import translated
from ..proofs import facts
from ..proofs.emit import emit
from ..proofs.facts import Alternatives, Fact, Identity, Known, Multiple, Refutation, Term, key_of
from ..proofs.symmetric import meaning, moved
from . import length
from .detours import Clearing, Forward, forward, is_fraction, straightened
from .effort import BRIEF, THOROUGH, Effort
from .ordered import by_differences
from .recorded import Json, cancels, citations, has_cases, identities
from .sparse import sparser

Scope = list[Known | None]  # the facts by their numbers. None is set aside by a symmetry.

_KEYS = {"lemmas", "identity", "split", "negative", "nonnegative", "cases", "branches", "let"}
_KEYS |= {"symmetries", "facts", "greatest", "proof"}
_RECALLED = 50  # the latest facts, among which a repeated lemma is looked for
_REPEATED_TERMS = 4  # a longer derivation is not put back in more than one place
_SHARE = 0.5  # of the time that is left. The rest is for the kernel.
_LEAST_SECONDS = 0.2  # with less left, the proof is not put at risk


class _UnknownRule(Exception):
    """The proof has a step that cannot be read back."""


def shortened(
    statement: Statement,
    proof: Json,
    hinted: Sequence[str],
    journal: Journal,
    effort: Effort = BRIEF,
) -> Json | None:
    """Another proof that is likely to be shorter, for the kernel to check.

    Lemmas that state one of the `hinted` relations are kept, since the user chose them.
    """
    if len(statement.names) + len(proof.get("let", ())) > effort.variables:
        return None
    size = length.of_json(proof)
    is_short = size <= effort.short_proof and not (hinted or has_cases(proof) or cancels(proof))
    is_expansion = not (hinted or "split" in proof) and any(
        sum("square" not in term for term in terms) > effort.products for terms in identities(proof)
    )
    if is_short or is_expansion or size > effort.characters or journal.remaining() < _LEAST_SECONDS:
        return None
    try:
        return _rewritten(statement, proof, hinted, journal, effort)
    except _UnknownRule:
        return None
    except Exception as error:  # the proof in hand must not be lost
        journal.note("shortening", crash(error))
        return None


def _rewritten(
    statement: Statement, proof: Json, hinted: Sequence[str], journal: Journal, effort: Effort
) -> Json:
    reserve = (1 - _SHARE) * journal.remaining()
    statement = with_let(statement, proof)
    rewriter = _Rewriter(statement, hinted, effort, lambda: journal.remaining() - reserve)
    given = translated(statement.conditions, rewriter.expand)
    new = emit(rewriter.proof(proof, list(given)), given, statement)
    if has_cases(new) and not hinted and len(statement.denied) == 1:
        other = rewriter.by_differences(given[len(statement.assumed)], given)
        new = min(new, emit(other, given, statement), key=length.of_json) if other else new
    return new


def _implying(fact: Fact, known: Scope) -> Fact | None:
    """An earlier lemma that says the same."""
    recent = known[-_RECALLED:] if fact.is_inequality and fact.polynomial else []
    plain = (other for other in recent if isinstance(other, Fact) and other.derive)
    return next((other for other in plain if meaning(other) == meaning(fact)), None)


def _ratio(fact: Fact, same: Fact) -> Term:
    return Term(weight=(fact.polynomial / same.polynomial).leading_coefficient())


def shorten(record: Record, settings: Settings, journal: Journal) -> Record | None:
    """The record with a proof that more work has gone into, if the kernel accepts one."""
    if record.get("status") != "proved" or "proof" not in record:
        return None
    statement, log = statement_of(record), record.get("search")
    hints = log.get("hints") if isinstance(log, dict) else None
    hinted = [hint for hint in hints if isinstance(hint, str)] if isinstance(hints, list) else []
    proof = shortened(statement, record["proof"], hinted, journal, THOROUGH)
    if proof is None or proof == record["proof"]:
        return None
    new = {**record, "format": kernel.FORMAT, "proof": proof}
    try:
        kernel.check(new)
    except kernel.Rejected:
        return None
    return {**new, "format": kernel.least_format(new, statement)}


class _Rewriter:
    def __init__(
        self,
        statement: Statement,
        hinted: Sequence[str],
        effort: Effort,
        remaining: Callable[[], float],
    ) -> None:
        self.expand, self.effort, self.remaining = Expander(statement.names), effort, remaining
        self.places = {name: i for i, name in enumerate(statement.names)}
        self.monomials: dict[str, tuple[int, ...]] = {"1": (0,) * self.expand.ring.nvars()}
        self.hinted = {
            key_of(self.expand(syntax.Sum((r.left, syntax.Negative(r.right))))[0])
            for r in read_relations(hinted, statement)
        }
        self.programs = effort.programs
        self.cleared = Clearing()
        self.sources: dict[Fact, tuple[Json, Scope]] = {}  # of the lemmas that may be put back
        self.chosen: set[Fact] = set()  # the lemmas that hints stated
        self.forwards: dict[Fact, Forward | None] = {}

    def by_differences(self, denial: Known, given: Sequence[Known]) -> Refutation | None:
        plain = [k for k in given if isinstance(k, Fact) and not is_fraction(k)]
        for form in self.cleared.forms(denial)[:1] if isinstance(denial, Fact) else ():
            if facts.suppositions(Identity([Term((form,))])) <= set(given):
                return by_differences(form, plain)
        return None

    def with_lemmas(self, node: Json, known: Scope) -> Scope:
        if not node.keys() <= _KEYS:
            raise _UnknownRule
        known = list(known)
        uses = citations(node, len(known)) if "lemmas" in node else Counter()
        for lemma in node.get("lemmas", ()):
            fact = Fact(self.polynomial(lemma["polynomial"]), lemma["relation"])
            if same := _implying(fact, known):
                known.append(facts.rewritten(same, fact.polynomial, right=_ratio(fact, same)))
                continue
            source = lemma["proof"], [*known, fact.opposite]
            fact.derive = partial(self.derivation, *source)
            fact.searched = bool(lemma["proof"].get("lemmas"))
            if uses[len(known)] <= 1 or len(lemma["proof"].get("identity", ())) <= _REPEATED_TERMS:
                self.sources[fact] = source
            self.chosen |= {fact} if self.is_hinted(fact, known) else set()
            known.append(fact)
        return known

    def is_hinted(self, fact: Fact, known: Scope) -> bool:
        """Inside the proof of a hinted lemma, one that says the same is a detour."""
        if not self.hinted or fact.key not in self.hinted:
            return False
        others = (k for k in known if isinstance(k, Fact) and not is_fraction(k))
        return all(other.key != fact.key or other.relation == "!=" for other in others)

    def derivation(self, node: Json, known: Scope, _: Fact) -> Refutation:
        return self.proof(node, known)

    def proof(self, node: Json, known: Scope) -> Refutation:
        known = self.with_lemmas(node, known)
        if "split" in node:
            case = Fact(self.polynomial(node["split"]), ">=")
            holds = self.proof(node["nonnegative"], [*known, case])
            return facts.Split(case, holds, self.proof(node["negative"], [*known, case.opposite]))
        if "cases" in node:
            either = known[node["cases"]]
            assert isinstance(either, Alternatives)
            arms = zip(node["branches"], either.arms, strict=True)
            return facts.Branches(either, [self.proof(p, [*known, *arm]) for p, arm in arms])
        if "symmetries" in node:
            return self.symmetric(node, known)
        return self.shorter(node, known)

    def symmetric(self, node: Json, known: Scope) -> Refutation:
        group = [
            {self.places[x]: (self.places[y.lstrip("-")], 1 - 2 * ("-" in y)) for x, y in s.items()}
            for s in node["symmetries"]
        ]
        kept = [fact for i in node["facts"] if isinstance(fact := known[i], Fact)]
        if "identity" in node:
            return facts.Orbits(group, kept, self.identity(node, known))
        for fact in kept:  # what it was derived from is set aside
            self.sources.pop(fact, None)
            self.forwards.pop(fact, None)
        p = self.polynomial(node["greatest"])
        order = [Fact(p - moved(p, symmetry), ">=") for symmetry in group]
        inside = [fact if fact in kept else None for fact in known]
        return facts.Greatest(group, kept, p, order, self.proof(node["proof"], [*inside, *order]))

    def shorter(self, node: Json, known: Scope) -> Identity:
        identity = self.straight(node, known)
        if identity is None or self.remaining() <= 0:
            return identity or self.identity(node, known)
        size = length.of_json(node["identity"])
        is_routine = len(identity.terms) <= 2 or not any(facts.facts_in(identity))
        if is_routine or size <= self.effort.short_identity or not self.programs:
            return identity
        self.programs -= 1
        usable = [k for k in known if isinstance(k, Fact) and not is_fraction(k)]
        return sparser(identity, usable, self.effort, self.remaining)

    def straight(self, node: Json, known: Scope) -> Identity | None:
        identity = self.cleared(self.identity(node, known))
        return identity and straightened(identity, self.forward, self.chosen, self.expand.one)

    def forward(self, fact: Fact) -> Forward | None:
        if fact in self.sources and fact not in self.forwards:
            node, known = self.sources[fact]
            is_identity = "identity" in node and "symmetries" not in node
            derivation = self.straight(node, self.with_lemmas(node, known)) if is_identity else None
            self.forwards[fact] = forward(fact, derivation) if derivation else None
        return self.forwards.get(fact)

    def identity(self, node: Json, known: Sequence[Any]) -> Identity:
        terms, multiples = [], []
        for term in node["identity"]:
            if "equation" in term:
                multiples.append(
                    Multiple(self.polynomial(term["multiplier"]), known[term["equation"]])
                )
                continue
            root = self.polynomial(term["square"]) if "square" in term else None
            if root is None or root:
                terms.append(
                    Term(tuple([known[i] for i in term["facts"]]), fmpq(term["weight"]), root)
                )
        return Identity(terms, multiples)

    def polynomial(self, terms: dict[str, str]) -> Polynomial:
        known = self.monomials
        return self.expand.ring.from_dict(
            {known.get(m) or self.monomial(m): fmpq(c) for m, c in terms.items()}
        )

    def monomial(self, spelling: str) -> tuple[int, ...]:
        exponents = list(self.monomials["1"])
        for power in spelling.split("*"):
            name, _, exponent = power.partition("^")
            exponents[self.places[name]] += int(exponent or 1)
        self.monomials[spelling] = tuple(exponents)
        return self.monomials[spelling]
