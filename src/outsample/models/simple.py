"""Benchmarks: the mean, the naive and seasonal naive forecasts, and an autoregression."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import FitError, InputError
from outsample.numerics.arrays import Array, as_count, as_periods, as_series
from outsample.numerics.indexes import in_step


@dataclass(frozen=True)
class LinearFit:
    """y(t) = intercept + Σ lags[i]·y(t − 1 − i) + regressors(t)·slopes, after the values ``y``."""

    y: Array
    fitted: Array
    intercept: float
    lags: Array
    slopes: Array | None = None

    def _base(self, periods: int, regressors: ArrayLike | None) -> Array:
        if self.slopes is None:
            return np.full(periods, self.intercept)
        if regressors is None:
            raise InputError("The model was fitted with regressors; give their future rows.")
        return self.intercept + _rows(regressors, periods, len(self.slopes)) @ self.slopes

    def forecast(self, horizon: int, regressors: ArrayLike | None = None) -> Array:
        order = len(self.lags)
        base = self._base(as_count(horizon, "horizon"), regressors)
        path = np.concatenate((self.y[len(self.y) - order :], base))
        for t in range(horizon):
            path[order + t] += path[t : order + t] @ self.lags[::-1]
        return path[order:]

    def one_step(self, later: ArrayLike, regressors: ArrayLike | None = None) -> Array:
        later, regressors = in_step(later=later, regressors=regressors)
        values, order = as_series(later, "later"), len(self.lags)
        past = _lagged(np.concatenate((self.y[len(self.y) - order :], values)), order)
        return self._base(len(values), regressors) + past @ self.lags


def _lagged(y: Array, order: int) -> Array:
    """For each value after the first ``order``, those before it, the latest first."""
    return np.lib.stride_tricks.sliding_window_view(y, order + 1)[:, :order][:, ::-1]


def _rows(regressors: ArrayLike, periods: int, columns: int = -1) -> Array:
    rows = as_periods(regressors, "regressors")
    rows = rows[:, None] if rows.ndim == 1 else rows
    if rows.ndim != 2 or len(rows) != periods or columns not in (-1, rows.shape[1]):
        raise InputError(
            f"regressors has shape {rows.shape}, but needs {periods} rows, and the same columns "
            "in fitting and forecasting."
        )
    return rows


@dataclass(frozen=True)
class Mean:
    """The window's mean, in and out of sample."""

    def fit(self, y: ArrayLike) -> LinearFit:
        series = as_series(y)
        mean = float(series.mean())
        return LinearFit(series, np.full(len(series), mean), mean, np.empty(0))


@dataclass(frozen=True)
class SeasonalNaive:
    """The value one ``season`` earlier. The first season is its own in-sample forecast."""

    season: int

    def __post_init__(self) -> None:
        as_count(self.season, "season")

    def fit(self, y: ArrayLike) -> LinearFit:
        series = as_series(y, "The window", min_length=self.season)
        lags = np.zeros(self.season)
        lags[-1] = 1.0
        fitted = np.concatenate((series[: self.season], series[: -self.season]))
        return LinearFit(series, fitted, 0.0, lags)


@dataclass(frozen=True)
class Naive:
    """The last value. The first value is its own in-sample forecast."""

    def fit(self, y: ArrayLike) -> LinearFit:
        return SeasonalNaive(1).fit(y)


@dataclass(frozen=True)
class AR:
    """An autoregression by least squares, with regressors if any are given.

    In the first ``order`` fitted values, the lags before the window are taken to be its mean, or
    0 without an ``intercept``.
    """

    order: int = 1
    intercept: bool = True

    def __post_init__(self) -> None:
        as_count(self.order, "order", minimum=0)

    def fit(self, y: ArrayLike, regressors: ArrayLike | None = None) -> LinearFit:
        y, regressors = in_step(y=y, regressors=regressors)
        series, order = as_series(y), self.order
        before = np.full(order, series.mean() if self.intercept else 0.0)
        design = _lagged(np.concatenate((before, series)), order)
        if regressors is not None:
            design = np.hstack((design, _rows(regressors, len(series))))
        needed = order + max(design.shape[1] + self.intercept, 1)
        if len(series) < needed:
            raise FitError(f"{self} needs {needed} observations, but has {len(series)}.")
        # Centred and scaled, so that the rank does not depend on the columns' units.
        x, target = design[order:], series[order:]
        centre, level = x.mean(axis=0) * self.intercept, target.mean() * self.intercept
        scale = np.abs(x).max(axis=0)
        scale[scale == 0] = 1.0
        centred = (x - centre) / scale
        centred[:, np.abs(centred).max(axis=0) < 1e-14] = 0.0
        slopes = np.linalg.lstsq(centred, target - level)[0] / scale
        constant = float(level - centre @ slopes)
        others = None if regressors is None else slopes[order:]
        return LinearFit(series, constant + design @ slopes, constant, slopes[:order], others)
