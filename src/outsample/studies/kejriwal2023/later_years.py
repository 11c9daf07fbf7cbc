"""Rolling forecasts of the last seven calendar years of a later vintage: 2019 to 2025."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.fred_md import CORE
from outsample.datasets.fred_md_later import as_vintage
from outsample.datasets.source import Data
from outsample.studies.kejriwal2023.application import rolling_errors
from outsample.studies.kejriwal2023.labels import LABELS
from outsample.studies.kejriwal2023.settings import NewData, Reading, Rolling

_YEARS = 7


def forecast_later(
    data: Data, new_data: NewData, settings: Rolling, reading: Reading
) -> dict[str, Any]:
    """The ``errors`` by series, horizon, method and target; the core series come first.

    A series with a gap is left out. One that ends early has NaN for its last errors.
    """
    vintage, settings = as_vintage(data.frame), replace(settings, most_targets=None)
    transformed = vintage.transformed()
    years = pd.DatetimeIndex(transformed.index).year.to_numpy()
    first = int(np.searchsorted(years, years[-1] - _YEARS + 1))
    start = max(first - settings.window - settings.max_lags - 1, 0)
    recent = transformed.iloc[start:]
    whole = recent.columns[recent.bfill().isna().eq(recent.isna()).all()]
    names = sorted(whole, key=lambda name: name not in CORE)
    chosen = names[: new_data.most_series]
    errors = np.full((len(chosen), len(settings.horizons), len(LABELS), len(years) - first), np.nan)
    for name, by_horizon in zip(chosen, errors, strict=True):
        series = SimpleNamespace(
            values=recent[name].dropna(),
            trend=vintage.trend[name],
            presample=first - start - settings.window,
        )
        for horizon, own in zip(settings.horizons, by_horizon, strict=True):
            found = rolling_errors(series, horizon, settings, reading)
            own[:, : found.shape[1]] = found[: len(LABELS)]
    return {
        "errors": errors,
        "available": np.array(len(names)),
        "series": np.array(chosen),
        "horizons": np.array(settings.horizons),
        "methods": np.array(list(LABELS)),
        "years": years[first:],
        "origin_years": np.array([years[first - h : -h] for h in settings.horizons]),
        "axes": {
            "errors": ("series", "horizons", "methods", "target"),
            "years": ("target",),
            "origin_years": ("horizons", "target"),
        },
    }
