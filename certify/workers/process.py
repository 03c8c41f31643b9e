"""A worker process, as its parent sees it."""

from __future__ import annotations

import json
import os
import select
import signal
import subprocess
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Pipe
from pathlib import Path

from ..core.journal import Event

_THREAD_COUNTS = ("OMP", "OPENBLAS", "MKL", "RAYON")
_NAP = 0.03  # seconds for which routine events may wait, since they ring no bell
_PIPE_BYTES = 1 << 16  # all that a pipe holds
_KEPT_BYTES = 400  # of standard error: its end, where a traceback or a panic has its cause
_DECODER = json.JSONDecoder(parse_constant=lambda _: None)  # JSON has no NaN


class Worker:
    def __init__(self, jobs_module: str) -> None:
        self.ready = False
        self._printed = b""
        self._connection, channel = Pipe()
        lifeline, self._lifeline = Pipe(duplex=False)
        self._bell, bell = Pipe(duplex=False)
        with channel, bell, lifeline:
            descriptors = channel.fileno(), bell.fileno(), lifeline.fileno()
            arguments = json.dumps([*_module_folders(), jobs_module, descriptors])
            self._process = subprocess.Popen(
                [sys.executable, "-P", Path(__file__).with_name("start.py"), arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                pass_fds=descriptors,
                env=_environment(),
                start_new_session=True,  # Ctrl-C is for the parent to handle
            )
        assert self._process.stderr
        self._stderr = self._process.stderr
        os.set_blocking(self._stderr.fileno(), False)
        # These are kept, since making one costs more than reading an event.
        self._events, self._alarms = select.poll(), select.poll()
        self._events.register(self._connection, select.POLLIN)
        for source in (self._bell, self._stderr):
            self._alarms.register(source, select.POLLIN)

    def send(self, message: object) -> None:
        with suppress(OSError):  # `receive` will report the death
            self._connection.send(message)

    def receive(self, deadline: float) -> Event:
        """The next event. It is of the kind "late" at the deadline, and "died" after a crash."""
        try:
            while not self._events.poll(0):
                if time.monotonic() >= deadline:
                    return {"kind": "late"}
                self._nap(min(deadline - time.monotonic(), _NAP))
            data = self._connection.recv_bytes()
        except (EOFError, OSError):
            return {"kind": "died", "reason": self._cause_of_death()}
        event: Event = _DECODER.decode(data.decode())
        return event

    def printed(self) -> str:
        """The end of what it has written to standard error since the last call, on one line."""
        self._read_stderr()
        text, self._printed = self._printed.decode(errors="replace"), b""
        return " ".join(text.split())

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        """Safe from any thread. Whoever is waiting for an event hears that the worker died."""
        self._process.kill()
        self._process.wait()

    def disconnect(self) -> None:
        for end in (self._connection, self._bell, self._lifeline, self._stderr):
            end.close()

    def _nap(self, seconds: float) -> None:
        """Standard error is read meanwhile, or else a full pipe would stall the worker."""
        for source, _ in self._alarms.poll(1000 * max(seconds, 0)):
            if source == self._bell.fileno():
                os.read(source, _PIPE_BYTES)
            else:
                self._read_stderr()

    def _read_stderr(self) -> None:
        with suppress(BlockingIOError, ValueError):  # nothing new, or closed
            data = os.read(self._stderr.fileno(), _PIPE_BYTES)
            self._printed = (self._printed + data)[-_KEPT_BYTES:]
            if not data:
                self._alarms.unregister(self._stderr)
                self._stderr.close()

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self.kill()
        code = self._process.returncode
        cause = f"exit status {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"
        return f"{cause}, after: {printed}" if (printed := self.printed()) else cause


def _module_folders() -> tuple[list[str], list[str]]:
    """The parent's `sys.path`: what goes before the installed packages, and what goes after.

    The current folder and the script's go after, since a problem there may be called numpy.py.
    """
    folders = [folder for folder in sys.path if isinstance(folder, str)]
    own = {"", "."}
    with suppress(OSError, IndexError):  # the current folder is gone, or there is no script
        own.add(os.getcwd())
        own.add(os.path.dirname(os.path.realpath(sys.argv[0])))
    return [f for f in folders if f not in own], [f for f in folders if f in own]


def _environment() -> dict[str, str]:
    return {
        # PYTHONPATH would come before the standard library, and `sys.path` has it already.
        **{name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
        **{f"{library}_NUM_THREADS": "1" for library in _THREAD_COUNTS},
        "VECLIB_MAXIMUM_THREADS": "1",
        "PYTHONHASHSEED": "0",  # the order of a set must not make a seeded search vary
    }
