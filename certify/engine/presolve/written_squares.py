"""Sums of squares that the user has already written as such."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from ...kernel import syntax
from ...kernel.syntax import Expression
from ..algebra import Expander, Rational, constant_term, summands


@dataclass(frozen=True)
class WrittenSquares:
    """sign * (constant + the sum of weight * root^2), with constant >= 0 and weights > 0."""

    sign: int
    constant: Rational
    squares: list[tuple[Rational, Expression]]


def written_squares(node: Expression, expand: Expander) -> WrittenSquares | None:
    constant, squares = fmpq(0), []
    for sign, term in summands(node):
        weight, roots = fmpq(sign), []
        for factor in term.factors if isinstance(term, syntax.Product) else (term,):
            top, bottom = expand(factor.base if isinstance(factor, syntax.Power) else factor)
            exponent = factor.exponent if isinstance(factor, syntax.Power) else 1
            if not bottom.is_one():
                return None
            if top.is_constant() or not exponent:
                weight *= constant_term(top) ** exponent
            elif isinstance(factor, syntax.Power) and exponent % 2 == 0:
                roots.append(
                    syntax.Power(factor.base, exponent // 2) if exponent > 2 else factor.base
                )
            else:
                return None
        if roots and weight:
            squares.append((weight, roots[0] if len(roots) == 1 else syntax.Product(tuple(roots))))
        else:
            constant += weight
    sign = -1 if squares and squares[0][0] < 0 else 1
    if not squares or sign * constant < 0 or any(sign * weight < 0 for weight, _ in squares):
        return None
    return WrittenSquares(sign, sign * constant, [(sign * w, root) for w, root in squares])
