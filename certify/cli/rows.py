"""What a batch says about one problem."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..core.journal import Record
from ..core.problem import Problem
from ..core.witness import rational_point
from ..render import programs
from ..render.outline import vacuity
from ..render.text import claim
from ..store import Stored
from .loading import Loaded
from .status import Status
from .wording import abridged, faults, field


def echo(problem: Problem) -> str:
    """The problem as it was understood."""
    if problem.program:
        return programs.claim(problem.program)
    return claim(problem.statement)


@dataclass
class Row:
    entry: Loaded
    record: Record | None = None
    stored: Stored | None = None
    error: str | None = None
    resumed: bool = False

    @property
    def status(self) -> str:
        return str(self.record["status"]) if self.record else "error"

    @property
    def expect(self) -> str | None:
        return self.entry.problem.expect if isinstance(self.entry.problem, Problem) else None

    @property
    def exit_status(self) -> Status:
        if self.error:
            return Status.BAD_INPUT
        agrees = self.status != "unknown" and self.expect in (None, self.status)
        return Status.SETTLED if agrees else Status.UNSETTLED

    @property
    def search(self) -> dict[str, Any]:
        """The log of this run's search. A resumed problem had none."""
        return {} if self.resumed or not self.record else field(self.record, "search", dict) or {}

    @property
    def witness(self) -> dict[str, Any]:
        return dict(self.record["witness"]) if self.record and self.status == "refuted" else {}

    @property
    def point(self) -> dict[str, str] | None:
        return rational_point(self.witness)

    @property
    def answer(self) -> Record | None:
        """The record, if it is about a program."""
        return self.record if self.record and "find" in self.record["problem"] else None

    @cached_property
    def vacuity(self) -> str:
        return vacuity(self.record) if self.record else ""

    def to_json(self) -> dict[str, object]:
        problem = self.entry.problem
        optional = {
            "claim": echo(problem) if isinstance(problem, Problem) else None,
            "witness": self.point,
            "algebraic_witness": self.witness if self.witness and self.point is None else None,
            "method": self.search.get("method") or None,
            "hunt": self.search.get("hunt") if self.status == "unknown" else None,
            "expect": self.expect,
            "vacuous": bool(self.vacuity) or None,
            "resumed": self.resumed or None,
            "stored": self.stored and self.stored.status,
            "error": self.error,
        }
        return {
            "name": self.entry.name,
            "status": self.status,
            "seconds": field(self.search, "seconds", float) or 0.0,
            "record": self.stored and str(self.stored.path),
            **(programs.row(self.answer) if self.answer else {}),
            **{key: value for key, value in optional.items() if value is not None},
        }

    def headline(self) -> str:
        seconds = field(self.search, "seconds", float) or 0.0
        facts = ["stored verdict rechecked" if self.resumed else f"{seconds:.2f} s"]
        if self.status != "unknown" and (method := field(self.search, "method", str)):
            facts.append(method)
        place = f": {self.stored.path}" if self.stored else ""
        return f"{self.entry.name} ({'; '.join(facts)}){place}"

    def details(self) -> Iterator[str]:
        if self.answer:
            yield from map(abridged, programs.lines(self.answer))
        elif self.point:
            yield abridged(f"Counterexample: {_assignments(self.point)}")
        elif curve := self.witness.get("curve"):
            yield abridged(f"Counterexample, for all large t: {_assignments(curve)}")
        elif self.witness and self.point is None:
            yield "The counterexample is an algebraic point, which `certify show` prints."
        elif self.status == "unknown":
            yield from _hunt(field(self.search, "hunt", dict) or {})

    def notices(self) -> Iterator[str]:
        name = self.entry.name
        if self.vacuity:
            yield f"{name} holds only because {self.vacuity}"
        if self.record and self.status != "unknown" and self.expect not in (None, self.status):
            yield f"{name} is {self.status}, but was expected to be {self.expect}"
        yield from faults(name, self.search, settled=self.status != "unknown")
        if self.stored:
            yield from self.stored.notices
            if self.stored.status != self.status:
                yield f"{self.stored.path} keeps the verdict of an earlier run on this statement"


def _assignments(point: Mapping[str, object]) -> str:
    return ", ".join(
        f"{name} = {value:.6g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in point.items()
    )


def _hunt(hunt: dict[str, object]) -> Iterator[str]:
    if points := field(hunt, "points", int):
        yield f"No counterexample among {points:,} points."
    if point := field(hunt.get("closest"), "point", dict):
        violation = field(hunt["closest"], "violation", float)
        by = "" if violation is None else f", by {violation:.3g}"
        yield abridged(f"Closest miss{by}: {_assignments(point)}")
