"""ETS and ARIMA on M4, fitted to each series alone."""

from typing import Literal

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.errors import FitError
from outsample.evaluation.backtest import fit_together
from outsample.models.arima.model import AutoARIMA
from outsample.models.ets.model import AutoETS
from outsample.studies.stanek2024.m4_series import scaled_series
from outsample.studies.stanek2024.settings import Local


def forecast(
    data: list[Data], settings: Local, model: Literal["ETS", "ARIMA"], shard: int, seed: int
) -> pd.DataFrame:
    """The losses on one shard of each frequency. Where no model fits, the last value is used."""
    frames = []
    for one in data:
        scaled = scaled_series(one, settings.series, seed, slice(shard, None, settings.shards))
        engine = (AutoETS if model == "ETS" else AutoARIMA)(scaled.season, like_r=settings.like_r)
        forecasts, failed = np.empty_like(scaled.test), np.zeros(len(scaled.ids), bool)
        for row, fit in enumerate(fit_together(engine, scaled.train)):
            y = scaled.train[row]
            try:
                if isinstance(fit, FitError):
                    raise fit
                forecasts[row] = (fit or engine.fit(y)).forecast(scaled.horizon)
            except FitError:
                forecasts[row], failed[row] = y[-1], True
        if scaled.ids:
            frames.append(scaled.losses(model, forecasts).assign(failed=failed))
    return pd.concat(frames or [pd.DataFrame()], ignore_index=True)
