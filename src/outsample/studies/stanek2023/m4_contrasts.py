"""Fits one engine to the windows of M4 series: the only step of Tables 2-6 that fits models.

With n test values and windows of m = training length − n, windows 0 to n give the estimates and
windows n to 2n − 1 the loss that is then incurred. So 2n fits serve every horizon.
"""

import itertools
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from outsample.datasets.m4 import FREQUENCIES, sample
from outsample.datasets.source import Data
from outsample.errors import FitError
from outsample.evaluation.backtest import fit_together, window_losses
from outsample.evaluation.losses import Loss, smape
from outsample.evaluation.scheme import Scheme
from outsample.numerics.arrays import Array

LONGEST_HORIZON = 6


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


def _forecast(actual: Array, forecast: Array) -> Array:
    return forecast


def fit_windows(
    chosen: pd.DataFrame, engine: str, season: int, n: int, longest: int, losses: Sequence[Loss]
) -> list[dict[str, Any]]:
    """The contrasts of the ``chosen`` series up to the ``longest`` horizon, under each loss.

    ``training`` has those of windows 0 to n, series after series; ``later`` the out-of-sample ones
    of windows n to 2n − 1. Single precision halves the gigabytes that all of M4 takes. ``seconds``
    is the mean time of n + 1 fits, since the windows of several series are fitted together.
    """
    model, trains = _engine(engine, season), list(chosen["train"])
    series = [np.concatenate(pair) for pair in zip(trains, chosen["test"], strict=True)]
    # First, so that no compilation is timed.
    aics = [_aic(model, *pair) for pair in zip(trains, fit_together(model, trains), strict=True)]
    schemes = [Scheme(len(train) - n, longest, 1, 2 * n) for train in trains]
    fits = fit_together(model, (y[k : k - 2 * n] for y in series for k in range(2 * n)))
    training: list[list[Any]] = [[np.empty(0, np.float32)] for _ in losses]
    later: list[list[Array]] = [[] for _ in losses]
    fallbacks, start = [], time.process_time()
    for y, scheme in zip(series, schemes, strict=True):
        forecasts, failed = window_losses(
            y, model, scheme, _forecast, windows=range(2 * n), fits=itertools.islice(fits, 2 * n)
        )
        fallbacks.append(len(failed))
        # Beyond the data, both the values and the forecasts are 0.
        actual = sliding_window_view(np.pad(y, (0, longest - 1)), scheme.width)
        for i, loss in enumerate(losses):
            values = loss(actual, forecasts)
            training[i].append(values[: n + 1].astype(np.float32).ravel())
            later[i].append(values[n:, scheme.window :].copy())
    seconds = (time.process_time() - start) * (n + 1) / (2 * n * max(len(series), 1))
    return [
        {
            "id": chosen["id"].to_numpy(dtype=np.str_),
            "window": np.array([scheme.window for scheme in schemes], np.int64),
            "training": np.concatenate(own_training),
            "later": np.reshape(own_later, (-1, n, longest)),
            "aic": np.array(aics),
            "seconds": np.full(len(series), seconds),
            "fallbacks": np.array(fallbacks, np.int64),
        }
        for own_training, own_later in zip(training, later, strict=True)
    ]


def contrasts(
    data: Data,
    frequency: str,
    engine: str,
    series: int | None,
    per_shard: int,
    shard: int,
    seed: int,
) -> dict[str, Any]:
    """The sMAPE contrasts of one shard of the sample; see :func:`fit_windows`."""
    chosen = sample(data.frame, series, seed=seed, frequency=frequency)
    chosen = chosen.iloc[shard * per_shard : (shard + 1) * per_shard]
    season, n = FREQUENCIES[frequency].season, FREQUENCIES[frequency].horizon
    (found,) = fit_windows(chosen, engine, season, n, LONGEST_HORIZON, [smape])
    axes = dict.fromkeys(("window", "aic", "seconds", "fallbacks"), ("id",))
    return found | {"axes": axes | {"training": ("contrast",), "later": ("id", "origin", "ahead")}}
