"""A direct test of re-estimation: dCAW is fitted every month, and forecasts all that follows."""

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.models.volatility.densities import Wishart
from outsample.models.volatility.estimation import DIAGONAL, Estimator, Stopping
from outsample.models.volatility.losses import stein_loss
from outsample.studies.anatolyev2023.design import MONTHS, OUTLIER, half_year
from outsample.studies.anatolyev2023.experiment import covariances, expectations
from outsample.studies.anatolyev2023.settings import Refitting
from outsample.studies.anatolyev2023.trends import daily_ratios, yearly_trends


def refit(data: Data, settings: Refitting, stopping: Stopping) -> pd.DataFrame:
    """The mean Stein loss in each ``month``, of the fit to the window that ends at each ``origin``.

    Both count months from the start of the data, and the window has ``years`` years. ``trend`` is
    the paper's measure of ageing over the half year after the origin, where that is whole.
    """
    matrices = covariances(data, list(range(settings.assets)))
    days = half_year(len(matrices)) // MONTHS
    months = len(matrices) // (days * MONTHS) * MONTHS  # only whole half years count
    left_out = data.frame["date"].to_numpy("datetime64[D]") == OUTLIER
    frames = []
    for years in settings.years:
        for origin in range(12 * years, months):
            observed = matrices[(origin - 12 * years) * days : months * days]
            training, test = np.split(observed, [12 * years * days])
            estimator = Estimator(training, Wishart, stopping)
            estimate = estimator.estimate(DIAGONAL)
            losses = stein_loss(test, expectations(estimator, estimate, observed)[len(training) :])
            trend = np.nan
            if origin + MONTHS <= months:
                outlier = left_out[origin * days : (origin + MONTHS) * days]
                trend = float(yearly_trends(daily_ratios(losses[: len(outlier)], outlier)))
            fit = {"n": settings.assets, "years": years, "origin": origin}
            by_month = {"month": range(origin, months), "stein": losses.reshape(-1, days).mean(1)}
            facts = {"trend": trend, "converged": estimate.converged}
            frames.append(pd.DataFrame(fit | by_month | facts))
    return pd.concat(frames, ignore_index=True)
