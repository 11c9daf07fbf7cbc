"""Consumer prices of many areas: a row for each ``area`` and quarter.

``date`` is the quarter's first day, and ``price`` the index in its last month.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from outsample.datasets.source import Data, DataSet, Source, pinned

if TYPE_CHECKING:
    import pandas as pd

#: The file's code for the index, beside which it has rates of change.
_INDEX = 628


def _tidy(frame: "pd.DataFrame") -> Data:
    quarters = frame["date"].dt.to_period("Q")
    frame = frame.assign(date=quarters.dt.start_time).sort_values(["area", "date"])
    period = f"{quarters.min()}-{quarters.max()}"
    return Data(frame[["area", "date", "price"]].reset_index(drop=True), period, "quarterly")


def _read_bis(paths: Mapping[str, Path]) -> Data:
    import pandas as pd

    series = pd.read_csv(paths["WS_LONG_CPI_csv_col.csv"], low_memory=False)
    monthly = series[(series["FREQ"] == "M") & (series["UNIT_MEASURE"] == _INDEX)]
    ends = monthly.set_index("Reference area").filter(regex=r"^\d{4}-(03|06|09|12)$")
    long = ends.melt(var_name="date", value_name="price", ignore_index=False).dropna()
    return _tidy(long.assign(date=pd.to_datetime(long["date"])).reset_index(names="area"))


def _read_us_cpi(paths: Mapping[str, Path]) -> Data:
    from outsample.datasets.macrodata import read_macrodata

    return _tidy(read_macrodata().rename(columns={"cpi": "price"}).assign(area="Stand-in"))


DATASETS = (
    DataSet(
        "bis_cpi",
        title="Consumer prices of 63 areas, for a trial on new data",
        citation="Bank for International Settlements, long consumer price index (WS_LONG_CPI)",
        terms="The BIS's terms were not checked; not redistributed here",
        sources=(
            Source("original", "the monthly indices, to 2026", _read_bis, True, pinned("bis_cpi")),
            Source("stand-in", "US consumer prices, 1959-2009 (statsmodels)", _read_us_cpi, False),
        ),
    ),
)
