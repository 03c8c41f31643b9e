"""A statement as polynomial facts and disjunctions, and the way back to the JSON of a proof."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.problem import Hint
from ..kernel import Statement
from ..kernel.statement import conjuncts
from .algebra import Expander, coefficients_in
from .presolve.denominators import Denominators, Given, translated
from .presolve.elimination import substituted
from .presolve.vanishing import unfolded
from .proofs.emit import emit
from .proofs.facts import Alternatives, Branches, Fact, Identity, Known, Multiple, Refutation, Term
from .proofs.signs import Signs
from .prover import Prover
from .roots.table import Roots, sharpened
from .schedule import Steps, within

_SIGN_SECONDS = 0.3  # for the sign of a denominator that cannot be read off


class Translation:
    def __init__(
        self, statement: Statement, expand: Expander, prover: Prover, hints: Sequence[Hint] = ()
    ) -> None:
        self.hints = hints
        self.statement, self.expand, self.prover = statement, expand, prover
        self.first_new = len(statement.variables)
        self.known: list[Known] = []  # all that a counterexample satisfies
        self.assumed: tuple[Known, ...] = ()  # the part of it that is assumed
        self.goal: tuple[Known, ...] = ()  # the part that denies the goal
        self.defining: dict[int, tuple[Known, ...]] = {}  # the part that defines each new variable
        # For the disjunction of an abs, min or max: its variable, 1 if that is an upper bound on
        # the arguments or else -1, and the keys of the facts that say so.
        self.extremes: dict[Alternatives, tuple[int, int, set[str]]] = {}
        functions = enumerate(statement.definitions.values(), self.first_new)
        self.radicals = {r for r, new in functions if new.index > 1}
        self.solved: list[int] = []  # variables to substitute once an equation gives them

    def start(self) -> Steps[None]:
        statement = self.statement
        assumed, denied, nonzero, defining = (
            translated(part, self.expand)
            for part in (statement.assumed, statement.denied, statement.nonzero, statement.defining)
        )
        self.nonzero = [known for known in nonzero if isinstance(known, Fact)]
        self.given = [*assumed, *denied, *nonzero, *defining]
        self.denominators = Denominators([*assumed, *denied, *defining], nonzero)
        yield from self.denominators.find_signs(
            lambda facts: within(_SIGN_SECONDS, self.prover.refute(facts, 1))
        )
        self.assumed, self.goal = self.polynomial(assumed), self.polynomial(denied)
        self.known = [*self.assumed, *self.goal, *self.denominators.factors.values()]
        for r, (name, new) in enumerate(statement.definitions.items(), self.first_new):
            count = sum(len(conjuncts(fact)) for fact in new.facts(name))
            self._define(r, new.function, self.polynomial(defining[:count]))
            del defining[:count]

    def _define(self, r: int, function: str, own: tuple[Known, ...]) -> None:
        self.defining[r] = own
        self.known += own
        if function in ("abs", "min", "max") and isinstance(own[-1], Alternatives):
            bounds = {fact.key for fact in own if isinstance(fact, Fact)}
            self.extremes[own[-1]] = r, -1 if function == "min" else 1, bounds
        elif function == "spare":
            self._settle_spare(own[-1])
        else:
            self._sharpen(own)

    def _sharpen(self, own: Sequence[Known]) -> None:
        for equation in (
            k for k in own if isinstance(k, Fact) and k.relation == "=" and k.variables
        ):
            if sign := sharpened(equation, Signs(self.facts)):
                self.known.append(sign)

    def _settle_spare(self, choice: Known) -> None:
        """From r^q = u or u < 0 to the equation alone, if u >= 0 can be read off."""
        assert isinstance(choice, Alternatives)
        (equation,), (negative,) = choice.arms
        assert isinstance(equation, Fact) and isinstance(negative, Fact)
        sign = Signs(self.facts).sign(negative.polynomial)
        if sign is None or sign[0] > 0:
            return

        def derive(no: Fact) -> Branches:
            solved = Identity([Term((no,))], [Multiple(-equation.polynomial, equation)])
            return Branches(choice, [solved, Identity([Term((negative,)), sign[1]])])

        self.known[self.known.index(choice)] = settled = Fact(equation.polynomial, "=", derive)
        self._sharpen([settled])

    def settle_spares(self) -> None:
        """Try again, now that more signs are known."""
        for r, new in enumerate(self.statement.definitions.values(), self.first_new):
            if new.function == "spare" and self.defining[r][-1] in self.known:
                self._settle_spare(self.defining[r][-1])

    @property
    def facts(self) -> list[Fact]:
        return [known for known in self.known if isinstance(known, Fact)]

    def conclude(self, refutation: Refutation) -> None:
        """Replace all that is known by the contradiction that a method has found in it."""
        self.known = [absurdity := Fact(0 * self.expand.one, ">")]
        absurdity.proved_by(refutation)

    def polynomial(self, given: Sequence[Known]) -> tuple[Known, ...]:
        """Facts of the statement without their denominators, and with written squares undone."""
        found: list[Known] = []
        for known in given:
            if not isinstance(known, Given):
                found.append(known)
            elif known.denominator.is_one():
                found += unfolded(known, known.atom.difference, self.expand)
            else:
                found.append(self.denominators.cleared(known))
        return tuple(found)

    def substituted(self, facts: list[Fact], variables: Sequence[int]) -> list[Fact]:
        """The facts without each of the variables that an equation among them gives."""
        for x in variables:
            signs = Signs(facts)
            equations = [f for f in facts if f.relation == "=" and f.degrees[x] == 1]
            for equation in sorted(equations, key=lambda fact: len(fact.polynomial)):
                slope = coefficients_in(equation.polynomial, x)[1]
                if all(signs.positive_square(f) for f, _ in slope.factor()[1]):
                    facts = substituted(facts, equation, x, signs) or facts
                    break
        return facts

    def without_idle_roots(self, facts: list[Fact]) -> list[Fact]:
        """Without what defines a root that no other fact speaks of. Its radicand's sign stays."""
        if not self.radicals:
            return facts
        roots = Roots(facts, self.radicals)
        used = {v for claim in roots.claims for v in claim.variables}
        for root in reversed(roots.table):
            used |= root.equation.variables if root.variable in used else set()
        idle = roots.variables - used
        return [fact for fact in facts if idle.isdisjoint(fact.variables)]

    def proof(self, refutation: Refutation) -> dict[str, object]:
        return emit(refutation, self.given, self.statement)
