"""Forecasts of inflation by an AR(1) and two naive benchmarks (Section 5)."""

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.errors import InputError
from outsample.models.simple import AR
from outsample.studies.coroneo2024.settings import Application

MODEL = "AR(1)"
ROLLING_AVERAGE = "RA"


def quarterly(prices: Data, column: str = "price") -> pd.Series:
    return prices.frame.set_index("date")[column].to_period("Q")


def inflation(prices: Data, last_quarter: str) -> pd.Series:
    """Year-on-year inflation in per cent, by quarter."""
    return 100 * np.log(quarterly(prices).loc[:last_quarter]).diff(4).dropna()


def quarters_needed(settings: Application) -> int:
    return settings.quarters + max(settings.horizons) + settings.window


def forecast(prices: Data, settings: Application) -> pd.DataFrame:
    """A row for each ``horizon`` and ``quarter``: the ``actual`` inflation and each forecast."""
    return forecast_rates(inflation(prices, settings.last_quarter), settings)


def forecast_rates(rates: pd.Series, settings: Application) -> pd.DataFrame:
    """The same from the ``rates`` of inflation, of which the last ones are forecast."""
    y, needed = rates.to_numpy(), quarters_needed(settings)
    if len(y) < needed:
        raise InputError(
            f"These settings need {needed} quarters of inflation, and the data have {len(y)} up "
            f"to {settings.last_quarter}. Shorten the window, the horizons or the evaluation."
        )
    rows = []
    for horizon in sorted(set(settings.horizons)):
        for t in range(len(y) - settings.quarters, len(y)):
            # The regression has `window` pairs, and so needs one value more than the average.
            known = y[t - horizon - settings.window : t - horizon + 1]
            rows.append(
                {
                    "horizon": horizon,
                    "quarter": str(rates.index[t]),
                    "actual": y[t],
                    MODEL: AR(1).fit(known).forecast(horizon)[-1],
                    ROLLING_AVERAGE: known[1:].mean(),
                    f"{settings.inflation_target:g}%": settings.inflation_target,
                }
            )
    return pd.DataFrame(rows)


def errors(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Actual minus forecast, indexed by horizon and quarter, with a column a forecast."""
    table = forecasts.set_index(["horizon", "quarter"])
    return table.drop(columns="actual").rsub(table["actual"], axis=0)


def losses(forecasts: pd.DataFrame, power: int = 2) -> pd.DataFrame:
    """The sizes of :func:`errors`, raised to ``power``."""
    return errors(forecasts).abs() ** power


def differentials(forecasts: pd.DataFrame, power: int = 2) -> pd.DataFrame:
    """Each benchmark's loss minus the AR(1)'s."""
    table = losses(forecasts, power)
    return table.drop(columns=MODEL).sub(table[MODEL], axis=0)


def loss_ratio(forecasts: pd.DataFrame, power: int = 2) -> float:
    """The AR(1)'s mean loss over that of the benchmarks."""
    mean = losses(forecasts, power).mean()
    return float(mean[MODEL] / mean.drop(MODEL).mean())


def evaluated(forecasts: pd.DataFrame) -> str:
    """The evaluation period in words."""
    quarters = forecasts["quarter"]
    return f"{quarters.nunique()} quarters, {quarters.min()}-{quarters.max()}"
