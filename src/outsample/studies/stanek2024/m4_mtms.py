"""The linear MtMs model on M4."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from outsample.datasets.source import Data
from outsample.models.mtms.linear import LinearMtMs
from outsample.models.mtms.schedule import Schedule
from outsample.seeding import generator
from outsample.studies.stanek2024.m4_series import scaled_series
from outsample.studies.stanek2024.settings import Linear


def localise(
    data: Data, series: int | None, settings: Linear, seed: int, lag_share: float = 1
) -> dict[str, Any]:
    """The columns of the losses from each random start, and the first start's loadings."""
    scaled = scaled_series(data, series, seed)
    if not scaled.ids:
        return {}
    lags = math.ceil(lag_share * scaled.lags)
    model = LinearMtMs(
        lags=lags,
        mesa_size=settings.mesa_size,
        season=scaled.season,
        ridge=settings.ridge,
        max_rounds=settings.max_rounds,
        fine_tuning=Schedule(**asdict(settings.fine_tuning)),
    )
    fits = [
        model.fit(scaled.train, seed=generator(seed, "stanek2024", "linear", data.frequency, start))
        for start in range(settings.starts)
    ]
    return {
        "frequency": np.array(data.frequency),
        "ids": np.array(scaled.ids),
        "mase": np.array([scaled.losses("mtms", f.forecast(scaled.horizon))["mase"] for f in fits]),
        "loadings": fits[0].loadings,
        "lag": np.arange(1, lags + 1),
        "axes": {"mase": ("start", "ids"), "loadings": ("lag", "mesa")},
    }
