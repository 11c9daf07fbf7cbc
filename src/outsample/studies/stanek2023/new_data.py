"""The M4 experiment, one step ahead, on the series of M1, M3 and Tourism."""

import numpy as np
import pandas as pd

from outsample.datasets.m4 import sample
from outsample.datasets.source import Data
from outsample.evaluation.losses import smape, squared
from outsample.studies.stanek2023.m4_contrasts import fit_windows
from outsample.studies.stanek2023.m4_weights import estimates
from outsample.studies.stanek2023.settings import NewData

#: Neighbouring series often share a source, and so this many count as one draw.
BLOCK = 100

_PART = ["competition", "frequency", "season"]


def estimate(data: Data, settings: NewData, shard: int, seed: int) -> pd.DataFrame:
    """One shard of the sample: a row of estimates for each series and ``loss``, with its ``block``.

    Squared errors are divided by the mean squared change in the series' training part.
    """
    frame = data.frame.assign(block=data.frame.groupby(_PART).cumcount() // BLOCK)
    chosen = sample(frame, settings.series, seed=seed, frequency="competitions")
    tables = []
    for (competition, frequency, season), part in chosen[shard :: settings.shards].groupby(_PART):
        n = len(part["test"].iloc[0])
        ets, arima = (
            fit_windows(part, engine, int(season), n, 1, [smape, squared])
            for engine in ("ets_like_r", "arima_like_r")
        )
        changes = np.array([np.mean(np.square(np.diff(train))) for train in part["train"]])
        for i, (loss, scale) in enumerate({"sMAPE": 1.0, "Squared": changes}.items()):
            table = estimates(ets[i], arima[i], frequency, settings.rho_limit)
            losses = table.filter(regex="_(cv|acv|incurred)$")
            table[losses.columns] = losses.div(scale, axis=0)
            origin = {"competition": competition, "block": part["block"].to_numpy()}
            tables.append(table.assign(loss=loss, available=len(frame), **origin))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
