"""The M4 experiment, one step ahead, on the series of M1, M3 and Tourism."""

import numpy as np
import pandas as pd

from outsample.datasets.m4 import sample
from outsample.datasets.source import Data
from outsample.studies.stanek2023.m4_contrasts import fit_windows
from outsample.studies.stanek2023.m4_weights import estimates
from outsample.studies.stanek2023.settings import NewData

#: Neighbouring series often share a source, and so this many count as one draw.
BLOCK = 100
BY_VARIANCE = "Squared, over the variance"

_PART = ["competition", "frequency", "season"]


def estimate(data: Data, settings: NewData, shard: int, seed: int) -> pd.DataFrame:
    """One shard of the sample: a row of estimates for each series and ``loss``, with its ``block``.

    Squared errors are divided by the mean squared change in the series' training part, and under
    ``BY_VARIANCE`` by the whole series' variance.
    """
    frame = data.frame.assign(block=data.frame.groupby(_PART).cumcount() // BLOCK)
    chosen = sample(frame, settings.series, seed=seed, frequency="competitions")
    tables = []
    for (competition, frequency, season), part in chosen[shard :: settings.shards].groupby(_PART):
        n = len(part["test"].iloc[0])
        ets, arima = (
            fit_windows(part, engine, int(season), n, 1)
            for engine in ("ets_like_r", "arima_like_r")
        )
        smape, squared = (
            estimates(ets, arima, frequency, settings.rho_limit, loss)
            for loss in ("sMAPE", "squared")
        )
        pairs = zip(part["train"], part["test"], strict=True)
        scales = [np.var(np.r_[y, z], ddof=1) / np.mean(np.square(np.diff(y))) for y, z in pairs]
        rescaled = squared.assign(**squared.filter(regex="_(cv|acv|incurred)$").mul(scales, axis=0))
        origin = {"competition": competition, "block": part["block"].to_numpy()}
        for loss, table in {"sMAPE": smape, "Squared": rescaled, BY_VARIANCE: squared}.items():
            tables.append(table.assign(loss=loss, available=len(frame), **origin))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
