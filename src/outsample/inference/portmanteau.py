"""Escanciano and Lobato's (2009) automatic Portmanteau test for serial correlation."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from outsample.inference.result import TestResult
from outsample.numerics.arrays import Array, as_count, as_series

_SWITCH_TO_AKAIKE = 2.4
_LEVEL_AUTOCORRELATION = 0.9


@dataclass(frozen=True, kw_only=True)
class PortmanteauResult(TestResult):
    """The outcome of :func:`portmanteau_test`, with the number of ``lags`` that it chose."""

    lags: int

    def _details(self) -> list[str]:
        return [f"lags chosen: {self.lags}"]


def portmanteau_test(y: ArrayLike, *, max_lags: int = 10) -> PortmanteauResult:
    """Test for autocorrelation, robustly to heteroskedasticity, with lags chosen by the data.

    With e the demeaned series of length n, r(j) is the squared autocovariance (divisor n) over the
    mean of e²(t)·e²(t − j), and Q(p) = n·Σ r(j) over j ≤ p. The statistic is Q at the smallest
    p ≤ ``max_lags`` that maximises Q(p) less a penalty: p·ln n if n·max r ≤ 2.4·ln n, else 2p. It
    is asymptotically χ²(1) under the null (Escanciano and Lobato 2009).

    >>> noise = np.random.default_rng(0).standard_normal(301)
    >>> portmanteau_test(noise[1:] + 0.5 * noise[:-1]).rejects(0.01)
    True
    """
    series = as_series(y, min_length=as_count(max_lags, "max_lags") + 2)
    n = series.size
    statistic, chosen, undefined = math.nan, 0, None
    if np.ptp(series) == 0:
        undefined = "the series is constant."
    else:
        deviations = _deviations(series)
        ratios = np.zeros(max_lags)
        for lag in range(1, max_lags + 1):
            products = deviations[lag:] * deviations[:-lag]
            if (spread := products @ products / (n - lag)) > 0:
                ratios[lag - 1] = products.sum() ** 2 / (n * spread)
        per_lag = math.log(n) if ratios.max() <= _SWITCH_TO_AKAIKE * math.log(n) else 2.0
        chosen = int(np.argmax(np.cumsum(ratios - per_lag))) + 1
        statistic = float(ratios[:chosen].sum())
    return PortmanteauResult(
        name="Automatic Portmanteau test",
        statistic=statistic,
        pvalue=math.erfc(math.sqrt(statistic / 2)),
        nobs=n,
        null="the series has no autocorrelation",
        alternative=f"it is autocorrelated at some lag up to {max_lags}",
        warnings=price_level_warnings(series),
        undefined=undefined,
        lags=chosen,
    )


def price_level_warnings(y: Array) -> tuple[str, ...]:
    """A warning if ``y`` is as persistent as prices are, and their changes are not."""
    if np.ptp(y) == 0:
        return ()
    deviations = _deviations(y)
    # Von Neumann's form of the first autocorrelation, which a trend does not bias in short series.
    autocorrelation = 1 - np.sum(np.diff(deviations) ** 2) / (2 * deviations @ deviations)
    positive_and_persistent = y.min() > 0 and autocorrelation > 0.5
    if autocorrelation <= _LEVEL_AUTOCORRELATION and not positive_and_persistent:
        return ()
    return (
        f"The series looks like price levels (first autocorrelation {autocorrelation:.2f}), whose "
        "past always predicts them. Test their differences instead.",
    )


def _deviations(y: Array) -> Array:
    """Deviations from the mean, scaled so that their fourth powers stay in range."""
    deviations = y - y.mean()
    return deviations / np.abs(deviations).max()
