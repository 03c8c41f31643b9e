"""From the parts of a problem with unknowns, as they were written, to a checked program."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from ..core import problem as internal
from ..core.problem import InputError
from ..core.products import shape, unmanageable
from ..kernel import Rejected, Statement, Verdict, syntax
from ..kernel import program as strict
from ..kernel.calculus import names_in
from ..kernel.spelling import spell
from .assemble import Problem, is_sympy_true, keyed, label
from .errors import Misread, did_you_mean, nearest, quoted
from .hints import Written
from .matrices import without_matrices
from .names import Vocabulary, natural_order
from .reader import Reader, as_formula, listed, within_string
from .tokens import Text
from .unknowns import declared, refuse_misplaced


@dataclass(frozen=True)
class Require:
    """`prove` holds for all values of the variables that meet `assume`."""

    prove: Iterable[Written] | Written | None = None
    assume: Iterable[Written] | Written = ()


class Program(Problem):
    """A problem for `find`: values for the unknowns under which every requirement holds.

    `unknowns` maps a symbol to "number", and an applied function such as V(x, y) to its degree.
    A requirement is a formula, a `PSD` or a `Require`. Formulas are SymPy objects or strings.
    """

    def __init__(
        self,
        *,
        unknowns: Mapping[Written, object],
        require: Iterable[Require | Written] | Require | Written,
        flow: Mapping[Written, Written] | None = None,
        minimize: Written | None = None,
        maximize: Written | None = None,
        variables: Iterable[Written] | Written | None = None,
        name: str | None = None,
        description: str = "",
        source: str = "",
        expect: Literal["found", "none"] | None = None,
    ) -> None:
        variables = None if variables is None else listed(variables)
        parts = {"find": unknowns, "require": require, "flow": flow, "variables": variables}
        labels = {"name": name, "description": description, "source": source, "expect": expect}
        reader, goals = Reader(within_string), {"minimize": minimize, "maximize": maximize}
        problem = assemble_program({**parts, **goals, **labels}, reader)
        vars(self).update(vars(problem), _symbols=reader.symbols)


@dataclass
class _Entry:
    """One formula or expression, and where it was written."""

    key: str
    written: object
    node: syntax.Node = syntax.Number("0")  # noqa: RUF009


def assemble_program(parts: Mapping[str, object], reader: Reader) -> internal.Problem:
    """`parts` has the keys of a TOML file."""
    own: dict[str, tuple[str, ...]] = {}
    if "sympy" in sys.modules:
        from .sympy_calculus import CalculusConverter

        reader.converter = converter = CalculusConverter()
        own = converter.unknowns
    unknowns = declared(parts.get("find"), reader)
    own.update({u.name: u.of for u in unknowns})
    requirements, added = _requirements(parts, reader)
    has_true = any(is_sympy_true(entry.written) for assume, _ in requirements for entry in assume)
    requirements = [
        ([entry for entry in assume if not is_sympy_true(entry.written)], prove)
        for assume, prove in requirements
    ]
    for i in (i for i, pair in enumerate(requirements) if not any(pair)):
        raise InputError(f"require[{i}]: SymPy has already evaluated this to True; give prove")
    flow = _flow(parts.get("flow"), reader)
    senses = [sense for sense in strict.SENSES if parts.get(sense) is not None]
    if len(senses) > 1:
        raise InputError("a problem has one objective, but this has both minimize and maximize")
    objective = [_Entry(sense, parts[sense]) for sense in senses]
    formulas = [entry for pair in requirements for side in pair for entry in side]
    entries = [*formulas, *flow.values(), *objective]
    variables = _read(entries, parts.get("variables"), added, unknowns, flow, reader)
    for entry in entries:
        with reader.at(entry.key, entry.written):
            if entry.key.startswith("require"):
                as_formula(entry.node)
            elif isinstance(entry.node, syntax.Formula):
                raise Misread("expected an expression, not a relation")
    if not all(isinstance(entry.written, str) for entry in formulas) or has_true:
        from .lost_signs import refuse_lost_signs

        with reader.at("require"):
            refuse_lost_signs(variables, reader.symbols, has_true)
    # SymPy may have relied on the sign of a symbol: a variable's is assumed, an unknown's required.
    signs = reader.converter.signs() if reader.converter else []
    assumed = [spell(sign) for sign in signs if names_in(sign) <= set(variables)]
    wanted = [strict.Requirement((), spell(sign)) for sign in signs if spell(sign) not in assumed]
    program = strict.Program(
        variables,
        unknowns,
        (*(_strict(assumed, *pair) for pair in requirements), *wanted),
        tuple((x, spell(entry.node)) for x, entry in flow.items()),
        *(text for entry in objective for text in (entry.key, spell(entry.node))),
    )
    _check(program, entries, [[*assume, *prove][-1] for assume, prove in requirements], reader)
    name, description, source, expect = (
        label(parts, key, reader) for key in ("name", "description", "source", "expect")
    )
    verdicts: dict[str, Verdict | None] = {"": None, "found": "found", "none": "none"}
    if expect.lower() not in verdicts:
        place = reader.locate("expect", expect, None)
        raise InputError(f"{place}: expected 'found' or 'none', but found {quoted(expect)}")
    plain = internal.Problem(name, Statement(variables, (), None), program=program)
    return replace(plain, description=description, source=source, expect=verdicts[expect.lower()])


def _requirements(
    parts: Mapping[str, object], reader: Reader
) -> tuple[list[tuple[list[_Entry], list[_Entry]]], list[object]]:
    """The assumptions and the goals of each, and the variables that its matrices bring."""
    items = listed(parts.get("require"))
    if not items:
        raise InputError('there is no requirement; add one, as in [[require]] prove = "c >= x"')
    found, added, own = [], dict[object, None](), listed(parts.get("variables"))
    for i, item in enumerate(items):
        key = f"require[{i}]"
        given = vars(item) if isinstance(item, Require) else item
        written = given if isinstance(given, Mapping) else {"prove": given}
        table: dict[str, object] = {typed: listed(value) for typed, value in written.items()}
        with reader.at(key):
            for typed in table.keys() - {"assume", "prove"}:
                refuse_misplaced(typed, "[[require]]")
                advice = did_you_mean(nearest(typed, ["assume", "prove"]))
                raise Misread(f"unknown key {quoted(typed)}{advice or '; use assume and prove'}")
            if not any(table.values()):
                raise Misread("the requirement is empty; give prove")
        table = without_matrices({**parts, "require": items, **table, "variables": own}, f"{key}.")
        added |= dict.fromkeys(listed(table["variables"])[len(own) :])
        assume, prove = (_entries(f"{key}.{k}", table.get(k)) for k in ("assume", "prove"))
        found.append((assume, prove))
    return found, list(added)


def _entries(key: str, written: object) -> list[_Entry]:
    return [_Entry(*entry) for entry in keyed(key, written)]


def _flow(written: object, reader: Reader) -> dict[str, _Entry]:
    if not isinstance(written, Mapping | None):
        place = reader.locate("flow", None, None)
        raise InputError(f'{place}: expected a table with a line for each variable, as in x = "-y"')
    flow: dict[str, _Entry] = {}
    for typed, velocity in (written or {}).items():
        bare = typed.removesuffix("'") if isinstance(typed, str) else typed
        names = reader.names("flow", [bare], new=True)
        with reader.at(f"flow.{bare}"):
            refuse_misplaced(str(bare), "[flow]")
            if len(names) != 1 or names[0] in flow:
                raise Misread("expected one variable, and each only once")
        value = str(velocity) if type(velocity) is int else velocity
        flow[names[0]] = _Entry(f"flow.{names[0]}", value)
    return flow


def _read(
    entries: list[_Entry],
    given: object,
    added: list[object],
    unknowns: tuple[strict.Unknown, ...],
    flow: Mapping[str, _Entry],
    reader: Reader,
) -> tuple[str, ...]:
    """Give each entry its tree. Returns the variables."""
    variables = reader.names("variables", [*listed(given), *added], new=True)
    names, scanned = [u.name for u in unknowns], []
    for entry in entries:
        with reader.at(entry.key, entry.written):
            scanned.append(reader.scan(entry.written))
    callable_ = {u.name: bool(u.of) for u in unknowns}
    places = {x: f"flow.{x}" for x in flow} | {x: f"find.{u.name}" for u in unknowns for x in u.of}
    if given is None:
        texts = [text for text in scanned if isinstance(text, Text)]
        certain = {*names, *places, *variables, *reader.symbols}
        reader.use(Vocabulary(certain, texts, unknowns=callable_))
        variables = natural_order(reader.vocabulary.names - set(names))
    else:
        reader.use(Vocabulary([*variables, *names], unknowns=callable_))
    for name in (name for name in names if name in variables or name in places):
        with reader.at(f"find.{name}"):
            raise Misread(f"{name} is both an unknown and a variable")
    for x in (x for x in places if x not in variables):
        with reader.at(places[x]):
            raise Misread(
                f"{quoted(x)} is not among the variables{did_you_mean(nearest(x, variables))}"
            )
    for entry, partly_read in zip(entries, scanned, strict=True):
        with reader.at(entry.key, entry.written):
            entry.node = reader.finish(partly_read)
    return variables


def _strict(signs: list[str], assume: list[_Entry], prove: list[_Entry]) -> strict.Requirement:
    goals = tuple(as_formula(entry.node) for entry in prove)
    goal = spell(syntax.And(goals) if len(goals) > 1 else goals[0]) if goals else None
    return strict.Requirement(
        tuple(dict.fromkeys([*signs, *(spell(e.node) for e in assume)])), goal
    )


def _check(
    program: strict.Program, entries: list[_Entry], goals: list[_Entry], reader: Reader
) -> None:
    """What the kernel would refuse, and what the search cannot do, each at its own place."""
    for entry in entries:
        with reader.at(entry.key, entry.written):
            program.check_names(entry.node, in_flow=entry.key.startswith("flow"))
    with reader.at("the problem"):
        zero = program.solution(dict.fromkeys(program.by_name, "0"))
    used = {u for formulas in program.formulas for f in formulas for u in program.unknowns_in(f)}
    for name in (name for name in program.by_name if name not in used):
        with reader.at(f"find.{name}"):
            raise Misread(f"no requirement uses the unknown {name}")
    for entry in entries:
        with reader.at(entry.key, entry.written):
            if isinstance(entry.node, syntax.Formula):
                zero.formula(entry.node)
            elif entry.key == program.sense:
                _check_objective(program, entry.node)
    if found := unmanageable(program):
        product, i = found
        with reader.at(goals[i].key, goals[i].written):
            raise Misread(
                f"the product {'*'.join(product)} of unknowns cannot be handled; a product may "
                "have two different unknowns, or one unknown and powers of one number"
            )


def _check_objective(program: strict.Program, node: syntax.Expression) -> None:
    for product in sorted(term for term in shape(program, node) if len(term) > 1):
        raise Misread(f"the objective must be linear in the unknowns, but has {'*'.join(product)}")
    try:
        program.goal(program.general()[1])
    except Rejected as error:
        raise Misread(str(error).removeprefix(f"{program.sense}: ")) from None
    if not program.unknowns_in(node):
        raise Misread("the objective has no unknown in it")
