"""The commands `prove`, `run`, `sample` and `find`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ..core.journal import Record
from ..core.problem import InputError, Problem
from ..core.settings import Settings
from ..store import Store
from . import options, terminal
from .loading import Loaded, load_all, typed
from .options import DEFAULTS, RESULTS
from .status import Status

if TYPE_CHECKING:
    from .listing import Style

_PROBLEM = "A built-in name, a problem file (.toml, .py, .smt2, .lp, .pip), or a folder."


def prove(
    claim: Annotated[
        str | None, Argument(metavar="CLAIM", help='A formula in quotes: "x + 1/x >= 2".')
    ] = None,
    assume: Annotated[
        list[str] | None, Option(metavar="FORMULA", help="An assumption. It may be repeated.")
    ] = None,
    variables: Annotated[
        str | None, Option(metavar="NAMES", help='The variables in order: "a, b, c".')
    ] = None,
    name: Annotated[
        str | None, Option("--name", metavar="NAME", help="Store the record under this name.")
    ] = None,
    full: options.Full = False,
    timeout: options.Timeout = DEFAULTS.timeout,
    jobs: options.Jobs = None,
    seed: options.Seed = DEFAULTS.seed,
    solver: options.Solver = DEFAULTS.solver,
    max_degree: options.MaxDegree = None,
    no_hints: options.NoHints = False,
    results: options.Results = RESULTS,
    resume: options.Resume = False,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> Status:
    """Prove or refute one claim, with no file, and print why."""
    from .batch import Batch

    if claim is None and not assume:
        raise InputError('give a claim, as in: certify prove "x + 1/x >= 2" --assume "x > 0"')
    if name is not None and not name.strip():
        raise InputError("--name is empty")
    if resume and name is None:
        raise InputError("--resume needs --name, since nothing is stored without one")
    settings, store = Settings(timeout, seed, solver, max_degree), Store(results) if name else None
    style: Style = "json" if json else "full proof" if full else "proof"
    batch = Batch("settle", settings, store, style, not no_hints, resume, jobs, scheduler)
    return batch.run([typed(claim, assume or [], variables, (name or "claim").strip())])


def run(
    problems: Annotated[list[str], Argument(metavar="PROBLEM", help=_PROBLEM)],
    timeout: options.Timeout = DEFAULTS.timeout,
    jobs: options.Jobs = None,
    seed: options.Seed = DEFAULTS.seed,
    solver: options.Solver = DEFAULTS.solver,
    max_degree: options.MaxDegree = None,
    no_hints: options.NoHints = False,
    results: options.Results = RESULTS,
    resume: options.Resume = False,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> Status:
    """Prove or refute problems, and store the checked records."""
    from .batch import Batch

    settings, store = Settings(timeout, seed, solver, max_degree), Store(results)
    style: Style = "json" if json else "lines"
    batch = Batch("settle", settings, store, style, not no_hints, resume, jobs, scheduler)
    return batch.run(load_all(problems))


def sample(
    problem: Annotated[str, Argument(metavar="PROBLEM", help=_PROBLEM)],
    timeout: options.Timeout = DEFAULTS.timeout,
    seed: options.Seed = DEFAULTS.seed,
    results: options.Results = RESULTS,
    json: options.Json = False,
) -> Status:
    """Only hunt for a counterexample, and show the closest miss."""
    from .batch import Batch

    batch = Batch("sample", Settings(timeout, seed), Store(results), "json" if json else "lines")
    return batch.run(load_all([problem]))


def find(
    problems: Annotated[
        list[str], Argument(metavar="PROBLEM", help="Problems with unknowns, or folders of them.")
    ],
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the answer to a problem in two variables.")
    ] = None,
    timeout: options.Timeout = DEFAULTS.timeout,
    jobs: options.Jobs = None,
    seed: options.Seed = DEFAULTS.seed,
    solver: options.Solver = DEFAULTS.solver,
    max_degree: options.MaxDegree = None,
    no_hints: options.NoHints = False,
    results: options.Results = RESULTS,
    resume: options.Resume = False,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> Status:
    """Find exact values for unknowns, or prove that there are none."""
    from .batch import Batch

    settings, store = Settings(timeout, seed, solver, max_degree), Store(results)
    style: Style = "json" if json else "lines"
    batch = Batch("find", settings, store, style, not no_hints, resume, jobs, scheduler)
    if plot is None:
        return batch.run(load_all(problems))
    batch.on_record = partial(_draw, plot)
    return batch.run(_plottable(problems))


def _plottable(specs: list[str]) -> Iterator[Loaded]:
    """Refuse now what could not be drawn after the search."""
    from ..render.plot import check_plottable

    entries = list(load_all(specs))
    if len(entries) != 1:
        raise InputError(f"--plot draws one problem, but there are {len(entries)}")
    if isinstance(problem := entries[0].problem, Problem) and problem.program:
        check_plottable(problem.program)
    yield entries[0]


def _draw(path: Path, record: Record) -> None:
    from ..render.plot import save_plot

    if record["status"] == "found":
        save_plot(record, path)
    else:
        terminal.note(f"note: {path} is not drawn, since there is no solution to show")
