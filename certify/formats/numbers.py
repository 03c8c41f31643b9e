"""Exact numbers, from decimal notation and from expressions without variables."""

from fractions import Fraction

from ..kernel import limits, syntax
from ..kernel.limits import at_most
from ..kernel.polynomial import Ring
from ..kernel.quotient import evaluate
from ..kernel.statement import measure


def decimal(text: str) -> syntax.Number:
    """An unsigned number such as `.5` or `1e-6`, written out in full."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    shift = int(exponent or 0)
    at_most(len(mantissa) + abs(shift), limits.DIGITS, "the length of a number")
    digits, point = whole + decimals, len(whole) + shift
    digits, point = "0" * -point + digits.ljust(point, "0"), max(point, 0)
    whole, decimals = digits[:point].lstrip("0") or "0", digits[point:]
    return syntax.Number(f"{whole}.{decimals}" if decimals else whole)


def constant(node: syntax.Expression, ring: Ring) -> Fraction | None:
    """The value of an expression, unless it has a variable. The ring pays for the arithmetic."""
    if isinstance(node, syntax.Number):
        return node.value
    if measure(node).names:
        return None
    value = evaluate(node, ring, {}).numerator
    return Fraction(value.leading(), value.scale)


def thrifty_ring(variables: list[str]) -> Ring:
    """A ring whose arithmetic is `Rejected` after about a second."""
    ring = Ring(variables)
    ring.work = limits.WORK - 2_000_000
    return ring
