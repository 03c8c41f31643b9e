"""The worker's side: take one order after another, and send each event as it happens.

Besides the journal's events, a worker sends these:

    ready              it has warmed up
    done      record   the job has returned
    refused   reason   the job cannot use its input
    failed    reason   the job, or the warm-up, raised an exception
    exchange  entries  cases for the other seats; it waits for theirs

The parent sleeps until a bell rings, and reads routine events only now and then. Waking it for
each would add a tenth to the time of a small problem.
"""

from __future__ import annotations

import fcntl
import gc
import json
import os
import resource
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any

from ..core.journal import Event, Journal, OutOfTime, crash
from ..core.problem import InputError
from .task import Order

_ROUTINE = ("start", "end", "hunt")
_YOUNG_OBJECTS = 50_000  # between collections; a search makes many small objects and few cycles


class _Parent:
    def __init__(self, channel: int, bell: int) -> None:
        self._connection, self._bell = Connection(channel), bell
        os.set_blocking(bell, False)

    def send(self, event: Event) -> None:
        self._connection.send_bytes(json.dumps(event).encode())
        if event["kind"] not in _ROUTINE:
            with suppress(BlockingIOError):  # it is ringing already
                os.write(self._bell, b".")

    def receive(self) -> Any:
        return self._connection.recv()


class Line(Journal):
    """The journal of a job, and its line to the other seats."""

    def __init__(self, order: Order, parent: _Parent) -> None:
        super().__init__(order.seconds, parent.send, order.skip)
        self.seat, self._parent = order.seat, parent

    def exchange(self, entries: list[Any]) -> list[Any] | None:
        self._parent.send({"kind": "exchange", "entries": entries})
        answer = self._parent.receive()
        if answer["over"]:
            self.deadline = self.started
            raise OutOfTime
        theirs: list[Any] | None = answer["entries"]
        return theirs


def serve(jobs_module: str, channel: int, bell: int, lifeline: int) -> None:
    _die_with_parent(lifeline)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    parent, inherited = _Parent(channel, bell), resource.getrlimit(resource.RLIMIT_AS)
    try:
        jobs = import_module(jobs_module)
        jobs.warm_up()
    except Exception as error:
        parent.send(_failure(error))
        return
    gc.freeze()  # or else each full collection would sweep the libraries too
    gc.set_threshold(_YOUNG_OBJECTS)
    parent.send({"kind": "ready"})
    while True:
        order = parent.receive()
        _limit_memory(order.memory, *inherited)
        parent.send(_perform(jobs, order, Line(order, parent)))


def _perform(jobs: ModuleType, order: Order, line: Line) -> Event:
    try:
        return {"kind": "done", "record": getattr(jobs, order.task.job)(order.task, line)}
    except OutOfTime:
        return {"kind": "done", "record": None}
    except InputError as error:
        return {"kind": "refused", "reason": str(error)}
    except Exception as error:  # a fault in a library or in the engine: it costs one attempt
        return _failure(error)


def _failure(error: Exception) -> Event:
    return {"kind": "failed", "reason": crash(error).partition(": ")[2]}


def _die_with_parent(lifeline: int) -> None:
    """Nothing is ever written to the lifeline, so it stirs only when the parent is gone."""
    if sys.platform == "linux":
        # The system sends the signal, so this works while a native call holds the interpreter.
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    else:
        threading.Thread(target=_exit_at_end_of, args=[lifeline], daemon=True).start()


def _exit_at_end_of(lifeline: int) -> None:
    os.read(lifeline, 1)
    os._exit(1)


def _limit_memory(memory: int, soft: int, hard: int) -> None:
    """The solvers read this limit to decide which programs fit. A lower `ulimit -v` stands."""
    if sys.platform == "linux":
        limit = memory if soft == resource.RLIM_INFINITY else min(memory, soft)
        resource.setrlimit(resource.RLIMIT_AS, (limit, hard))
