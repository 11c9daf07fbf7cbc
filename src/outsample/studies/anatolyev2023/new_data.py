"""The four models after 2009: as BEKK on M6's stocks, and as CAW on realised covariances."""

import itertools
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.models.volatility.densities import Density, Gaussian, Wishart
from outsample.models.volatility.estimation import Estimator, Stopping
from outsample.models.volatility.losses import qlike_loss, stein_loss
from outsample.models.volatility.matrices import outer_products
from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.anatolyev2023.design import (
    LATER_ASSETS,
    MODELS,
    RANKED_LENGTHS,
    TRADING_DAYS,
    asset_set,
    half_year,
    set_count,
)
from outsample.studies.anatolyev2023.experiment import covariances, expectations, fit_models
from outsample.studies.anatolyev2023.settings import LaterCovariances, NewData

#: The last day of the paper's data.
_PAPER_ENDS = np.datetime64("2009-12-31")


def later_returns(prices: Data) -> pd.DataFrame:
    """Log returns in per cent after the paper's data end, with a column for each stock.

    A stock must have a price on every trading day, and move on most of them.
    """
    stocks = prices.frame[prices.frame["in_m6"] & ~prices.frame["is_etf"]]
    closes = pd.DataFrame(
        {
            symbol: pd.Series(adjusted, day.astype("datetime64[D]"))
            for symbol, day, adjusted in stocks[["symbol", "day", "adjusted"]].to_numpy()
        }
    ).sort_index()
    closes = closes[(closes.index >= _PAPER_ENDS) & (closes.notna().mean(axis="columns") > 0.5)]
    returns = 100 * closes.dropna(axis="columns").transform(np.log).diff().iloc[1:]
    return returns.loc[:, (returns != 0).mean() > 0.8]


def _window(
    training: Array, test: Array, density: type[Density], stopping: Stopping
) -> dict[str, Any]:
    """Each model's mean loss: Stein's for realised covariances, and QLIKE for returns."""
    name, loss = ("stein", stein_loss) if density is Wishart else ("qlike", qlike_loss)
    estimator = Estimator(training, density, stopping)
    estimates, _ = fit_models(estimator, len(test))
    observed = np.concatenate([training, test])
    forecasts = [expectations(estimator, each, observed)[len(training) :] for each in estimates]
    return {
        "model": MODELS,
        name: [loss(test, each).mean() for each in forecasts],
        "converged": [estimate.converged for estimate in estimates],
    }


def forecast(prices: Data, settings: NewData, stopping: Stopping, seed: int) -> pd.DataFrame:
    """A row for each model in each run: one for each half year and number of assets.

    The half years are those after the first four years. Each run draws its own assets, and the
    window lengths take turns. As in the authors' package, the returns are not centred.
    """
    returns = later_returns(prices)
    periods = range(RANKED_LENGTHS[-1], len(returns) // TRADING_DAYS)[:: settings.period_step]
    frames = []
    for period, n in itertools.product(periods, sorted(settings.sizes)):
        rng = generator(seed, "anatolyev2023", "new data", period, n)
        assets = rng.choice(returns.columns, n, replace=False)
        length = RANKED_LENGTHS[(period + n) % len(RANKED_LENGTHS)]
        days = returns[assets].iloc[(period - length) * TRADING_DAYS : (period + 1) * TRADING_DAYS]
        training, test = np.split(outer_products(days.to_numpy()), [-TRADING_DAYS])
        run = {"n": n, "draw": 0, "length": length, "test_period": period}
        facts = {"assets": " ".join(assets), "year": days.index[-1].year}
        frames.append(pd.DataFrame(run | facts | _window(training, test, Gaussian, stopping)))
    return pd.concat(frames, ignore_index=True)


def forecast_covariances(
    data: Data, settings: LaterCovariances, stopping: Stopping, seed: int
) -> pd.DataFrame:
    """A row for each model in each run of the paper's design, with windows of 2, 3 and 4 years."""
    days, frames = half_year(len(data.frame)), []
    periods = range(RANKED_LENGTHS[0], len(data.frame) // days)[:: settings.period_step]
    for n in settings.sizes:
        for draw in range(set_count(n, settings.asset_sets, LATER_ASSETS)):
            matrices = covariances(data, asset_set(n, draw, seed, LATER_ASSETS))
            for period, length in itertools.product(periods, RANKED_LENGTHS):
                if length <= period:
                    observed = matrices[(period - length) * days : (period + 1) * days]
                    training, test = np.split(observed, [-days])
                    run = {"n": n, "draw": draw, "length": length, "test_period": period}
                    frames.append(pd.DataFrame(run | _window(training, test, Wishart, stopping)))
    return pd.concat(frames, ignore_index=True)
