"""The headline claims under the choices of one specification."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.m6 import ROUNDS
from outsample.datasets.source import Data
from outsample.reporting.specifications import specification_result
from outsample.studies.stanek2024 import (
    m4_table,
    m6_forecasts,
    m6_scores,
    m6_tables,
    sinusoid_tables,
)
from outsample.studies.stanek2024.choices import M4Choices, M6Choices, WaveChoices
from outsample.studies.stanek2024.m6_features import BY_ROW
from outsample.studies.stanek2024.settings import M4, M4_CLAIMED, M6, Rivals, Sinusoid
from outsample.studies.stanek2024.sinusoid_tables import Runs


def waves(
    choices: WaveChoices,
    both: list[Runs],
    sinusoid: Sinusoid,
    rival_errors: pd.DataFrame,
    rivals: Rivals,
) -> dict[str, Any]:
    shown = choices.training_shown
    claims = [
        sinusoid_tables.order_of_magnitude(both, sinusoid, rival_errors, rivals, shown),
        sinusoid_tables.recovery(both, sinusoid, shown),
    ]
    return specification_result(claims, sinusoid_tables.size(sinusoid))


def m4(
    choices: M4Choices,
    regressions: pd.DataFrame,
    localised: list[dict[str, Any]],
    local: pd.DataFrame,
    settings: M4,
) -> dict[str, Any]:
    counts = settings.clusters.counts
    columns = [
        replace(
            m4_table.gather(frequency, counts, [local, regressions], fit), average=choices.average
        )
        for frequency, fit in zip(M4_CLAIMED, localised, strict=True)
    ]
    size = "; ".join(
        f"{column.size}, {column.losses[m4_table.MTMS].shape[1]} random starts of MtMs"
        for column in columns
        if column.count(m4_table.MTMS)
    )
    return specification_result(m4_table.headlines(columns, counts, settings.series), size)


def m6(
    choices: M6Choices,
    blocks: dict[str, Any],
    prices: Data,
    settings: M6,
    retrain_every: int,
    seed: int,
) -> dict[str, Any]:
    kept = blocks["monday"] >= np.datetime64(f"{choices.first_year}-01-01")
    if choices.extra_assets == "none":
        kept &= blocks["in_m6"]
    rows = {name: blocks[name][kept] for name in BY_ROW}
    network = replace(settings.network, mesa_size=choices.mesa_size, retrain_every=retrain_every)
    layers = (-1,) if choices.adapted_layers == "last" else None
    scores = m6_scores.score(prices, m6_forecasts.forecast(rows, network, ROUNDS, 0, seed, layers))
    size = f"trained {m6_tables.schedule(retrain_every)}"
    return specification_result([m6_tables.beats_uniform(scores, settings)], size)
