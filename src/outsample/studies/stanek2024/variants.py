"""The experiments under those choices of the robustness grid that need new fits."""

from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from outsample.datasets.source import Data
from outsample.studies.stanek2024 import (
    m4_clusters,
    m4_local,
    m4_mtms,
    sinusoid,
)
from outsample.studies.stanek2024.choices import M4Choices, WaveChoices
from outsample.studies.stanek2024.settings import Clusters, Linear, Local, Sinusoid

_LAG_SHARES = {"all": 1.0, "half": 0.5}


def train_waves(choices: WaveChoices, settings: Sinusoid, shots: int, seed: int) -> dict[str, Any]:
    settings = replace(settings, mesa_size=choices.mesa_size)
    return sinusoid.replicate(settings, shots, seed, choices.restarts)


def regress(
    choices: M4Choices, data: Data, series: int | None, settings: Clusters, seed: int
) -> pd.DataFrame:
    return m4_clusters.regress(data, series, settings, seed, _LAG_SHARES[choices.lags])


def localise(
    choices: M4Choices, data: Data, series: int | None, settings: Linear, seed: int
) -> dict[str, Any]:
    settings = replace(settings, mesa_size=choices.mesa_size, ridge=choices.ridge)
    if choices.fine_tuning == "none":
        settings = replace(settings, fine_tuning=replace(settings.fine_tuning, epochs=0))
    return m4_mtms.localise(data, series, settings, seed, _LAG_SHARES[choices.lags])


def forecast_locally(
    choices: M4Choices,
    data: list[Data],
    settings: Local,
    model: Literal["ETS", "ARIMA"],
    shard: int,
    seed: int,
) -> pd.DataFrame:
    settings = replace(settings, like_r=choices.software == "like R")
    return m4_local.forecast(data, settings, model, shard, seed)
