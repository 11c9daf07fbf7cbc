"""Consumer prices in the euro area and the US: a row a quarter.

``date`` is its first day, ``price`` the index in its last month, and ``mean_price`` the mean of its
months. A source of quarterly values has the same number in both.
"""

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from outsample.datasets.source import Data, DataSet, Source, pinned

if TYPE_CHECKING:
    import pandas as pd

_SERIES = "CP0000EZ19M086NEST"


def _tidy(dates: "pd.Series", prices: "pd.Series", means: "pd.Series") -> Data:
    quarters = dates.dt.to_period("Q")
    for before, after in itertools.pairwise(quarters):
        if after != before + 1:
            raise ValueError(f"{before} is followed by {after}, and not by {before + 1}")
    frame = quarters.dt.start_time.to_frame("date").assign(price=prices, mean_price=means)
    period = f"{quarters.min()}-{quarters.max()}"
    return Data(frame.reset_index(drop=True), period=period, frequency="quarterly")


def _quarter_ends(path: Path, date: str, series: str) -> Data:
    """Take the last month of each quarter."""
    import pandas as pd

    months = pd.read_csv(path, usecols=[date, series], parse_dates=[date], dtype={series: float})
    means = months.groupby(months[date].dt.to_period("Q"))[series].transform("mean")
    last = months[months[date].dt.month % 3 == 0]
    return _tidy(last[date], last[series], means[last.index])


def _read_hicp(paths: Mapping[str, Path]) -> Data:
    return _quarter_ends(paths[f"{_SERIES}.csv"], "DATE", _SERIES)


def _read_fred_md_cpi(paths: Mapping[str, Path]) -> Data:
    return _quarter_ends(paths["fredmd_to_2025-11.csv"], "sasdate", "CPIAUCSL")


def _read_us_cpi(paths: Mapping[str, Path]) -> Data:
    from outsample.datasets.macrodata import read_macrodata

    quarters = read_macrodata()
    return _tidy(quarters["date"], quarters["cpi"], quarters["cpi"])


DATASETS = (
    DataSet(
        "hicp",
        title="Harmonised index of consumer prices, euro area (19 countries)",
        citation=f"Eurostat, series {_SERIES} of FRED, Federal Reserve Bank of St. Louis",
        terms="Free to reuse with credit to Eurostat",
        sources=(
            Source("original", "the monthly index, 1996-2023", _read_hicp, True, pinned("hicp")),
            Source("stand-in", "US consumer prices, 1959-2009 (statsmodels)", _read_us_cpi, False),
        ),
    ),
    DataSet(
        "us_cpi",
        title="US consumer price index, for a trial on new data",
        citation="US Bureau of Labor Statistics, series CPIAUCSL of FRED-MD (McCracken and Ng "
        "2016)",
        terms="In the public domain; not redistributed here",
        sources=(
            Source(
                "original",
                "the monthly index, 1959-2025",
                _read_fred_md_cpi,
                True,
                pinned("fred_md_later"),
            ),
            Source("substitute", "the same index to 2009 only (statsmodels)", _read_us_cpi, True),
        ),
    ),
)
