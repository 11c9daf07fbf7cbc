"""Our experiment on the paper's first condition, that the loss has a score with mean zero.

The paper argues it in section 2.2, and simulates only squared loss. We take its design with fast
rates, and judge the same Lasso fits by squared and by absolute loss. The errors have mean 0 and
variance 1 given the regressors, so squared loss always meets the condition. Absolute loss meets it
under normal errors. It does not if their skew has the sign of the true prediction x′θ, or the
opposite sign: their median then moves with the regressors.
"""

import itertools
import math

import numpy as np
import pandas as pd

from outsample.inference.fixed_scheme import training_size
from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.escanciano2024.estimation_risk import FAST, sparsity
from outsample.studies.escanciano2024.lasso import LazyNoise, lasso
from outsample.studies.escanciano2024.settings import ZeroMean
from outsample.studies.settings import Draws

#: The sign of the errors' skew where the true prediction is positive.
SKEWS = {"Normal": 0, "Skewed outwards": 1, "Skewed inwards": -1}


def draw_errors(signal: Array, skew: int, shape: float, rng: np.random.Generator) -> Array:
    if not skew:
        return rng.standard_normal(signal.size)
    centred = (rng.standard_gamma(shape, signal.size) - shape) / math.sqrt(shape)
    return skew * np.sign(signal) * centred


def mean_absolute_error(skew: int, shape: float) -> float:
    """The true risk under absolute loss."""
    if not skew:
        return math.sqrt(2 / math.pi)
    return 2 * math.exp((shape - 0.5) * math.log(shape) - shape - math.lgamma(shape))


def simulate(
    settings: ZeroMean, penalty_factor: float, draws: Draws, shard: int, seed: int
) -> pd.DataFrame:
    """A row for each replication and loss, with Δ, ER and the losses' standard deviation."""
    rows = []
    for (law, skew), size in itertools.product(SKEWS.items(), settings.sample_sizes):
        rng = generator(seed, "escanciano2024", "zero mean", law, size, shard)
        train, truth = (
            training_size(size, settings.test_share),
            (-1.0) ** np.arange(sparsity(FAST, size)),
        )
        penalty, root = penalty_factor * math.sqrt(math.log(size) / train), math.sqrt(size - train)
        risks = {"Squared": (2, 1.0), "Absolute": (1, mean_absolute_error(skew, settings.shape))}
        for _ in range(draws.in_shard(shard)):
            relevant = rng.standard_normal((truth.size, size))
            noise = draw_errors(truth @ relevant, skew, settings.shape, rng)
            others, y = LazyNoise(train, size - truth.size, rng), truth @ relevant + noise
            fit = lasso(relevant[:, :train], others, y[:train], penalty)
            # The idle columns enter a test row through one normal variate.
            idle = np.linalg.norm(fit[truth.size :]) * rng.standard_normal(size - train)
            misses = y[train:] - fit[: truth.size] @ relevant[:, train:] - idle
            for loss, (power, risk) in risks.items():
                losses, ideal = np.abs(misses) ** power, np.abs(noise[train:]) ** power
                gaps = root * (losses.mean() - risk), root * np.mean(losses - ideal)
                rows.append((loss, law, size, settings.test_share, *gaps, losses.std()))
    columns = ["loss", "errors", "size", "test_share", "delta", "estimation_risk", "loss_deviation"]
    return pd.DataFrame(rows, columns=columns)
