"""Time `certify results` on 10,000 records against 1,000.

Usage: python benchmarks/store.py [RECORD]

Each store holds copies of one record under different names, with the log of their runs.
Exits with status 1 if the larger takes more than 12 times as long.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from certify.store import Store, read_record

ROUNDS = 5
SIZES = (1_000, 10_000)
CLAW = Path(__file__).parents[1] / "results" / "claw.json"


def fill(folder: Path, size: int, path: str) -> None:
    store, record = Store(folder), read_record(path)
    for number in range(size):
        store.put(f"copy{number}", record | {"name": f"copy{number}"})


def seconds(folder: Path, size: int) -> float:
    command = [sys.executable, "-m", "certify", "results", "--results", str(folder)]
    started = time.perf_counter()
    listing = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    elapsed = time.perf_counter() - started
    assert listing.count(" copy") == size
    return elapsed


def main(record: str = str(CLAW)) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        stores = [(Path(scratch, str(size)), size) for size in SIZES]
        for folder, size in stores:
            fill(folder, size, record)
        rounds = [[seconds(folder, size) for folder, size in stores] for _ in range(ROUNDS)]
    small, large = (statistics.median(times) for times in zip(*rounds, strict=True))
    print(f"Medians of {ROUNDS} runs")
    print(f"{SIZES[0]:6,} records {small:6.2f} s")
    print(f"{SIZES[1]:6,} records {large:6.2f} s, {large / small:.1f} times as long")
    return int(large > 12 * small)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
