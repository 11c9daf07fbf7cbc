"""How the Lasso's estimation error distorts inference on its out-of-sample risk (section 3)."""

import itertools
import math

import numpy as np
import pandas as pd

from outsample.inference.fixed_scheme import training_size
from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.escanciano2024.lasso import Columns, LazyNoise, NoisyCopies, lasso
from outsample.studies.escanciano2024.settings import Lasso
from outsample.studies.settings import Draws

DECREASING, COLLINEAR, FAST = "Decreasing sparsity", "Multicollinearity", "Fast rates"


def sparsity(design: str, size: int) -> int:
    """The number of non-zero coefficients among ``size``."""
    return {DECREASING: math.ceil(math.sqrt(size) - 27), COLLINEAR: 15, FAST: 5}[design]


def simulate(settings: Lasso, draws: Draws, shard: int, seed: int) -> pd.DataFrame:
    """A row for each replication: Δ (eq. 7), ER (eq. 8) and the losses' standard deviation."""
    rows = []
    for cell in itertools.product(
        (DECREASING, COLLINEAR, FAST), settings.sample_sizes, settings.test_shares
    ):
        design, size, share = cell
        rng = generator(seed, "escanciano2024", "lasso", *cell, shard)
        train = training_size(size, share)
        penalty = settings.penalty_factor * math.sqrt(math.log(size) / train)
        for _ in range(draws.in_shard(shard)):
            error = _estimation_error(design, size, train, penalty, settings, rng)
            variance = excess_risk(design, error, settings.spread)
            # A test row enters through x′(θ − θ̂) alone, which is normal with this variance.
            noise, miss = _noise(size - train, settings, rng), rng.standard_normal(size - train)
            losses = (noise + math.sqrt(variance) * miss) ** 2
            root = math.sqrt(losses.size)
            delta, risk = root * (losses.mean() - 1), root * np.mean(losses - noise**2)
            rows.append((*cell, delta, risk, losses.std()))
    columns = ["design", "size", "test_share", "delta", "estimation_risk", "loss_deviation"]
    return pd.DataFrame(rows, columns=columns)


def excess_risk(design: str, error: Array, spread: float) -> float:
    """error′·Σ·error, where Σ is the covariance of the design's regressors."""
    if design == COLLINEAR:
        return float(error.sum() ** 2 + spread**2 * (error[1:] @ error[1:]))
    return float(error @ error)


def _noise(count: int, settings: Lasso, rng: np.random.Generator) -> Array:
    if settings.errors == "normal":
        return rng.standard_normal(count)
    return math.sqrt(3 / 5) * rng.standard_t(5, count)


def _estimation_error(
    design: str, size: int, train: int, penalty: float, settings: Lasso, rng: np.random.Generator
) -> Array:
    truth = (-1.0) ** np.arange(sparsity(design, size))
    relevant = rng.standard_normal((truth.size, train))
    others: Columns = LazyNoise(train, size - truth.size, rng)
    if design == COLLINEAR:
        relevant[1:] = relevant[0] + settings.spread * relevant[1:]
        others = NoisyCopies(relevant[0], settings.spread, others)
    error = lasso(relevant, others, truth @ relevant + _noise(train, settings, rng), penalty)
    error[: truth.size] -= truth
    return error
