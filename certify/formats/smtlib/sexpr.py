"""The S-expressions of SMT-LIB, read without recursion: real files nest thousands deep."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from .. import limits
from ..errors import Misread


class Atom(NamedTuple):
    text: str  # without its bars or quotation marks
    offset: int
    kind: Literal["plain", "quoted", "string"]


class Group(NamedTuple):
    items: list[Sexpr]
    offset: int


Sexpr = Atom | Group

_TOKEN = re.compile(
    r"""(?:\s++|;[^\n]*+)*+
    (?P<token>[()] | \|[^|]*+\| | "(?:[^"]++|"")*+" | [^\s()|";]++ | . | \Z)""",
    re.VERBOSE | re.DOTALL,
)


def expressions(text: str) -> Iterator[Sexpr]:
    """Each expression at the top level, as soon as it ends."""
    groups: list[Group] = []
    for count, match in enumerate(_TOKEN.finditer(text)):
        token, offset = match["token"], match.start("token")
        if count > limits.TOKENS:
            raise Misread(f"the number of tokens is past the limit of {limits.TOKENS:,}", offset)
        if token == "(":
            groups.append(Group([], offset))
        elif token == ")" and not groups:
            raise Misread("this ')' closes no bracket", offset)
        elif token:
            done = groups.pop() if token == ")" else _atom(token, offset)
            if groups:
                groups[-1].items.append(done)
            else:
                yield done
    if groups:
        raise Misread("this '(' is never closed", groups[0].offset)


def _atom(token: str, offset: int) -> Atom:
    if token in ("|", '"'):
        raise Misread(f"this {token} is never closed", offset)
    if token[0] == '"':
        return Atom(token[1:-1].replace('""', '"'), offset, "string")
    return Atom(token[1:-1], offset, "quoted") if token[0] == "|" else Atom(token, offset, "plain")


def symbol(expression: Sexpr) -> str:
    if not isinstance(expression, Atom) or expression.kind == "string":
        raise Misread("expected a symbol", expression.offset)
    return expression.text


def items(expression: Sexpr, shape: str, count: int | None = None) -> list[Sexpr]:
    """The items of a group that should look like `shape`."""
    if not isinstance(expression, Group) or count not in (None, len(expression.items)):
        raise Misread(f"expected {shape}", expression.offset)
    return expression.items


def bindings(expression: Sexpr, shape: str) -> dict[str, Sexpr]:
    """The pairs of `((name value) …)`."""
    found: dict[str, Sexpr] = {}
    for pair in items(expression, f"({shape} …)"):
        name, value = items(pair, shape, 2)
        if symbol(name) in found:
            raise Misread("this name is bound twice", name.offset)
        found[symbol(name)] = value
    return found
