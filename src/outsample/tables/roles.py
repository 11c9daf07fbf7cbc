"""Which columns of a table hold the dates, the series' names and the values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outsample.arrays import Array
from outsample.errors import InputError
from outsample.tables.cells import (
    DATE_NAMES,
    ID_NAMES,
    PERIOD_NAMES,
    VALUE_NAMES,
    Kind,
    name_key,
)
from outsample.tables.dates import dates_from_numbers, not_a_date, parse_dates
from outsample.tables.frequency import Indices, Times, spacing
from outsample.tables.numbers import is_number, to_number
from outsample.tables.source import DecimalMark, named, quoted
from outsample.tables.table import Column, Table, find_name
from outsample.tables.timeline import Timeline

_TIME_NAMES = (*DATE_NAMES, *PERIOD_NAMES)
_INDEX_NAME = re.compile(r"|index|level0|unnamed\d+(level\d+)?|row|rownames")


@dataclass(frozen=True)
class Roles:
    """A table's columns by role.

    ``times`` and ``cutoffs`` have an entry a row. ``groups`` gives the rows of each series of a
    long table. ``numeric`` are the columns left to hold values.
    """

    table: Table
    times: Times | None
    cutoffs: Times | None
    groups: dict[str, Indices] | None
    numeric: list[Column]

    def timeline(self, columns: Sequence[Column]) -> Timeline:
        """The checks on the values in these columns."""
        table = self.table
        from_fred = table.all_columns[0].key == "observationdate" or any(
            "." in column.cells for column in columns
        )
        return Timeline(table.source, self.times, table.numbers, holidays=from_fred)


def _plain_numbers(texts: Sequence[str]) -> Array | None:
    for mark in DecimalMark:
        values = {text: to_number(text, mark) for text in set(texts)}
        if all(value is not None and abs(value) < 1e20 for value in values.values()):
            return np.array([values[text] for text in texts])
    return None


def _parse_times(table: Table, *columns: Column) -> Times:
    """The times in these columns, one after the other and all read alike."""
    texts = [text for column in columns for text in column.texts]

    def place(i: int) -> str:
        which, row = divmod(i, len(table.rows))
        return table.place(columns[which])(row)

    values = _plain_numbers(texts) if columns[0].kind is Kind.NUMBER else None
    if values is None:
        if columns[0].kind is Kind.NUMBER:
            raise not_a_date(texts, lambda text: _plain_numbers([text]) is None, place)
        return parse_dates(texts, place, table.source)
    counts_by_one = np.ptp(values) < np.unique(values).size
    named_as_dates = columns[0].key in DATE_NAMES and values.min() >= 10_000
    dates = dates_from_numbers(values, serials=named_as_dates or not counts_by_one)
    return values if dates is None else dates


def _counts_rows(table: Table, column: Column) -> bool:
    """Whether a column of numbers with no telling name runs evenly, as years or a counter do."""
    if column.key in VALUE_NAMES or len(column.cells) < 3:
        return False
    if not all(text.removesuffix(".0").isdecimal() for text in column.texts):
        return False
    if _plain_numbers(column.texts) is None:
        return False
    times = _parse_times(table, column)
    if not ((times[1:] > times[:-1]).all() or (times[1:] < times[:-1]).all()):
        return False
    found = spacing(np.sort(times))
    if times.dtype.kind == "M":
        return found.frequency is not None
    return bool(np.ptp(times) < times.size * (1 if column.header else 1.2))


def _named_as_time(column: Column) -> bool:
    """Whether the name says so, unless it is one like T or DAY above returns or prices."""
    if column.key not in _TIME_NAMES:
        return False
    if column.kind is not Kind.NUMBER or column.key in (*DATE_NAMES, "year"):
        return True
    values = _plain_numbers([text for text in column.texts[:100] if is_number(text)])
    if values is None or (values == np.rint(values)).all():
        return True
    rises = np.diff(values) > 0
    return bool(max(rises.sum(), (~rises).sum()) >= 0.9 * rises.size)


def _joined_times(table: Table, free: Sequence[Column]) -> tuple[Times, list[Column]] | None:
    """Dates spread over columns: year with month (and day) or quarter, or date with time."""
    by_key = {column.key: column for column in free if column.kind is not Kind.MISSING}
    dated = table.first_named(DATE_NAMES, [c for c in free if c.kind is Kind.DATE])
    if dated and "time" in by_key and re.match(r"\d\d?:\d\d", by_key["time"].texts[0]):
        parts = [dated, by_key["time"]]
        days = [re.sub(r"T00:00:00$", "", text) for text in dated.texts]
        texts = [f"{day} {clock}" for day, clock in zip(days, parts[1].texts, strict=True)]
    elif "year" not in by_key or any(column.kind is Kind.DATE for column in free):
        return None
    elif "month" in by_key:
        parts = [by_key[key] for key in ("year", "month", "day") if key in by_key]
        texts = ["-".join(cells) for cells in zip(*(part.texts for part in parts), strict=True)]
    elif "quarter" in by_key:
        parts = [by_key["year"], by_key["quarter"]]
        pairs = zip(parts[0].texts, parts[1].texts, strict=True)
        texts = [f"{year}Q{quarter.lstrip('Qq')}" for year, quarter in pairs]
    else:
        return None
    return parse_dates(texts, table.place(parts[1]), table.source), parts


def _find_times(table: Table, free: Sequence[Column]) -> tuple[Times | None, list[Column]]:
    source = table.source
    if source.date_column is not None:
        if source.date_column.lower() == "none":
            return None, []
        chosen = table.find(source.date_column, "--date-column")
        return _parse_times(table, chosen), [chosen]
    if joined := _joined_times(table, free):
        return joined
    dated = [column for column in free if column.kind is Kind.DATE]
    numeric = [column for column in free if column.kind is Kind.NUMBER]
    timelike = [column for column in free if _named_as_time(column)]
    column = (
        table.first_named(_TIME_NAMES, dated)
        or next(iter(dated), None)
        or table.first_named(_TIME_NAMES, [column for column in numeric if column in timelike])
    )
    if column is None and (unread := table.first_named(_TIME_NAMES, timelike)):
        source.notify(
            f"Cannot read {unread.title} ({quoted(unread.cells[0])}) as dates, so the rows are "
            "taken as oldest first and without gaps. Dates like 2024-01-31 would be checked."
        )
        return None, [unread]
    first = table.columns[0]
    if (
        column is None
        and first in numeric
        and len(table.columns) > 1
        and _counts_rows(table, first)
    ):
        column = first
        if not _INDEX_NAME.fullmatch(first.key) or table.header is None:
            source.notify(f"Took {first.title} for the time; --date-column none keeps it as data.")
    return (None, []) if column is None else (_parse_times(table, column), [column])


def _find_ids(table: Table, free: Sequence[Column], times: Times | None) -> list[Column]:
    def repeats(column: Column) -> bool:
        return len(set(column.cells)) < len(column.cells) and column.kind is not Kind.MISSING

    column = table.first_named(ID_NAMES, [column for column in free if repeats(column)])
    if column and (column.kind is not Kind.NUMBER or column.key != "series"):
        return [column]
    if times is None or np.unique(times).size > 0.75 * times.size:
        return []
    labels = [c for c in free if c.kind is Kind.TEXT and repeats(c) and len(set(c.cells)) > 1]
    if len(labels) > 1:
        raise InputError(
            f"Dates repeat, and any of {named([label.name for label in labels])} could name the "
            "series. Pass --id-column with one, or with several joined by commas."
        )
    if labels:
        table.source.notify(f"Took {labels[0].title} for the names of the series.")
    return labels


def _given_ids(table: Table) -> list[Column]:
    """The columns of ``--id-column``, which commas part unless they belong to a name."""
    if not (given := table.source.id_column):
        return []
    is_one = any(column.key == name_key(given) for column in table.columns)
    return [table.find(name, "--id-column") for name in ([given] if is_one else given.split(","))]


def _group_rows(table: Table, ids: Sequence[Column]) -> dict[str, Indices]:
    for column in ids:
        if "" in column.texts:
            place = table.place(column)(column.texts.index(""))
            raise InputError(f"No series is named in {place}. Fill it in.")
    groups: dict[str, list[int]] = {}
    for i, parts in enumerate(zip(*(column.texts for column in ids), strict=True)):
        groups.setdefault(" / ".join(parts), []).append(i)
    names = list(groups)
    if (wanted := table.source.series) is not None:
        names = [names[find_name(wanted, names, "--series", "series")]]
    return {name: np.array(groups[name]) for name in names}


def _is_index(table: Table, column: Column) -> bool:
    """Whether the column is a row index that a program wrote out, or a part of the date."""
    if _named_as_time(column) or column.key == "id":
        return True
    unnamed = table.header is not None and bool(_INDEX_NAME.fullmatch(column.key))
    leads = column in table.columns[:2] or bool(column.header)
    if unnamed and leads and all(map(str.isdecimal, column.texts)):
        return True
    return column is table.columns[0] and len(table.columns) > 2 and _counts_rows(table, column)


def assign_roles(
    table: Table, chosen: Column | None = None, *, columns_are_series: bool = False
) -> Roles:
    """Give each column its role. ``chosen`` holds values, whatever it looks like.

    ``columns_are_series`` says that the caller applies ``--series`` to a wide table itself.
    """
    source = table.source
    ids = _given_ids(table)
    free = [column for column in table.columns if column not in (chosen, *ids)]
    cutoff = table.first_named(["cutoff"], [c for c in free if c.kind in (Kind.DATE, Kind.NUMBER)])
    times, used = _find_times(table, [column for column in free if column is not cutoff])
    free = [column for column in free if column not in (*used, cutoff)]
    ids = ids or _find_ids(table, free, times)
    if not ids and source.series is not None and not columns_are_series:
        raise InputError(
            f"--series: no column of {source.name} names the series. Pass --id-column too."
        )

    numeric, ignored = [], []
    for column in table.columns:
        if column is chosen:
            numeric.append(column)
        elif column in free and column not in ids:
            if column.kind is Kind.NUMBER and not _is_index(table, column):
                numeric.append(column)
            elif column.header or column.kind is not Kind.NUMBER or table.header is None:
                ignored.append(column)
    if not numeric:
        raise InputError(
            f"{source.name} has no column of numbers to use: row {table.numbers[0]} reads "
            f"{named(table.rows[0])}. If that is split or placed wrongly, pass --separator or "
            "--header-row; --column or --actual forces a column."
        )
    for kinds, reason in (
        ((Kind.MISSING,), "no values"),
        ((Kind.TEXT, Kind.DATE), "text or dates"),
        ((Kind.NUMBER,), "a counter or a part of the date"),
    ):
        if names := [column.name for column in ignored if column.kind in kinds]:
            source.notify(f"Ignored {named(names)}, holding {reason}.")
    if times is None and (skips := np.flatnonzero(np.diff(table.numbers) > 1)).size:
        source.notify(
            f"Row {table.numbers[skips[0]] + 1} has no data and was skipped"
            f"{f', as were rows in {skips.size - 1} more places' if skips.size > 1 else ''}. With "
            "no dates to check, a missing observation there would go unnoticed."
        )
    cutoffs = None
    if cutoff and times is not None and len(used) == 1:
        times, cutoffs = np.split(_parse_times(table, used[0], cutoff), 2)
    elif cutoff and times is not None:
        cutoffs = _parse_times(table, cutoff)
    return Roles(table, times, cutoffs, _group_rows(table, ids) if ids else None, numeric)
