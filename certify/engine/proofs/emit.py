"""From a refutation to the JSON of a proof, with each lemma stated once."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ...kernel import Statement
from ..algebra import Polynomial, monomial_names, powers, spelt_monomial
from .facts import (
    Branches,
    Fact,
    Greatest,
    Identity,
    Known,
    Multiple,
    Orbits,
    Permutation,
    Refutation,
    Split,
    Term,
    facts_in,
)
from .tidy import tidied


def emit(refutation: Refutation, given: Sequence[Known], statement: Statement) -> dict[str, object]:
    """`given` has the statement's facts, in their order."""
    proof = _Writer(statement.names).proof(_Placement().scope(given, refutation), ChainMap(), 0)
    return {"let": list(statement.let), **proof} if statement.let else proof


@dataclass(eq=False)
class _Scope:
    """One proof object: what it supposes, its lemmas, and its rule."""

    supposed: Sequence[Known]
    rule: Refutation
    lemmas: list[tuple[Fact, _Scope]] = field(default_factory=list)
    children: list[_Scope] = field(default_factory=list)
    needs: set[_Scope] = field(default_factory=set)  # the enclosing scopes whose facts it uses
    aliases: dict[Fact, Fact] = field(default_factory=dict)  # outer facts that say the same


class _Placement:
    """Puts each lemma in the outermost scope that has its premises, for branches to share."""

    def __init__(self, kept: Sequence[Fact] = ()) -> None:
        self.kept = set(kept)  # by a symmetry, which sets all other facts aside
        self.home: dict[Known, _Scope] = {}
        self.stated: dict[tuple[str, str], Fact] = {}  # the facts in scope, by what they say
        self.open: list[_Scope] = []

    def scope(self, supposed: Sequence[Known], rule: Refutation) -> _Scope:
        scope = _Scope(supposed, rule)
        self.open.append(scope)
        # A lemma that is used inside an arm may itself go through the same arms.
        shadowed = {known: self.home[known] for known in supposed if known in self.home}
        self.home.update(dict.fromkeys(supposed, scope))
        cases: list[tuple[Sequence[Known], Refutation]] = []
        if isinstance(rule, Identity):
            scope.rule = self.identity(tidied(rule, self.kept), scope)
        elif isinstance(rule, Orbits | Greatest):
            self.symmetric(rule, scope)
        elif isinstance(rule, Split):
            cases = [([rule.fact], rule.holds), ([rule.fact.opposite], rule.fails)]
        else:
            scope.needs.add(self.home[rule.alternatives])
            cases = list(zip(rule.alternatives.arms, rule.refutations, strict=True))
        for facts, refutation in cases:
            scope.children.append(self.scope(facts, refutation))
            scope.needs |= scope.children[-1].needs
        for known in (*supposed, *(fact for fact, _ in scope.lemmas)):
            del self.home[known]
        self.home.update(shadowed)
        scope.needs.discard(scope)
        return self.open.pop()

    def identity(self, rule: Identity, scope: _Scope) -> Identity:
        placed = {fact: self.place(fact) for fact in dict.fromkeys(facts_in(rule))}
        scope.needs.update(self.home[fact] for fact in placed.values())
        return Identity(
            [Term(tuple(placed[f] for f in t.facts), t.weight, t.square) for t in rule.terms],
            [Multiple(m.multiplier, placed[m.equation]) for m in rule.multiples],
        )

    def symmetric(self, rule: Orbits | Greatest, scope: _Scope) -> None:
        kept = [self.place(fact) for fact in rule.kept]
        scope.needs.update(self.home[fact] for fact in kept)
        if isinstance(rule, Orbits):
            identity = self.identity(tidied(rule.identity, set(rule.kept)), scope)
            scope.rule = replace(rule, kept=kept, identity=identity)
            return
        # No lemma may move out past the symmetry, so the proof inside is placed on its own.
        inner = _Placement(rule.kept).scope([*rule.kept, *rule.order], rule.refutation)
        inner.supposed, inner.aliases = rule.order, dict(zip(rule.kept, kept, strict=True))
        scope.rule = replace(rule, kept=kept)
        scope.children.append(inner)

    def place(self, fact: Fact) -> Fact:
        """A fact in scope that says the same, which is this one if it has to be stated."""
        if fact in self.home:
            return fact
        claim = str(fact.polynomial), fact.relation
        if self.stated.get(claim) not in self.home:
            proof = self.scope([fact.opposite], fact.derivation)
            home = max(proof.needs, key=self.open.index, default=self.open[0])
            home.lemmas.append((fact, proof))
            home.needs |= proof.needs
            self.home[fact], self.stated[claim] = home, fact
        return self.stated[claim]


class _Writer:
    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self.spellings = {"": "1"}

    def proof(self, scope: _Scope, outer: ChainMap[Known, int], count: int) -> dict[str, object]:
        """`outer` numbers the `count` facts that are known around the scope."""
        numbers = outer.new_child({known: count + i for i, known in enumerate(scope.supposed)})
        numbers.update({fact: outer[same] for fact, same in scope.aliases.items()})
        count += len(scope.supposed)
        lemmas = []
        for fact, inner in scope.lemmas:
            claim = {"polynomial": self.polynomial(fact.polynomial), "relation": fact.relation}
            lemmas.append({**claim, "proof": self.proof(inner, numbers, count)})
            numbers[fact], count = count, count + 1
        node: dict[str, object] = {"lemmas": lemmas} if lemmas else {}
        rule, branches = scope.rule, [self.proof(child, numbers, count) for child in scope.children]
        if isinstance(rule, Identity):
            return {**node, "identity": self.identity(rule, numbers)}
        if isinstance(rule, Branches):
            return {**node, "cases": numbers[rule.alternatives], "branches": branches}
        if isinstance(rule, Orbits | Greatest):
            node["symmetries"] = [self.symmetry(symmetry) for symmetry in rule.symmetries]
            node["facts"] = sorted({numbers[fact] for fact in rule.kept})
            if isinstance(rule, Orbits):
                return {**node, "identity": self.identity(rule.identity, numbers)}
            return {**node, "greatest": self.polynomial(rule.polynomial), "proof": branches[0]}
        weak, (holds, fails) = rule.fact, branches
        if weak.is_strict:
            weak, holds, fails = weak.opposite, fails, holds
        pivot = self.polynomial(weak.polynomial)
        return {**node, "split": pivot, "negative": fails, "nonnegative": holds}

    def identity(self, identity: Identity, known: Mapping[Known, int]) -> list[dict[str, object]]:
        numbers = {fact: known[fact] for fact in set(facts_in(identity))}
        terms: list[dict[str, object]] = []
        for term in identity.terms:
            square = {} if term.square is None else {"square": self.polynomial(term.square)}
            facts = sorted(numbers[fact] for fact in term.facts)
            terms.append({"weight": str(term.weight), **square, "facts": facts})
        for m in identity.multiples:
            multiplier = self.polynomial(m.multiplier)
            terms.append({"multiplier": multiplier, "equation": numbers[m.equation]})
        return terms

    def symmetry(self, permutation: Permutation) -> dict[str, str]:
        moves = [(i, j, sign) for i, (j, sign) in permutation.items() if (j, sign) != (i, 1)]
        return {self.names[i]: "-" * (sign < 0) + self.names[j] for i, j, sign in moves}

    def polynomial(self, p: Polynomial) -> dict[str, str]:
        monomials = [self.spellings.get(m) or self.spell(m) for m in monomial_names(p)]
        return dict(zip(monomials, map(str, p.coeffs()), strict=True))

    def spell(self, monomial: str) -> str:
        self.spellings[monomial] = spelling = spelt_monomial(powers(monomial), self.names)
        return spelling
