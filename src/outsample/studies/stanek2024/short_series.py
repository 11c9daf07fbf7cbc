"""Why MtMs loses on M3's quarterly series: because they are few, or because they are short?"""

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.seeding import generator
from outsample.studies.stanek2024.m4_clusters import regress
from outsample.studies.stanek2024.m4_mtms import localise
from outsample.studies.stanek2024.settings import Clusters, Linear


def imitate(data: Data, later: Data, panels: int, mtms: Linear, seed: int) -> pd.DataFrame:
    """The mean MASE of MtMs and of pooled OLS on disjoint random panels of the series in ``data``.

    A panel has as many ``series`` as M3 has of that frequency. It is fitted whole, and ``cut`` to
    the last ``length`` values, which is the median length in M3.
    """
    m3 = later.frame.query("competition == 'M3' and frequency == @data.frequency")["train"]
    count, length = len(m3), int(m3.map(len).median())
    order = generator(seed, "stanek2024", "short series").permutation(len(data.frame))
    rows = []
    for panel in range(min(panels, len(order) // count)):
        whole = data.frame.iloc[np.sort(order[panel * count :][:count])]
        short = whole.assign(train=[y[-length:] for y in whole["train"]])
        for cut, frame in ((False, whole), (True, short)):
            part = Data(frame, data.period, data.frequency)
            pooled = regress(part, None, Clusters(counts=(), starts=1), seed)["mase"].mean()
            localised = localise(part, None, mtms, seed)["mase"].mean()
            rows.append((panel, count, length, cut, localised, pooled))
    return pd.DataFrame(rows, columns=["panel", "series", "length", "cut", "mtms", "pooled"])
