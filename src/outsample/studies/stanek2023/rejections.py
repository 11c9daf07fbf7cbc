"""Size and power of the four tests, in the design of section 4.1 (Table 1, Figures 5-7).

The series is a constant plus an MA(τ − 1). One model predicts 0, the other the window's mean.
"""

import itertools

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtri, stdtrit

from outsample.evaluation.scheme import Scheme
from outsample.inference.affine_tests import dm_statistics, im_statistics
from outsample.numerics.arrays import Array
from outsample.seeding import generator, shard_sizes
from outsample.studies.stanek2023.rolling_weights import rolling_weights
from outsample.studies.stanek2023.settings import Rejections

TESTS = ("DM", "ADM", "IM", "AIM")
LEVELS = (0.01, 0.05, 0.10)
_BATCH_CONTRASTS = 500_000


def moving_average(horizon: int) -> Array:
    return np.power(0.5, np.arange(horizon, dtype=np.float64))


def constant(loss_ratio: float, horizon: int, averaged: int) -> float:
    """The c of eq. 34, at which predicting 0 has ``loss_ratio`` times the loss of the mean."""
    weights = moving_average(horizon)
    autocovariances = np.correlate(weights, weights, "full")
    overlap = np.maximum(averaged - np.abs(np.arange(1 - horizon, horizon)), 0)
    variance, variance_of_mean = weights @ weights, autocovariances @ overlap / averaged**2
    return float(np.sqrt(loss_ratio * (variance + variance_of_mean) - variance))


def differential(paths: Array, scheme: Scheme, averaged: int) -> Array:
    """The contrasts of predicting 0, less those of the mean of the window's first ``averaged``."""
    x = sliding_window_view(np.pad(paths, ((0, 0), (0, 1))), scheme.width, axis=1)
    mean = x[..., :averaged].mean(axis=-1, keepdims=True)
    values = 2 * mean * x
    values -= np.square(mean)
    values[:, -1, -1] = 0.0
    return values


def _statistics(settings: Rejections, horizon: int, n: int, ratio: float, seed: int) -> Array:
    """The absolute statistics of one design, with a row for each test."""
    scheme = Scheme(settings.averaged + horizon - 1, 1, 1, n)
    rng = generator(seed, "stanek2023", "rejections", horizon, n, ratio)
    batch, batches = max(_BATCH_CONTRASTS // (scheme.windows * scheme.width), 1), []
    for draws in shard_sizes(settings.replications, batch):
        shocks = rng.standard_normal((draws, scheme.length + horizon - 1))
        noise = sliding_window_view(shocks, horizon, axis=1) @ moving_average(horizon)[::-1]
        paths = constant(ratio, horizon, settings.averaged) + noise
        values = differential(paths, scheme, settings.averaged)
        batches.append(
            dm_statistics(values, scheme, settings.rho_limit, rolling_weights)
            + im_statistics(values, scheme, settings.rho_limit, settings.groups, rolling_weights)
        )
    return np.abs(np.hstack(batches))


def null_quantiles(settings: Rejections, horizon: int, seed: int) -> dict[int, Array]:
    """For each test length, the critical values that give each test each level in simulation."""
    nulls = {n: _statistics(settings, horizon, n, 1.0, seed) for n in settings.test_lengths}
    return {n: np.nanquantile(null, 1 - np.array(LEVELS), axis=1).T for n, null in nulls.items()}


def rejection_rates(
    settings: Rejections, horizon: int, seed: int, adjusted: dict[int, Array] | None = None
) -> pd.DataFrame:
    """How often each test rejects, for each test length, loss ratio and level.

    The critical values are the nominal ones, or those ``adjusted`` by :func:`null_quantiles`.
    """
    tails = 1 - np.array(LEVELS) / 2
    nominal = np.repeat([ndtri(tails), stdtrit(settings.groups - 1, tails)], 2, axis=0)
    rows = []
    for n, ratio in itertools.product(settings.test_lengths, settings.loss_ratios):
        statistics = _statistics(settings, horizon, n, ratio, seed)
        critical = adjusted[n] if adjusted else nominal
        rates = (statistics[:, None, :] > critical[:, :, None]).mean(axis=-1)
        for (i, test), (j, level) in itertools.product(enumerate(TESTS), enumerate(LEVELS)):
            rows.append((horizon, n, ratio, test, level, rates[i, j]))
    columns = ["horizon", "test_length", "loss_ratio", "test", "level", "rate"]
    return pd.DataFrame(rows, columns=columns)
