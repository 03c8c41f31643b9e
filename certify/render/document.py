"""Paragraphs, displays and sections, free of any notation, and how to abridge them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from .typeset import Math, length

Prose = list[str | Math]

_LINE = 80  # sizes are in characters, and each block takes up at least a line


@dataclass(frozen=True)
class Paragraph:
    prose: Prose

    @cached_property
    def size(self) -> int:
        return _size(self.prose)


@dataclass(frozen=True)
class Display:
    math: Math

    @cached_property
    def size(self) -> int:
        return _size([self.math])


@dataclass(frozen=True)
class Section:
    """A lemma with its claim and proof, or a case with its condition and refutation."""

    kind: str
    number: str
    heading: Prose
    body: list[Block]

    @cached_property
    def size(self) -> int:
        return _size(self.heading) + sum(block.size for block in self.body)


Block = Paragraph | Display | Section


def _size(prose: Prose) -> int:
    characters = sum(len(part) if isinstance(part, str) else length(part) for part in prose)
    return max(_LINE, characters)


def listed(items: list[Math], last: str = " and ") -> Prose:
    """a, b and c."""
    prose: Prose = []
    for i, item in enumerate(items):
        prose += [last if i == len(items) - 1 else ", ", item]
    return prose[1:]


def abridged(blocks: list[Block], room: int) -> list[Block]:
    """The blocks in about that much room. Sections lose their bodies before their headings."""
    if sum(block.size for block in blocks) <= room:
        return blocks
    blocks = _without_middle(blocks, room)
    sections = {i: block for i, block in enumerate(blocks) if isinstance(block, Section)}
    room -= sum(_size(b.heading) if isinstance(b, Section) else b.size for b in blocks)
    # Small sections go first, and leave what they do not need of their share to the large ones.
    for done, (i, section) in enumerate(sorted(sections.items(), key=lambda item: item[1].size)):
        share = room // (len(sections) - done)
        body = abridged(section.body, share) if share > 0 else section.body
        if (size := sum(block.size for block in body)) > 1.5 * share:
            blocks[i] = replace(section, heading=[*section.heading, " […]"], body=[])
        else:
            blocks[i], room = replace(section, body=body), room - size
    return blocks


def _without_middle(blocks: list[Block], room: int) -> list[Block]:
    """Leave out the middle of the sections, if even their headings would not fit."""
    sections = [(i, block) for i, block in enumerate(blocks) if isinstance(block, Section)]
    headings = sum(_size(section.heading) for _, section in sections)
    kept = max(2, len(sections) * room // (3 * headings or 1))
    if len(sections) <= 2 * kept + 1:
        return list(blocks)
    (start, first), (end, last) = sections[kept], sections[-kept - 1]
    note = f"[… {first.kind} {first.number} to {last.kind} {last.number} …]"
    return [*blocks[:start], Paragraph([note]), *blocks[end + 1 :]]
