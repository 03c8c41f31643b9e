"""What it costs to expand a statement, estimated from its text."""

from math import comb, prod

from ..kernel import Statement, syntax
from ..kernel.statement import measure


def length(statement: Statement) -> int:
    return sum(map(len, (*statement.assume, statement.prove or "")))


def reading_cost(statement: Statement) -> float:
    """Roughly the seconds for its terms. Each holds an exponent for every variable."""
    return 4e-9 * len(statement.variables) * length(statement)


def expansion_cost(statement: Statement) -> float:
    """The same, with each formula put over its common denominator."""
    arguments = (u for new in statement.definitions.values() for u in new.arguments)
    nodes: list[syntax.Node] = [*statement.lifted, *arguments] if statement.divisors else []
    return 1e-3 + reading_cost(statement) + sum(map(_clearing_cost, nodes))


def _clearing_cost(node: syntax.Node) -> float:
    divisors = {part.operand for part in syntax.walk(node) if isinstance(part, syntax.Reciprocal)}
    sizes = [measure(divisor) for divisor in divisors]
    count = len(frozenset[str]().union(*(size.names for size in sizes)))
    terms = min(prod(s.terms for s in sizes), comb(count + sum(s.degree for s in sizes), count))
    return 1e-6 * min(terms, 10**7) * (count > 8) * count**2
