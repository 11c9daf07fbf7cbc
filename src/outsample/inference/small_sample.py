"""Inference on a mean from few and dependent observations, by their slowest cosine terms.

The variance is the mean square of ν terms, and the t ratio has ν degrees of freedom. ν falls as
the horizon and the series' memory grow. The constants were chosen by simulation, on other designs
than those of benchmarks/calibration.py. Time runs along the last axis; any others are a batch.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from outsample.numerics.arrays import Array
from outsample.numerics.long_run_variance import cosine_terms

# ν is the least of these multiples of n^(2/3), n/horizon and n/memory.
_BY_LENGTH, _BY_HORIZON, _BY_MEMORY = 0.6, 0.7, 0.5
# Dependence makes all but the slowest terms too small, by about this times (ν·memory/n)².
_SHORTFALL = 0.25
# Beyond this many times the loss, a margin widens its interval linearly and not exponentially.
_WIDEST_LOG = 2.5
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Estimate:
    """A ``value`` whose error over ``std_error`` has Student's distribution with ``df``."""

    value: Array
    std_error: Array
    df: Array

    def __getitem__(self, index: Any) -> "Estimate":
        return Estimate(self.value[index], self.std_error[index], self.df[index])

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

    def margin(self, level: float) -> Array:
        from scipy.special import stdtrit

        return -stdtrit(self.df, level / 2) * self.std_error

    def interval(self, level: float) -> tuple[Array, Array]:
        return self.value - self.margin(level), self.value + self.margin(level)

    def loss_interval(self, level: float) -> tuple[Array, Array]:
        """The interval on a logarithmic scale where the value is positive, as losses are skewed."""
        positive = self.value > 0
        relative = self.margin(level) / np.where(positive, self.value, np.inf)
        factor = np.exp(np.minimum(relative, _WIDEST_LOG)) * np.maximum(
            relative - _WIDEST_LOG + 1, 1
        )
        low, high = self.interval(level)
        return (
            np.where(positive, self.value / factor, low),
            np.where(positive, self.value * factor, high),
        )


def slow_terms(x: Array) -> Array:
    """The mean and the cosine terms that :func:`mean_estimate` needs. They are linear in ``x``."""
    n = x.shape[-1]
    return cosine_terms(x, max(1, min(n - 1, int(2 * n ** (2 / 3)))))


def _squares(terms: Array) -> tuple[Array, Array]:
    """The squared cosine terms, in a unit in which they neither overflow nor vanish."""
    unit = np.abs(terms[..., 1:]).max(axis=-1)
    return np.square(terms[..., 1:] / np.where(unit > 0, unit, 1.0)[..., None]), unit


def memory(terms: Array, nobs: int) -> Array:
    """About how many periods are worth one independent observation, erring on the long side.

    It is (1 + r)/(1 − r) for the series smoothed down to its ``terms``, so that noise does not hide
    a slow component. The autocorrelation r is raised by twice its small-sample bias.
    """
    squares, _ = _squares(terms)
    length = terms.shape[-1]
    total = squares.sum(axis=-1)
    r = squares @ np.cos(np.pi * np.arange(1, length) / length) / np.where(total > 0, total, 1.0)
    r = np.clip(r + 2 * (1 + 3 * r) / length, 0, 1 - 1 / length)
    return np.where((r > 0) & (total > 0), (1 + r) / (1 - r) * nobs / length, 1.0)


def mean_estimate(
    terms: Array, nobs: int, horizon: float = 1, least_memory: Array | float = 1.0
) -> Estimate:
    """The mean of ``nobs`` periods from its :func:`slow_terms`; one period gives no error."""
    lasting = np.maximum(memory(terms, nobs), least_memory)
    most = max(1, int(min(_BY_LENGTH * nobs ** (2 / 3), _BY_HORIZON * nobs / horizon)))
    df = np.clip(np.floor(_BY_MEMORY * nobs / lasting), 1, most)
    squares, unit = _squares(terms[..., : most + 1])
    variance = np.sum(squares * (np.arange(most) < df[..., None]), axis=-1) / df
    variance *= 1 + _SHORTFALL * np.minimum(np.maximum(lasting, horizon) * df / nobs, 1.5) ** 2
    return Estimate(terms[..., 0], unit * np.sqrt(variance) * (1 if nobs > 1 else np.nan), df)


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
