"""CPU time and memory of one optimal estimate, with its ρ, weights and standard errors.

The peer is eq. 24 with dense matrices, at a given ρ. Run: python benchmarks/estimator.py
"""

import resource
import statistics
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

from outsample import Contrasts, Mean, backtest, estimate_loss
from outsample.seeding import generator

SIZES = ((200, 14), (2_343, 14), (1_000, 50), (10_000, 50), (100_000, 50))
DENSE_LIMIT = 4_000  # contrasts


def dense_estimate(contrasts: Contrasts, rho: float) -> float:
    scheme = contrasts.scheme
    observed = scheme.observed()
    (window, position), period = np.nonzero(observed), scheme.periods()[observed]
    covariance = (period[:, None] == period) * rho ** np.abs(window[:, None] - window)
    sums = (position[:, None] == np.arange(scheme.width)).astype(float)
    spread = np.linalg.solve(covariance, sums)
    weights = spread @ np.linalg.solve(sums.T @ spread, scheme.target())
    return float(weights @ contrasts.values[observed])


def milliseconds(action: Callable[[], object]) -> float:
    """The median CPU time of as many calls as fill half a second, and at least three."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < 0.5:
        start = time.process_time()
        action()
        times.append(time.process_time() - start)
    return 1e3 * statistics.median(times)


def main() -> None:
    print("| Window | Test periods | ms | ns a contrast | MB | Bytes a contrast | Dense ÷ ours |")
    print("|--:" * 7 + "|")
    for window, n in SIZES:
        y = generator(0, "estimator").normal(size=window + n)
        contrasts = backtest(y, Mean(), window=window)
        estimate, count = estimate_loss(contrasts), contrasts.values.size
        ours = milliseconds(partial(estimate_loss, contrasts))
        tracemalloc.start()
        estimate_loss(contrasts)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        ratio = "not run"
        if count <= DENSE_LIMIT:
            dense = partial(dense_estimate, contrasts, estimate.rho)
            np.testing.assert_allclose(dense(), estimate.optimal)
            ratio = f"{milliseconds(dense) / ours:,.0f}"
        print(
            f"| {window:,} | {n} | {ours:.2f} | {1e6 * ours / count:.0f} | {peak / 1e6:.1f} "
            f"| {peak / count:.0f} | {ratio} |"
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # in KiB on Linux
    print(f"\nPeak memory of the whole process, backtests included: {peak * 1024 / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
