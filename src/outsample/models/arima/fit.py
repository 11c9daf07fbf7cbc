"""A fitted ARIMA model: its fitted values, forecasts and information criteria."""

import functools
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from outsample.models.arima.differencing import integrate
from outsample.models.arima.likelihood import predict
from outsample.models.arima.problem import Orders
from outsample.models.arima.search import penalty
from outsample.models.arima.specification import Specification
from outsample.numerics.arrays import Array, as_count, as_series


@functools.cache
def differencing(d: int, seasonal_d: int, season: int) -> Array:
    """The coefficients of (1 − B)^d (1 − B^season)^D."""
    polynomial = np.ones(1)
    for lag in [1] * d + [season] * seasonal_d:
        polynomial = np.convolve(polynomial, np.r_[1.0, np.zeros(lag - 1), -1.0])
    return polynomial


def for_filter(differences: Array, polynomial: Array, *, prior: bool) -> tuple[Array, Array]:
    """All the ``differences`` and their ``polynomial`` with R's prior; else the complete ones."""
    if prior:
        return differences, polynomial
    return differences[polynomial.size - 1 :], polynomial[:1]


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
    _differences: Array = field(repr=False)  # As `difference` returns them.
    _orders: Orders = field(repr=False)
    _beta: Array = field(repr=False)
    _estimated: int = field(repr=False)  # The coefficients that the AIC counts.
    _like_r: bool = field(repr=False)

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
        """AIC + 2k(k + 1)/(n − k − 1) for n differences; it has no meaning unless n > k + 1."""
        return self._criterion(corrected=True)

    @functools.cached_property
    def fitted(self) -> Array:
        """A fitted value for each observation of the window."""
        residuals = self._residuals(self._differences, prior=self._like_r)
        if missing := self._y.size - residuals.size:
            # These residuals are about a thousandth of the level. The cap keeps them from dwarfing
            # the true ones where the level is huge beside the noise.
            first = self._residuals(self._differences[:missing], prior=True)
            cap = np.abs(residuals).max()
            residuals = np.concatenate((first.clip(-cap, cap), residuals))
        return self._y - residuals

    def forecast(self, horizon: int) -> Array:
        """Forecasts for the 1st to the ``horizon``-th period after the window."""
        horizon = as_count(horizon, "horizon")
        forecasts = self._predict(self._differences, horizon, prior=self._like_r)[2]
        return integrate(forecasts, self._y, self._polynomial)

    def one_step(self, later: ArrayLike) -> Array:
        """Forecast each of the values after the window from those before it."""
        values = as_series(later, "later", min_length=0)
        y = np.concatenate((self._y, values))
        errors = self._predict(np.convolve(y, self._polynomial)[: y.size], 0, prior=self._like_r)[0]
        return values - errors[errors.size - values.size :]

    @property
    def _polynomial(self) -> Array:
        return differencing(self.order[1], self.seasonal_order[1], self.model.season)

    def _predict(self, differences: Array, horizon: int, *, prior: bool) -> tuple[Array, ...]:
        series = for_filter(differences, self._polynomial, prior=prior)
        return predict(*series, self._beta, self._orders, horizon)

    def _residuals(self, differences: Array, *, prior: bool) -> Array:
        errors, variances, _ = self._predict(differences, 0, prior=prior)
        return errors / np.sqrt(variances)

    def _criterion(self, *, corrected: bool) -> float:
        n = self._y.size - self.model.lost
        return -2.0 * self.loglikelihood + penalty(self._estimated, n, corrected, self._like_r)
