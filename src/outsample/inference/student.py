"""Student's t for a mean over time, with a variance from the series' slowest cosine terms.

This is the equal-weighted cosine test of Lazarus, Lewis, Stock and Watson (2018). Time runs along
the last axis; any others are a batch.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outsample.numerics.arrays import Array
from outsample.numerics.long_run_variance import cosine_terms

#: With fewer terms than this, a t test misses even a fourfold loss in a short backtest.
FEW_TERMS = 4
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Estimate:
    """A ``value`` whose error over ``std_error`` has Student's distribution with ``df``."""

    value: Array
    std_error: Array
    df: int

    def __getitem__(self, index: Any) -> "Estimate":
        return Estimate(self.value[index], self.std_error[index], self.df)

    @property
    def statistic(self) -> Array:
        """The t ratio; NaN where the standard error is no more than rounding."""
        varies = self.std_error > _ROUNDING * np.abs(self.value)
        return self.value / np.where(varies, self.std_error, np.nan)

    @property
    def pvalue(self) -> Array:
        """Of an expected value of 0, two-sided."""
        from scipy.special import stdtr

        return 2 * stdtr(self.df, -np.abs(self.statistic))

    def interval(self, level: float) -> tuple[Array, Array]:
        from scipy.special import stdtrit

        margin = -stdtrit(self.df, level / 2) * self.std_error
        return self.value - margin, self.value + margin


def plain_count(nobs: int, horizon: int) -> int:
    """The published number of terms, 0.4·n^(2/3), but no more than one for 1.5 horizons."""
    return max(1, int(min(0.4 * nobs ** (2 / 3), nobs / (1.5 * horizon)) + 1e-9))


def cosine_count(nobs: int, horizon: int) -> int:
    """:func:`plain_count`, raised to four if there are as many whole horizons of data.

    >>> [cosine_count(*design) for design in ((1000, 1), (10, 1), (30, 12))]
    [40, 4, 2]
    """
    return max(plain_count(nobs, horizon), min(FEW_TERMS, nobs // horizon, nobs - 1))


def noise_terms(x: Array, horizon: int) -> Array:
    """Terms that are linear in ``x``, and whose squares add up to the variance of its mean."""
    count = cosine_count(x.shape[-1], horizon)
    return cosine_terms(x, count)[..., 1:] / np.sqrt(count)


def length(terms: Array) -> Array:
    """The root of the sum of squares, even where those would overflow or vanish."""
    unit = np.abs(terms).max(axis=-1)
    return unit * np.linalg.norm(terms / np.where(unit > 0, unit, 1.0)[..., None], axis=-1)


def mean_over_time(x: Array, horizon: int) -> Estimate:
    """The mean of forecast errors or losses that overlap by the ``horizon``."""
    terms = noise_terms(x, horizon)
    return Estimate(x.mean(axis=-1), length(terms), terms.shape[-1])


def by_period(rows: Array, periods: NDArray, weights: Array | None = None) -> Array:
    """Pool the entries of each row that share a period, into a series with the same mean.

    Each period holds the mean, plus its own entries' share in the mean's error. So a period with
    fewer entries than the others does not look like a shock.
    """
    distinct, group = np.unique(periods, return_inverse=True)
    shares = np.full(group.size, 1 / group.size) if weights is None else weights / weights.sum()
    if distinct.size == group.size and np.ptp(shares) == 0:
        return rows[:, np.argsort(group)]
    means = rows @ shares
    sums = [np.bincount(group, shares * (row - x)) for row, x in zip(rows, means, strict=True)]
    return means[:, None] + distinct.size * np.array(sums)


def holm(pvalues: Array) -> Array:
    """Holm's adjustment along the last axis, over the p-values that are not NaN.

    >>> holm(np.array([0.01, np.nan, 0.04, 0.03])).round(2).tolist()
    [0.03, nan, 0.06, 0.06]
    """
    order = np.argsort(pvalues, axis=-1)
    left = np.sum(~np.isnan(pvalues), axis=-1, keepdims=True) - np.arange(pvalues.shape[-1])
    steps = np.maximum.accumulate(left * np.take_along_axis(pvalues, order, -1), axis=-1)
    adjusted = np.empty_like(pvalues)
    np.put_along_axis(adjusted, order, np.minimum(steps, 1), -1)
    return adjusted
