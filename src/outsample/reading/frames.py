"""Data in memory (arrays, mappings, pandas and polars objects) as named columns of cells."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from outsample.errors import InputError
from outsample.reading.cells import Row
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


def _cells(column: Any) -> list[Cell]:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind == "M":
        texts = np.datetime_as_string(column.to_numpy(), unit="s").tolist()
        return ["" if text == "NaT" else text for text in texts]
    return [as_cell(value) for value in column.astype(object).where(column.notna(), None).tolist()]


def _holds_labels(index: Any) -> bool:
    """Whether an index says more than where each row once stood. Years and 202401 do."""
    if index.names != [None] or index.dtype.kind not in "iu":
        return True
    spans = ((1500, 2200), (1500_01, 2200_12), (1500_01_01, 2200_12_31))
    return index.is_unique and any(a <= index.min() and index.max() <= b for a, b in spans)


def _name(label: object) -> str:
    levels = label if isinstance(label, tuple) else (label,)
    return " ".join(str(as_cell(level)) for level in levels).strip()


def frame_rows(data: Any, source: Source) -> tuple[Row, list[Row], list[int]]:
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
        columns = [*map(index.get_level_values, levels), *columns]
    rows = list(zip(*map(_cells, columns), strict=True))
    # Among bare numbers an empty row is a missing observation; beside dates or names it is nothing.
    bare = all(column.dtype.kind in "fiu" for column in columns)
    blank = ("",) * len(columns)
    numbers = [number for number, row in enumerate(rows, start=1) if bare or row != blank]
    return tuple(names), [rows[number - 1] for number in numbers], numbers
