"""The size and power of the test as the loss differential grows more persistent (Section 4)."""

import itertools
import math
from collections import Counter

import numpy as np
import pandas as pd

from outsample.inference.diebold_mariano import variance_rule
from outsample.numerics.arrays import Array
from outsample.seeding import generator, shard_sizes
from outsample.studies.coroneo2024.bandwidths import bandwidths, critical_value
from outsample.studies.coroneo2024.settings import Simulation

LEVEL = 0.05
_BATCH = 1000


def draw_differentials(
    root: float, nobs: int, replications: int, rng: np.random.Generator
) -> dict[int, Array]:
    """Loss differentials with expectation 0 and −1, from the same shocks; a row a replication.

    The target is α + x + u, where x is a stationary AR(1). One forecast leaves out α and the
    other leaves out x, so d = (α + u)² − (x + u)², and E(d) = α² − var(x) settles α.
    """
    variance = 1 / (1 - root**2)
    x, u = rng.normal(size=(2, replications, nobs))
    x[:, 0] *= math.sqrt(variance)
    for t in range(1, nobs):
        x[:, t] += root * x[:, t - 1]
    return {mean: (math.sqrt(variance + mean) + u) ** 2 - (x + u) ** 2 for mean in (0, -1)}


def simulate(settings: Simulation, seed: int) -> pd.DataFrame:
    """The rejection rate of the two-sided 5% test, for each design and bandwidth."""
    counts: Counter[tuple[object, ...]] = Counter()
    for nobs, root in itertools.product(settings.sample_sizes, settings.roots):
        rng = generator(seed, "coroneo2024", "simulation", nobs, root)
        for batch in shard_sizes(settings.replications, _BATCH):
            for mean, d in draw_differentials(root, nobs, batch, rng).items():
                numerator = math.sqrt(nobs) * np.abs(d.mean(axis=1))
                for variance, rule, bandwidth in bandwidths(nobs):
                    long_run = variance_rule(variance, nobs, bandwidth=bandwidth).estimate(d)
                    critical = critical_value(variance, bandwidth, nobs, LEVEL)
                    rejections = int(np.sum(numerator > critical * np.sqrt(long_run)))
                    counts[variance, nobs, mean, rule, bandwidth, root] += rejections
    return pd.DataFrame(
        [(*design, count / settings.replications) for design, count in counts.items()],
        columns=["variance", "nobs", "mean", "rule", "bandwidth", "root", "rate"],
    )
