"""Fits one engine to the windows of M4 series: the only step of Tables 2-6 that fits models.

With n test values and windows of m = training length − n, windows 0 to n give the estimates and
windows n to 2n − 1 the loss that is then incurred. So 2n fits serve every horizon.
"""

import time
from typing import Any

import numpy as np

from outsample.arrays import Array
from outsample.datasets.m4 import FREQUENCIES, sample
from outsample.datasets.source import Data
from outsample.errors import FitError
from outsample.evaluation.backtest import window_losses
from outsample.evaluation.losses import smape
from outsample.evaluation.scheme import Scheme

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


def contrasts(
    data: Data,
    frequency: str,
    engine: str,
    series: int | None,
    per_shard: int,
    shard: int,
    seed: int,
) -> dict[str, Any]:
    """The sMAPE contrasts of one shard of the sample.

    ``training`` has those of windows 0 to n, series after series; ``later`` the out-of-sample ones
    of windows n to 2n − 1. Single precision halves the gigabytes that all of M4 takes.
    """
    chosen = sample(data.frame, series, seed=seed, frequency=frequency)
    chosen = chosen.iloc[shard * per_shard : (shard + 1) * per_shard]
    model, n = _engine(engine, FREQUENCIES[frequency].season), FREQUENCIES[frequency].horizon
    training, later, rows = [np.empty(0, np.float32)], [], []
    for train, test in zip(chosen["train"], chosen["test"], strict=True):
        y = np.concatenate((train, test))
        scheme = Scheme(len(train) - n, LONGEST_HORIZON, 1, 2 * n)
        aic = _aic(model, y[: len(train)])  # first, so that no compilation is timed
        start = time.process_time()
        first, failed = window_losses(y, model, scheme, smape, windows=range(n + 1))
        seconds = time.process_time() - start
        rest, failed_later = window_losses(y, model, scheme, smape, windows=range(n + 1, 2 * n))
        training.append(first.astype(np.float32).ravel())
        later.append(np.vstack((first[-1:], rest))[:, scheme.window :])
        rows.append((scheme.window, aic, seconds, len(failed) + len(failed_later)))
    window, aics, times, fallbacks = np.reshape(rows, (-1, 4)).T
    return {
        "id": chosen["id"].to_numpy(dtype=np.str_),
        "window": window.astype(np.int64),
        "training": np.concatenate(training),
        "later": np.reshape(later, (-1, n, LONGEST_HORIZON)),
        "aic": aics,
        "seconds": times,
        "fallbacks": fallbacks.astype(np.int64),
    }
