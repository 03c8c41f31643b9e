"""The worker processes: their time limit, their crashes and their end."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import psutil
import pytest

from certify import workers
from certify.core.problem import InputError, Objective, Problem
from certify.core.settings import Settings
from certify.kernel import Statement, check
from certify.workers import batch
from certify.workers.enclosure import best_bounds
from certify.workers.pool import Pool, WorkerError
from certify.workers.task import Task
from certify.workers.team import Board, Seat

SQUARE = Problem(
    "secret_name",
    Statement(("x",), (), "x^2 + 1 >= 2*x"),
    description="secret_description",
    source="secret_source",
    expect="proved",
)
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's process controls")


def task(job, timeout=30):
    return Task.of(job, SQUARE, Settings(timeout))


def attempts(record):
    return [(row["method"], row["outcome"]) for row in record["search"]["attempts"]]


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def pool():
    before = set(psutil.Process().children())
    pool = Pool(2 << 30, "faulty_jobs")
    yield pool
    pool.close()
    assert set(psutil.Process().children()) <= before


def test_a_worker_is_reused_and_has_one_thread(pool):
    first, second = (pool.run(task("introspect")).record for _ in range(2))
    assert first["pid"] == second["pid"] != os.getpid()
    assert first["threads"] == "1"


def test_a_worker_sees_no_label_and_no_expected_verdict(pool):
    seen = pool.run(task("introspect")).record["seen"]
    assert "x^2 + 1" in seen
    assert "secret" not in seen
    assert "proved" not in seen


def test_numbers_that_json_lacks_become_null(pool):
    assert pool.run(task("introspect")).record["nan"] is None


def test_a_solver_may_print(pool):
    log = attempts(pool.run(task("noisy")).record)
    assert ("faulty", "found") in log
    assert log[-1][0] == "standard error" and log[-1][1].endswith("noise more")
    assert attempts(pool.run(task("introspect")).record) == []


def test_a_worker_that_dies_is_quoted(pool):
    log = attempts(pool.run(task("last_words")).record)
    assert log[0] == ("search", "crashed: exit status 3, after: solver: out of luck")


def test_a_worker_has_its_parents_folders_behind_the_standard_library(pool, tmp_path, monkeypatch):
    for name in ("enum", "pathlib", "certify"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a backport for Python 2')")
    (tmp_path / "only_on_the_parents_path.py").touch()
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])
    standard, added = map(Path, pool.run(task("modules")).record["files"])
    assert (standard.parent, added.parent) == (Path(os.__file__).parent, tmp_path)


def test_the_last_answer_outlives_a_worker_that_is_killed(pool):
    assert pool.run(task("answer_then_hang", timeout=0.5)).record["best"] == "so far"


def test_a_free_core_joins_a_search_and_its_verdict_counts(monkeypatch):
    monkeypatch.setattr(batch, "Pool", lambda memory: Pool(memory, "faulty_jobs"))
    [(number, outcome)] = batch.run_locally({7: task("settle")}, 2, lambda *_: None)
    assert (number, outcome.record["seat"]) == (7, 1)
    assert outcome.record["entries"] == [[["a fact"], "a refutation"]]


def test_a_seat_stops_its_worker_once_the_task_is_over(pool):
    board = Board()
    first, second = Seat(0, board.post()), Seat(1, board.post())
    first.tell({"kind": "over"})
    assert pool.run(task("settle", timeout=1e6), seat=second).record["status"] == "unknown"
    second.tell({"kind": "over"})
    assert pool.run(task("hang", timeout=1e6), seat=first).record["status"] == "unknown"


def test_the_time_limit_holds_inside_a_native_call(pool):
    record = pool.run(task("hang", timeout=1)).record
    assert record["status"] == "unknown"
    assert attempts(record) == [
        ("before", "infeasible"),
        ("faulty", "stopped at the time limit"),
        ("outer", "stopped at the time limit"),
    ]
    assert pool.run(task("introspect")).record["pid"]


def test_the_time_limit_holds_for_a_worker_that_keeps_talking(pool):
    assert pool.run(task("chatter", timeout=0.2)).record["search"]["hunt"]["points"] == 1


def test_a_vast_time_limit_is_fine(pool):
    assert pool.run(task("introspect", timeout=1e300)).record["pid"]


@pytest.mark.parametrize(
    ("job", "cause"), [("segfault", "Segmentation fault"), ("exception", "ZeroDivisionError")]
)
def test_a_crash_costs_one_attempt(pool, job, cause):
    record = pool.run(task(job)).record
    log = attempts(record)
    [(method, outcome)] = [row for row in log if row[1].startswith("crashed")]
    assert method == "faulty"
    assert cause in outcome
    assert log[-2:] == [("outer", "infeasible"), ("after", "found")]
    assert "out of time" not in [outcome for _, outcome in log]
    assert record["left"] < 30


def test_a_fault_outside_any_attempt_is_retried_once(pool):
    record = pool.run(task("always_broken")).record
    assert record["status"] == "unknown"
    first, second = attempts(record)
    assert first == second
    assert first[1].startswith("crashed: KeyError: 'outside any attempt' (at workers/serve.py:")


def test_the_best_bound_survives_a_restart(pool):
    events = pool.run(task("bounds_then_crash")).events
    assert [e["value"] for e in events if e["kind"] == "bound"] == ["-1", "-1/2", "-1"]
    value, record = best_bounds(events, SQUARE)["lower"]
    assert (value, record["name"]) == (Fraction(-1, 2), "secret_name.lower")


@linux_only
def test_too_much_memory_skips_the_attempt(pool):
    log = attempts(pool.run(task("greedy")).record)
    assert ("faulty", "skipped: too large for memory") in log
    assert log[-1] == ("after", "found")


def test_bad_input_is_raised_in_the_caller(pool):
    with pytest.raises(InputError, match="a hint is malformed"):
        pool.run(task("refuse"))


def test_a_worker_that_cannot_start_says_why(pool, monkeypatch):
    monkeypatch.setenv("FAULTY_WARM_UP", "1")
    with pytest.raises(WorkerError, match="could not start: ImportError: no solver here"):
        pool.run(task("introspect"))


def test_a_worker_that_dies_while_idle_costs_nothing(pool, eventually):
    pid = pool.run(task("introspect")).record["pid"]
    os.kill(pid, signal.SIGKILL)
    eventually(lambda: is_gone(pid))
    record = pool.run(task("introspect")).record
    assert record["pid"] != pid
    assert attempts(record) == []


def test_a_worker_outlives_the_thread_that_started_it(pool):
    with ThreadPoolExecutor(1) as threads:
        first = threads.submit(pool.run, task("introspect")).result()
    assert pool.run(task("introspect")).record["pid"] == first.record["pid"]


def test_the_current_folder_cannot_shadow_a_module(pool, tmp_path, monkeypatch):
    (tmp_path / "json.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    assert pool.run(task("introspect")).record["pid"]


PARENT = """
from certify.kernel import Statement
from certify.core.settings import Settings
from certify.workers.pool import Pool
from certify.workers.task import Task
Pool(2 << 30, "faulty_jobs").run(Task("hang", Statement((), (), None), (), None, Settings(600)))
"""


@linux_only
@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGINT])
def test_a_worker_in_a_native_call_dies_with_its_parent(tmp_path, eventually, fate):
    marker = tmp_path / "pid"
    env = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1]), "FAULTY_MARKER": str(marker)}
    parent = subprocess.Popen([sys.executable, "-c", PARENT], env=env, stderr=subprocess.DEVNULL)
    try:
        eventually(marker.exists)
        pid = int(marker.read_text())
        assert not is_gone(pid)
        parent.send_signal(fate)
        eventually(lambda: is_gone(pid))
    finally:
        parent.kill()
        parent.wait()


def test_solve_gives_a_labelled_record_that_checks():
    record = workers.solve(SQUARE, Settings())
    assert check(record) == "proved"
    assert (record["name"], record["source"]) == ("secret_name", "secret_source")


def test_enclose_gives_both_sides():
    problem = Problem("p", Statement(("x",), (), None), (), Objective("minimize", "x^2 - 2*x"))
    bounds = workers.enclose(problem, Settings(10))
    assert bounds["lower"][0] <= -1 <= bounds["upper"][0]
    assert [check(bounds[side][1]) for side in ("lower", "upper")] == ["proved", "refuted"]


def test_a_forked_child_gets_workers_of_its_own():
    workers.warm_up()
    if (pid := os.fork()) == 0:
        try:
            workers.solve(SQUARE, Settings())
            os._exit(0 if psutil.Process().children() else 1)
        finally:
            os._exit(2)
    assert os.waitpid(pid, 0)[1] == 0
    assert workers.solve(SQUARE, Settings())["status"] == "proved"
