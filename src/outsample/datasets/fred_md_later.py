"""A later vintage of FRED-MD, for trying findings on years that the papers never saw.

The tidy table has a row for each series and month with a value: ``name``, ``date``, ``level``, and
the series' transformation ``code``. The file has no codes, so they are those of October 2019, and
the series are the 120 of kejriwal2023's 123 that it still has.
"""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from outsample.datasets import fred_md
from outsample.datasets.fred_md import FredMD, read_fred_md, stand_in_vintage
from outsample.datasets.source import Data, DataSet, Source, pinned

_LAST_MONTH = "2025-09"  # from October on, many series are blank
_CODES = "fredmd_2019-10.csv"


def as_vintage(frame: pd.DataFrame) -> FredMD:
    """The tidy table with a column for each series, and NaN where a value is missing."""
    levels = frame.pivot(index="date", columns="name", values="level")
    return FredMD(levels, frame.groupby("name")["code"].first())


def as_papers_sample(frame: pd.DataFrame) -> pd.DataFrame:
    """The series that are complete over 1960-2018, in the tidy table of ``fred_md``; no groups."""
    return fred_md.tidy_sample(as_vintage(frame), defaultdict(int), {}, "").frame


def tidy(vintage: FredMD, frequency: str) -> Data:
    levels = vintage.levels.melt(var_name="name", value_name="level", ignore_index=False)
    frame = levels.dropna().reset_index(names="date")
    period = f"{frame['date'].min():%Y-%m} to {frame['date'].max():%Y-%m}"
    return Data(frame.assign(code=frame["name"].map(vintage.codes)), period, frequency)


def _read_original(paths: Mapping[str, Path]) -> Data:
    earlier = read_fred_md(paths[_CODES])
    later = pd.read_csv(paths["fredmd_to_2025-11.csv"], index_col=0)
    later.index = pd.to_datetime(later.index, format="%m/%d/%Y")
    complete = earlier.transformed().loc["1960":"2018"].dropna(axis=1)
    names = later.columns.intersection(complete.columns)
    return tidy(FredMD(later.loc[:_LAST_MONTH, names], earlier.codes[names]), "monthly")


def _read_stand_in(paths: Mapping[str, Path]) -> Data:
    return tidy(stand_in_vintage(), "quarterly")


STAND_IN = Source("stand-in", "ten quarterly US series from statsmodels", _read_stand_in, False)
DATASETS = (
    DataSet(
        "fred_md_later",
        title="FRED-MD to September 2025, for the trials on new data",
        citation=fred_md.DATASETS[0].citation,
        terms=fred_md.DATASETS[0].terms,
        sources=(
            Source(
                "original",
                "a vintage that ends in November 2025, with the transformation codes of 2019",
                _read_original,
                True,
                (*pinned("fred_md_later"), *(f for f in pinned("fred_md") if f.name == _CODES)),
            ),
            STAND_IN,
        ),
    ),
)
