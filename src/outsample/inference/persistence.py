"""How dependent a loss differential is, and whether a test of its mean can cope with that.

Coroneo and Iacone (2024) show that under strong dependence the Diebold-Mariano test rejects true
nulls and loses its power, whatever the bandwidth.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from outsample.numerics.arrays import Array
from outsample.numerics.long_run_variance import floor_power

# A test is distrusted when the memory exceeds this share of the periods that its variance spans.
# benchmarks/persistence_threshold.py finds it as the best sign that a 5% test rejects over 10%.
MEMORY_THRESHOLD = 0.6

_MEMORY_LAGS = 4
_MOST_HORIZONS = 2.75
_MOST_ADF_LAGS = 12
# Gram matrices hold squares, so this tells an exact fit from residuals of 1e-5 of the series.
_EXACT_FIT = 1e-10


@dataclass(frozen=True)
class Persistence:
    """The dependence of a series.

    Attributes:
        autocorrelation: At lag 1.
        memory: About how many periods are worth one independent observation; see
            :func:`memory_length`.
        adf_statistic: The augmented Dickey-Fuller t ratio, with an intercept. It is NaN if the
            series follows its own past exactly.
        adf_pvalue: A small value speaks against a unit root.
        adf_lags: The number of lagged changes, chosen by BIC.
    """

    autocorrelation: float
    memory: float
    adf_statistic: float
    adf_pvalue: float
    adf_lags: int

    @property
    def span_needed(self) -> float:
        """The fewest periods that a variance estimate must span for a test to be trusted."""
        return self.memory / MEMORY_THRESHOLD

    def __str__(self) -> str:
        adf = f"{self.adf_statistic:.2f} (p-value {self.adf_pvalue:.3f})"
        adf = "undefined" if math.isnan(self.adf_statistic) else adf
        return f"autocorrelation {self.autocorrelation:.2f}, ADF statistic {adf}"


@dataclass(frozen=True)
class DickeyFullerFit:
    """The regression of a series' change on 1, its last level and its last ``lags`` changes."""

    statistic: float
    lags: int
    nobs: int
    residual_sum_of_squares: float


def measure_persistence(x: Array) -> Persistence:
    """Diagnose a series that is not constant. Its units do not affect the result."""
    x = x / np.abs(x).max()
    most_lags = max(0, min(floor_power(x.size, 1, 3), _MOST_ADF_LAGS, x.size // 2 - 3))
    fit = dickey_fuller(x, _lags_by_bic(x, most_lags))
    return Persistence(
        autocorrelation=float(autocorrelations(x, 1)[0]),
        memory=float(memory_length(x)),
        adf_statistic=fit.statistic,
        adf_pvalue=dickey_fuller_pvalue(fit.statistic),
        adf_lags=fit.lags,
    )


def autocorrelations(x: ArrayLike, lags: int) -> Array:
    """The sample autocorrelations at lags 1 to ``lags``, along the last axis."""
    centred = np.asarray(x, dtype=np.float64)
    centred = centred - centred.mean(axis=-1, keepdims=True)
    products = [np.vecdot(centred[..., lag:], centred[..., :-lag]) for lag in range(1, lags + 1)]
    return np.stack(products, axis=-1) / np.vecdot(centred, centred)[..., None]


def memory_length(x: Array) -> Array:
    """(1 + ρ)/(1 − ρ), the factor by which an AR(1) with root ρ inflates the variance of a mean.

    ρ is the slowest decay r(l)^(1/l) among the first four autocorrelations, up to the first that
    does not exceed 2/√n. Looking past lag 1 finds a persistent component under noise.
    """
    correlations = autocorrelations(x, _MEMORY_LAGS)
    significant = np.cumprod(correlations > 2 / math.sqrt(x.shape[-1]), axis=-1)
    root = np.max((correlations * significant) ** (1 / np.arange(1, _MEMORY_LAGS + 1)), axis=-1)
    return (1 + root) / (1 - root)


def outlasts(x: Array, horizon: int) -> Array:
    """Whether the dependence goes beyond what forecasts that overlap by a horizon explain.

    Overlap leaves no correlation at a lag of one horizon, and little memory beyond two horizons.
    Each of the two limits is one that overlap alone passes in about one sample in twenty.
    """
    centred = x - x.mean(axis=-1, keepdims=True)
    n = x.shape[-1]
    products = np.fft.irfft(np.abs(np.fft.rfft(centred, 2 * n)) ** 2)[..., : horizon + 1]
    correlations = products[..., 1:] / products[..., :1]
    bartlett_error = np.sqrt((1 + 2 * np.square(correlations[..., :-1]).sum(axis=-1)) / n)
    return (correlations[..., -1] > bartlett_error) | (memory_length(x) > _MOST_HORIZONS * horizon)


def dickey_fuller(x: Array, lags: int) -> DickeyFullerFit:
    """Fit the augmented Dickey-Fuller regression to all the periods that ``lags`` allows."""
    gram, nobs = _dickey_fuller_gram(x, lags)
    regressors, products = gram[:-1, :-1], gram[:-1, -1]
    inverse = np.linalg.pinv(regressors, rcond=1e-13, hermitian=True)
    slopes = inverse @ products
    squares = float(gram[-1, -1] - slopes @ products)
    variance = squares / (nobs - lags - 2) * inverse[0, 0]
    exists = variance > 0 and squares > _EXACT_FIT * max(gram[-1, -1], _EXACT_FIT * gram[0, 0])
    statistic = float(slopes[0] / math.sqrt(variance)) if exists else math.nan
    return DickeyFullerFit(statistic, lags, nobs, squares)


def dickey_fuller_pvalue(statistic: float) -> float:
    """MacKinnon's (1994) approximation for a regression with an intercept.

    statsmodels has the same, but takes longer to import than a test of a million periods to run.
    """
    if statistic < -18.83:
        return 0.0
    if statistic > 2.74:
        return 1.0
    left, right = (2.1659, 1.4412, 0.038269), (1.7339, 0.93202, -0.12745, -0.010368)
    polynomial = left if statistic <= -1.61 else right
    quantile = sum(coefficient * statistic**power for power, coefficient in enumerate(polynomial))
    return math.erfc(-quantile / math.sqrt(2)) / 2


def _lags_by_bic(x: Array, most_lags: int) -> int:
    """Compare the lag orders on one sample, so that the choice does not depend on units."""
    gram, nobs = _dickey_fuller_gram(x, most_lags)
    negligible = _EXACT_FIT * np.diag(gram)
    criteria = []
    for lags in range(most_lags + 1):
        if gram[lags, lags] > negligible[lags]:  # else this regressor repeats the earlier ones
            gram = gram - np.outer(gram[lags], gram[lags]) / gram[lags, lags]
        if gram[-1, -1] <= negligible[-1]:
            return lags
        criteria.append(nobs * math.log(gram[-1, -1]) + lags * math.log(nobs))
    return int(np.argmin(criteria))


def _dickey_fuller_gram(x: Array, lags: int) -> tuple[Array, int]:
    """Cross-products about the means of: the last level, the lagged changes, and the change."""
    changes = np.diff(x)
    nobs = changes.size - lags
    columns = np.array(
        [x[lags:-1], *(changes[lags - lag : -lag] for lag in range(1, lags + 1)), changes[lags:]]
    )
    columns -= columns.mean(axis=1, keepdims=True)
    return columns @ columns.T, nobs
