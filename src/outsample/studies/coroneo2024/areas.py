"""The application's two measures on the inflation of many areas, in periods that do not overlap."""

import dataclasses

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.errors import InputError
from outsample.studies.coroneo2024.effects import SHORT_HORIZONS
from outsample.studies.coroneo2024.forecasts import forecast_rates, quarters_needed
from outsample.studies.coroneo2024.new_data import dependence
from outsample.studies.coroneo2024.settings import Application, Areas

#: The paper's own area, and that of the other trial.
_SEEN = ("Euro area", "United States")


def measure_areas(prices: Data, application: Application, settings: Areas) -> pd.DataFrame:
    """A row for each period and each area that has all the prices which the period needs."""
    short = dataclasses.replace(application, horizons=SHORT_HORIZONS)
    levels = prices.frame.pivot(index="date", columns="area", values="price").to_period("Q")
    levels = levels.drop(columns=list(_SEEN), errors="ignore").where(lambda index: index > 0)
    rows = []
    for back in reversed(range(settings.periods)):
        last = pd.Period(settings.last_quarter) - back * short.quarters
        needed = pd.period_range(end=last, periods=quarters_needed(short) + 4)
        for area, index in levels.reindex(needed).dropna(axis=1).items():
            forecasts = forecast_rates(100 * np.log(index).diff(4).dropna(), short)
            rows.append({"area": area, **dependence(forecasts)})
    if not rows:
        raise InputError(
            f"No area has {len(needed)} quarters of prices that end at {settings.last_quarter} or "
            "a whole period before. Shorten the window or the evaluation, or end it later."
        )
    return pd.DataFrame(rows)
