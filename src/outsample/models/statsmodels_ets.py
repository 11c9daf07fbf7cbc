"""Automatic ETS on statsmodels: a second implementation to check findings against."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from outsample.errors import FitError
from outsample.models.ets.specification import (
    DAMPED,
    MULTIPLICATIVE,
    PERFECT_FIT,
    Specification,
    candidates,
)
from outsample.numerics.arrays import Array, as_count, as_series

_TERMS = (None, "add", "mul")


@dataclass(frozen=True, eq=False)
class StatsmodelsETSFit:
    """The chosen model. Its likelihood and criteria follow the convention of ``AutoETS``."""

    specification: str
    loglikelihood: float
    aic: float
    aicc: float
    fitted: Array = field(repr=False)
    _model: Specification = field(repr=False)
    _result: Any = field(repr=False)
    _scale: float = field(repr=False)

    def forecast(self, horizon: int) -> Array:
        """Forecasts for the 1st to the ``horizon``-th period after the window."""
        return self._scale * np.asarray(self._result.forecast(as_count(horizon, "horizon")))

    def one_step(self, later: Array) -> Array:
        """Forecast each of the values after the window from those before it."""
        later = as_series(later, "later", min_length=0)
        window = self._result.model.endog
        # The model is built on the window alone, as statsmodels refuses a later value <= 0.
        model = _build(self._model, window)
        model.endog = np.concatenate([window, later / self._scale])
        model.nobs = model.endog.size
        forecasts, _ = model.smooth(self._result.params, return_raw=True)
        return self._scale * np.asarray(forecasts)[window.size :]


@dataclass(frozen=True)
class StatsmodelsETS:
    """The candidates and the AICc choice of ``AutoETS``, each fitted by statsmodels' ``ETSModel``.

    >>> StatsmodelsETS().fit([3.0, 5.0, 4.0, 6.0, 5.0, 4.0, 5.0, 6.0]).forecast(2).shape
    (2,)
    """

    season: int = 1

    def __post_init__(self) -> None:
        as_count(self.season, "season")

    def fit(self, y: Array) -> StatsmodelsETSFit:
        """Fit every candidate to the window ``y`` and keep the one with the least AICc."""
        y = as_series(y, min_length=0)
        models = candidates(y.size, self.season, bool((y > 0).all()))
        fits = [fit for model in models if (fit := _estimate(model, y)) is not None]
        if not fits:
            raise FitError("statsmodels could fit no ETS model to this window. Try AutoETS.")
        return min(fits, key=lambda fit: fit.aicc)


def _build(model: Specification, y: Array) -> Any:
    from statsmodels.tsa.exponential_smoothing.ets import ETSModel

    return ETSModel(
        y,
        error=_TERMS[model.error],
        trend="add" if model.trend else None,
        damped_trend=model.trend == DAMPED,
        seasonal=_TERMS[model.seasonal],
        seasonal_periods=model.period if model.seasonal else None,
    )


def _estimate(model: Specification, y: Array) -> StatsmodelsETSFit | None:
    # The optimiser's steps and tolerances are absolute, so it needs data of about unit size.
    scale = float(np.abs(y).max()) or 1.0
    scaled = y / scale
    with warnings.catch_warnings(record=True), np.errstate(all="ignore"):
        try:
            result = _build(model, scaled).fit(disp=False)
        except (ValueError, ArithmeticError, IndexError):
            return None
        fitted = np.asarray(result.fittedvalues)
        spread = np.abs(fitted) if model.error == MULTIPLICATIVE else np.ones(y.size)
        squares = np.sum(((scaled - fitted) / spread) ** 2) * np.exp(2 * np.log(spread).mean())
        squares = np.maximum(squares, y.size * PERFECT_FIT**2)
        deviance = float(y.size * (np.log(squares) + 2 * np.log(scale)))
    if not np.isfinite(deviance):
        return None
    return StatsmodelsETSFit(
        specification=str(model),
        loglikelihood=-deviance / 2,
        aic=deviance + model.aic_penalty(),
        aicc=deviance + model.aicc_penalty(y.size),
        fitted=scale * fitted,
        _model=model,
        _result=result,
        _scale=scale,
    )
