"""From the parts of a problem as they were written, to a checked `Problem` in strict spelling."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Literal

from ..core import problem as internal
from ..core.problem import InputError
from ..kernel import Statement, Verdict, syntax
from ..kernel.spelling import spell
from . import hints as written_hints
from . import limits
from .errors import Misread, quoted
from .hints import Case, Hint, Written
from .matrices import without_matrices
from .names import Vocabulary, natural_order
from .reader import Reader, as_formula, listed, within_string
from .tokens import Text, Token

_GOALS = ("prove", "minimize", "maximize")

Entry = tuple[str, object]  # a key such as assume[2], and what was written there


class Problem(internal.Problem):
    """The claim that `prove` holds wherever `assume` does and every root and quotient is defined.

    Without `prove`, the claim is that there is no such point. With `minimize` or `maximize` in its
    place, the problem is one for `bound`. Formulas are SymPy objects or strings.
    """

    def __init__(
        self,
        *,
        assume: Iterable[Written] | Written = (),
        prove: Written | None = None,
        minimize: Written | None = None,
        maximize: Written | None = None,
        variables: Iterable[Written] | Written | None = None,
        hints: Iterable[Hint] | Hint = (),
        name: str | None = None,
        description: str = "",
        source: str = "",
        expect: Literal["proved", "refuted"] | None = None,
    ) -> None:
        claim = {"assume": assume, "prove": prove, "minimize": minimize, "maximize": maximize}
        labels = {"name": name, "description": description, "source": source, "expect": expect}
        parts = {**claim, **labels, "variables": variables, "hints": hints}
        reader = Reader(within_string)
        super().__init__(**vars(assemble(parts, reader)))
        self._symbols = reader.symbols

    @classmethod
    def _of(cls, plain: internal.Problem) -> Problem:
        problem = cls.__new__(cls)
        vars(problem).update(vars(plain), _symbols={})
        return problem

    def _plain(self) -> internal.Problem:
        """The problem without the user's SymPy symbols, which only a `Result` has use for."""
        return internal.Problem(**{part.name: getattr(self, part.name) for part in fields(self)})


def assemble(parts: Mapping[str, object], reader: Reader) -> internal.Problem:
    """`parts` has the keywords of `Problem` as its keys."""
    statement, objective = _claim(without_matrices(parts), reader)
    reader.use(Vocabulary(statement.variables))
    name, description, source = (label(parts, k, reader) for k in ("name", "description", "source"))
    hints = _hints(parts.get("hints"), "hints", reader, depth=1)
    expect = _expect(parts, reader)
    return internal.Problem(name, statement, hints, objective, description, source, expect)


def _claim(
    parts: Mapping[str, object], reader: Reader
) -> tuple[Statement, internal.Objective | None]:
    goals = [key for key in _GOALS if parts.get(key) is not None]
    if len(goals) > 1:
        raise InputError(f"a problem has one goal, but this has both {goals[0]} and {goals[1]}")
    given = keyed("assume", parts.get("assume"))
    assumed = [(key, item) for key, item in given if not is_sympy_true(item)]
    wanted = [entry for key in goals for entry in keyed(key, parts[key])]
    if not assumed and not goals:
        raise InputError(
            "there is no claim: give prove, or assume alone to show it has no solution"
        )
    if goals and (not wanted or (len(wanted) > 1 and goals != ["prove"])):
        raise InputError(f"{reader.locate(goals[0], None, None)}: expected one formula")
    variables, nodes = _read(parts.get("variables"), assumed, wanted, reader)
    if not all(isinstance(item, str) for _, item in given + wanted):
        from .lost_signs import refuse_lost_signs

        with reader.at("assume" if given else goals[0]):
            refuse_lost_signs(variables, reader.symbols, has_true=len(given) > len(assumed))

    formulas, objective = [], None
    for (key, item), node in zip(assumed + wanted, nodes, strict=True):
        with reader.at(key, item):
            if not key.startswith(("minimize", "maximize")):
                formulas.append(as_formula(node))
            elif isinstance(node, syntax.Formula):
                raise Misread("expected an expression, not a relation")
            else:
                sense: Literal["minimize", "maximize"] = "minimize" if "min" in key else "maximize"
                objective = internal.Objective(sense, spell(node))
    assume, prove = [spell(f) for f in formulas[: len(assumed)]], formulas[len(assumed) :]
    signs = [spell(sign) for sign in reader.converter.signs()] if reader.converter else []
    goal = spell(syntax.And(tuple(prove)) if len(prove) > 1 else prove[0]) if prove else None
    stated = set(assume)
    statement = Statement(variables, (*(s for s in signs if s not in stated), *assume), goal)
    with reader.at("the statement"):
        _ = statement.formulas
    return statement, objective


def keyed(key: str, written: object) -> list[Entry]:
    items = listed(written)
    return [(f"{key}[{i}]" if len(items) > 1 else key, item) for i, item in enumerate(items)]


def is_sympy_true(item: object) -> bool:
    """SymPy turns `x > 0` into this if x is positive, and the sign of x is assumed instead."""
    return "sympy" in sys.modules and item is sys.modules["sympy"].true


def _read(
    variables: object, assumed: list[Entry], wanted: list[Entry], reader: Reader
) -> tuple[tuple[str, ...], list[syntax.Node]]:
    declared = reader.names("variables", variables, new=True)
    scanned = []
    for key, item in assumed + wanted:
        with reader.at(key, item):
            scanned.append(reader.scan(item))
    if variables is None:
        texts = [s for s in scanned if isinstance(s, Text)]
        count = sum(isinstance(item, str) for _, item in assumed)
        reader.use(Vocabulary(reader.symbols, texts, assumptions=count))
    else:
        reader.use(Vocabulary(declared))
    reader.signs.assumed += reader.converter.signs() if reader.converter else []
    reader.signs.assumed += [s for s in scanned[: len(assumed)] if not isinstance(s, Text)]
    nodes: list[syntax.Node] = []
    for (key, item), partly_read in zip(assumed + wanted, scanned, strict=True):
        with reader.at(key, item):
            nodes.append(reader.finish(partly_read))
        reader.signs.assumed += nodes[-1:] if len(nodes) <= len(assumed) else []
    return declared or natural_order(reader.vocabulary.names), nodes


def label(parts: Mapping[str, object], key: str, reader: Reader) -> str:
    value = parts.get(key)
    with reader.at(key):
        if not isinstance(value, str | None):
            raise Misread("expected text in quotes")
    return (value or "").strip()


def _expect(parts: Mapping[str, object], reader: Reader) -> Verdict | None:
    match label(parts, "expect", reader).lower():
        case "":
            return None
        case "proved":
            return "proved"
        case "refuted":
            return "refuted"
        case other:
            place = reader.locate("expect", parts["expect"], None)
            raise InputError(f"{place}: expected 'proved' or 'refuted', but found {quoted(other)}")


def _hints(written: object, key: str, reader: Reader, depth: int) -> tuple[internal.Hint, ...]:
    items = listed(written)
    if items and depth > limits.HINT_DEPTH:
        raise InputError(f"the nesting of hints is past the limit of {limits.HINT_DEPTH}")
    return tuple(_hint(item, f"{key}[{i}]", reader, depth) for i, item in enumerate(items))


def _hint(hint: object, key: str, reader: Reader, depth: int) -> internal.Hint:
    def step(formula: object, hints: object, key: str) -> tuple[str, tuple[internal.Hint, ...]]:
        with reader.at(key, formula):
            text = spell(as_formula(reader.read(formula)))
        return text, _hints(hints, f"{key}.hints", reader, depth + 1)

    match hint:
        case written_hints.Lemma():
            return internal.Lemma(*step(hint.claim, hint.hints, key))
        case written_hints.Cases():
            cases = [c if isinstance(c, Case) else Case(c) for c in _flat(hint.cases)]
            steps = [step(c.condition, c.hints, f"{key}.cases[{i}]") for i, c in enumerate(cases)]
            return internal.Cases(tuple(internal.Case(*s) for s in steps))
        case written_hints.Order():
            return internal.Order(reader.names(key, _flat(hint.variables)))
        case written_hints.Using():
            return internal.Using(tuple(_facts(_flat(hint.facts), key, reader)))
    place = reader.locate(key, hint, None)
    raise InputError(f"{place}: a hint is a Lemma, Cases, Order or Using, not {quoted(hint)}")


def _flat(arguments: tuple[object, ...]) -> list[object]:
    """Order([x, y]) is Order(x, y)."""
    return [item for argument in arguments for item in listed(argument)]


def _facts(facts: list[object], key: str, reader: Reader) -> Iterator[str]:
    for fact in facts:
        with reader.at(key, fact):
            scanned = reader.scan(fact)
            if isinstance(scanned, Text) and all(map(_lists_names, scanned.tokens)):
                yield from reader.names(key, fact)
            elif isinstance(node := reader.finish(scanned), syntax.And):
                yield from map(spell, node.parts)
            else:
                yield spell(node if isinstance(node, syntax.Variable) else as_formula(node))


def _lists_names(token: Token) -> bool:
    return token.kind in ("name", "end") or token.text == ","
