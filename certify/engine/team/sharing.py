"""The table of cases that the other seats have refuted.

An entry lists the facts that its refutation needs, so it settles every case that has those facts,
by whatever path a seat has come to it.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property

from ..proofs.facts import Fact, Refutation, Search
from .transfer import label, packed, unpacked
from .turns import TURNS, Turns

Entry = tuple[list[str], str]  # as from `packed`
# Gives entries away, and returns the new ones of the other seats, or None while there is no other.
Exchange = Callable[[list[Entry]], list[Entry] | None]

# Seconds between exchanges. Each is a round trip to another process.
_PAUSE_ALONE, _PAUSE = 0.25, 0.02
_PATIENCE = 10  # times the last round trip, so that a slow network takes a tenth of the time
_WORTH_SHARING = 0.003  # seconds; a quicker case is refuted again faster than it is sent


class _Case:
    def __init__(self, facts: Sequence[Fact]) -> None:
        self.facts = facts
        self.entries_seen = 0

    @cached_property
    def labels(self) -> dict[Fact, str]:
        return {fact: label(fact) for fact in self.facts}

    @cached_property
    def by_label(self) -> dict[str, Fact]:
        return {name: fact for fact, name in self.labels.items()}


class _Table:
    def __init__(self, turns: Turns, exchange: Exchange) -> None:
        self.turns, self.exchange = turns, exchange
        self.entries: list[tuple[frozenset[str], str]] = []
        self.unsent: list[tuple[_Case, Refutation]] = []  # packed only once there is company
        self.alone = turns.seat == 0
        self.due = time.monotonic() + _PAUSE_ALONE * self.alone
        self.earliest = 0.0  # for the next exchange, even with something to give

    def refute(self, case: _Case, search: Search) -> Search:
        seconds = 0.0
        while (found := self.lookup(case)) is None:
            started = time.process_time()
            try:
                cost = next(search)
            except StopIteration as end:
                found, seconds = end.value, seconds + time.process_time() - started
                if found is not None and self.turns.has_split and seconds >= _WORTH_SHARING:
                    self.unsent.append((case, found))
                    self.due = self.due if self.alone else 0  # before a long step holds it up
                break
            seconds += time.process_time() - started
            yield cost
        return found

    def lookup(self, case: _Case) -> Refutation | None:
        if time.monotonic() >= max(self.due, self.earliest):
            self.trade()
        fresh, case.entries_seen = self.entries[case.entries_seen :], len(self.entries)
        # Of nested cases the outer one comes last, and it has the fewest steps to replay.
        for needs, text in reversed(fresh):
            if needs <= case.by_label.keys():
                return unpacked(text, case.by_label)
        return None

    def trade(self) -> None:
        mine = []
        while self.unsent and not self.alone:
            case, found = self.unsent.pop(0)
            mine.append(packed(found, case.labels))
        started = time.monotonic()
        theirs = self.exchange(mine)
        self.earliest = started + _PATIENCE * (time.monotonic() - started)
        self.entries += [(frozenset(needs), text) for needs, text in theirs or ()]
        self.alone = self.alone and theirs is None
        self.due = time.monotonic() + (_PAUSE_ALONE if self.alone else _PAUSE)


_TABLE: ContextVar[_Table | None] = ContextVar("table", default=None)


def shared(facts: Sequence[Fact], search: Search) -> Search:
    """The search for a refutation of these facts, cut short if another seat finds one."""
    table = _TABLE.get()
    return table.refute(_Case(tuple(facts)), search) if table else search


@contextmanager
def seated(seat: int, exchange: Exchange) -> Iterator[None]:
    """Searches in this block are the work of one seat."""
    turns = Turns(seat)
    turns_before, table_before = TURNS.set(turns), _TABLE.set(_Table(turns, exchange))
    try:
        yield
    finally:
        TURNS.reset(turns_before)
        _TABLE.reset(table_before)
