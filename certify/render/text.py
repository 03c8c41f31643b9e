"""Records as plain text for a terminal."""

import textwrap
from collections.abc import Iterator

from ..core.journal import Record
from ..kernel import Program, Statement
from . import programs
from .claim import sentence
from .document import Block, Display, Paragraph, Prose, Section
from .log import closest_miss, provenance
from .narrative import Room
from .notation import chunks, plain, plain_prose
from .page import page
from .summary import Attempt, duration, printable, summarise

__all__ = ["claim", "length", "printable", "show"]

_ROOM = Room(formula=900, proof=8_000)
_ABRIDGED = "This proof is abridged. `certify show --full` prints all of it."
_NARROWEST = 30

Pieces = list[tuple[int, str]]  # text that stays on one line, after a break of that depth


def claim(statement: Statement | Program) -> str:
    """The statement in words, on one line."""
    if isinstance(statement, Program):
        return programs.claim(statement)
    return plain_prose(sentence(statement))


def show(record: Record, width: int = 80, full: bool = False) -> str:
    """The claim, then its proof, its counterexample or what was tried."""
    summary, width = summarise(record), max(width, _NARROWEST)
    title = f"{summary.name}: {summary.status}" if summary.name else summary.status
    header = [title, summary.description, summary.source and f"Source: {summary.source}"]
    shown = page(record, summary, None if full else _ROOM)
    parts = [_wrapped(header, width), *(_titled(*part, width) for part in shown.parts)]
    footer = [provenance(summary), _ABRIDGED if shown.is_abridged else ""]
    if summary.status == "unknown":
        parts.append(_attempts(summary.attempts, width))
        footer.append(closest_miss(record, summary))
    parts.append(_wrapped(footer, width))
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def length(record: Record) -> int:
    """The characters other than spaces in the full text of a proof, from `Proof.` on."""
    evidence = page(record, summarise(record), None).evidence
    return sum(len("".join(line.split())) for line in _titled(*evidence, 100)) if evidence else 0


def _wrapped(paragraphs: list[str], width: int) -> list[str]:
    return [line for paragraph in paragraphs for line in textwrap.wrap(paragraph, width)]


def _attempts(attempts: list[Attempt], width: int) -> list[str]:
    """A line for each method and outcome, with the time of all such attempts together."""
    groups: dict[str, list[float | None]] = {}
    for attempt in attempts:
        groups.setdefault(f"{attempt.method}: {attempt.outcome}", []).append(attempt.seconds)
    lines = ["Tried:"] if attempts else []
    for row, times in groups.items():
        time = "" if None in times else duration(sum(seconds or 0 for seconds in times))
        text = f"{row} ({len(times)}×)" if len(times) > 1 else row
        lines += textwrap.wrap(
            text, width, initial_indent=f"{time:>9}  ", subsequent_indent=" " * 13
        )
    return lines


def _titled(title: str, blocks: list[Block], width: int) -> list[str]:
    first, *rest = blocks
    assert isinstance(first, Paragraph)
    return list(_lines([Paragraph([f"{title}. ", *first.prose]), *rest], 0, width))


def _lines(blocks: list[Block], indent: int, width: int) -> Iterator[str]:
    indent = min(indent, width // 3)
    for block in blocks:
        match block:
            case Paragraph(prose):
                yield from _filled(_pieces(prose), indent, indent + 2 * bool(indent), width)
            case Display(math):
                yield from _filled(_pieces([math]), indent + 4, indent + 6, width)
            case Section(kind, number, heading, body):
                yield from _filled(
                    _pieces([f"{kind} {number}. ", *heading]), indent, indent + 4, width
                )
                yield from _lines(body, indent + 2, width)


def _pieces(prose: Prose) -> Pieces:
    pieces = [(0, "")]
    for part in prose:
        if isinstance(part, str):
            first, *words = part.split(" ")
            new = [(0, first), *((-1, f" {word}") for word in words)]
        else:
            new = [(depth, plain(run)) for depth, run in chunks(part)]
        pieces[-1] = pieces[-1][0], pieces[-1][1] + new[0][1]
        pieces += new[1:]
    return pieces


def _filled(pieces: Pieces, first: int, later: int, width: int) -> list[str]:
    """Fill lines, and break inside a bracket or a term only if it has no room on a line."""
    lines = [" " * first]

    def place(run: Pieces) -> None:
        text = "".join(piece for _, piece in run)
        if len(lines[-1]) + len(text) <= width:
            lines[-1] += text if lines[-1].strip() else text.lstrip()
        elif (
            lines[-1].strip() and later + len(text.lstrip()) <= width and _is_full(lines[-1], width)
        ):
            lines.append(" " * later + text.lstrip())
        elif len(run) > 1:
            for part in _parted(run):
                place(part)
        elif lines[-1].strip():
            lines.append(" " * later)
            place(run)
        else:
            room = max(1, width - len(lines[-1]))
            lines[-1] += text.lstrip()[:room]
            place([(0, text.lstrip()[room:])])

    place(pieces)
    return [line.rstrip() for line in lines]


def _is_full(line: str, width: int) -> bool:
    return len(line.strip()) > width // 4


def _parted(run: Pieces) -> list[Pieces]:
    """The run, cut at each of its shallowest breaks."""
    shallowest = min(depth for depth, _ in run[1:])
    parts = [[run[0]]]
    for piece in run[1:]:
        if piece[0] == shallowest:
            parts.append([])
        parts[-1].append(piece)
    return parts
