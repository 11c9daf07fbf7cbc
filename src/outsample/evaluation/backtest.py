"""Fits a forecaster to moving windows, and scores it in and out of sample."""

import inspect
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import FitError, InputError, MissingExtraError
from outsample.evaluation.contrasts import Contrasts
from outsample.evaluation.losses import Loss, resolve_loss, score
from outsample.evaluation.scheme import Scheme
from outsample.models.protocol import Forecaster
from outsample.numerics.arrays import Array, as_count, as_finite, as_series
from outsample.numerics.indexes import in_step

#: The most losses that one backtest may hold: 1.6 GB of them.
MAX_CONTRASTS = 200_000_000

_CONTRACT = (
    "A forecaster has a method fit(y), whose result has `fitted` (an in-sample forecast for each "
    "value of y) and forecast(horizon) (that many forecasts). Or it is a function f(y, horizon) "
    "that returns the pair (fitted, forecasts)."
)
_FAULT = "fault: "
_BATCH_WINDOWS, _BATCH_VALUES = 2_000, 1_000_000


def _checked(values: Any, length: int, what: str) -> Array:
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        array = np.empty((0, 0))
    if array.shape != (length,):
        got = type(values).__name__ + (
            f" of shape {array.shape}" if array.ndim and array.size else ""
        )
        raise InputError(f"Expected {length} {what}, but got {got}. {_CONTRACT}")
    return array


def fit_together(forecaster: Any, windows: Iterable[Array]) -> Iterator[Any]:
    """Each window's fit or ``FitError``, made in batches; None if it has to be fitted by itself."""
    # An inherited fit_many would bypass the fit of a subclass.
    if "fit_many" not in vars(type(forecaster)):
        yield from (None for _ in windows)
        return
    windows = iter(windows)
    for first in windows:
        others = itertools.islice(windows, min(_BATCH_WINDOWS, _BATCH_VALUES // len(first)))
        yield from forecaster.fit_many([first.copy(), *map(np.copy, others)])


def _predict(
    forecaster: Any, y: Array, window: int, regressors: Array | None, frozen: bool, fit: Any
) -> tuple[Any, Any]:
    """The fitted values and forecasts of the ``fit`` to the first ``window`` values of ``y``."""
    if isinstance(fit, FitError):
        raise fit
    sample, ahead = y[:window].copy(), len(y) - window
    if not hasattr(forecaster, "fit"):
        extra = {} if regressors is None else {"regressors": regressors.copy()}
        pair = forecaster(sample, max(ahead, 1), **extra)
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(
                f"The function returned {type(pair).__name__}, not a pair. {_CONTRACT}"
            )
        return pair[0], pair[1] if ahead else ()
    past = {} if regressors is None else {"regressors": regressors[:window].copy()}
    future = {} if regressors is None else {"regressors": regressors[window:].copy()}
    fit = forecaster.fit(sample, **past) if fit is None else fit
    for needed in ("fitted", "one_step" if frozen else "forecast"):
        if not hasattr(fit, needed):
            raise InputError(
                f"fit(y) returned {type(fit).__name__}, without `{needed}`. {_CONTRACT}"
            )
    if not ahead:
        return fit.fitted, ()
    later = fit.one_step(y[window:].copy(), **future) if frozen else fit.forecast(ahead, **future)
    return fit.fitted, later


def _naive(y: Array, window: int, frozen: bool) -> Array:
    last_seen = np.clip(np.arange(len(y)) - 1, 0, None if frozen else window - 1)
    return y[last_seen]


def window_losses(
    y: Array,
    forecaster: Any,
    scheme: Scheme,
    loss: Loss,
    *,
    windows: range,
    regressors: Array | None = None,
    frozen: bool = False,
    fits: Iterable[Any] | None = None,
) -> tuple[Array, dict[int, str]]:
    """The rows ``windows`` of the contrasts, and the cause of each fallback among them.

    ``fits`` are those of :func:`fit_together`, for a caller who batches several series.
    """
    if fits is None:
        samples = (y[k * scheme.step :][: scheme.window] for k in windows)
        fits = fit_together(forecaster, samples) if regressors is None else [None] * len(windows)
    values = np.zeros((len(windows), scheme.width))
    fallbacks = {}
    for row, (k, fit) in enumerate(zip(windows, fits, strict=True)):
        span = slice(k * scheme.step, k * scheme.step + scheme.width)
        actual, rows = y[span], None if regressors is None else regressors[span]
        try:
            fitted, later = _predict(forecaster, actual, scheme.window, rows, frozen, fit)
            fitted = _checked(fitted, scheme.window, "fitted values")
            later = _checked(later, len(actual) - scheme.window, "forecasts")
            forecasts = np.concatenate((fitted, later))
            if not np.isfinite(forecasts).all():
                raise ValueError("a fitted value or forecast is NaN or infinite")
        except (InputError, MissingExtraError):
            raise
        except Exception as error:  # other people's models fail in any way they like
            expected = isinstance(error, FitError)
            fallbacks[k] = str(error) if expected else f"{_FAULT}{type(error).__name__}: {error}"
            forecasts = _naive(actual, scheme.window, frozen)
        values[row, : len(actual)] = score(loss, actual, forecasts)
    return values, fallbacks


def _check_forecaster(forecaster: Any, regressors: bool, frozen: bool) -> None:
    if isinstance(forecaster, type):
        raise InputError(f"Pass an instance, {forecaster.__name__}(), not the class.")
    entry = getattr(forecaster, "fit", forecaster)
    if not callable(entry):
        raise InputError(f"{forecaster!r} is not a forecaster. {_CONTRACT}")
    if frozen and entry is forecaster:
        raise InputError("frozen=True needs a forecaster whose fit has one_step, not a function.")
    if regressors:
        try:
            inspect.signature(entry).bind_partial(regressors=None)
        except TypeError:
            raise InputError(f"{forecaster!r} takes no regressors. Leave them out.") from None


def backtest(
    y: ArrayLike,
    forecaster: Forecaster | Callable[..., tuple[ArrayLike, ArrayLike]],
    *,
    window: int,
    horizon: int = 1,
    step: int = 1,
    loss: str | Loss = "squared",
    regressors: ArrayLike | None = None,
    frozen: bool = False,
) -> Contrasts:
    """Fit ``forecaster`` to each window of ``y``, and record its losses in and after the window.

    A window whose fit fails gets the naive forecast, and is listed in the result's ``fallbacks``.

    Parameters
    ----------
    forecaster : an object with ``fit``, or a function ``f(y, horizon) -> (fitted, forecasts)``
    window : the number of observations in each fit (m in Staněk, 2023)
    horizon : the number of periods scored after each window
    step : how far the window moves (v). If the periods after the first window are no multiple of
        it, the oldest observations are left out and counted in ``left_out``.
    loss : "squared", "absolute", "smape", or a function ``loss(actual, forecast)`` of arrays
    regressors : a row for each period, sliced with the window. A function gets the rows of the
        window and of the horizon together, as the keyword ``regressors``.
    frozen : forecast one step at a time from observed values, with the window's parameters held,
        rather than 1 to ``horizon`` steps from the window's end

    Examples
    --------
    >>> from outsample import Mean, backtest
    >>> backtest([1, 2, 3, 6, 4], Mean(), window=3).out_of_sample.round(2).tolist()
    [16.0, 0.11]
    """
    y, regressors = in_step(y=y, regressors=regressors)
    series = as_series(y)
    window, horizon, step = map(as_count, (window, horizon, step), ("window", "horizon", "step"))
    needed = window + -(-horizon // step) * step
    if len(series) < needed:
        raise InputError(
            f"The series has {len(series)} observations, but window {window}, horizon {horizon} "
            f"and step {step} need {needed}. Shorten the window."
        )
    left_out = (len(series) - window) % step
    scheme = Scheme(window, horizon, step, len(series) - window - left_out)
    if scheme.windows * scheme.width > MAX_CONTRASTS:
        raise InputError(
            f"{scheme.windows:,} windows of {scheme.width:,} losses are more than the limit of "
            f"{MAX_CONTRASTS:,} losses. Raise the step, or use less of the series."
        )
    _check_forecaster(forecaster, regressors is not None, frozen)
    rows = None
    if regressors is not None:
        rows = as_finite(regressors, "regressors")
        if rows.ndim not in (1, 2) or len(rows) != len(series):
            raise InputError(f"regressors has shape {rows.shape}, but needs {len(series)} rows.")
        rows = rows.reshape(len(series), -1)[left_out:]
    values, fallbacks = window_losses(
        series[left_out:],
        forecaster,
        scheme,
        resolve_loss(loss),
        windows=range(scheme.windows),
        regressors=rows,
        frozen=frozen,
    )
    # The last window forecasts nothing, so a faulty forecast method goes unnoticed there.
    if all(fallbacks.get(k, "").startswith(_FAULT) for k in range(scheme.windows - 1)):
        cause = fallbacks[0].removeprefix(_FAULT)
        raise InputError(f"The forecaster failed on every window ({cause}). {_CONTRACT}")
    return Contrasts(values, scheme, fallbacks, left_out)
