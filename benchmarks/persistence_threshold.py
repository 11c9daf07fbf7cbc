"""Find the threshold of the warning about dependence, and show how often it fires.

The null holds in every design. The warning should fire where a 5% test rejects more than 10% of
the time, and nowhere else. Run: python benchmarks/persistence_threshold.py
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from outsample.inference.diebold_mariano import Variance, variance_rule
from outsample.inference.persistence import MEMORY_THRESHOLD, memory_length
from outsample.numerics.arrays import Array
from outsample.seeding import generator

REPLICATIONS = 4000
SIZES = (40, 100, 400)
ROOTS = (0.0, 0.3, 0.5, 0.7, 0.8, 0.9, 0.97)
THRESHOLDS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.5)


@dataclass(frozen=True)
class Outcome:
    rejected: Array
    memory_over_span: Array

    def __str__(self) -> str:
        return (
            f"{self.rejected.mean():.0%} / {np.mean(self.memory_over_span > MEMORY_THRESHOLD):.0%}"
        )


def noise(*identity: str | float, nobs: int) -> Array:
    return generator(0, "persistence", *identity, nobs).normal(size=(REPLICATIONS, nobs))


def autoregression(root: float, nobs: int) -> Array:
    shocks = noise("ar", root, nobs=nobs)
    shocks[:, 0] /= np.sqrt(1 - root**2)
    return lfilter([1], [1, -root], shocks)


def overlapping_sums(horizon: int, nobs: int) -> Array:
    return lfilter(np.ones(horizon), [1], noise("ma", horizon, nobs=nobs + horizon))[:, horizon:]


def squared_errors(root: float, nobs: int) -> Array:
    """The differential of Coroneo and Iacone's simulation."""
    shocks = noise("squared", root, nobs=nobs)
    return ((1 - root**2) ** -0.5 + shocks) ** 2 - (autoregression(root, nobs) + shocks) ** 2


def run(d: Array, variance: Variance, horizon: int = 1, bandwidth: int | None = None) -> Outcome:
    nobs = d.shape[1]
    rule = variance_rule(variance, nobs, horizon, bandwidth)
    long_run = rule.estimate(d)
    critical = rule.distribution().critical_value(0.05)
    rejected = (long_run > 0) & (nobs * d.mean(axis=1) ** 2 > critical**2 * long_run)
    return Outcome(rejected, memory_length(d) / rule.span)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |")


def main() -> None:
    outcomes = []
    for root, nobs in itertools.product(ROOTS, SIZES):
        d = autoregression(root, nobs)
        outcomes += [run(d, "bartlett"), run(d, "bartlett", 1, nobs), run(d, "daniell")]
        outcomes += [run(d, "daniell", 1, 1), run(d, "hln"), run(d, "hln", 4)]
    for horizon, nobs in itertools.product((2, 4, 8), SIZES):
        d = overlapping_sums(horizon, nobs)
        outcomes += [run(d, variance, horizon) for variance in ("bartlett", "daniell", "hln")]
    unsound = np.array([outcome.rejected.mean() > 0.10 for outcome in outcomes])
    print(f"{len(outcomes)} designs, of which {unsound.sum()} reject more than 10%\n")
    print_row("Threshold", "False alarms", "Misses", "Sum")
    print_row(*["---"] * 4)
    for threshold in THRESHOLDS:
        warned = np.array([np.mean(outcome.memory_over_span > threshold) for outcome in outcomes])
        false_alarms, misses = warned[~unsound].mean(), 1 - warned[unsound].mean()
        print_row(threshold, *(f"{x:.1%}" for x in (false_alarms, misses, false_alarms + misses)))

    print(f"\nThe default test at threshold {MEMORY_THRESHOLD}: rejections / warnings\n")
    print_row("Differential", *(f"n = {nobs}" for nobs in SIZES))
    print_row(*["---"] * (len(SIZES) + 1))
    for root in (0.0, 0.5, 0.7, 0.9, 0.97):
        print_row(f"AR(1), ρ = {root}", *(run(autoregression(root, n), "bartlett") for n in SIZES))
    print_row("MA(3), horizon 4", *(run(overlapping_sums(4, n), "bartlett", 4) for n in SIZES))
    for root in (0.9, 0.99):
        cells = (run(squared_errors(root, n), "bartlett") for n in SIZES)
        print_row(f"Coroneo and Iacone's, φ = {root}", *cells)


if __name__ == "__main__":
    main()
