"""A model's forecasts from each window of a series, whether the window moves or expands."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from outsample.evaluation.backtest import backtest, window_losses
from outsample.evaluation.scheme import Scheme
from outsample.numerics.arrays import Array


@dataclass(frozen=True)
class Forecasted:
    """Each window's fitted values and forecasts, in the shape of a backtest's contrasts.

    The fitted values mean nothing unless ``has_fitted``. ``fallbacks`` gives the cause for each
    window that got the naive forecast.
    """

    values: Array
    fallbacks: dict[int, str]
    has_fitted: bool


def average(members: list[Forecasted]) -> Forecasted:
    """The mean of several models' forecasts."""
    if len(members) == 1:
        return members[0]
    return Forecasted(
        np.mean([one.values for one in members], axis=0),
        {k: cause for one in members for k, cause in one.fallbacks.items()},
        all(one.has_fitted for one in members),
    )


class _Function:
    """A user's function, which may return its forecasts alone."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self.has_fitted = function, True

    def __call__(self, y: Array, horizon: int) -> Any:
        result = self._function(y, horizon)
        if isinstance(result, tuple) and not all(map(np.isscalar, result)):
            return result
        self.has_fitted = False
        return np.zeros(y.size), np.atleast_1d(result)


def _lenient(forecaster: Any) -> Any:
    is_function = callable(forecaster) and not hasattr(forecaster, "fit")
    return _Function(forecaster) if is_function else forecaster


def after(y: Array, forecaster: Any, horizon: int) -> Forecasted:
    """The forecasts that follow the whole of ``y``, with no fitted values before them."""
    values, fallbacks = window_losses(
        np.pad(y, (0, horizon)),
        _lenient(forecaster),
        Scheme(y.size, horizon, 1, horizon),
        lambda _, forecasts: forecasts,
        windows=range(1),
    )
    return Forecasted(values[0, y.size :], fallbacks, has_fitted=False)


def moving(y: Array, forecaster: Any, scheme: Scheme, on_fit: Callable[[], None]) -> Forecasted:
    def record(actual: Array, forecasts: Array) -> Array:
        on_fit()  # a backtest scores each window once
        return forecasts

    model = _lenient(forecaster)
    run = backtest(
        y, model, window=scheme.window, horizon=scheme.horizon, step=scheme.step, loss=record
    )
    has_fitted = not isinstance(model, _Function) or model.has_fitted
    return Forecasted(run.values, dict(run.fallbacks), has_fitted)


def expanding(y: Array, forecaster: Any, scheme: Scheme, on_fit: Callable[[], None]) -> Forecasted:
    """The same origins as :func:`moving`, with each fit from the first observation on."""
    values, fallbacks = np.zeros((scheme.windows, scheme.width)), {}
    on_fit()  # for the last window, which forecasts nothing
    for k in range(scheme.windows - 1):
        found = after(y[: scheme.window + k * scheme.step], forecaster, scheme.horizon)
        values[k, scheme.window :] = found.values
        if found.fallbacks:
            fallbacks[k] = found.fallbacks[0]
        on_fit()
    return Forecasted(values, fallbacks, has_fitted=False)
