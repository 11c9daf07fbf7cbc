"""Tests that residuals are independent and standard normal, such as those of a CAW or BEKK fit."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtr, chdtrc, stdtr

from outsample.errors import InputError
from outsample.inference.result import TestResult
from outsample.numerics.arrays import Array, as_count, as_periods

_FEWEST_PERIODS = 8


def _as_residuals(values: ArrayLike) -> Array:
    residuals = as_periods(values, "residuals")
    if residuals.ndim not in (1, 2) or len(residuals) < _FEWEST_PERIODS or not residuals.size:
        raise InputError(
            f"residuals need a row for each of at least {_FEWEST_PERIODS} periods, but have shape "
            f"{residuals.shape}."
        )
    residuals = residuals.reshape(len(residuals), -1)
    if np.linalg.matrix_rank(residuals - residuals[0]) < residuals.shape[1]:
        raise InputError(
            "A column of residuals is constant or a combination of others, or there are too few "
            "periods for so many columns. Test fewer columns at once."
        )
    return residuals


def _box_pierce(residuals: Array, lags: int) -> float:
    """``T sum_h tr(C_h' C_0^-1 C_h C_0^-1)``, for the autocovariance matrices ``C_h``."""
    white = np.linalg.qr(residuals - residuals.mean(axis=0))[0]
    return len(white) * sum(((white[h:].T @ white[:-h]) ** 2).sum() for h in range(1, lags + 1))


def residual_tests(residuals: ArrayLike, *, lags: int | None = None) -> dict[str, TestResult]:
    """Test the ``mean``, ``variance``, ``normality`` and ``autocorrelation`` of residuals.

    ``residuals`` has a row a period. The first three tests pool its columns: a t test, a
    two-sided chi-squared test and the Anderson-Darling test. The last is the multivariate
    Box-Pierce test, by default with ⌊log T⌋ lags. None allows for estimated parameters.

    >>> tests = residual_tests(2 * np.random.default_rng(0).standard_normal((500, 3)))
    >>> [name for name, test in tests.items() if test.rejects(0.01)]
    ['variance']
    """
    from statsmodels.stats.diagnostic import normal_ad

    table = _as_residuals(residuals)
    periods, columns = table.shape
    lags = int(math.log(periods)) if lags is None else as_count(lags, "lags")
    if lags >= periods:
        raise InputError(f"lags is {lags}; choose fewer than the {periods} periods.")
    degrees, variance = table.size - 1, table.var(ddof=1)
    t_ratio, squares = table.mean() * math.sqrt(table.size / variance), degrees * variance
    with np.errstate(divide="ignore"):  # a far outlier makes the statistic infinite
        distance, normal_pvalue = normal_ad(table.ravel())
    portmanteau = _box_pierce(table, lags)

    def result(name: str, statistic: float, pvalue: float, null: str, other: str) -> TestResult:
        return TestResult(
            name=name,
            statistic=float(statistic),
            pvalue=float(pvalue),
            nobs=periods,
            null=f"the residuals {null}",
            alternative=f"they {other}",
        )

    smaller_tail = min(chdtr(degrees, squares), chdtrc(degrees, squares))
    return {
        "mean": result(
            "t test", t_ratio, 2 * stdtr(degrees, -abs(t_ratio)), "have mean 0", "do not"
        ),
        "variance": result(
            "Chi-squared test", squares, 2 * smaller_tail, "have variance 1", "do not"
        ),
        "normality": result(
            "Anderson-Darling test", distance, normal_pvalue, "are normal", "are not"
        ),
        "autocorrelation": result(
            "Box-Pierce test",
            portmanteau,
            chdtrc(lags * columns**2, portmanteau),
            f"are uncorrelated at lags 1 to {lags}",
            "are correlated",
        ),
    }


def correlation_pvalues(residuals: ArrayLike) -> Array:
    """The t test of no correlation, for the column pairs (1,2), (1,3), ..., (k-1,k)."""
    table = _as_residuals(residuals)
    correlations = np.atleast_2d(np.corrcoef(table.T))[np.triu_indices(table.shape[1], 1)]
    degrees = len(table) - 2
    return 2 * stdtr(degrees, -np.abs(correlations) * np.sqrt(degrees / (1 - correlations**2)))
