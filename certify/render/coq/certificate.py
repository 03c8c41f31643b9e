"""A proof as data for the checker in proofs.v, and the theorem that it gives."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from ...kernel import Statement
from ...kernel.proof import with_let
from ...kernel.statement import OPPOSITE, Atom, Condition, Disjunction
from ..outline import drop
from .claims import COMPUTE, Claim, Theorem, intros
from .orbits import differences
from .spelling import listed, rational
from .terms import Fact, Polynomial, Terms

Proof = Mapping[str, Any]
CHECKER = ["syntax", "polynomials", "algebra", "symmetry", "proofs"]


def proved(statement: Statement, proof: Proof) -> Theorem:
    claim = Claim(with_let(statement, proof))
    writer = _Writer(claim.names)
    certificate = writer.proof(proof, _first_facts(claim))
    data = [*claim.data(), "Import Checker.", *writer.definitions]
    data.append(f"Definition certificate : proof := {certificate}.")
    rest = "Data.assumptions Data.goal Data.certificate"
    if claim.written:
        checkers = [*CHECKER, "functions", "lifting"]
        data += claim.function_data()
        lifted = f"{len(claim.reals)} Data.definitions Data.divisors Data.radicands"
        script = [f"refine (Lifting.sound {claim.point()} {lifted} {rest} _ _).", "repeat split."]
    else:
        checkers = CHECKER
        script = [f"refine (Checker.sound {claim.point()} Data.divisors {rest} _)."]
    return Theorem(checkers, data, claim.as_written(), [*intros(claim.reals), *script, COMPUTE])


class _Known:
    """The facts in scope, by their numbers in the record. The checker numbers them differently."""

    def __init__(self, facts: ChainMap[int, Fact], in_record: int, in_checker: int) -> None:
        self.facts, self.in_record, self.in_checker = facts, in_record, in_checker

    def branch(self, skipped: int = 0) -> _Known:
        """A scope for an inner proof, with that many more facts that only the checker has."""
        return _Known(self.facts.new_child(), self.in_record, self.in_checker + skipped)

    def learn(self, fact: Fact) -> _Known:
        self.facts[self.in_record] = replace(fact, number=self.in_checker)
        self.in_record += 1
        self.in_checker += 1
        return self

    def suppose(self, conditions: Iterable[Condition]) -> _Known:
        for condition in conditions:
            self.learn(_fact(condition, 0))
        return self


def _fact(condition: Condition, number: int) -> Fact:
    return Fact(number, condition.operator if isinstance(condition, Atom) else "or", condition)


def _first_facts(claim: Claim) -> _Known:
    """The checker has the defining facts before the goal's, and each divisor once."""
    statement, numbers = claim.statement, count()
    assumed, defining, denied = (
        [_fact(condition, next(numbers)) for condition in part]
        for part in (statement.assumed, statement.defining, statement.denied)
    )
    divisors = {divisor: next(numbers) for divisor in claim.divisors}
    nonzero = [_fact(atom, divisors[atom.left]) for atom in statement.nonzero]
    facts = dict(enumerate([*assumed, *denied, *nonzero, *defining]))
    return _Known(ChainMap(facts), len(facts), next(numbers))


class _Writer(Terms):
    def proof(self, proof: Proof, known: _Known) -> str:
        lemmas = []
        for lemma in proof.get("lemmas", []):
            have, fact = self.have(lemma["polynomial"], lemma["relation"], lemma["proof"], known)
            lemmas.append(self.define("lemma", "proof -> proof", have))
            known.learn(fact)
        if "split" in proof:
            have, fact = self.have(proof["split"], ">=", proof["negative"], known)
            rule = f"{have} {self.inner(proof['nonnegative'], known.learn(fact))}"
        elif "cases" in proof:
            rule = self.cases(known.facts[proof["cases"]], proof["branches"], known)
        elif "symmetries" in proof:
            rule = self.symmetric(proof, known)
        else:
            terms = self.identity(proof["identity"], known.facts)
            rule = f"Identity {self.argument('term', terms.text)}"
        return f"after {listed(lemmas)} ({rule})" if lemmas else rule

    def inner(self, proof: Proof, known: _Known) -> str:
        return self.argument("proof", self.proof(proof, known))

    def have(self, p: Polynomial, operator: str, proof: Proof, known: _Known) -> tuple[str, Fact]:
        scaled = self.polynomial(p)
        opposite = Fact(0, OPPOSITE[operator], p, scaled.content)
        refutation = self.inner(proof, known.branch().learn(opposite))
        text = f"Have ({scaled.text} {operator.replace('!=', '<>')} 0) {refutation}"
        return text, replace(opposite, operator=operator)

    def cases(self, fact: Fact, branches: Sequence[Proof], known: _Known) -> str:
        """For the checker `a or b or c` is `a or (b or c)`, and the inner one is one more fact."""
        assert isinstance(fact.subject, Disjunction)
        numbers = [fact.number, *range(known.in_checker, known.in_checker + len(branches) - 2)]
        proofs = [
            self.inner(branch, known.branch(min(i, len(numbers) - 1)).suppose(arm))
            for i, (branch, arm) in enumerate(zip(branches, fact.subject.arms, strict=True))
        ]
        text = proofs.pop()
        for number, first in reversed(list(zip(numbers, proofs, strict=True))):
            text = self.argument("proof", f"Cases {number} {first} {text}")
        return text

    def symmetric(self, proof: Proof, known: _Known) -> str:
        """The checker forgets all but the kept facts, and needs at least one symmetry."""
        symmetries = proof["symmetries"] or [{}]
        kept = {i: known.facts[i] for i in proof["facts"]}
        images = listed(listed(self.image(s.get(x, x)) for x in self.names) for s in symmetries)
        group = f"{images} {listed(fact.number for fact in kept.values())}"
        facts = {i: replace(fact, number=k) for k, (i, fact) in enumerate(kept.items())}
        if "identity" in proof:
            terms = self.identity(proof["identity"], facts)
            parts = differences(list(self.names), proof["identity"], facts, symmetries)
            scaled = (self.polynomial(q) for q in parts)
            qs = listed(f"{rational(q.content / terms.content)} * ({q.text})" for q in scaled)
            return f"Average {group} {self.argument('term', terms.text)} {qs}"
        p = self.polynomial(proof["greatest"])
        inside = _Known(ChainMap(facts), known.in_record, len(facts))
        for symmetry in proof["symmetries"]:
            inside.learn(Fact(0, ">=", drop(proof["greatest"], symmetry), p.content))
        inside = inside.branch(len(symmetries) - len(proof["symmetries"]))
        return (
            f"Greatest {group} {self.argument('expr', p.text)} {self.inner(proof['proof'], inside)}"
        )

    def image(self, name: str) -> str:
        return f"-{self.names[name[1:]]}" if name.startswith("-") else self.names[name]
