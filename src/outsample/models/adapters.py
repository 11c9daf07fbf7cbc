"""Forecasters made from scikit-learn regressors and from statsforecast models."""

import copy
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from outsample.errors import FitError, InputError
from outsample.numerics.arrays import Array, as_count, as_periods, as_series
from outsample.numerics.indexes import in_step


def _regressor_rows(regressors: ArrayLike | None, periods: int, columns: int | None) -> Array:
    """A row for each period, with the fit's number of ``columns``; none without regressors."""
    rows = np.empty((periods, 0)) if regressors is None else as_periods(regressors, "regressors")
    rows = rows[:, None] if rows.ndim == 1 else rows
    if rows.ndim != 2 or len(rows) != periods or columns not in (None, rows.shape[1]):
        raise InputError(
            f"regressors has shape {rows.shape}, but needs a row for each of {periods} periods, "
            "and the same columns in fitting and forecasting."
        )
    return rows


def _features(values: Array, lags: int, rows: Array) -> Array:
    """For each period of ``rows``, the values before it, the latest first, and its regressors."""
    return np.hstack((sliding_window_view(values, lags)[: len(rows), ::-1], rows))


def _require_methods(model: object, methods: tuple[str, ...], kind: str) -> None:
    if isinstance(model, type):
        raise InputError(f"Pass an instance, {model.__name__}(), not the class.")
    if lacking := [method for method in methods if not callable(getattr(model, method, None))]:
        raise InputError(f"{type(model).__name__} is not {kind}: it lacks {', '.join(lacking)}.")


@dataclass(frozen=True, eq=False)
class SklearnFit:
    """A fitted ``estimator``, and the last values of its window."""

    estimator: Any
    fitted: Array
    recent: Array
    regressor_count: int

    def forecast(self, horizon: int, regressors: ArrayLike | None = None) -> Array:
        """Iterate: each forecast is a lag of the next."""
        rows = _regressor_rows(regressors, as_count(horizon, "horizon"), self.regressor_count)
        lags = len(self.recent)
        path = np.concatenate((self.recent, np.empty(horizon)))
        for t in range(horizon):
            features = _features(path[t : t + lags], lags, rows[t : t + 1])
            path[lags + t] = np.ravel(self.estimator.predict(features))[0]
        return path[lags:]

    def one_step(self, later: ArrayLike, regressors: ArrayLike | None = None) -> Array:
        """Forecast each of the values after the window from those before it."""
        later, regressors = in_step(later=later, regressors=regressors)
        values = as_series(later, "later")
        rows = _regressor_rows(regressors, len(values), self.regressor_count)
        features = _features(np.concatenate((self.recent, values)), len(self.recent), rows)
        return np.ravel(self.estimator.predict(features)).astype(np.float64)


@dataclass(frozen=True)
class SklearnForecaster:
    """Regress y(t) on y(t − 1), ..., y(t − ``lags``), and on the regressors of period t if any.

    Each window gets a new clone of ``estimator``, in which every ``random_state`` left as None is
    ``seed``. In the first fitted values, the lags before the window are taken to be its mean.

    Examples
    --------
    >>> from sklearn.linear_model import LinearRegression
    >>> fit = SklearnForecaster(LinearRegression(), lags=1).fit([1, 2, 4, 8, 16])
    >>> fit.forecast(2).round(6).tolist()
    [32.0, 64.0]
    """

    estimator: Any
    lags: int = 1
    seed: int = field(default=0, kw_only=True)

    def __post_init__(self) -> None:
        _require_methods(self.estimator, ("fit", "predict"), "a regressor")
        as_count(self.lags, "lags", minimum=0)

    def _new_estimator(self) -> Any:
        from sklearn.base import clone

        estimator = clone(self.estimator, safe=False)
        if hasattr(estimator, "get_params") and hasattr(estimator, "set_params"):
            for name, value in estimator.get_params().items():
                if name.rpartition("__")[2] == "random_state" and value is None:
                    estimator.set_params(**{name: self.seed})
        return estimator

    def fit(self, y: ArrayLike, regressors: ArrayLike | None = None) -> SklearnFit:
        """Fit to the window ``y``, and to its rows of ``regressors``."""
        y, regressors = in_step(y=y, regressors=regressors)
        series, lags = as_series(y), self.lags
        rows = _regressor_rows(regressors, len(series), None)
        if lags == 0 and rows.shape[1] == 0:
            raise InputError("With lags=0 there is nothing to regress on. Give lags or regressors.")
        if len(series) < lags + 2:
            raise FitError(f"{lags} lags need {lags + 2} observations, not {len(series)}.")
        features = _features(np.concatenate((np.full(lags, series.mean()), series)), lags, rows)
        estimator = self._new_estimator()
        estimator.fit(features[lags:].copy(), series[lags:].copy())
        fitted = np.ravel(estimator.predict(features)).astype(np.float64)
        return SklearnFit(estimator, fitted, series[len(series) - lags :], rows.shape[1])


def _exogenous(rows: Array) -> Array | None:
    return rows if rows.shape[1] else None


@dataclass(frozen=True, eq=False)
class StatsforecastFit:
    """A fitted statsforecast ``model``, and its window."""

    model: Any
    fitted: Array
    y: Array
    regressors: Array

    def forecast(self, horizon: int, regressors: ArrayLike | None = None) -> Array:
        """The model's point forecasts."""
        rows = _regressor_rows(regressors, as_count(horizon, "horizon"), self.regressors.shape[1])
        return np.asarray(self.model.predict(horizon, X=_exogenous(rows))["mean"], dtype=np.float64)

    def one_step(self, later: ArrayLike, regressors: ArrayLike | None = None) -> Array:
        """Forecast each of the values after the window from those before it."""
        if not hasattr(self.model, "forward"):
            raise InputError(
                f"{self.model} has no method forward, so it cannot run on with its parameters "
                "held. Leave out frozen=True."
            )
        later, regressors = in_step(later=later, regressors=regressors)
        values = np.concatenate((self.y, as_series(later, "later")))
        new_rows = _regressor_rows(regressors, len(values) - len(self.y), self.regressors.shape[1])
        rows = np.vstack((self.regressors, new_rows))
        # A call a period, because some models' in-sample values depend on later observations.
        steps = (
            self.model.forward(
                y=values[:t], h=1, X=_exogenous(rows[:t]), X_future=_exogenous(rows[t : t + 1])
            )
            for t in range(len(self.y), len(values))
        )
        return np.array([step["mean"][0] for step in steps], dtype=np.float64)


@dataclass(frozen=True)
class StatsforecastForecaster:
    """Any model of ``statsforecast.models`` that gives in-sample forecasts.

    Each window gets a new copy of ``model``. The first values, for which some models have no
    in-sample forecast, are their own, as in :class:`~outsample.models.simple.Naive`.

    Examples
    --------
    >>> from statsforecast.models import AutoTheta  # doctest: +SKIP
    >>> forecaster = StatsforecastForecaster(AutoTheta(season_length=12))  # doctest: +SKIP
    """

    model: Any

    def __post_init__(self) -> None:
        methods = ("fit", "predict", "predict_in_sample")
        _require_methods(self.model, methods, "a model from statsforecast.models")

    def fit(self, y: ArrayLike, regressors: ArrayLike | None = None) -> StatsforecastFit:
        """Fit to the window ``y``, and to its rows of ``regressors``."""
        y, regressors = in_step(y=y, regressors=regressors)
        series = as_series(y)
        rows = _regressor_rows(regressors, len(series), None)
        if rows.shape[1] and not getattr(self.model, "uses_exog", True):
            raise InputError(f"{self.model} would ignore the regressors. Leave them out.")
        model = copy.deepcopy(self.model)
        model.fit(series.copy(), X=_exogenous(rows))
        try:
            fitted = np.array(model.predict_in_sample()["fitted"], dtype=np.float64)
        except NotImplementedError:
            raise InputError(
                f"{self.model} gives no in-sample forecasts, which the optimal estimate needs. "
                "Write it as a function f(y, horizon) that returns (fitted, forecasts)."
            ) from None
        start = int(np.argmax(~np.isnan(fitted)))
        fitted[:start] = series[:start]
        return StatsforecastFit(model, fitted, series, rows)
