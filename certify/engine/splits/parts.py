"""A goal that is the sum or the product of smaller inequalities, each proved by itself.

Samples show which terms or factors of the two sides belong together. Then

    A + B − C − D = (A − C) + (B − D),        A·B − C·D = (A − C)·B + C·(B − D),

and each bracket is a lemma that needs only its own variables and roots.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...kernel.spelling import number
from ...kernel.statement import Atom
from ...kernel.syntax import Expression, Negative, Number, Product, Reciprocal, Sum
from ..algebra import Floats, as_fraction, rational, simplest, summands
from ..costs import length, reading_cost
from ..presolve.elimination import positive_multiple
from ..proofs.facts import Fact, Identity, Known, Search, Term, product
from ..proofs.signs import Signs
from ..schedule import race
from ..translation import Translation
from .disjunctions import refute_known, variables_of
from .samples import Samples

_DELAY = 0.2  # seconds, so that an easy goal is proved whole
_ITEMS = 14  # terms or factors, of which every subset is tried
_VARIABLES = 24
_NOISE = 1e-9
_Products = list[list[Expression]]  # a sum of products of non-negative expressions


def has_parts(given: Translation) -> bool:
    denied = given.statement.denied
    is_weak = len(denied) == 1 and isinstance(denied[0], Atom) and denied[0].operator == ">"
    return (
        is_weak and len(given.goal) == 1 and 1 < given.first_new <= _VARIABLES and not given.hints
    )


def by_parts(given: Translation) -> Search:
    statement, (goal,) = given.statement, given.goal
    yield _DELAY + 1e-5 * length(statement) + reading_cost(statement)
    (atom,) = statement.denied
    assert isinstance(atom, Atom) and isinstance(goal, Fact)
    samples = _Parts(given)
    products = samples.parts(atom.right, atom.left) if samples.are_enough else []
    if len(products) < 2:
        return None
    signs, one = Signs(given.facts), given.expand.one
    fractions = []
    for factors in products:
        tops, bottoms = [], []
        for factor in factors:
            top, bottom = given.expand(factor)
            below = positive_multiple(bottom, 1, signs)
            lemma = Fact(top * (below.expanded(one) / bottom), ">=")
            choices = _contexts(given, lemma.opposite)
            proof = yield from race((1, refute_known(given, known, top=True)) for known in choices)
            if proof is None:
                return None
            lemma.proved_by(proof)
            tops.append(Term((lemma,)))
            bottoms.append(below)
        fractions.append((product(tops), product(bottoms)))
    # The goal is −Σ top/bottom, times what cleared its denominator.
    scale = Term(goal.cleared)
    others = [[b for j, (_, b) in enumerate(fractions) if j != i] for i in range(len(fractions))]
    terms = [product([t, scale, *rest]) for (t, _), rest in zip(fractions, others, strict=True)]
    return Identity([product([Term((goal,)), *(b for _, b in fractions)]), *terms])


def _contexts(given: Translation, denial: Fact) -> list[list[Known]]:
    """The denial of a lemma, with no assumption but bounds, and with those linked to it."""
    known = [k for k in given.known if k not in given.goal]
    inside = {r: {r} for r in range(len(given.statement.names))}
    for r, own in given.defining.items():
        inside[r] = inside[r].union(*(inside[v] for k in own for v in variables_of(k)))
    spans = {
        k: set[int]().union(*(inside[v] for v in variables_of(k))) for k in (denial, *given.assumed)
    }
    reached, apart = spans.pop(denial), set(spans)
    while linked := [k for k in apart if spans[k] & reached]:
        reached, apart = reached.union(*(spans[k] for k in linked)), apart.difference(linked)
    omitted = dict.fromkeys(frozenset(k for k in ks if len(spans[k]) > 1) for ks in (spans, apart))
    return [[denial, *(k for k in known if k not in ks)] for ks in omitted]


class _Parts(Samples):
    def parts(self, large: Expression, small: Expression) -> _Products:
        """large − small as a sum of products of expressions that are >= 0 at the samples."""
        terms = [*summands(large), *summands(small, -1)]
        terms = [(sign, term) for sign, term in terms if term != Number("0")]
        values = np.array([sign * self.of(term) for sign, term in terms]).reshape(-1, self.count)
        if found := _subset(values / (np.abs(values).sum(axis=0) + 1e-300), 2):
            halves = [[t for t, c in zip(terms, found[0], strict=True) if c == k] for k in (1, 0)]
            return [p for half in halves for p in self.parts(*_sides(half))]
        if sorted(sign for sign, _ in terms) == [-1, 1] and (pairs := self._paired(terms)):
            a, c, b, d = pairs
            return [[*p, b] for p in self.parts(a, c)] + [[c, *p] for p in self.parts(b, d)]
        return [[Sum((large, Negative(small)))]]

    def _paired(self, sides: Sequence[tuple[int, Expression]]) -> list[Expression] | None:
        """A >= C and B >= D whose products are the two sides. A number moves from C to D."""
        factors = [(sign, f) for sign, term in sides for f in _factors(term)]
        logs = np.array([sign * np.log(self.of(f)) for sign, f in factors]).reshape(-1, self.count)
        varies = np.ptp(logs, axis=1) > _NOISE
        if not np.isfinite(logs).all() or not (
            found := _subset(logs[varies], 1, logs[~varies, 0].sum())
        ):
            return None
        chosen = np.zeros(len(factors), int)
        chosen[varies], low, high = found
        ends = (
            rational(np.exp(np.clip(end, -50, 50))) for end in (low - 2 * _NOISE, high + 2 * _NOISE)
        )
        ratio = as_fraction(simplest(*ends))
        extra = {(1, -1): ratio, (0, -1): 1 / ratio}
        return [
            Product(
                (
                    number(extra.get(key, 1)),
                    *(f for (s, f), k in zip(factors, chosen, strict=True) if (k, s) == key),
                )
            )
            for key in ((1, 1), (1, -1), (0, 1), (0, -1))
        ]


def _sides(terms: Sequence[tuple[int, Expression]]) -> Iterator[Expression]:
    for side in (1, -1):
        yield Sum((Number("0"), *(term for sign, term in terms if sign == side)))


def _factors(node: Expression) -> Iterator[Expression]:
    """However they are bracketed, with each divisor's factors turned over one by one."""
    if isinstance(node, Product):
        for factor in node.factors:
            yield from _factors(factor)
    elif isinstance(node, Reciprocal):
        yield from (Product((Number("1"), Reciprocal(f))) for f in _factors(node.operand))
    elif node != Number("1"):
        yield node


def _subset(
    rows: Floats, fewest: int, spare: float | None = None
) -> tuple[list[int], float, float] | None:
    """Some rows whose sum is >= 0 in each column, as is that of the rest.

    With a `spare` constant to share out, their sum need only be >= c and the rest >= −spare − c,
    for each c between the two numbers that are returned.
    """
    count = len(rows)
    if not 2 * fewest <= count <= _ITEMS:
        return None
    masks = (np.arange(1 << count - 1)[:, None] >> np.arange(count)) & 1
    masks = masks[np.minimum(masks.sum(axis=1), count - masks.sum(axis=1)) >= fewest]
    for columns in (rows[:, :16], rows):
        parts = masks @ columns, (1 - masks) @ columns
        first, second = (part.min(axis=1) for part in parts)
        room = np.minimum(first, second) if spare is None else first + second + spare
        # A part that is a constant makes the other part no easier.
        kept = (room > -_NOISE) & (np.minimum(*(np.ptp(part, axis=1) for part in parts)) > _NOISE)
        masks, first, second = masks[kept], first[kept], second[kept]
    if not len(masks):
        return None
    # Parts that are both sharp are the likeliest to be true, and not just true of the samples.
    best = np.argmin(first + second)
    return masks[best].tolist(), -second[best] - (spare or 0), first[best]
