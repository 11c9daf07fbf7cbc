"""A fitted ARIMA model: its fitted values, forecasts and information criteria."""

import functools
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from outsample.models.arima.recursion import Orders, run_filter
from outsample.models.arima.search import penalty
from outsample.models.arima.specification import Specification
from outsample.numerics.arrays import Array, as_count, as_series

# The prior standard deviation of each value before the sample, in units of σ, as in R's arima.
DIFFUSE_PRIOR = 1000.0


@functools.cache
def _differencing(d: int, seasonal_d: int, season: int) -> Array:
    """The coefficients of (1 − B)^d (1 − B^season)^D."""
    polynomial = np.ones(1)
    for lag in [1] * d + [season] * seasonal_d:
        polynomial = np.convolve(polynomial, np.r_[1.0, np.zeros(lag - 1), -1.0])
    return polynomial


@functools.cache
def _start_up(d: int, seasonal_d: int, season: int) -> Array:
    """The matrix that takes the first d + D·season values to their standardised innovations.

    Differenced with zeros before the start, these values are a Hankel matrix times the values
    before the sample, whose diffuse prior swamps the ARMA part.
    """
    polynomial = _differencing(d, seasonal_d, season)
    size = polynomial.size - 1
    padded, index = np.r_[polynomial, np.zeros(size)], np.arange(size)
    hankel, differences = padded[1 + index[:, None] + index], padded[index[:, None] - index]
    return np.linalg.solve(np.linalg.cholesky(hankel @ hankel.T), differences) / DIFFUSE_PRIOR


@dataclass(frozen=True, eq=False)
class ARIMAFit:
    """One ARIMA model, fitted by exact maximum likelihood.

    ``loglikelihood`` is that of the differenced series. ``fitted`` follows R: the data less the
    standardised innovations vₜ/√Fₜ. These are the one-step forecasts once the filter has settled;
    at the start they lie nearer the data.
    """

    model: Specification
    loglikelihood: float
    _y: Array = field(repr=False)
    _differences: Array = field(repr=False)
    _orders: Orders = field(repr=False)
    _beta: Array = field(repr=False)

    @property
    def specification(self) -> str:
        """The model's name, such as ``ARIMA(1,1,0) with drift``."""
        return str(self.model)

    @property
    def order(self) -> tuple[int, int, int]:
        """(p, d, q)."""
        return self.model.order

    @property
    def seasonal_order(self) -> tuple[int, int, int]:
        """(P, D, Q)."""
        return self.model.seasonal_order

    @property
    def constant(self) -> bool:
        """Whether the model has a mean or a drift."""
        return self.model.constant

    @property
    def coefficients(self) -> dict[str, float]:
        """``ar1``, …, ``ma1``, …, ``sar1``, …, ``sma1``, …, and ``mean`` or ``drift`` a period."""
        groups = zip(("ar", "ma", "sar", "sma"), self._orders[:4], strict=True)
        names = [f"{group}{lag + 1}" for group, count in groups for lag in range(count)]
        values = dict(zip(names, self._beta[:-1].tolist(), strict=True))
        if self.constant:
            name = "drift" if self.model.differences else "mean"
            values[name] = float(self._beta[-1]) / max(self.model.lost, 1)
        return values

    @property
    def aic(self) -> float:
        """−2·log-likelihood + 2k, where k counts the coefficients and σ²."""
        return self._criterion(corrected=False)

    @property
    def aicc(self) -> float:
        """AIC + 2k(k + 1)/(n − k − 1) for n differences; infinite unless n > k + 1."""
        return self._criterion(corrected=True)

    @functools.cached_property
    def fitted(self) -> Array:
        """A fitted value for each observation of the window."""
        fitted, lost = self._y.copy(), self.model.lost
        errors, variances, _ = run_filter(self._differences, self._beta, self._orders, 0)
        residuals = errors / np.sqrt(variances)
        fitted[lost:] -= residuals
        if lost:
            detrended = self._y[:lost] - self._beta[-1] / lost * np.arange(1, lost + 1)
            # These residuals are about a thousandth of the level. The cap keeps them from dwarfing
            # the true ones where the level is huge beside the noise.
            cap = np.abs(residuals).max()
            fitted[:lost] -= (_start_up(*self._integration) @ detrended).clip(-cap, cap)
        return fitted

    def forecast(self, horizon: int) -> Array:
        """Forecasts for the 1st to the ``horizon``-th period after the window."""
        horizon, lost = as_count(horizon, "horizon"), self.model.lost
        forecasts = run_filter(self._differences, self._beta, self._orders, horizon)[2]
        path = np.concatenate((self._y[self._y.size - lost :], forecasts))
        weights = _differencing(*self._integration)[:0:-1]
        for h in range(horizon):
            path[lost + h] -= weights.dot(path[h : lost + h])
        return path[lost:]

    def one_step(self, later: ArrayLike) -> Array:
        """Forecast each of the values after the window from those before it."""
        values = as_series(later, "later", min_length=0)
        w = np.convolve(
            np.concatenate((self._y, values)), _differencing(*self._integration), "valid"
        )
        return values - run_filter(w, self._beta, self._orders, 0)[0][self._differences.size :]

    @property
    def _integration(self) -> tuple[int, int, int]:
        return self.order[1], self.seasonal_order[1], self.model.season

    def _criterion(self, *, corrected: bool) -> float:
        count = sum(self._orders[:5])
        return -2.0 * self.loglikelihood + penalty(count, self._differences.size, corrected)
