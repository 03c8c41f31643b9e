"""Sums of squares that the user has already written as such."""

from __future__ import annotations

from ..algebra import Expander, Polynomial, constant_term, summands
from ..kernel import syntax
from .denominators import Given
from .facts import Identity, Term


def written_squares(fact: Given, expand: Expander) -> Identity | None:
    """Refute a fact that is written as a constant minus weighted squares."""
    if not fact.is_inequality or not fact.denominator.is_one():
        return None
    terms, constant = [Term((fact,))], constant_term(expand.one * 0)
    for sign, node in summands(fact.atom.difference):
        if (parts := _weight_and_root(node, expand)) is None:
            return None
        weight, root = -sign * constant_term(parts[0]), parts[1]
        if root.is_constant():
            constant += weight * constant_term(root) ** 2
        elif weight < 0:
            return None
        elif weight:
            terms.append(Term((), weight, root))
    if constant > 0:
        return Identity([*terms, Term((), constant)])
    return Identity(terms) if constant == 0 and fact.is_strict else None


def _weight_and_root(
    node: syntax.Expression, expand: Expander
) -> tuple[Polynomial, Polynomial] | None:
    weight = root = expand.one
    for factor in node.factors if isinstance(node, syntax.Product) else (node,):
        base, half = factor, 0
        if isinstance(factor, syntax.Power) and factor.exponent and factor.exponent % 2 == 0:
            base, half = factor.base, factor.exponent // 2
        top, bottom = expand(base)
        if not bottom.is_one() or not (half or top.is_constant()):
            return None
        weight, root = (weight, root * top**half) if half else (weight * top, root)
    return weight, root
