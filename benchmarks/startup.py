"""Time the commands that load no solver against `python -c "import cvxpy"`.

Usage: python benchmarks/startup.py [RECORD]

Exits with status 1 unless each takes under half of that time.
"""

import statistics
import subprocess
import sys
import time
from pathlib import Path

ROUNDS = 11
CLAW = Path(__file__).parents[1] / "results" / "claw.json"


def seconds(arguments: list[str]) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def main(record: str = str(CLAW)) -> int:
    commands = {
        "import cvxpy": ["-c", "import cvxpy"],
        "certify --help": ["-m", "certify", "--help"],
        "certify list": ["-m", "certify", "list"],
        "certify verify": ["-m", "certify", "verify", record],
    }
    # The commands take turns, so that a change in the machine's load falls on all alike.
    rounds = [[seconds(arguments) for arguments in commands.values()] for _ in range(ROUNDS)]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    print(f"Medians of {ROUNDS} runs")
    for name, median in zip(commands, medians, strict=True):
        print(f"{name:16} {median:6.3f} s  {median / medians[0]:5.2f}")
    return int(max(medians[1:]) >= medians[0] / 2)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
