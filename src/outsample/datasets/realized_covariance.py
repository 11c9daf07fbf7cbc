"""Realised covariance matrices: of US stocks by day, or of currencies by month.

The tidy table has a row a period: ``date``, and then the lower triangle stacked column by column,
in percent squared, under names such as ``JPM/BAC``. The later stocks come with no dates or names.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from outsample.datasets import ecb
from outsample.datasets.source import Data, DataSet, Source, pinned
from outsample.models.volatility.matrices import stack, triangle
from outsample.numerics.arrays import Array

STOCKS = ("BAC", "JPM", "IBM", "MSFT", "XOM", "AA", "AXP", "DD", "GE", "KO")
LATER_STOCKS = tuple(f"asset{number}" for number in range(1, 7))
CURRENCIES = ("USD", "JPY", "GBP", "CHF", "SEK", "NOK", "AUD", "CAD", "PLN", "ZAR")

_FILE, _LATER_FILE = "10_dim_realized_covar.csv", "RC.csv"


def _tidy(dates: pd.DatetimeIndex, rows: Array, assets: Sequence[str]) -> pd.DataFrame:
    names = [f"{assets[i]}/{assets[j]}" for i, j in zip(*triangle(len(assets)), strict=True)]
    frame = pd.DataFrame(rows, columns=names)
    frame.insert(0, "date", dates)
    return frame


def _dated(dates: pd.DatetimeIndex, rows: Array, assets: Sequence[str], frequency: str) -> Data:
    period = f"{dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}"
    return Data(_tidy(dates, rows, assets), period, frequency)


def _read_stocks(paths: Mapping[str, Path]) -> Data:
    table = pd.read_csv(paths[_FILE], index_col="Date")
    return _dated(pd.to_datetime(table.index, format="%d/%m/%Y"), table.to_numpy(), STOCKS, "daily")


def _read_later_stocks(paths: Mapping[str, Path]) -> Data:
    rows = 100**2 * pd.read_csv(paths[_LATER_FILE]).to_numpy()
    unknown = pd.DatetimeIndex(np.full(len(rows), "NaT", "datetime64[s]"))
    return Data(_tidy(unknown, rows, LATER_STOCKS), "2012 to 2021", "daily")


def _read_currencies(count: int, paths: Mapping[str, Path]) -> Data:
    currencies = list(CURRENCIES[:count])
    returns = 100 * np.log(ecb.daily_rates()[currencies]).diff().dropna()
    months = [days for _, days in returns.groupby(returns.index.to_period("M"))]
    matrices = np.array([days.T @ days for days in months])
    dates = pd.DatetimeIndex([days.index[-1] for days in months])
    return _dated(dates, stack(matrices), currencies, "monthly")


def _stand_in(count: int) -> Source:
    return Source(
        "stand-in",
        f"monthly realised covariances of {count} currencies against the euro, with 18 months in "
        f"place of each half year ({ecb.CITATION})",
        partial(_read_currencies, count),
        comparable=False,
    )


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
            _stand_in(len(STOCKS)),
        ),
    ),
    DataSet(
        "realized_covariance_later",
        title="Daily realised covariances of SPY and five US banks, 2012-2021",
        citation="The authors of github.com/lbched/asymmetric_models_for_rc, from AlgoSeek prices",
        terms="Fetched from that repository, which states no licence; not redistributed here",
        sources=(
            Source(
                "original",
                "2,517 undated days, which we could not check against another source",
                _read_later_stocks,
                comparable=True,
                files=pinned("realized_covariance_later"),
            ),
            _stand_in(len(LATER_STOCKS)),
        ),
    ),
)
