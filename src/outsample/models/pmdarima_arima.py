"""Automatic ARIMA by pmdarima, behind the same interface as the compiled engine."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import FitError
from outsample.models.arima.specification import Specification
from outsample.numerics.arrays import Array, as_count, as_series


@dataclass(frozen=True, eq=False)
class PmdarimaFit:
    """The model that pmdarima chose; ``results`` is the underlying statsmodels object."""

    specification: str
    loglikelihood: float
    aic: float
    aicc: float
    fitted: Array = field(repr=False)
    results: Any = field(repr=False)

    def forecast(self, horizon: int) -> Array:
        """Forecasts for the 1st to the ``horizon``-th period after the window."""
        return np.asarray(self.results.forecast(as_count(horizon, "horizon")))

    def one_step(self, later: ArrayLike) -> Array:
        """Forecast each of the values after the window from those before it."""
        values = as_series(later, "later", min_length=0)
        if values.size == 0:
            return values
        return np.asarray(self.results.append(values).fittedvalues)[-values.size :]


@dataclass(frozen=True)
class PmdarimaARIMA:
    """``pmdarima.auto_arima``, choosing by AICc, with seasonal AR and MA orders of at most 1.

    The rest is pmdarima's default: the OCSB test for seasonal differences, and the exact
    likelihood for every candidate. The first d + D·season fitted values, which have no past to be
    forecast from, are set to the data.

    >>> fit = PmdarimaARIMA().fit([3.0, 5, 4, 7, 8, 8, 11, 12, 11, 15, 16, 16])
    >>> fit.forecast(2).shape
    (2,)
    """

    season: int = 1

    def __post_init__(self) -> None:
        as_count(self.season, "season")

    def fit(self, y: ArrayLike) -> PmdarimaFit:
        """Choose and fit a model, or raise :class:`~outsample.errors.FitError`."""
        import pmdarima

        series = as_series(y)
        if np.ptp(series) == 0:
            # pmdarima answers with a zero-mean model, which forecasts 0 whatever the level.
            raise FitError("pmdarima cannot fit a constant series. Use AutoARIMA or Naive.")
        season = self.season if series.size > 2 * self.season else 1
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                model = pmdarima.auto_arima(
                    series,
                    m=season,
                    seasonal=season > 1,
                    max_P=1,
                    max_Q=1,
                    information_criterion="aicc",
                    error_action="ignore",
                    cov_type="none",  # no standard errors are needed
                )
            except (ValueError, IndexError, ArithmeticError) as error:
                raise FitError(
                    f"pmdarima found no model for these {series.size} observations ({error}). "
                    "Use a longer window, or AutoARIMA."
                ) from error
            results = model.arima_res_
            loglikelihood, aic, aicc = float(results.llf), float(results.aic), float(results.aicc)
        chosen = Specification(
            model.order, model.seasonal_order[:3], season, bool(model.with_intercept)
        )
        fitted = np.array(results.fittedvalues)
        fitted[: chosen.lost] = series[: chosen.lost]
        if not (np.isfinite(fitted).all() and np.isfinite(aic)):
            raise FitError(f"pmdarima's {chosen} has no finite likelihood. Use AutoARIMA.")
        return PmdarimaFit(str(chosen), loglikelihood, aic, aicc, fitted, results)
