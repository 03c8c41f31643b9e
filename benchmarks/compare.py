"""Run certify, z3, cvc5 and triples on a folder of problems, one core each, and compare them.

Usage: python benchmarks/compare.py FOLDER [--timeout 10] [--tools certify z3] [--output DIR]

It prints a table, and writes times.tsv, cactus.png and certify's records to the output folder.
Times already there are kept for the tools that are not run. The peers need the `peers` extra.
"""

from __future__ import annotations

import argparse
import csv
import os
import statistics
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

from peers import PEERS, Answer, Peer

from certify import store, workers
from certify.core.problem import InputError, Problem
from certify.core.settings import Settings
from certify.formats import load_problems

TOOLS = ["certify", *PEERS]
SETTLED = ("proved", "refuted")
Table = dict[str, dict[str, Answer]]  # by tool, then by problem


def answers(
    tool: str, problems: Iterable[Problem], timeout: float, output: Path
) -> Iterator[Answer]:
    if tool != "certify":
        peer = Peer(tool)
        for problem in problems:
            # triples cannot refute, and reading > as >= would make some false claims true.
            skip = tool == "triples" and problem.expect == "refuted"
            yield ("unknown", timeout) if skip else peer.solve(problem.statement, timeout)
        return
    for problem in problems:
        workers.warm_up()
        started = time.perf_counter()
        record = workers.solve(replace(problem, hints=()), Settings(timeout))
        seconds = time.perf_counter() - started
        store.write_record(output / "records" / f"{problem.name}.json", record)
        yield (record["status"] if seconds <= timeout else "timeout"), seconds


def summary(table: Table, problems: list[Problem], timeout: float) -> Iterator[str]:
    rows = dict(table)
    if len(peers := [rows[tool] for tool in rows if tool != "certify"]) > 1:
        rows["best peer on each"] = {
            p.name: min((row[p.name] for row in peers), key=lambda a: (a[0] not in SETTLED, a[1]))
            for p in problems
        }
    yield "| Tool | Proved | Refuted | Settled | Against `expect` | Total seconds |"
    yield "|---|--:|--:|--:|--:|--:|"
    for tool, row in rows.items():
        counts = [sum(row[p.name][0] == status for p in problems) for status in SETTLED]
        wrong = sum(row[p.name][0] in set(SETTLED) - {p.expect} for p in problems if p.expect)
        total = sum(t if status in SETTLED else 2 * timeout for status, t in row.values())
        yield f"| {tool} | {counts[0]} | {counts[1]} | {sum(counts)} | {wrong} | {total:.1f} |"
    yield f"\nOf {len(problems)} problems. An unsettled one counts as {2 * timeout:g} s."
    ours = table.get("certify", {})
    for tool in (tool for tool in table if tool != "certify"):
        both = [name for name in ours if ours[name][0] == table[tool][name][0] == "proved"]
        if both:
            ratio = statistics.geometric_mean(table[tool][n][1] / ours[n][1] for n in both)
            yield f"On the {len(both)} that both prove, {tool} takes {ratio:.2f} times as long."
    if unknown := [name for name in ours if ours[name][0] not in SETTLED]:
        yield f"Unsettled by certify: {', '.join(unknown)}"


def cactus(table: Table, count: int, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for tool, row in table.items():
        times = sorted(seconds for status, seconds in row.values() if status in SETTLED)
        axes.plot(range(1, len(times) + 1), times, label=f"{tool} ({len(times)})")
    axes.set(yscale="log", xlim=(0, count + 1), xlabel=f"Problems settled, of {count}")
    axes.set(ylabel="Seconds allowed for each")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def earlier(path: Path, problems: list[Problem]) -> Table:
    table: Table = {}
    if path.exists():
        for tool, name, status, seconds in csv.reader(
            path.read_text().splitlines(), delimiter="\t"
        ):
            table.setdefault(tool, {})[name] = status, float(seconds)
    return {tool: row for tool, row in table.items() if set(row) == {p.name for p in problems}}


def one_core(core: int = 0) -> None:
    """Every process that is started after this inherits one core and one thread."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [sorted(os.sched_getaffinity(0))[core]])
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", RAYON_NUM_THREADS="1")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder")
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=TOOLS)
    parser.add_argument("--output", type=Path, default=Path("build/benchmark"))
    parser.add_argument("--core", type=int, default=0, help="which of the allowed cores to use")
    options = parser.parse_args()
    problems, seen = [], Counter[str]()
    for problem in load_problems(options.folder):
        if isinstance(problem, InputError):
            parser.error(str(problem))
        seen[problem.name] += 1  # subfolders may repeat a name
        suffix = f"~{seen[problem.name]}" * (seen[problem.name] > 1)
        problems.append(replace(problem, name=problem.name + suffix))
    one_core(options.core)
    (options.output / "records").mkdir(parents=True, exist_ok=True)
    times = options.output / "times.tsv"
    table = earlier(times, problems)
    runs = {t: answers(t, problems, options.timeout, options.output) for t in options.tools}
    # The tools take turns, so that a change in the machine's speed falls on all alike.
    for problem, tool in product(problems, runs):
        status, seconds = table.setdefault(tool, {})[problem.name] = next(runs[tool])
        print(f"{tool:8} {problem.name:40} {status:8} {seconds:7.3f}", file=sys.stderr)
    lines = (f"{t}\t{n}\t{a[0]}\t{a[1]:.5f}\n" for t in table for n, a in table[t].items())
    times.write_text("".join(lines))
    table = {tool: table[tool] for tool in TOOLS if tool in table}
    print(*summary(table, problems, options.timeout), sep="\n")
    cactus(table, len(problems), options.output / "cactus.png")


if __name__ == "__main__":
    main()
