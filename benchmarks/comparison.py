"""CPU time of dm_test on a million observations, and of its variance beside statsmodels'.

Run: python benchmarks/comparison.py
"""

import time
from collections.abc import Callable
from functools import partial

from outsample.inference.diebold_mariano import Variance, dm_test
from outsample.numerics.long_run_variance import bartlett_variance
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
PEER_BANDWIDTHS = (10, 1000, 10_000)


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    losses = generator(0, "benchmark").normal(size=(2, NOBS)) ** 2
    print("| Variance | Bandwidth | `dm_test`, s |\n|---|--:|--:|")
    for variance, bandwidth in CASES:
        horizon = bandwidth if variance == "hln" else 1
        test = partial(dm_test, *losses, horizon=horizon, variance=variance, bandwidth=bandwidth)
        print(f"| {variance} | {bandwidth:,} | {cpu_seconds(test):.2f} |")

    from statsmodels.stats.sandwich_covariance import S_hac_simple

    d = losses[0] - losses[1]
    print("\n| Bandwidth | outsample, s | statsmodels, s | Ratio |\n|--:|--:|--:|--:|")
    for bandwidth in PEER_BANDWIDTHS:
        ours = cpu_seconds(partial(bartlett_variance, d, bandwidth))
        peer = cpu_seconds(partial(S_hac_simple, d, nlags=bandwidth - 1))
        print(f"| {bandwidth:,} | {ours:.3f} | {peer:.3f} | {ours / peer:.2g} |")


if __name__ == "__main__":
    main()
