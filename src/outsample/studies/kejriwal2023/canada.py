"""Rolling forecasts of Canadian series, made as the paper makes those of FRED-MD."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.canada_md import variable
from outsample.datasets.fred_md_later import as_vintage
from outsample.datasets.source import Data
from outsample.studies.kejriwal2023.application import rolling_errors
from outsample.studies.kejriwal2023.labels import LABELS
from outsample.studies.kejriwal2023.settings import NewData, Reading, Rolling


def forecast_canada(
    data: Data, new_data: NewData, settings: Rolling, reading: Reading
) -> dict[str, Any]:
    """The ``losses``, sums of squared errors by series, horizon, method and the target's year.

    A run on fewer series spreads them evenly over the alphabet.
    """
    vintage, settings = as_vintage(data.frame), replace(settings, most_targets=None)
    transformed = vintage.transformed().dropna()
    available = len(transformed.columns)
    count = min(new_data.most_series or available, available)
    names = transformed.columns[np.arange(count) * available // count]
    years, starts = np.unique(
        pd.DatetimeIndex(transformed.index).year[settings.window :], return_index=True
    )
    losses = np.empty((count, len(settings.horizons), len(LABELS), len(years)))
    for name, by_horizon in zip(names, losses, strict=True):
        series = SimpleNamespace(values=transformed[name], trend=vintage.trend[name], presample=0)
        for horizon, own in zip(settings.horizons, by_horizon, strict=True):
            errors = rolling_errors(series, horizon, settings, reading)[: len(LABELS)]
            own[:] = np.add.reduceat(errors**2, starts, axis=1)
    return {
        "losses": losses,
        "available": np.array(available),
        "series": np.array(list(names)),
        "variables": np.array([variable(name) for name in names]),
        "horizons": np.array(settings.horizons),
        "methods": np.array(list(LABELS)),
        "years": years,
        "axes": {"losses": ("series", "horizons", "methods", "years"), "variables": ("series",)},
    }
