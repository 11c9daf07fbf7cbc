"""How the losses move through a test period: the lower panel of Figure 2.4."""

import numpy as np
import pandas as pd

from outsample.numerics.arrays import Array
from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Claim
from outsample.studies.anatolyev2023.averages import effect, obstacle, slope_terms
from outsample.studies.anatolyev2023.design import MODELS, OUTLIER, RUN
from outsample.studies.anatolyev2023.trends import daily_ratios, yearly_trends


def ageing(shards: list[dict[str, Array]]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The relative loss by n, model and day, and each run's trend in it.

    The runs have a column for each model's trend, and ``trend`` is the mean of these.
    """
    curves: dict[int, list[Array]] = {}
    trends = []
    for shard in shards:
        ratios = daily_ratios(shard["stein"], (shard["dates"] == OUTLIER)[:, None])
        curves.setdefault(int(shard["n"][0]), []).append(ratios)
        own = pd.DataFrame(yearly_trends(ratios), columns=MODELS)
        runs = pd.DataFrame({name: shard[name] for name in RUN})
        trends.append(runs.join(own).assign(trend=own.mean(axis="columns")))
    by_day = [
        pd.DataFrame({"n": n, "model": model, "x": np.arange(len(curve)) + 1, "ratio": curve})
        for n, parts in sorted(curves.items())
        for model, curve in zip(MODELS, np.nanmean(np.concatenate(parts), axis=0), strict=True)
    ]
    return pd.concat(by_day), pd.concat(trends, ignore_index=True)


def ageing_claims(trends: pd.DataFrame) -> list[Claim]:
    """What the paper says of how the rise varies. The rise itself is judged with the refits."""
    cases = {
        "Losses rise faster after the window with more assets.": (
            "Change in the yearly rise for each further asset, points",
            slope_terms(trends, trends["trend"], trends["n"]),
        ),
        "The losses of fCAW rise faster after the window than those of sCAW.": (
            "Yearly rise in loss: fCAW less sCAW, points",
            trends["fCAW"] - trends["sCAW"],
        ),
    }
    return [
        judge(
            statement,
            effect(name, trends, values, "above"),
            where="Section 2.3.2, Figure 2.4",
            obstacle=obstacle(trends),
        )
        for statement, (name, values) in cases.items()
    ]
