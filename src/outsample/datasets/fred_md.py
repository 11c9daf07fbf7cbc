"""FRED-MD (McCracken and Ng 2016): a reader for any vintage, and the data set of kejriwal2023.

The tidy table has a row for each series: its ``name``, ``group`` and ``trend``; ``core`` ("real",
"nominal" or empty) and ``label``; and its transformed ``values``, of which the first ``presample``
lie before 1960.
"""

import csv
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from outsample.datasets.macrodata import read_macrodata
from outsample.datasets.source import Data, DataSet, Source, pinned
from outsample.errors import InputError

_FIRST_YEAR, _LAST_YEAR = "1960", "2018"
CORE = {
    "INDPRO": ("real", "Production"),
    "W875RX1": ("real", "Income"),
    "CMRMTSPLx": ("real", "Sales"),
    "PAYEMS": ("real", "Employment"),
    "CPIAUCSL": ("nominal", "CPI"),
    "PCEPI": ("nominal", "Deflator"),
    "CPIULFSL": ("nominal", "CPI less food"),
    "WPSFD49207": ("nominal", "PPI"),
}
# Series that the appendix lists under a later name.
_RENAMED_GROUPS = {"IPB51222S": 1, "AMBSL": 5}
# name: (transformation code, group), by analogy with FRED-MD
_STAND_IN = {
    "realgdp": (5, 1),
    "realdpi": (5, 1),
    "realcons": (5, 4),
    "realinv": (5, 4),
    "realgovt": (5, 1),
    "cpi": (6, 7),
    "m1": (6, 5),
    "tbilrate": (2, 6),
    "unemp": (2, 2),
    "pop": (5, 2),
}
_STAND_IN_CORE = {
    "realgdp": ("real", "GDP"),
    "realdpi": ("real", "Disposable income"),
    "realcons": ("real", "Consumption"),
    "realinv": ("real", "Investment"),
    "cpi": ("nominal", "Consumer prices"),
    "m1": ("nominal", "Money"),
    "tbilrate": ("nominal", "Treasury bill rate"),
}


@dataclass(frozen=True, eq=False)
class FredMD:
    """One vintage: the ``levels`` by date, NaN where missing, and each series' code from 1 to 7."""

    levels: pd.DataFrame
    codes: pd.Series

    @property
    def trend(self) -> pd.Series:
        """Whether each transformed series is modelled with a trend: all but codes 1 and 4."""
        return ~self.codes.isin((1, 4))

    def transformed(self) -> pd.DataFrame:
        """The series with one difference fewer than FRED-MD's codes ask (Kejriwal and Yu 2021).

        Codes 1 and 2 give y, 3 gives Δy, 4 and 5 give log y, 6 gives Δlog y, and 7 gives
        y/y(-1) - 1. What is not defined, such as the logarithm of zero, is NaN.
        """
        y = self.levels
        logs = np.log(y.where(y > 0))
        growth = y / y.shift().replace(0.0, math.nan) - 1
        by_code = {1: y, 2: y, 3: y.diff(), 4: logs, 5: logs, 6: logs.diff(), 7: growth}
        return pd.DataFrame({name: by_code[code][name] for name, code in self.codes.items()})


def _filled_rows(path: Path) -> list[tuple[int, list[str]]]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream:
            rows = [[cell.strip() for cell in row] for row in csv.reader(stream)]
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    except (UnicodeError, csv.Error):
        raise InputError(f"{path} is not a CSV file in UTF-8. Use it as downloaded.") from None
    return [(number, row) for number, row in enumerate(rows, start=1) if any(row)]


def _month(text: str, place: str) -> datetime:
    # Spreadsheets shorten the year to two digits; the data begin in 1959.
    if short := re.fullmatch(r"(\d+/\d+/)(\d\d)", text):
        text = f"{short[1]}{19 if int(short[2]) >= 59 else 20}{short[2]}"
    for pattern in ("%m/%d/%Y", "%Y-%m-%d"):
        try:
            return datetime.strptime(text, pattern)
        except ValueError:
            continue
    raise InputError(f"{place}: {text!r} is not a date such as 12/1/1959. Correct the row.")


def _number(text: str, place: str, name: str) -> float:
    if text.lower() in ("", ".", "na", "nan"):
        return math.nan
    try:
        value = float(text)
    except ValueError:
        value = math.inf
    if math.isinf(value):
        raise InputError(
            f"{place}, column {name!r}: {text!r} is not a number. Correct or empty it."
        )
    return value


def read_fred_md(path: str | Path) -> FredMD:
    """Read a FRED-MD or FRED-QD file as downloaded. Only wholly empty rows are dropped.

    ``combine(vintage.transformed()["INDPRO"].dropna(), 12, trend=vintage.trend["INDPRO"])`` then
    forecasts a series as Kejriwal, Nguyen and Yu (2023) do.
    """
    rows = [row for row in _filled_rows(Path(path)) if row[1][0].lower() != "factors"]
    if len(rows) < 3 or not rows[1][1][0].lower().startswith("transform"):
        raise InputError(
            f"{path} is not a FRED-MD file, which has a row of names, a row that starts with "
            "'Transform:', and then a row for each month. Use the file as downloaded."
        )
    names = rows[0][1][1:]
    while names and not names[-1]:
        names.pop()
    if not names or "" in names or len(set(names)) < len(names):
        raise InputError(f"{path}: each column needs a name of its own. Correct the first row.")
    numbers, months = [], []
    for number, (first, *cells) in rows[1:]:
        place = f"{path}, row {number}"
        if len(cells) < len(names) or any(cells[len(names) :]):
            raise InputError(
                f"{place} has {len(cells)} values for {len(names)} series. Download the file again."
            )
        numbers.append(
            [_number(text, place, name) for text, name in zip(cells, names, strict=False)]
        )
        if len(numbers) > 1:
            months.append(_month(first, place))
    codes = pd.Series(numbers[0], index=names)
    if len(unknown := codes[~codes.isin(range(1, 8))]):
        raise InputError(
            f"{path}: the code of {unknown.index[0]!r} is {unknown.iloc[0]:g}. Make it 1 to 7."
        )
    steps = np.diff([12 * month.year + month.month for month in months])
    if (faulty := steps != (3 if 2 * (steps == 3).sum() > steps.size else 1)).any():
        at = int(faulty.argmax()) + 1
        raise InputError(
            f"{path}, row {rows[at + 2][0]}: {months[at]:%Y-%m} follows {months[at - 1]:%Y-%m}. "
            "There must be a row for each month, in order, with the month before the day."
        )
    levels = pd.DataFrame(numbers[1:], index=pd.DatetimeIndex(months, name="date"), columns=names)
    return FredMD(levels, codes.astype(int))


def tidy_sample(
    vintage: FredMD, groups: Mapping[str, int], core: Mapping[str, tuple[str, str]], frequency: str
) -> Data:
    transformed = vintage.transformed().loc[:_LAST_YEAR]
    complete = transformed.loc[_FIRST_YEAR:].dropna(axis=1)
    rows = []
    for name in [*core, *(name for name in complete if name not in core)]:
        values = transformed[name].to_numpy()
        values = values[np.flatnonzero(np.isnan(values)).max(initial=-1) + 1 :]
        description = (name, groups[name], vintage.trend[name], *core.get(name, ("", name)))
        rows.append((*description, values, len(values) - len(complete)))
    columns = ["name", "group", "trend", "core", "label", "values", "presample"]
    period = f"{complete.index[0]:%Y-%m} to {complete.index[-1]:%Y-%m}"
    return Data(pd.DataFrame(rows, columns=columns), period, frequency)


def _read_original(paths: Mapping[str, Path]) -> Data:
    appendix = pd.read_csv(paths["FRED-MD_historic_appendix.csv"], encoding="latin-1")
    groups = dict(zip(appendix["fred"], appendix["group"], strict=True)) | _RENAMED_GROUPS
    return tidy_sample(read_fred_md(paths["fredmd_2019-10.csv"]), groups, CORE, "monthly")


def stand_in_vintage() -> FredMD:
    """Ten quarterly US series, with the codes that FRED-MD gives to series like them."""
    codes = pd.Series({name: code for name, (code, _) in _STAND_IN.items()})
    return FredMD(read_macrodata().set_index("date"), codes)


def _read_stand_in(paths: Mapping[str, Path]) -> Data:
    groups = {name: group for name, (_, group) in _STAND_IN.items()}
    return tidy_sample(stand_in_vintage(), groups, _STAND_IN_CORE, "quarterly")


DATASETS = (
    DataSet(
        "fred_md",
        title="FRED-MD, monthly US macroeconomic series",
        citation="McCracken and Ng (2016), FRED-MD, Federal Reserve Bank of St. Louis",
        terms="Published openly by the Federal Reserve Bank of St. Louis; not redistributed here",
        sources=(
            Source(
                "original",
                "the October 2019 vintage; the paper does not name its own",
                _read_original,
                True,
                pinned("fred_md"),
            ),
            Source("stand-in", "ten quarterly US series from statsmodels", _read_stand_in, False),
        ),
    ),
)
