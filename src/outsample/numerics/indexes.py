"""What the index of a pandas argument says: the order of its rows, and which rows go together."""

import re
import warnings
from typing import Any

import numpy as np

from outsample.errors import InputError

_TIME_NAME = re.compile(r"(?i)ds|t|date|time|timestamp|period|year|quarter|month|week|day")
_BY_POSITION = "or pass arrays to pair them by position"


def _index(values: object) -> Any:
    index = getattr(values, "index", None)
    return index if hasattr(index, "equals") else None


def _written_dates(index: Any, name: str) -> Any:
    """An index of texts as dates, or None. With the day or the month first, it must run one way."""
    import pandas as pd

    if not re.search(r"\d{4}|\d[-/.]\d+[-/.]\d|(?i:[a-z]{3}[- ]\d\d$)", index[0]):
        return None
    texts, readings = index.str.replace(r"(?<=\d{4})[- ]?[Mm](?=\d)", "-", regex=True), []
    with warnings.catch_warnings(action="ignore"):  # about guessing the format
        for form in ({"format": "ISO8601"}, {"format": "%b-%y"}, {}, {"dayfirst": True}):
            dates = pd.to_datetime(texts, errors="coerce", utc=True, **form)
            if not dates.hasnans:
                readings.append(dates)
                if "format" in form or dates.is_monotonic_increasing:
                    return dates
    falling = [dates for dates in readings if dates.is_monotonic_decreasing]
    if readings and not falling:
        raise InputError(
            f"The index of {name} has dates as text, out of order. Convert it with "
            "pd.to_datetime, or pass an array that is oldest first."
        )
    return next(iter(falling), None)


def _times(index: Any, name: str) -> Any:
    """The times that the index holds, or None. Row numbers are none: they outlive a sorting."""
    if index.nlevels > 1:
        moving = [i for i in range(index.nlevels) if index.get_level_values(i).nunique() > 1]
        return _times(index.get_level_values(moving[0]), name) if len(moving) == 1 else None
    if index.inferred_type in ("datetime64", "datetime", "date", "period", "timedelta64"):
        return index
    if index.inferred_type == "string" and not index.hasnans:
        return _written_dates(index, name)
    if index.dtype.kind not in "iuf" or index.is_monotonic_increasing:
        return None
    if _TIME_NAME.fullmatch(str(index.name)):
        return index
    if any(1800 * unit <= index.min() and index.max() < 2100 * unit for unit in (1, 100, 10_000)):
        raise InputError(
            f"The index of {name} looks like years or dates, and does not rise. Call "
            "sort_index(), or pass an array that is oldest first."
        )
    return None


def _order(values: object, name: str) -> np.ndarray | None:
    """The positions of the rows from the oldest, or None if nothing says they are out of order."""
    index = _index(values)
    times = _times(index, name) if index is not None and len(index) > 1 else None
    if times is None or times.is_monotonic_increasing:
        return None
    if times.hasnans or not times.is_unique:
        raise InputError(
            f"The dates of {name} are out of order, and some are missing or repeated. Give one "
            "series, with a row for each date."
        )
    return np.asarray(times.argsort())


def in_time_order(values: Any, name: str) -> Any:
    """A pandas object sorted by the dates of its index, with a warning; anything else as it is."""
    if (order := _order(values, name)) is None:
        return values
    message = f"{name} was sorted by the dates of its index, so results run from the oldest."
    warnings.warn(message, stacklevel=3)
    return values.iloc[order]


def _has_labels(values: object) -> bool:
    """Whether there is an index, and it is not the default 0, 1, 2, ..."""
    index = _index(values)
    if index is None:
        return False
    return index.dtype.kind != "i" or not np.array_equal(index, np.arange(len(index)))


def _are_paired_by_label(one: object, other: object) -> bool:
    if (a := _index(one)) is None or (b := _index(other)) is None:
        return False
    shuffled = a.dtype.kind == b.dtype.kind == "i" and len(a) == len(b) and a.isin(b).all()
    return bool(shuffled or (_has_labels(one) and _has_labels(other)))


def _rows_of(leader: Any, values: Any, names: tuple[str, str]) -> Any:
    if values.index.equals(leader.index):
        return values
    comparable = values.index.is_unique and values.index.nlevels == leader.index.nlevels
    rows = values.index.get_indexer(leader.index) if comparable else np.array([-1])
    if (rows < 0).any():
        raise InputError(
            f"{names[0]} and {names[1]} have different indexes: {names[1]} needs one row for "
            f"{leader.index[rows.argmin()]}. Align them, {_BY_POSITION}."
        )
    return values.iloc[rows]


def in_step(**arguments: Any) -> list[Any]:
    """The arguments in order of time, each with its rows at the labels of the first one.

    An argument without labels is paired by position, which is refused if the other needs sorting.
    """
    (first, leader), *others = arguments.items()
    for name, values in others:
        if values is not None and not _are_paired_by_label(leader, values):
            for own, label in ((leader, first), (values, name)):
                if _order(own, label) is not None:
                    raise InputError(
                        f"The dates of {label} are out of order, and only one of {first} and "
                        f"{name} has dates to match the rows by. Sort both, oldest first."
                    )
    ordered = [in_time_order(leader, first)]
    for name, values in others:
        by_label = _are_paired_by_label(leader, values)
        ordered.append(_rows_of(ordered[0], values, (first, name)) if by_label else values)
    return ordered


def require_same_index(**series: object) -> None:
    """Refuse pandas objects whose rows would be paired by position against their labels."""
    labelled = [(name, _index(one)) for name, one in series.items() if _index(one) is not None]
    for name, index in labelled[1:]:
        if not index.equals(labelled[0][1]):
            raise InputError(
                f"{labelled[0][0]} and {name} have different indexes. Align them, {_BY_POSITION}."
            )
