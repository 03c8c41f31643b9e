"""The log of a search, kept as events so that it outlives a worker that is killed."""

from __future__ import annotations

import time
import traceback
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from ..kernel import Program, Statement
from .settings import Settings

T = TypeVar("T")
Record = dict[str, Any]

# An event is a JSON object, of one of these kinds:
#   start   key, method                                an attempt begins
#   end     method, outcome, seconds, degree, solver   it ends
#   hunt    points, closest                            the hunt's totals so far
#   bound   side, value, record                        a checked bound, or other ending
#   answer  record                                     a checked solution, which may be bettered
Event = dict[str, Any]

TOO_LARGE = "skipped: too large for memory"
_LOGGED_ATTEMPTS = 200
_LIBRARIES = ("certify", "clarabel", "cvxpy", "highspy", "numpy", "python-flint", "scipy", "scs")


class OutOfTime(Exception):
    """The search has reached its deadline."""


class GaveUp(Exception):
    """An attempt ends without a result. The message is its outcome in the log."""


def crash(error: Exception) -> str:
    """The outcome of an attempt that raised, with the innermost place in certify."""
    if isinstance(error, MemoryError):
        return TOO_LARGE
    what = f"{type(error).__name__}: {' '.join(str(error).split())[:200]}".removesuffix(": ")
    package = Path(__file__).parents[1]
    frames = traceback.extract_tb(error.__traceback__)
    last = [frame for frame in frames if Path(frame.filename).is_relative_to(package)][-1]
    return f"crashed: {what} (at {Path(last.filename).relative_to(package)}:{last.lineno})"


class Journal:
    """Runs attempts against a deadline, and tells a listener of each.

    `skip` holds the keys of attempts that crashed an earlier worker on the same problem.
    """

    def __init__(
        self,
        timeout: float,
        listener: Callable[[Event], None] | None = None,
        skip: Collection[str] = (),
    ) -> None:
        self.started = time.monotonic()
        self.deadline = self.started + timeout
        self.events: list[Event] = []
        self._listener = listener
        self._skip = skip
        self._counts: Counter[str] = Counter()

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    def check_time(self) -> None:
        if self.remaining() <= 0:
            raise OutOfTime

    def tell(self, kind: str, **details: object) -> None:
        event = {"kind": kind, **details}
        self.events.append(event)
        if self._listener:
            self._listener(event)

    def attempt(
        self,
        method: str,
        action: Callable[[], T],
        degree: int | None = None,
        solver: str | None = None,
    ) -> T | None:
        """The action's result, or None if it gives up."""
        self.check_time()
        self._counts[method] += 1
        key = f"{method} #{self._counts[method]}"
        if key in self._skip:
            return None
        self.tell("start", key=key, method=method)
        started, outcome = time.monotonic(), "out of time"
        try:
            result = action()
            outcome = "found"
            return result
        except GaveUp as reason:
            outcome = str(reason)
        except MemoryError:
            outcome = TOO_LARGE
        finally:
            self._end(method, outcome, time.monotonic() - started, degree=degree, solver=solver)
        return None

    def note(self, method: str, outcome: str, seconds: float = 0) -> None:
        """Log an attempt that was made in many small steps."""
        self.tell("start", key=method, method=method)
        self._end(method, outcome, seconds)

    def _end(self, method: str, outcome: str, seconds: float, **details: object) -> None:
        self.tell("end", method=method, outcome=outcome, seconds=round(seconds, 4), **details)


def unknown_record(
    subject: Statement | Program, settings: Settings, events: Iterable[Event], seconds: float
) -> Record:
    """A record with the search's log and no evidence."""
    events = list(events)
    ends = [e for e in events if e["kind"] == "end"]
    hunts = [e for e in events if e["kind"] == "hunt"]
    if isinstance(subject, Program):
        version, problem = 2, subject.to_json()
    else:
        version = 2 if subject.definitions else 1
        problem = {
            "variables": list(subject.variables),
            "assume": list(subject.assume),
            "prove": subject.prove,
        }
    return {
        "format": version,
        "status": "unknown",
        "problem": problem,
        "search": {
            "method": None,
            "degree": None,
            "solver": ", ".join(sorted({e["solver"] for e in ends if e.get("solver")})) or None,
            "versions": dict(_versions()),
            "seed": settings.seed,
            "timeout": settings.timeout,
            "seconds": round(seconds, 4),
            "hunt": {key: hunts[-1][key] for key in ("points", "closest")} if hunts else None,
            "attempts": _attempts(ends),
        },
    }


def _attempts(ends: list[Event]) -> list[dict[str, object]]:
    """One row for each attempt. A long log has one for each method and outcome instead."""
    rows = [{key: e[key] for key in ("method", "outcome", "seconds")} for e in ends]
    if len(rows) <= _LOGGED_ATTEMPTS:
        return rows
    groups: dict[tuple[str, str], list[float]] = {}
    for row in rows:
        groups.setdefault((row["method"], row["outcome"]), []).append(row["seconds"])
    return [
        {"method": f"{method} ({len(times)}×)", "outcome": outcome, "seconds": round(sum(times), 4)}
        for (method, outcome), times in groups.items()
    ]


@cache
def _versions() -> dict[str, str]:
    from importlib import metadata  # slow to import, and only a search needs it

    found = {}
    for name in _LIBRARIES:
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return found
