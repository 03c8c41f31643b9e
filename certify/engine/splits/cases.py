"""Refuting every case of one split: each order of some values, each sign, or each arm."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count

from ..algebra import Polynomial
from ..proofs.facts import Alternatives, Branches, Fact, Known, Search, split, suppositions
from ..schedule import discounted
from ..team.turns import in_turn

Refute = Callable[[list[Fact]], Search]


def by_order(values: Sequence[Polynomial], refute: Refute, known: Sequence[Fact] = ()) -> Search:
    """Refute each ordering of the values, given as the facts between neighbours.

    Each of `known` says that one value is at least another, and spares the orderings against it.
    """
    decided = {str(fact.polynomial): fact for fact in known}
    settled = count()

    def case(links: list[Fact]) -> Search:
        # Each ordering that falls makes it likelier that the rest will, and earns them more time.
        return discounted(0.2 ** min(next(settled), 4), refute(links))

    def insert(chain: list[Polynomial], links: list[Fact], at: int, below: Fact | None) -> Search:
        # The next value lies above chain[at - 1], by the fact `below`.
        if len(chain) == len(values):
            return case(links)
        new, before = values[len(chain)], [*links[: max(at - 1, 0)], *filter(None, [below])]
        if at == len(chain):
            return insert([*chain, new], before, 0, None)

        def under(above: Fact) -> Search:
            return insert([*chain[:at], new, *chain[at:]], [*before, above, *links[at:]], 0, None)

        def over(higher: Fact) -> Search:
            return insert(chain, links, at + 1, higher)

        for gap, then in ((chain[at] - new, under), (new - chain[at], over)):
            if fact := decided.get(str(gap)):
                return then(fact)
        return split(Fact(chain[at] - new, ">="), under, over)

    return insert([], [], 0, None)


def by_signs(values: Sequence[Polynomial], refute: Refute, known: Sequence[Fact] = ()) -> Search:
    """Refute each choice of signs for the values."""
    if not values:
        return refute(list(known))

    def rest(fact: Fact) -> Search:
        return by_signs(values[1:], refute, [*known, fact])

    return split(Fact(values[0], ">="), rest, rest)


def by_zero(value: Polynomial, refute: Refute) -> Search:
    """Refute that the value is zero, and that it is not."""
    return split(Fact(value, "="), lambda yes: refute([yes]), lambda no: refute([no]))


def by_arms(alternatives: Alternatives, refute: Callable[[list[Known]], Search]) -> Search:
    arms, refutations = alternatives.arms, {}
    for i, search in in_turn(range(len(arms)), lambda i: refute(arms[i])):
        if (found := (yield from search)) is None or suppositions(found).isdisjoint(arms[i]):
            return found
        refutations[i] = found
    return Branches(alternatives, [refutations[i] for i in range(len(arms))])
