"""Fits one engine to the windows of M4 series: the only step of Tables 2-6 that fits models.

With n test values and windows of m = training length − n, windows 0 to n give the estimates and
windows n to 2n − 1 the loss that is then incurred. So 2n fits serve every horizon.
"""

import itertools
import time
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.m4 import FREQUENCIES, sample
from outsample.datasets.source import Data
from outsample.errors import FitError
from outsample.evaluation.backtest import fit_together, window_losses
from outsample.evaluation.scheme import Scheme
from outsample.numerics.arrays import Array

LONGEST_HORIZON = 6
_LARGEST = float(np.finfo(np.float32).max)


def _engine(name: str, season: int) -> Any:
    if name in ("ets", "ets_like_r"):
        from outsample.models.ets import AutoETS

        return AutoETS(season=season, like_r=name == "ets_like_r")
    if name in ("arima", "arima_like_r"):
        from outsample.models.arima import AutoARIMA

        return AutoARIMA(season=season, like_r=name == "arima_like_r")
    if name == "statsmodels":
        from outsample.models.statsmodels_ets import StatsmodelsETS

        return StatsmodelsETS(season=season)
    from outsample.models.pmdarima_arima import PmdarimaARIMA

    return PmdarimaARIMA(season=season)


def _aic(model: Any, train: Array, fit: Any) -> float:
    """Infinite if the fit fails, or has no likelihood."""
    try:
        fit = model.fit(train) if fit is None else fit
    except FitError:
        return np.inf
    return np.inf if isinstance(fit, FitError) or np.isnan(fit.aic) else float(fit.aic)


def _error(actual: Array, forecast: Array) -> Array:
    return np.clip(actual - forecast, -_LARGEST, _LARGEST)


def fit_windows(
    chosen: pd.DataFrame, engine: str, season: int, n: int, longest: int
) -> dict[str, Any]:
    """The forecast errors of the ``chosen`` series up to the ``longest`` horizon, for any loss.

    ``values`` has the series, one after the other, and ``training`` their errors in windows 0 to n;
    ``later`` the out-of-sample ones of windows n to 2n − 1. Single precision halves the gigabytes
    that all of M4 takes. ``seconds`` is the mean time of n + 1 fits, since series are batched.
    """
    model, trains = _engine(engine, season), list(chosen["train"])
    series = [np.concatenate(pair) for pair in zip(trains, chosen["test"], strict=True)]
    # First, so that no compilation is timed.
    aics = [_aic(model, *pair) for pair in zip(trains, fit_together(model, trains), strict=True)]
    fits = fit_together(model, (y[k : k - 2 * n] for y in series for k in range(2 * n)))
    training, later, fallbacks, start = [], [], [], time.process_time()
    for y in series:
        scheme, own = Scheme(len(y) - 2 * n, longest, 1, 2 * n), itertools.islice(fits, 2 * n)
        errors, failed = window_losses(y, model, scheme, _error, windows=range(2 * n), fits=own)
        training.append(errors[: n + 1].astype(np.float32).ravel())
        later.append(errors[n:, scheme.window :].copy())
        fallbacks.append(len(failed))
    seconds = (time.process_time() - start) * (n + 1) / (2 * n * max(len(series), 1))
    axes = dict.fromkeys(("window", "aic", "seconds", "fallbacks"), ("id",))
    return {
        "id": chosen["id"].to_numpy(dtype=np.str_),
        "window": np.array([len(y) - 2 * n for y in series], np.int64),
        "values": np.concatenate([np.empty(0), *series]),
        "training": np.concatenate([np.empty(0, np.float32), *training]),
        "later": np.reshape(later, (-1, n, longest)),
        "aic": np.array(aics),
        "seconds": np.full(len(series), seconds),
        "fallbacks": np.array(fallbacks, np.int64),
        "axes": axes
        | {"values": ("value",), "training": ("error",), "later": ("id", "origin", "ahead")},
    }


def contrasts(
    data: Data,
    frequency: str,
    engine: str,
    series: int | None,
    per_shard: int,
    shard: int,
    seed: int,
) -> dict[str, Any]:
    """The errors of one shard of the sample; see :func:`fit_windows`."""
    chosen = sample(data.frame, series, seed=seed, frequency=frequency)
    chosen = chosen.iloc[shard * per_shard : (shard + 1) * per_shard]
    season, n = FREQUENCIES[frequency].season, FREQUENCIES[frequency].horizon
    return fit_windows(chosen, engine, season, n, LONGEST_HORIZON)
