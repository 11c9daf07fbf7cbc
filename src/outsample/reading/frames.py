"""Data in memory (arrays, mappings, pandas and polars objects) as named and typed columns."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outsample.errors import InputError
from outsample.reading.cells import Row
from outsample.reading.dates import runs_through_nights
from outsample.reading.frequency import clock, in_seconds
from outsample.reading.limits import check_size
from outsample.reading.numbers import Cell
from outsample.reading.source import Source


def as_cell(value: object) -> Cell:
    """A value of a workbook or a frame as a cell."""
    if isinstance(value, float):
        return "" if value != value else value
    if isinstance(value, date):
        return value.isoformat()
    return "" if value is None else str(value).strip()


class TypedRows(Sequence[Row]):
    """Rows that are kept as an array a column: of numbers, of dates, or else of objects."""

    def __init__(self, arrays: list[NDArray[Any]]) -> None:
        self.arrays = arrays

    def cells(self, column: int) -> list[Cell]:
        values = self.arrays[column]
        if values.dtype.kind == "M":
            return np.where(np.isnat(values), "", np.datetime_as_string(values)).tolist()
        return list(map(as_cell, values.tolist()))

    @cached_property
    def _rows(self) -> list[Row]:
        return list(zip(*map(self.cells, range(len(self.arrays))), strict=True))

    def __getitem__(self, i: Any) -> Any:
        return self._rows[i]

    def __len__(self) -> int:
        return self.arrays[0].size if self.arrays else 0


def _as_frame(data: Any) -> Any:
    import pandas as pd

    if hasattr(data, "collect_schema") and hasattr(data, "collect"):  # a lazy polars frame
        data = data.collect()
    if hasattr(data, "to_pandas"):
        data = data.to_pandas()
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, pd.Series):
        return data.to_frame("y" if data.name in (None, "") else data.name)
    if isinstance(data, Mapping):
        return pd.DataFrame({name: pd.Series(values) for name, values in data.items()})
    if np.ndim(data) not in (1, 2):
        raise ValueError(f"it has {np.ndim(data)} dimensions")
    frame = pd.DataFrame(data)
    if isinstance(frame.columns, pd.RangeIndex):
        frame.columns = ["y"] if frame.shape[1] == 1 else [f"column {i + 1}" for i in frame.columns]
    return frame


def _has_zone(column: Any) -> bool:
    return bool(getattr(getattr(column.dtype, "pyarrow_dtype", column.dtype), "tz", None))


def _array(column: Any, *, to_utc: bool) -> NDArray[Any]:
    """A period is dated by its start, a week by its last day, and a calendar year by its number."""
    kind = str(column.dtype)
    if kind == "period[Y-DEC]":
        return column.dt.year.where(column.notna()).to_numpy()
    if kind.startswith("period"):
        column = (column.dt.asfreq("D") if "[W" in kind else column).dt.start_time
    if _has_zone(column):
        column = (column.dt.tz_convert("UTC") if to_utc else column).dt.tz_localize(None)
    if column.dtype.kind == "M":
        return in_seconds(column.astype("M8[ns]" if "[ns" in kind else "M8[us]").to_numpy())
    if column.dtype.kind == "f" or (column.dtype.kind in "iu" and column.hasnans):
        return column.to_numpy(np.float64, na_value=np.nan)
    if column.dtype.kind in "iu":
        return column.to_numpy()
    return column.astype(object).where(column.notna(), "").to_numpy()


def _holds_labels(index: Any) -> bool:
    """Whether an index says more than where each row once stood. Years and 202401 do."""
    if index.names != [None] or index.dtype.kind not in "iu":
        return True
    spans = ((1500, 2200), (1500_01, 2200_12), (1500_01_01, 2200_12_31))
    return index.is_unique and any(a <= index.min() and index.max() <= b for a, b in spans)


def _name(label: object) -> str:
    levels = label if isinstance(label, tuple) else (label,)
    return " ".join(str(as_cell(level)) for level in levels).strip()


def frame_rows(data: Any, source: Source) -> tuple[Row, TypedRows, list[int]]:
    """The names, the rows and their numbers from 1. An index counts as a column."""
    try:
        frame = _as_frame(data)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"Cannot read a {type(data).__name__} as a table ({error}). Pass a DataFrame, a "
            "Series, an array of one or two dimensions, or the name of a file."
        ) from None
    check_size(source.name, rows=len(frame), cells=frame.size)
    names = [_name(label) for label in frame.columns]
    columns = [column for _, column in frame.items()]
    if len(frame) and _holds_labels(index := frame.index):
        levels = [i for i, name in enumerate(index.names) if name is None or name not in names]
        names = [*(_name(index.names[i]) for i in levels), *names]
        columns = [*(index.get_level_values(i).to_series() for i in levels), *columns]
    zoned = [_array(column.dropna(), to_utc=False) for column in columns if _has_zone(column)]
    to_utc = runs_through_nights(time for own in zoned for time in np.unique(clock(own)))
    arrays = [_array(column, to_utc=to_utc) for column in columns]
    # Among bare numbers an empty row is a missing observation; beside dates or names it is nothing.
    kept = np.full(len(frame), all(column.dtype.kind in "fiu" for column in columns))
    for own in arrays:
        kept |= own != "" if own.dtype == object else ~np.isnan(own)
    return tuple(names), TypedRows([x[kept] for x in arrays]), (np.flatnonzero(kept) + 1).tolist()
