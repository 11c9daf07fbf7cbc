"""The M4 series of one frequency, each divided by its MASE scale."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from outsample.datasets.m4 import FREQUENCIES, sample
from outsample.datasets.source import Data
from outsample.models.mtms.panel import seasonal_scale
from outsample.numerics.arrays import Array

LOSS_COLUMNS = ["frequency", "model", "start", "id", "mase"]
#: The length of M4's shortest training series of each frequency.
SHORTEST = {"yearly": 13, "quarterly": 16, "monthly": 42, "weekly": 80}


@dataclass(frozen=True)
class ScaledSeries:
    """Series in units of their MASE scale, so that a mean absolute error is a MASE."""

    frequency: str
    season: int
    horizon: int
    ids: list[str]
    train: list[Array]
    test: Array

    @property
    def lags(self) -> int:
        """As many as M4's shortest series allows, so that a sample fits the model of the whole."""
        return min(SHORTEST[self.frequency], *map(len, self.train)) - 1

    def losses(self, model: str, forecasts: Array, start: int = 0) -> pd.DataFrame:
        """Each series' MASE. ``start`` numbers the random starts of a model."""
        mase = np.abs(forecasts - self.test).mean(axis=1)
        values = self.frequency, model, start, self.ids, mase
        return pd.DataFrame(dict(zip(LOSS_COLUMNS, values, strict=True)))


def scaled_series(
    data: Data, size: int | None, seed: int, part: slice = slice(None)
) -> ScaledSeries:
    """A ``part`` of the seeded sample of ``size`` series, or of all series."""
    frequency = FREQUENCIES[data.frequency]
    chosen = sample(data.frame, size, seed=seed, frequency=data.frequency).iloc[part]
    scales = np.array([seasonal_scale(y, frequency.season) for y in chosen["train"]])
    horizon = len(chosen["test"].iloc[0]) if len(chosen) else frequency.horizon
    return ScaledSeries(
        frequency=data.frequency,
        season=frequency.season,
        horizon=horizon,
        ids=list(chosen["id"]),
        train=[y / scale for y, scale in zip(chosen["train"], scales, strict=True)],
        test=np.reshape(list(chosen["test"]), (-1, horizon)) / scales[:, None],
    )
