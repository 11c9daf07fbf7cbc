"""The size and power of the test as the loss differential grows more persistent (Section 4)."""

import itertools
import math
from collections import Counter
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from outsample.inference.diebold_mariano import variance_rule
from outsample.numerics.arrays import Array
from outsample.seeding import generator, shard_sizes
from outsample.studies.coroneo2024.bandwidths import bandwidths, critical_value
from outsample.studies.coroneo2024.choices import CriticalValues, Shocks, Start
from outsample.studies.coroneo2024.settings import Simulation

LEVEL = 0.05
_BATCH = 1000


@dataclass(frozen=True)
class Design:
    """What the robustness grid varies. ``alternative`` is the differential's mean for the power."""

    alternative: float = -1
    start: Start = "stationary"
    shocks: Shocks = "normal"
    critical_values: CriticalValues = "fixed smoothing"


PAPER = Design()


def draw_differentials(
    root: float, nobs: int, replications: int, rng: np.random.Generator, design: Design = PAPER
) -> dict[float, Array]:
    """Loss differentials with mean 0 and the alternative, from the same shocks; a row a draw.

    The target is α + x + u, where x is a stationary AR(1). One forecast leaves out α and the
    other leaves out x, so d = (α + u)² − (x + u)², and E(d) = α² − var(x) settles α.
    """
    variance = 1 / (1 - root**2)
    shape = (2, replications, nobs)
    normal = design.shocks == "normal"
    x, u = rng.normal(size=shape) if normal else rng.standard_t(5, shape) * math.sqrt(3 / 5)
    if design.start == "stationary":
        x[:, 0] *= math.sqrt(variance)
    for t in range(1, nobs):
        x[:, t] += root * x[:, t - 1]
    means = (0, design.alternative)
    return {mean: (math.sqrt(variance + mean) + u) ** 2 - (x + u) ** 2 for mean in means}


def simulate(settings: Simulation, seed: int) -> pd.DataFrame:
    """The rates of Tables 1 and 2."""
    return rejection_rates(settings, PAPER, seed)


def rejection_rates(settings: Simulation, design: Design, seed: int) -> pd.DataFrame:
    """The rejection rate of the two-sided 5% test, for each sample size, root and bandwidth."""
    counts: Counter[tuple[object, ...]] = Counter()
    for nobs, root in itertools.product(settings.sample_sizes, settings.roots):
        rng = generator(seed, "coroneo2024", "simulation", nobs, root)
        for batch in shard_sizes(settings.replications, _BATCH):
            for mean, d in draw_differentials(root, nobs, batch, rng, design).items():
                numerator = math.sqrt(nobs) * np.abs(d.mean(axis=1))
                for variance, rule, bandwidth in bandwidths(nobs):
                    long_run = variance_rule(variance, nobs, bandwidth=bandwidth).estimate(d)
                    if design.critical_values == "normal":
                        critical = NormalDist().inv_cdf(1 - LEVEL / 2)
                    else:
                        critical = critical_value(variance, bandwidth, nobs, LEVEL)
                    rejections = int(np.sum(numerator > critical * np.sqrt(long_run)))
                    counts[variance, nobs, mean, rule, bandwidth, root] += rejections
    return pd.DataFrame(
        [(*case, count / settings.replications) for case, count in counts.items()],
        columns=["variance", "nobs", "mean", "rule", "bandwidth", "root", "rate"],
    )
