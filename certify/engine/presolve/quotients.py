"""Each quotient a/b as a variable r with b·r = a, which keeps degrees low."""

from collections.abc import Iterator
from dataclasses import replace

from ...kernel import Rejected, Statement, syntax
from ...kernel.spelling import spell


def with_quotients_named(statement: Statement) -> Statement:
    """The statement with a `let` for each quotient, if the kernel allows that."""
    if not statement.nonzero:
        return statement
    parts = (spell(q) for formula in statement.formulas for q in _quotients(formula))
    named = replace(statement, let=tuple(dict.fromkeys(parts)))
    try:
        named.names  # noqa: B018
    except Rejected:
        return statement
    return named


def _quotients(formula: syntax.Formula) -> Iterator[syntax.Product]:
    """The products that divide by something other than a number."""
    for node in syntax.walk(formula):
        if isinstance(node, syntax.Product):
            divisors = [f for f in node.factors if isinstance(f, syntax.Reciprocal)]
            parts = (part for divisor in divisors for part in syntax.walk(divisor))
            if any(isinstance(p, syntax.Variable | syntax.Call | syntax.Radical) for p in parts):
                yield node
