"""The equations of a box, in the form in which the kernel will meet them.

The kernel sees that an expression vanishes if its own numerator is a linear combination of the
equations. It cancels nothing, so that numerator may be p·q where the search has solved p = 0. If q
is not zero in the box, p·q = 0 serves as well, with its column of the inverse divided by q.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from ...kernel import Rejected, Statement
from ...kernel.polynomial import Ring
from ...kernel.quotient import evaluate
from ..algebra import Polynomial, approximate, as_fraction, atoms, height
from .solutions import Solution

_UNKNOWNS = 12  # with more, the second expansion is dear, and such systems seldom have a factor
_LEAST_COFACTOR = 1e-9


def witness(solution: Solution, statement: Statement) -> dict[str, object]:
    if solution.inverse is not None and len(solution.unknowns) <= _UNKNOWNS:
        equations, inverse = list(solution.equations), solution.inverse.copy()
        for numerator in _numerators(solution, statement):
            for k, equation in enumerate(solution.equations):
                cofactor, rest = divmod(numerator, equation)
                if not (rest or cofactor.is_constant()) and equations[k] is equation:
                    value = approximate(cofactor(*solution.values))
                    if abs(value) > _LEAST_COFACTOR:
                        equations[k], inverse[:, k] = numerator, inverse[:, k] / value
        solution = replace(solution, equations=equations, inverse=inverse)
    return solution.witness(statement.names, len(statement.variables))


def _numerators(solution: Solution, statement: Statement) -> Iterator[Polynomial]:
    names, target = statement.names, solution.equations[0].context()
    places = {names[i]: i for i in solution.unknowns}
    ring = Ring(list(places))
    values = {
        name: ring.variable(name) if name in places else ring.constant(as_fraction(v))
        for name, v in zip(names, solution.values, strict=False)
    }
    for atom in (a for a in atoms(statement.conditions) if a.operator in ("=", ">=")):
        try:
            terms = evaluate(atom.difference, ring, values).numerator.terms
        except Rejected:
            return
        p = target.constant(0)
        for monomial, coefficient in terms.items():
            term = target.constant(fmpq(coefficient))
            for name, exponent in ring.powers(monomial):
                term *= target.gen(places[name]) ** exponent
            p += term
        if p:
            yield p / height(p)
