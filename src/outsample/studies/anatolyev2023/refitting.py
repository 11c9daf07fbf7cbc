"""A direct test of re-estimation: dCAW is fitted every month, and forecasts all that follows."""

import math

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.models.volatility.densities import Wishart
from outsample.models.volatility.estimation import DIAGONAL, Estimator, Penalties, Stopping
from outsample.numerics.arrays import Array
from outsample.studies.anatolyev2023.design import MONTHS, OUTLIER, half_year
from outsample.studies.anatolyev2023.experiment import LOSSES, covariances, expectations
from outsample.studies.anatolyev2023.settings import Refitting
from outsample.studies.anatolyev2023.trends import daily_ratios, yearly_trends


def _trend(losses: Array, left_out: Array, days: int) -> float:
    """The paper's measure over the first half year, of so many ``days``, if that is whole."""
    if len(losses) < days:
        return math.nan
    return float(yearly_trends(daily_ratios(losses[:days], left_out[:days])))


def refit(
    data: Data,
    settings: Refitting,
    stopping: Stopping,
    penalties: Penalties = DIAGONAL,
    keep_outlier: bool = False,
) -> pd.DataFrame:
    """The mean losses in each ``month``, of the fit to the window that ends at each ``origin``.

    Both count months from the start of the data, and the window has ``years`` years. Each loss
    has its trend over the half year after the origin, which is the paper's measure of ageing.
    """
    matrices = covariances(data, list(range(settings.assets)))
    days = half_year(len(matrices)) // MONTHS
    months = len(matrices) // (days * MONTHS) * MONTHS  # only whole half years count
    left_out = (data.frame["date"].to_numpy("datetime64[D]") == OUTLIER) & (not keep_outlier)
    frames = []
    for years in settings.years:
        for origin in range(12 * years, months):
            observed = matrices[(origin - 12 * years) * days : months * days]
            training, test = np.split(observed, [12 * years * days])
            estimator = Estimator(training, Wishart, stopping)
            estimate = estimator.estimate(penalties)
            forecasts = expectations(estimator, estimate, observed)[len(training) :]
            fit = {"n": settings.assets, "years": years, "origin": origin}
            rows = pd.DataFrame(fit | {"month": range(origin, months)})
            for name, loss in LOSSES.items():
                losses = loss(test, forecasts)
                rows[name] = losses.reshape(-1, days).mean(axis=1)
                rows[f"{name}_trend"] = _trend(losses, left_out[origin * days :], MONTHS * days)
            frames.append(rows.assign(converged=estimate.converged))
    return pd.concat(frames, ignore_index=True)
