"""Realised covariance matrices of ten assets: US stocks by day, or currencies by month.

The tidy table has a row a period: ``date``, and then the lower triangle stacked column by column,
in percent squared, under names such as ``JPM/BAC``.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from outsample.datasets import ecb
from outsample.datasets.source import Data, DataSet, Source, pinned
from outsample.models.volatility.matrices import stack, triangle
from outsample.numerics.arrays import Array

STOCKS = ("BAC", "JPM", "IBM", "MSFT", "XOM", "AA", "AXP", "DD", "GE", "KO")
CURRENCIES = ("USD", "JPY", "GBP", "CHF", "SEK", "NOK", "AUD", "CAD", "PLN", "ZAR")

_FILE = "10_dim_realized_covar.csv"


def _tidy(dates: pd.DatetimeIndex, rows: Array, assets: Sequence[str], frequency: str) -> Data:
    names = [f"{assets[i]}/{assets[j]}" for i, j in zip(*triangle(len(assets)), strict=True)]
    frame = pd.DataFrame(rows, columns=names)
    frame.insert(0, "date", dates)
    return Data(frame, period=f"{dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}", frequency=frequency)


def _read_stocks(paths: Mapping[str, Path]) -> Data:
    table = pd.read_csv(paths[_FILE], index_col="Date")
    return _tidy(pd.to_datetime(table.index, format="%d/%m/%Y"), table.to_numpy(), STOCKS, "daily")


def _read_currencies(paths: Mapping[str, Path]) -> Data:
    returns = 100 * np.log(ecb.daily_rates()[list(CURRENCIES)]).diff().dropna()
    months = [days for _, days in returns.groupby(returns.index.to_period("M"))]
    matrices = np.array([days.T @ days for days in months])
    dates = pd.DatetimeIndex([days.index[-1] for days in months])
    return _tidy(dates, stack(matrices), CURRENCIES, "monthly")


DATASETS = (
    DataSet(
        "realized_covariance",
        title="Daily realised covariances of ten US stocks, 2001-2009",
        citation="Noureldin, Shephard and Sheppard (2012), Journal of Applied Econometrics 27, "
        "907-933",
        terms="Fetched from a public copy on GitHub (audravir/DMFP); not redistributed here",
        sources=(
            Source(
                "original",
                "2,242 days of BAC, JPM, IBM, MSFT, XOM, AA, AXP, DD, GE and KO",
                _read_stocks,
                comparable=True,
                files=tuple(file for file in pinned("realized_covariance") if file.name == _FILE),
            ),
            Source(
                "stand-in",
                "monthly realised covariances of ten currencies against the euro, with 18 months "
                f"in place of each half year ({ecb.CITATION})",
                _read_currencies,
                comparable=False,
            ),
        ),
    ),
)
