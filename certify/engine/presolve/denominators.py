"""From the statement's rational functions to polynomial facts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from ...kernel.statement import Atom, Condition
from ..algebra import Expander, Polynomial
from ..proofs.facts import Alternatives, Fact, Known, Search, Term, key_of, rewritten, times
from ..proofs.signs import Signs, strengthened
from ..schedule import Steps
from .factors import factorise, nonzero_factor


@dataclass(eq=False, kw_only=True)
class Given(Fact):
    """A fact of the statement. It is about polynomial/denominator, unlike any other fact."""

    denominator: Polynomial
    atom: Atom = field(repr=False)


def translated(conditions: Sequence[Condition], expand: Expander) -> list[Known]:
    known: list[Known] = []
    for condition in conditions:
        if isinstance(condition, Atom):
            top, bottom = expand(condition.difference)
            known.append(Given(top, condition.operator, denominator=bottom, atom=condition))
        else:
            known.append(Alternatives([translated(arm, expand) for arm in condition.arms]))
    return known


class Denominators:
    """What is known of each irreducible factor of a divisor: its sign, or that it is not zero."""

    def __init__(self, given: Sequence[Known], divisors: Sequence[Known]) -> None:
        plain = [k for k in given if isinstance(k, Given) and k.denominator.is_one()]
        self.plain: list[Fact] = list(plain)
        self.signs = Signs(plain)
        self.factors: dict[str, Fact] = {}
        for divisor in divisors:
            assert isinstance(divisor, Given)
            divisor.side = True
            nonzero = self.cleared(divisor)
            for factor, _ in factorise(nonzero) if nonzero.degree > 0 else []:
                if key_of(factor) not in self.factors:
                    self._learn(
                        nonzero
                        if nonzero.key == key_of(factor)
                        else nonzero_factor(nonzero, factor)
                    )

    def _learn(self, fact: Fact) -> None:
        self.signs.add(fact)
        known = self.signs.sign(fact.polynomial)
        self.factors[fact.key] = known[1].facts[0] if known else fact
        self.signs.add(self.factors[fact.key])

    def find_signs(self, refute: Callable[[list[Fact]], Search]) -> Steps[None]:
        """Search for the signs that could not be read off."""
        for nonzero in [fact for fact in self.factors.values() if not fact.is_inequality]:
            for facts, sign in product(self._premises(nonzero), (1, -1)):
                weak = Fact(sign * nonzero.polynomial, ">=", side=True)
                if found := (yield from refute([*facts, weak.opposite])):
                    weak.proved_by(found)
                    self._learn(strengthened(weak, nonzero))
                    break

    def _premises(self, factor: Fact) -> list[list[Fact]]:
        """The facts around an equation that may define the factor, and then all of them."""
        facts = [*self.plain, *self.factors.values()]
        equations = [f for f in facts if f.relation == "=" and f.variables >= factor.variables]
        scope = min((equation.variables for equation in equations), key=len, default=frozenset())
        near = [fact for fact in facts if fact.variables <= scope]
        return [near, facts] if equations and len(near) < len(facts) else [facts]

    def cleared(self, fact: Fact) -> Fact:
        """The fact times a positive multiple of its denominator."""
        if not isinstance(fact, Given) or fact.denominator.is_one():
            return fact
        scale = Term()
        for factor, exponent in fact.denominator.factor()[1]:
            known, k = self.factors[key_of(factor)], int(exponent)
            scale = times(scale, Term((known,)), k if known.is_inequality else (k + 1) // 2)
        cofactor = scale.expanded(fact.denominator**0) / fact.denominator
        return replace(
            rewritten(fact, fact.polynomial * cofactor, right=scale), cleared=scale.facts
        )
