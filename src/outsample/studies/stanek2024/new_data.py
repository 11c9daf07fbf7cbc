"""Table 3.2's autoregressions on the series of M3 and Tourism."""

import itertools

import pandas as pd

from outsample.datasets.source import Data
from outsample.studies.stanek2024.m4_clusters import regress
from outsample.studies.stanek2024.m4_mtms import localise
from outsample.studies.stanek2024.settings import Clusters, Linear, NewData


def forecast(
    data: Data, settings: NewData, clusters: Clusters, mtms: Linear, seed: int
) -> pd.DataFrame:
    """Each series' MASE by model and start. A competition's series of one frequency are a panel.

    ``position`` is a series' place in its panel, from 0 to below 1.
    """
    frames = []
    for competition, frequency in itertools.product(("M3", "Tourism"), settings.frequencies):
        rows = data.frame[
            (data.frame["competition"] == competition) & (data.frame["frequency"] == frequency)
        ]
        panel = Data(rows, data.period, frequency)
        fit = localise(panel, settings.series, mtms, seed)
        localised = (
            pd.DataFrame({"model": "mtms", "start": start, "id": fit["ids"], "mase": mase})
            for start, mase in enumerate(fit["mase"])
        )
        losses = pd.concat([regress(panel, settings.series, clusters, seed), *localised])
        position = pd.Index(rows["id"]).get_indexer(losses["id"]) / len(rows)
        frames.append(
            losses.assign(competition=competition, frequency=frequency, position=position)
        )
    return pd.concat(frames, ignore_index=True)
