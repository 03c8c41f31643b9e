"""Hints as a user writes them. Their formulas are read once the problem's variables are known."""

from __future__ import annotations

from typing import Any, TypeAlias

Written: TypeAlias = Any  # a string or a SymPy object; SymPy ships no types


class Lemma:
    """A formula that later steps may use. It is proved, with its own hints, only if one does."""

    def __init__(self, claim: Written, *hints: Hint) -> None:
        self.claim, self.hints = claim, hints


class Case:
    """One of several `Cases`: a condition, and the hints for where it holds."""

    def __init__(self, condition: Written, *hints: Hint) -> None:
        self.condition, self.hints = condition, hints


class Cases:
    """Treat each `Case` or bare condition apart. What they leave uncovered is one more case."""

    def __init__(self, *cases: Case | Written) -> None:
        self.cases = cases


class Order:
    """Treat each ordering of these variables apart."""

    def __init__(self, *variables: Written) -> None:
        self.variables = variables


class Using:
    """Finish with only these facts. A variable stands for the facts in the listed ones alone."""

    def __init__(self, *facts: Written) -> None:
        self.facts = facts


Hint = Lemma | Cases | Order | Using
