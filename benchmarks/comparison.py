"""CPU time of dm_test on a million observations, beside statsmodels' Newey-West variance.

dm_test includes the p-value, the interval and the ADF test. statsmodels computes the variance
alone, at a cost that grows with the bandwidth. Run: python benchmarks/comparison.py
"""

import time
from collections.abc import Callable
from functools import partial

from outsample.inference.diebold_mariano import Variance, dm_test
from outsample.seeding import generator

NOBS = 1_000_000
# The first row also pays for importing scipy.special, and the first large b for scipy.optimize.
CASES: list[tuple[Variance, int]] = [
    ("bartlett", 1000),
    ("bartlett", 1),
    ("bartlett", 30_000),
    ("bartlett", NOBS),
    ("daniell", 100),
    ("daniell", NOBS // 2 - 1),
    ("hln", 1000),
]
LARGEST_FOR_PEER = 1000


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    losses = generator(0, "benchmark").normal(size=(2, NOBS)) ** 2
    ours = {}
    for variance, bandwidth in CASES:
        horizon = bandwidth if variance == "hln" else 1
        test = partial(dm_test, *losses, horizon=horizon, variance=variance, bandwidth=bandwidth)
        ours[variance, bandwidth] = cpu_seconds(test)

    from statsmodels.stats.sandwich_covariance import S_hac_simple

    print("| Variance | Bandwidth | dm_test, s | statsmodels, s | Ratio |\n|---|---|---|---|---|")
    for (variance, bandwidth), seconds in ours.items():
        beside = " | "
        if variance == "bartlett" and bandwidth <= LARGEST_FOR_PEER:
            peer = cpu_seconds(partial(S_hac_simple, losses[0] - losses[1], nlags=bandwidth - 1))
            beside = f"{peer:.3f} | {seconds / peer:.2f}"
        print(f"| {variance} | {bandwidth:,} | {seconds:.2f} | {beside} |")


if __name__ == "__main__":
    main()
