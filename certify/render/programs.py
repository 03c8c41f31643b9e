"""A problem with unknowns in words, and its answer: the values and proofs, or the instances."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..core.journal import Record
from ..kernel import Program, Statement, syntax
from ..kernel.calculus import Algebra, names_in, term, total
from ..kernel.program import restricts
from ..kernel.record import obligations
from ..kernel.spelling import number
from .claim import stated as stated_claim
from .counterexample import decimal
from .document import Block, Display, Paragraph, Prose, Section, listed
from .narrative import Narrative, Room, narrate
from .notation import plain_prose
from .outline import outline_of
from .summary import printable
from .tokens import Math, Words, distinct_names, length
from .typeset import Typesetter, bracketed, related

_SHORT_NUMBER = 7  # characters, past which a decimal is shown too
_DIGITS = 8
_LISTED_INSTANCES = 12  # where room is short


class _Writer:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.typeset = Typesetter(distinct_names((*program.variables, *program.by_name)))

    def __call__(self, text: str) -> Math:
        return self.typeset(syntax.parse_expression(text))

    def names(self, names: Sequence[str]) -> Prose:
        return listed([self(name) for name in names], ", ")

    def rational(self, text: str) -> Math:
        value = Fraction(text)
        exact = self.typeset(number(value))
        if length(exact) <= _SHORT_NUMBER or value.denominator == 1:
            return exact
        return related(exact, "≈", [Words(decimal(value, _DIGITS))])

    def opening(self) -> Prose:
        program, prose = self.program, Prose(["Find "])
        for i, u in enumerate(program.unknowns):
            prose += [(" and " if i == len(program.unknowns) - 1 else ", ") * bool(i)]
            if u.of:
                prose += ["a polynomial ", self(u.name), " in ", *self.names(u.of)]
                prose += [f" of degree at most {u.degree}"]
            else:
                prose += ["a number ", self(u.name)]
        if program.objective is not None:
            extreme = "small" if program.sense == "minimize" else "large"
            prose += [", with ", self(program.objective), f" as {extreme} as possible,"]
        scope: Prose = [" for all real ", *self.names(program.variables)]
        return [*prose, " such that", *(scope if program.variables else [])]

    def requirement(self, i: int) -> Prose:
        given, formulas = self.program.requirements[i], self.program.formulas[i]
        assumed = [
            bracketed(self.typeset(f)) if isinstance(f, syntax.Or) else self.typeset(f)
            for f in formulas[: len(given.assume)]
        ]
        if given.prove is None:
            return ["never ", *listed(assumed)]
        return [self.typeset(formulas[-1]), *([" where ", *listed(assumed)] if assumed else [])]

    def remarks(self) -> Prose:
        """What the prime means, and which points are left out."""
        program, prose = self.program, Prose()
        if flow := dict(program.flow):
            rates = [related(self(f"{x}'"), "=", self(f)) for x, f in flow.items()]
            prose += [" The prime is the derivative along the flow ", *listed(rates, ", ")]
            if constant := [x for x in program.variables if x not in flow]:
                prose += [", with ", *self.names(constant), " constant"]
            prose += ["."]
        trees = [f for formulas in program.formulas for f in formulas]
        parts = (
            p
            for tree in (*trees, *map(syntax.parse_expression, flow.values()))
            for p in syntax.walk(tree)
        )
        if any(restricts(part) and names_in(part) for part in parts):
            prose += [" Points where a denominator is zero or a root is undefined are left out."]
        return prose

    def general(self) -> list[Block]:
        """The unknown polynomials, with a name for each coefficient."""
        names = self.program.general()[0]
        typeset, blocks = Typesetter(distinct_names((*names, *self.program.variables))), []
        for u in self.program.unknowns:
            table = self.program.coefficients(u).items()
            value = total([term(Fraction(1), [(c, 1), *powers]) for c, powers in table])
            blocks += [Display(related(self(u.name), "=", typeset(value)))] if u.of else []
        return [Paragraph(["Write"]), *blocks] if blocks else []

    def instance(self, instance: dict[str, Any]) -> Prose:
        taken = {*self.program.variables, *self.program.by_name}
        t = next(name for name in ("t", "τ", "s", "θ", "t_") if name not in taken or name == "t_")
        typeset, coordinates = Typesetter(distinct_names([t])), []
        for x in self.program.variables:
            at = instance["at"][x]
            terms = [
                term(Fraction(c), [(t, int(k))] * (k != "0"))
                if int(k) >= 0
                else syntax.Product(
                    (number(Fraction(c)), syntax.Reciprocal(term(Fraction(1), [(t, -int(k))])))
                )
                for k, c in (at if isinstance(at, dict) else {"0": at}).items()
            ]
            coordinates.append(related(self(x), "=", typeset(total(terms))))
        is_curve = any(isinstance(at, dict) for at in instance["at"].values())
        ending: Prose = [" for large ", typeset(syntax.Variable(t))] if is_curve else []
        where: Prose = [" at ", *listed(coordinates, ", ")] if coordinates else []
        return [f"Requirement {instance['require'] + 1}", *where, *ending, "."]


def stated(program: Program) -> list[Block]:
    """The problem, with a numbered line for each requirement."""
    write = _Writer(program)
    blocks: list[Block] = [Paragraph([*write.opening(), ":"])]
    for i in range(len(program.requirements)):
        blocks.append(Section("Requirement", str(i + 1), [*write.requirement(i), "."], []))
    if remarks := write.remarks():
        blocks.append(Paragraph([str(remarks[0]).lstrip(), *remarks[1:]]))
    return blocks


def claim(program: Program) -> str:
    """The problem on one line."""
    write = _Writer(program)
    prose = write.opening()
    for i in range(len(program.requirements)):
        prose += ["; " if i else ": ", *write.requirement(i)]
    return plain_prose([*prose, ".", *write.remarks()])


def answer(program: Program, record: Record) -> list[Block]:
    """What a checked record says, without its proofs."""
    if record["status"] == "none":
        return [Paragraph(["There is no solution."])]
    write, algebra = _Writer(program), Algebra(program.variables)
    blocks: list[Block] = [Paragraph(["Take"])]
    for u in program.unknowns:
        value = algebra.normal(syntax.parse_expression(record["values"][u.name]))
        constant = algebra.expand(value)
        shown = (
            write.typeset(value)
            if u.of
            else write.rational(f"{constant.leading()}/{constant.scale}")
        )
        blocks.append(Display(related(write(u.name), "=", shown)))
    prose: Prose = ["Then every requirement holds"]
    if "objective" in record:
        prose += [", and the objective is ", write.rational(record["objective"])]
        if "limit" not in record:
            prose += [". No limit to it was proved"]
        elif Fraction(record["limit"]["value"]) == Fraction(record["objective"]):
            prose += [". No solution does better"]
        else:
            side = "less" if program.sense == "minimize" else "more"
            prose += [
                f". No solution makes it {side} than ",
                write.rational(record["limit"]["value"]),
            ]
    return [*blocks, Paragraph([*prose, "."])]


def proved(program: Program, record: Record, room: Room | None = None) -> Narrative:
    """The proof of a checked record: a section for each plain statement that it rests on."""
    write, parts = _Writer(program), obligations(program, record)
    share = room and Room(room.formula, room.proof // len(parts))
    told = [
        narrate(statement, outline_of(statement, _json(proof)), share)
        for _, statement, proof in parts
    ]
    is_abridged = any(narrative.is_abridged for narrative in told)

    def body(
        statement: Statement, narrative: Narrative, instances: list[dict[str, Any]]
    ) -> list[Block]:
        most = _LISTED_INSTANCES if room else len(instances)
        lines: list[Block] = [Paragraph(["Every solution meets these instances."])]
        lines += [Paragraph(write.instance(each)) for each in instances[:most]]
        if len(instances) > most:
            return [*lines, Paragraph([f"[… {len(instances) - most:,} more, and the proof …]"])]
        link = Paragraph(["With their values put in, it is enough to show the following."])
        return [*write.general(), *lines, link, *stated_claim(statement), *narrative.blocks]

    instances = (
        record.get("limit", {}).get("instances", [])
        if record["status"] == "found"
        else record["instances"]
    )
    is_abridged |= bool(room) and len(instances) > _LISTED_INSTANCES
    if record["status"] == "none":
        return Narrative(body(parts[0][1], told[0], instances), is_abridged)
    blocks: list[Block] = [Paragraph(["With these values, the requirements are as follows."])]
    for i, ((place, statement, _), narrative) in enumerate(zip(parts, told, strict=True), 1):
        if place == "limit":
            heading: Prose = ["The limit."]
            blocks.append(Section("Step", str(i), heading, body(statement, narrative, instances)))
        else:
            inner = [*stated_claim(statement), *narrative.blocks]
            blocks.append(Section("Step", str(i), [f"Requirement {i}."], inner))
    return Narrative(blocks, is_abridged)


def row(record: Record) -> dict[str, object]:
    """The keys that `find --json` adds to a row."""
    if record.get("status") != "found":
        return {"values": None, "objective": None, "limit": None}
    limit = record["limit"]["value"] if "limit" in record else None
    return {"values": record["values"], "objective": record.get("objective"), "limit": limit}


def lines(record: Record) -> list[str]:
    """What `find` prints under the status."""
    if record.get("status") == "none":
        count = len(record["instances"])
        return [f"no values meet even {count} instance{'s' * (count != 1)} of the requirements"]
    if record.get("status") != "found":
        return [text] if (text := resisted(record)) else []
    found = [f"{name} = {value}" for name, value in record["values"].items()]
    if "objective" in record:
        value, limit = record["objective"], row(record)["limit"]
        side = "less" if "minimize" in record["problem"] else "more"
        if limit is None:
            found.append(f"objective {_both(value)}; no limit was proved")
        elif Fraction(str(limit)) == Fraction(value):
            found.append(f"objective {_both(value)}, which is optimal")
        else:
            found.append(
                f"objective {_both(value)}; no solution has {side} than {_both(str(limit))}"
            )
    return found


def resisted(record: Record) -> str:
    """Which requirement stopped the last candidate, and where. The log is not checked."""
    try:
        note = record["search"]["resisted"]
        values = ", ".join(f"{name} = {value}" for name, value in note["values"].items())
        at = ", ".join(
            f"{x} = {c:.6g}" if isinstance(c, float) else f"{x} = {c}"
            for x, c in (note["at"] or {}).items()
        )
        fate, place = (
            ("is false", " at") if note["refuted"] else ("was not proved", "; it is tightest near")
        )
        text = f"Requirement {note['require'] + 1} {fate}{f'{place} {at}' if at else ''}"
    except (KeyError, TypeError, AttributeError):
        return ""
    return printable(f"{text}, for the candidate {values}.")


def _json(proof: object) -> dict[str, Any]:
    assert isinstance(proof, dict)
    return proof


def _both(text: str) -> str:
    return f"{text} ≈ {decimal(Fraction(text), _DIGITS)}" if "/" in text else text
