"""The output of a batch, in the order in which its problems were given."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Literal

from ..core.problem import InputError, Problem
from . import terminal
from .loading import Loaded
from .rows import Row, echo
from .status import Status
from .wording import abridged, tally

Style = Literal["json", "lines", "proof", "full proof"]


class Report:
    """Prints each row as soon as those before it are out, and the next claim while it runs."""

    def __init__(self, entries: Sequence[Loaded], style: Style) -> None:
        self.status = Status.SETTLED
        self._entries, self._style, self._json = entries, style, style == "json"
        self._waiting = {
            i: Row(entry, error=str(entry.problem))
            for i, entry in enumerate(entries)
            if isinstance(entry.problem, InputError)
        }
        self._next, self._echoed = 0, -1
        self._counts: Counter[str] = Counter()

    def __enter__(self) -> Report:
        self._advance()
        return self

    def __exit__(self, *_: object) -> None:
        for number in sorted(self._waiting):  # only after an interruption
            self._print(number)
        if len(self._entries) > 1 and self._counts and not self._json:
            terminal.say("", tally(self._counts))

    def add(self, number: int, row: Row) -> None:
        self._waiting[number] = row
        self._advance()

    def _advance(self) -> None:
        while self._next in self._waiting:
            self._next += 1
            self._print(self._next - 1)
        if self._next < len(self._entries):
            self._echo(self._next)

    def _echo(self, number: int) -> None:
        problem = self._entries[number].problem
        if number > self._echoed and isinstance(problem, Problem) and self._style == "lines":
            head = "problem" if problem.program else "claim"
            terminal.say_status(head, f"{problem.name}: {abridged(echo(problem))}")
            self._echoed = number

    def _print(self, number: int) -> None:
        row = self._waiting.pop(number)
        self.status = max(self.status, row.exit_status)
        self._counts[row.status] += 1
        if self._json:
            terminal.say_json(row.to_json())
        elif row.record and self._style != "lines":
            terminal.say_record(row.record, full=self._style == "full proof")
            if row.stored:
                terminal.say(f"Stored as {row.stored.path}.")
        elif row.record:
            self._echo(number)
            terminal.say_status(row.status, row.headline())
            for line in row.details():
                terminal.say_status("", line)
        for notice in row.notices():
            if self._json:
                terminal.note(f"note: {notice}")
            else:
                terminal.say_status("note", notice)
        if row.error:
            terminal.complain(row.error)
