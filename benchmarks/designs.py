"""Time `optimal_design` against CVXPY's log_det with Clarabel, on seeded standard normal β.

Usage: python benchmarks/designs.py

Exits with status 1 unless m = 30 is 50 times as fast as the baseline, m = 200 is no slower than the
baseline at m = 30, and every residual is below 1e-9. Imports and first calls are not timed.
"""

import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from certify.bradley_terry import optimal_design

Array = NDArray[Any]
Method = Callable[[Array], Array]  # from β to the weights of the pairs, in lexicographic order

SEEDS = range(5)


def regressors(beta: Array) -> Array:
    """A row √λ·f for each pair."""
    i, j = np.triu_indices(len(beta), 1)
    f = np.eye(len(beta))[i] - np.eye(len(beta))[j]
    rows: Array = f[:, :-1] / (2 * np.cosh((beta[i] - beta[j]) / 2))[:, None]
    return rows


def ours(beta: Array) -> Array:
    weights = optimal_design(beta).weights
    i, j = np.triu_indices(len(beta), 1)
    pairs = zip((i + 1).tolist(), (j + 1).tolist(), strict=True)
    return np.array([weights.get(pair, 0.0) for pair in pairs])


def baseline(beta: Array) -> Array:
    rows, size = regressors(beta), len(beta) - 1
    outer = sparse.csc_array((rows[:, :, None] * rows[:, None, :]).reshape(len(rows), -1).T)
    weights = cp.Variable(len(rows), nonneg=True)
    information = cp.reshape(outer @ weights, (size, size), order="C")
    # Weights of order 1 scale the problem well. With a sum of 1, Clarabel often stops short.
    problem = cp.Problem(cp.Maximize(cp.log_det(information)), [cp.sum(weights) == len(rows)])
    problem.solve(solver=cp.CLARABEL, max_threads=1)
    return np.array(weights.value)


def residual(beta: Array, weights: Array) -> float:
    rows = regressors(beta)
    inverse = np.linalg.inv(rows.T @ (weights[:, None] * rows) / weights.sum())
    return float(((rows @ inverse) * rows).sum(axis=1).max() / (len(beta) - 1) - 1)


def measure(name: str, method: Method, m: int) -> tuple[float, float]:
    """Print and return the median time and the worst residual."""
    method(np.arange(4.0))
    times, residuals = [], []
    for seed in SEEDS:
        beta = np.random.default_rng(seed).normal(size=m)
        started = time.perf_counter()
        weights = method(beta)
        times.append(time.perf_counter() - started)
        residuals.append(residual(beta, weights))
    median, worst = statistics.median(times), max(residuals)
    print(f"{name:18} m = {m:3}  {median:8.4f} s  residual {worst:.0e}", flush=True)
    return median, worst


def main() -> int:
    print(f"Median time and worst residual over {len(SEEDS)} seeds")
    slow, _ = measure("CVXPY and Clarabel", baseline, 30)
    (small, large), residuals = zip(*(measure("certify", ours, m) for m in (30, 200)), strict=True)
    print(f"m = 30 is {slow / small:.0f} times as fast as the baseline")
    print(f"m = 200 takes {large / slow:.1%} of the baseline's time at m = 30")
    return int(slow < 50 * small or large > slow or max(residuals) >= 1e-9)


if __name__ == "__main__":
    sys.exit(main())
