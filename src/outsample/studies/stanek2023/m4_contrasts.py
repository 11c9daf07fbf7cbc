"""Fits one engine to the windows of M4 series: the only step of Tables 2-6 that fits models.

With n test values and windows of m = training length − n, windows 0 to n give the estimates and
windows n to 2n − 1 the loss that is then incurred. So 2n fits serve every horizon.
"""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from outsample.datasets.m4 import FREQUENCIES, sample
from outsample.datasets.source import Data
from outsample.errors import FitError
from outsample.evaluation.backtest import window_losses
from outsample.evaluation.losses import Loss, smape
from outsample.evaluation.scheme import Scheme
from outsample.numerics.arrays import Array

LONGEST_HORIZON = 6


def _engine(name: str, season: int) -> Any:
    if name == "ets":
        from outsample.models.ets import AutoETS

        return AutoETS(season=season)
    if name == "arima":
        from outsample.models.arima import AutoARIMA

        return AutoARIMA(season=season)
    if name == "statsmodels":
        from outsample.models.statsmodels_ets import StatsmodelsETS

        return StatsmodelsETS(season=season)
    from outsample.models.pmdarima_arima import PmdarimaARIMA

    return PmdarimaARIMA(season=season)


def _aic(model: Any, train: Array) -> float:
    try:
        return float(model.fit(train).aic)
    except FitError:
        return np.inf


def _forecast(actual: Array, forecast: Array) -> Array:
    return forecast


def fit_windows(
    chosen: pd.DataFrame, engine: str, season: int, n: int, longest: int, losses: Sequence[Loss]
) -> list[dict[str, Any]]:
    """The contrasts of the ``chosen`` series up to the ``longest`` horizon, under each loss.

    ``training`` has those of windows 0 to n, series after series; ``later`` the out-of-sample ones
    of windows n to 2n − 1. Single precision halves the gigabytes that all of M4 takes.
    """
    model, rows = _engine(engine, season), []
    training: list[list[Any]] = [[np.empty(0, np.float32)] for _ in losses]
    later: list[list[Array]] = [[] for _ in losses]
    for train, test in zip(chosen["train"], chosen["test"], strict=True):
        y = np.concatenate((train, test))
        scheme = Scheme(len(train) - n, longest, 1, 2 * n)
        aic = _aic(model, y[: len(train)])  # first, so that no compilation is timed
        start = time.process_time()
        first, failed = window_losses(y, model, scheme, _forecast, windows=range(n + 1))
        seconds = time.process_time() - start
        rest, failed_later = window_losses(y, model, scheme, _forecast, windows=range(n + 1, 2 * n))
        # Beyond the data, both the values and the forecasts are 0.
        actual = sliding_window_view(np.pad(y, (0, longest - 1)), scheme.width)
        for i, loss in enumerate(losses):
            values = loss(actual, np.vstack((first, rest)))
            training[i].append(values[: n + 1].astype(np.float32).ravel())
            later[i].append(values[n:, scheme.window :].copy())
        rows.append((scheme.window, aic, seconds, len(failed) + len(failed_later)))
    window, aics, times, fallbacks = np.reshape(rows, (-1, 4)).T
    return [
        {
            "id": chosen["id"].to_numpy(dtype=np.str_),
            "window": window.astype(np.int64),
            "training": np.concatenate(own_training),
            "later": np.reshape(own_later, (-1, n, longest)),
            "aic": aics,
            "seconds": times,
            "fallbacks": fallbacks.astype(np.int64),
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
    return fit_windows(chosen, engine, season, n, LONGEST_HORIZON, [smape])[0]
