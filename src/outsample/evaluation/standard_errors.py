"""Standard errors of the conventional and the optimal estimate."""

import numpy as np

from outsample.evaluation.scheme import Scheme
from outsample.evaluation.weights import AffineWeights, conventional_weights
from outsample.numerics.arrays import Array
from outsample.numerics.long_run_variance import bartlett_variance, floor_power


def newey_west_lags(test_length: int) -> int:
    """⌊0.75·n^(1/3)⌋, in whole numbers so that cubes are not rounded down by accident."""
    return floor_power(27 * test_length, 1, 3) // 4


def position_means(values: Array, scheme: Scheme) -> Array:
    """The mean contrast at each step ahead, after the mean of all that are in sample."""
    means = values.sum(axis=-2) / scheme.counts()
    means[..., : scheme.window] = means[..., : scheme.window].mean(axis=-1, keepdims=True)
    return means


def sum_by_period(terms: Array, scheme: Scheme) -> Array:
    """Add up what the windows hold for each period, to a horizon beyond the data."""
    by_period = np.zeros((*terms.shape[:-2], scheme.length + scheme.horizon))
    for k in range(scheme.windows):
        by_period[..., k * scheme.step : k * scheme.step + scheme.width] += terms[..., k, :]
    return by_period


def sandwich_variance(values: Array, scheme: Scheme, weights: Array) -> Array:
    """The variance of Σ weights·values, for any weights that make it unbiased.

    The estimator's error is the sum over periods of each period's weighted, centred contrasts,
    and the variance of that sum is estimated by Newey and West's method. Forecasts overlap by up
    to horizon − 1 periods, so twice that many lags are added to the usual rule.
    """
    window, means = scheme.window, position_means(values, scheme)
    # Centre the out-of-sample contrasts on this estimate, not on the conventional one.
    shift = (weights * values).sum(axis=(-2, -1)) - means @ scheme.target()
    means[..., window:] += shift[..., None]
    by_period = sum_by_period(weights * (values - means[..., None, :]), scheme)
    lags = newey_west_lags(scheme.test_length) + 2 * (scheme.horizon - 1)
    return by_period.shape[-1] * bartlett_variance(by_period, lags + 1)


def standard_errors(values: Array, weights: AffineWeights) -> tuple[Array, Array]:
    """The conventional and the optimal estimate's standard errors; NaN after a single forecast.

    Where horizon and step are equal, these are the paper's: the long-run variance of the
    out-of-sample contrasts, times each estimator's variance under the working covariance. Else a
    period has several out-of-sample contrasts or none, and :func:`sandwich_variance` is used.
    """
    scheme = weights.scheme
    if scheme.horizon == scheme.step:
        sequence = values[..., :-1, scheme.window :].reshape(*values.shape[:-2], -1)
        long_run = bartlett_variance(sequence, newey_west_lags(scheme.test_length) + 1)
        variances = long_run / scheme.test_length, long_run * weights.variance
        informative = scheme.test_length > 1
    else:
        variances = (
            sandwich_variance(values, scheme, conventional_weights(scheme)),
            sandwich_variance(values, scheme, weights.full()),
        )
        informative = scheme.windows > 2
    conventional, optimal = (np.sqrt(v) if informative else v * np.nan for v in variances)
    return conventional, optimal
