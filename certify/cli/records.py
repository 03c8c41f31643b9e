"""The commands `verify`, `results` and `show`."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

from typer import Argument

from ..core.journal import Record
from ..core.problem import InputError
from ..kernel import Program
from ..kernel.record import subject_of
from ..store import BadRecord, Store, read_checked, read_record, record_files
from . import options, terminal
from .loading import edit_notice, find_record
from .options import RESULTS
from .progress import Progress
from .status import Status, status_of
from .wording import abridged, field, tally


def verify(
    paths: Annotated[list[Path], Argument(metavar="PATH", help="Records, or folders of them.")],
    json: options.Json = False,
) -> Status:
    """Recheck stored records with the kernel."""
    worst = Status.SETTLED
    counts: Counter[str] = Counter()
    files = [(file, file == path) for path in paths for file in _within(path)]
    with Progress(len(files)) as progress:
        for file, named in files:
            progress.doing(f"checking {file}")
            word, status = _verify(file, named, json)
            worst = max(worst, status)
            counts[word] += 1
            progress.done()
    if len(files) > 1 and not json:
        terminal.say("", tally(counts))
    return worst


def _within(path: Path) -> list[Path]:
    if not os.path.isdir(path):
        return [path]
    return record_files(path, recursive=True) or [path]


def _verify(path: Path, named: bool, json: bool) -> tuple[str, Status]:
    try:
        if os.path.isdir(path):
            raise InputError(f"{path}: no records in this folder")
        record = read_checked(path)
    except InputError as error:
        return _report_failure(path, error, json), status_of(error)
    word = record["status"]
    if json:
        terminal.say_json({"name": _name(record, path), "status": word, "record": str(path)})
    else:
        terminal.say_status(word, f"{path}{' (nothing to check)' if word == 'unknown' else ''}")
        if named:
            for head, text in _as_checked(record):
                terminal.say_status(head, abridged(text))
    # A store may hold unknowns, which claim nothing. But one that is asked for is no verdict.
    return word, Status.UNSETTLED if named and word == "unknown" else Status.SETTLED


def _as_checked(record: Record) -> Iterator[tuple[str, str]]:
    """What was checked, in the kernel's own spelling, so that no other code stands between."""
    subject = subject_of(record)
    if not isinstance(subject, Program):
        rooted = any(new.function == "root" for new in subject.definitions.values())
        domain = ["no denominator is zero"] * bool(subject.nonzero) + ["every root exists"] * rooted
        yield "claim", _implication([*subject.assume, *domain], subject.prove)
        return
    for unknown in subject.unknowns:
        kind = (
            f"of degree {unknown.degree} in {', '.join(unknown.of)}" if unknown.of else "a number"
        )
        yield "find", f"{unknown.name}, {kind}"
    yield from (("flow", f"{name}' = {velocity}") for name, velocity in subject.flow)
    yield from (("require", _implication(r.assume, r.prove)) for r in subject.requirements)
    if subject.sense:
        yield subject.sense, str(subject.objective)
    if record["status"] == "found":
        yield from (("value", f"{name} = {value}") for name, value in record["values"].items())
        if "limit" in record:
            yield "limit", record["limit"]["value"]


def _implication(conditions: Sequence[str], goal: str | None) -> str:
    return (goal or "there is no point") + (f" where {'; '.join(conditions)}" if conditions else "")


def results(results: options.Results = RESULTS, json: options.Json = False) -> Status:
    """List the stored statuses, without rechecking them."""
    paths = record_files(results) if os.path.lexists(results) else []
    edited = Store(results).log.edited()
    width = min(40, max((len(path.stem) for path in paths), default=0))
    counts: Counter[str] = Counter()
    worst = Status.SETTLED
    for path in paths:
        try:
            record = read_record(path)
        except InputError as error:
            counts[_report_failure(path, error, json)] += 1
            worst = max(worst, status_of(error))
        else:
            counts[record["status"]] += 1
            _list(path, record, path.name in edited, width, json)
    if paths and not json:
        terminal.say("", f"{tally(counts)}, as stored; `certify verify` rechecks them.")
    elif not json:
        terminal.say(f"No records in {results}; `certify run` stores them.")
    return worst


def _list(path: Path, record: Record, edited: bool, width: int, json: bool) -> None:
    status, search = str(record["status"]), record.get("search")
    seconds, method = field(search, "seconds", float), field(search, "method", str)
    if json:
        row = {"name": _name(record, path), "status": status, "seconds": seconds}
        terminal.say_json(row | {"record": str(path), "method": method, "edited": edited})
    else:
        time = "" if seconds is None else f"{seconds:.2f} s"
        remark = "before its file was edited; run it again" if edited else (method or "")[:80]
        terminal.say_status(status, f"{path.stem:{width}} {time:>9}  {remark}".rstrip())


def show(
    name: options.NameOrRecord, full: options.Full = False, results: options.Results = RESULTS
) -> None:
    """Recheck one result and print it as mathematics."""
    store = Store(results)
    with Progress() as progress:
        progress.doing(f"checking {name}")
        path, record = find_record(name, store)
    if notice := edit_notice(path, store):
        terminal.say(f"Note: {notice}.", "")
    terminal.say_record(record, full)


def _name(record: object, path: Path) -> str:
    return field(record, "name", str) or path.stem


def _report_failure(path: Path, error: InputError, json: bool) -> str:
    word = "rejected" if isinstance(error, BadRecord) else "error"
    if json:
        row = {"name": path.stem, "status": word, "record": str(path), "error": str(error)}
        terminal.say_json(row)
    terminal.complain(error)
    return word
