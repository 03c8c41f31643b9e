"""What an identity with no strict term shows: that each of its terms is zero.

This is how a multiplier that can vanish is used soundly. From s*f + (terms) = 0 with f > 0 comes
s = 0, and the search goes on with the equations that this implies.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ...kernel.syntax import Expression
from ..algebra import Expander, Polynomial, total
from ..proofs.facts import Fact, Identity, Multiple, Term, key_of
from .written_squares import written_squares

_EQUATIONS = 40


def vanishing(identity: Identity, one: Polynomial) -> list[Fact]:
    """The simplest equations that the identity implies."""
    groups: defaultdict[tuple[Fact, ...], list[Term]] = defaultdict(list)
    for term in identity.terms:
        groups[tuple(f for f in term.facts if f.is_strict and f.degree > 1)].append(term)
    # The cofactor of the largest strict fact is the smallest sum, and vanishes on the least.
    strict = max(groups, key=lambda facts: (sum(fact.degree for fact in facts), -len(facts)))
    parts = [
        Term(tuple(f for f in term.facts if f not in strict), term.weight, term.square)
        for term in groups.pop(strict)
    ]
    rest = [term for terms in groups.values() for term in terms]
    bound = Fact(
        -total([part.expanded(one) for part in parts], one * 0),
        ">=",
        lambda no: Identity([Term((no, *strict)), *rest], identity.multiples),
    )
    return zero_terms(parts, Term((bound,)), one)


def zero_terms(terms: Sequence[Term], opposite: Term | Multiple, one: Polynomial) -> list[Fact]:
    """Equations from terms whose sum, with a last term or a multiple of an equation, is zero."""
    found: dict[str, Fact] = {}
    for term in sorted(terms, key=lambda t: 0 if t.square is None else len(t.square)):
        root = one if term.square is None else term.square
        weak = tuple(dict.fromkeys(fact for fact in term.facts if not fact.is_strict))
        value = Term(weak).expanded(one) * root
        if len(found) < _EQUATIONS and key_of(value) not in found:
            found[key_of(value)] = _zero(value, term, weak, terms, opposite)
    return list(found.values())


def _zero(
    value: Polynomial,
    term: Term,
    weak: tuple[Fact, ...],
    terms: Sequence[Term],
    opposite: Term | Multiple,
) -> Fact:
    def derive(no: Fact) -> Identity:
        # Multiply the sum by enough of the term's weak factors to make that term strict.
        count = max([1, *((term.facts.count(fact) + 1) // 2 for fact in weak)])
        padding = tuple(f for f in weak for _ in range(2 * count - term.facts.count(f)))
        root = None if term.square is None or count == 1 else term.square ** (count - 1)
        strict = Term((*[no] * count, *(f for f in term.facts if f.is_strict)), term.weight)
        others = [_padded(t, padding, root) for t in terms if t is not term]
        if isinstance(opposite, Term):
            return Identity([strict, *others, _padded(opposite, padding, root)])
        scale = _padded(Term(), padding, root).expanded(value**0)
        return Identity(
            [strict, *others], [Multiple(opposite.multiplier * scale, opposite.equation)]
        )

    return Fact(value, "=", derive)


def _padded(term: Term, facts: tuple[Fact, ...], root: Polynomial | None) -> Term:
    square = term.square if root is None else root if term.square is None else root * term.square
    return Term(term.facts + facts, term.weight, square)


def unfolded(fact: Fact, node: Expression, expand: Expander) -> list[Fact]:
    """What a fact comes to, if its expression is written as a sum of squares that must be zero."""
    written = written_squares(node, expand) if fact.relation != "!=" else None
    if written is None or (fact.is_inequality and written.sign > 0):
        return [fact]
    one = expand.one
    terms = [Term((), weight, expand(root)[0]) for weight, root in written.squares]
    opposite = Term((fact,)) if fact.is_inequality else Multiple(-written.sign * one, fact)
    if written.constant or fact.is_strict:
        rest = [*terms, Term(weight=written.constant)] if written.constant else terms
        parts = ([opposite, *rest], []) if isinstance(opposite, Term) else (rest, [opposite])
        return [Fact(0 * one, ">", lambda _: Identity(*parts))]
    return [
        simpler
        for term, (_, root) in zip(terms, written.squares, strict=True)
        for simpler in unfolded(_zero(term.square, term, (), terms, opposite), root, expand)
    ]
