"""How often to difference a series: seasonal strength for D, then KPSS tests for d."""

import math

import numpy as np

from outsample.models.arima.decomposition import seasonal_strength
from outsample.models.arima.kernels import copy, dot, kernel, total
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

STRONG_SEASON = 0.64
KPSS_CRITICAL_VALUE = 0.463  # At 5%, for stationarity about a level.
# Variation below this share of the largest observation is rounding error.
ROUNDING = 2e-15
NEARLY_EQUAL = 1.5e-8  # The mean relative difference that R takes for none.


@kernel
def kpss_statistic(centred: Array) -> float:
    """The statistic of Kwiatkowski et al. (1992), with ⌊3√n/13⌋ Bartlett-weighted lags."""
    n = centred.size
    lags = int(3.0 * math.sqrt(n) / 13.0)
    long_run = dot(centred, centred)
    for lag in range(1, lags + 1):
        long_run += 2.0 * (1.0 - lag / (lags + 1)) * dot(centred[lag:], centred)
    partial_sum = squares = 0.0
    for t in range(n):
        partial_sum += centred[t]
        squares += partial_sum * partial_sum
    return squares / (n * long_run)


@kernel
def is_constant(x: Array, noise: float, like_r: bool) -> bool:
    """Whether ``x`` varies by no more than ``noise``, or with ``like_r`` by R's ``all.equal``."""
    widest = gaps = sizes = count = 0.0
    for t in range(x.size):
        gap = abs(x[t] - x[0])
        widest, gaps = max(widest, gap), gaps + gap
        sizes, count = sizes + (gap > 0.0) * abs(x[t]), count + (gap > 0.0)
    if like_r:
        return gaps <= NEARLY_EQUAL * (sizes if sizes > NEARLY_EQUAL * count else count)
    return widest <= noise


@kernel
def standardise(x: Array, out: Array) -> float:
    """Centre and scale ``x``, which varies, into ``out``, and return its standard deviation."""
    mean, widest = total(x) / x.size, 0.0
    for t in range(x.size):
        widest = max(widest, abs(x[t] - x[0]))
    for t in range(x.size):
        out[t] = (x[t] - mean) / widest
    return widest * math.sqrt(dot(out[: x.size], out) / x.size)


@compiled()
def difference(
    y: Array, season: int, d_range: tuple[int, int], seasonal_range: tuple[int, int], like_r: bool
) -> tuple[Array, int, int, float, float]:
    """Difference ``y`` as the tests ask, within the (least, most) times given for d and for D.

    Returns the differences, of which the first d + D·s take the values before the sample as zero;
    d and D; the standard deviation of the rest (0 if they are constant); and the size of the
    rounding error in ``y``.
    """
    z, centred = np.empty(y.size), np.empty(y.size)
    copy(z, y)
    noise = 1e-300
    for t in range(y.size):
        noise = max(noise, ROUNDING * abs(y[t]))
    d = seasonal_d = 0
    while True:
        w = z[d + season * seasonal_d :]
        spread, n = 0.0 if is_constant(w, noise, like_r) else standardise(w, centred), w.size
        if seasonal_d < seasonal_range[0] or (
            seasonal_d < seasonal_range[1]
            and d == 0
            and spread > 0.0
            and n > 2 * season
            and seasonal_strength(centred[:n], season) > STRONG_SEASON
        ):
            lag, seasonal_d = season, seasonal_d + 1
        elif d < d_range[0] or (
            d < d_range[1] and spread > 0.0 and kpss_statistic(centred[:n]) > KPSS_CRITICAL_VALUE
        ):
            lag, d = 1, d + 1
        else:
            return z, d, seasonal_d, spread, noise
        for t in range(z.size - 1, lag - 1, -1):
            z[t] -= z[t - lag]


@compiled()
def integrate(differences: Array, y: Array, polynomial: Array) -> Array:
    """The values after ``y`` that have these ``differences``, taken with ``polynomial``."""
    later = np.empty(differences.size)
    for t in range(later.size):
        later[t] = differences[t]
        for j in range(1, polynomial.size):
            later[t] -= polynomial[j] * (later[t - j] if j <= t else y[t - j])
    return later
