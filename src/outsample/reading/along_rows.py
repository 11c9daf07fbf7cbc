"""Tables with periods in the header: a row a series, as in M4's files, or a row a year."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from outsample.errors import InputError
from outsample.reading.cells import Kind, name_key, period_label
from outsample.reading.dates import MONTHS, dates_from_numbers, is_date, parse_dates
from outsample.reading.frames import TypedRows
from outsample.reading.frequency import Times
from outsample.reading.labels import find_labels, given_ids
from outsample.reading.names import ID_NAMES, TIME_NAMES, find_name, says_label
from outsample.reading.numbers import decimal_mark, parse_numbers
from outsample.reading.source import Layout, named, quoted
from outsample.reading.table import Column, InputTable
from outsample.reading.timeline import Panel, Series, Timeline

_NUMBERED = re.compile(r"[vfdt]?(\d{1,9})")
_QUARTER = re.compile(r"(?:q|qtr|quarter)([1-4])")
_YEAR = re.compile(r"[12]\d{3}")
_M4_NAME = re.compile(r"[YQMWDH]\d+")
# The competition's own periods, which take weekly and daily series as not seasonal.
_M4_FREQUENCIES = {
    "Y": ("yearly", 1),
    "Q": ("quarterly", 4),
    "M": ("monthly", 12),
    "W": ("weekly", 1),
    "D": ("daily", 1),
    "H": ("hourly", 24),
}


def _key(column: Column) -> str:
    return name_key(period_label(column.header))


def _headed_as_periods(columns: Sequence[Column]) -> list[Column]:
    return [c for c in columns if _NUMBERED.fullmatch(_key(c)) or is_date(c.header)]


def _names(columns: Sequence[Column]) -> list[str]:
    return [" / ".join(parts) for parts in zip(*(column.texts for column in columns), strict=True)]


def _name_columns(table: InputTable) -> list[Column]:
    """The first column that gives each row a name of its own, or else several that do together."""
    if given := given_ids(table):
        return given
    columns = table.all_columns
    ends = [*columns[:2], *(c for c in columns[2:8] if c.header), columns[-1]]
    texts = [c for c in ends if c.kind is Kind.TEXT or says_label(c.header)]
    first = table.first_named(ID_NAMES, columns[:2])
    candidates = list(dict.fromkeys([first, *texts] if first else texts))
    unique = [column for column in candidates if column.distinct == len(table.rows)]
    together = unique[:1] or find_labels(candidates, np.zeros(len(table.rows), dtype=np.intp))
    return together or candidates[:1]


def runs_along_rows(table: InputTable, *, dated: bool = False) -> bool:
    """Whether the table has a name a row, and a column a period.

    With ``dated``, headers such as V1 or F1, which could be those of forecasts, do not show it.
    """
    source, columns = table.source, table.all_columns
    if source.layout:
        return source.layout == Layout.ROWS
    if len(columns) < 5 or (source.date_column or "none").lower() != "none":
        return False
    if any(c.key in TIME_NAMES or c.kind is Kind.DATE for c in columns[:3]):
        return False
    periods = _headed_as_periods(columns)
    if table.header is not None and len(periods) < 4:
        return False
    names = _name_columns(table)
    if not names or len(set(_names(names))) < 0.9 * len(table.rows):
        return False
    if table.header is None:
        return len(columns) > 8 and not dated
    if dated:
        periods = [c for c in periods if is_date(c.header) or _YEAR.fullmatch(_key(c))]
    descriptions = sum(column.kind is Kind.TEXT for column in columns[1:12])
    return len(periods) >= max(4, 0.7 * (len(columns) - descriptions))


def _periods(table: InputTable, names: Sequence[Column]) -> tuple[list[Column], Times | None]:
    """The columns of values, and the times that their headers give."""
    others = [column for column in table.all_columns if column not in names]
    periods = _headed_as_periods(others)
    if len(periods) < len(others) / 2 and len(periods) < 4:
        return others, None
    if ignored := [c.name for c in set(others) - set(periods) if c.kind is not Kind.MISSING]:
        table.source.notify(f"Ignored {named(sorted(ignored))}, not headed as periods.")
    if (table.source.date_column or "").lower() == "none":
        return periods, None
    if any(is_date(column.header) for column in periods):
        headers = [column.header for column in periods]
        return periods, parse_dates(
            headers, lambda i: f"the header of column {periods[i].position}", table.source
        )
    counts = np.array([int(_key(column).lstrip("vfdt")) for column in periods])
    if not all(_key(column).isdecimal() for column in periods):
        return periods, counts - counts.min() + 1
    dates = dates_from_numbers(counts.astype(float))
    return periods, counts if dates is None else dates


def _chosen_rows(table: InputTable, names: Sequence[str], column: str | None) -> Sequence[int]:
    first_rows: dict[str, int] = {}
    for name, number in zip(names, table.numbers.tolist(), strict=True):
        if first_rows.setdefault(name, number) != number:
            raise InputError(
                f"Rows {first_rows[name]} and {number} are both named {quoted(name)}. Rename one."
            )
    if wanted := table.source.series or column:
        return [
            find_name(wanted, names, "--series" if table.source.series else "--column", "series")
        ]
    return range(len(names))


def series_along_rows(table: InputTable, column: str | None) -> Panel:
    """Each row's series, or only the one named ``column``. Rows may differ in length."""
    source = table.source
    if not source.layout:
        source.notify("Read each row as a series; --layout columns reads each column as one.")
    name_columns = _name_columns(table)
    labels = _names(name_columns) if name_columns else [""] * len(table.rows)
    names = [label or f"row {number}" for label, number in zip(labels, table.numbers, strict=True)]
    periods, times = _periods(table, name_columns)
    positions = [period.position for period in periods]
    timeline = Timeline(source, times, np.array(positions), unit="column")
    mark = decimal_mark(table.rows, table.format.separator, source)
    from_m4 = all(map(_M4_NAME.fullmatch, names))

    def read(i: int) -> Series:
        row, number = table.rows[i], table.numbers[i]
        cells = [row[at - 1] for at in positions[: bisect_right(positions, len(row))]]
        values = parse_numbers(
            cells, mark, lambda j: f"row {number}, column {positions[j]}", source
        )
        subject = f"Series {quoted(names[i])} (row {number})"
        own = replace(timeline, declared=_M4_FREQUENCIES[names[i][0]]) if from_m4 else timeline
        series = own.series(names[i], values, np.arange(values.size), subject)
        return replace(series, rows=np.broadcast_to(number, series.values.shape))

    panel = Panel()
    panel.ids = [column.header for column in name_columns]
    for i in _chosen_rows(table, names, column):
        panel.add(names[i], partial(read, i))
    return panel


def turned_round(table: InputTable) -> InputTable:
    """A row of actual values and a row for each forecast, as budgets have them, turned round."""
    panel = series_along_rows(table.having(skip_gaps=True, fill_gaps=False), None).whole()
    if not (times := np.unique(np.concatenate([series.times for series in panel]))).size:
        raise InputError(f"{table.source.name} has no values under its periods.")
    values = np.full((len(panel), times.size), np.nan)
    for own, series in zip(values, panel, strict=True):
        own[times.searchsorted(series.times)] = series.values
    source = replace(table.source, layout=None, id_column=None, series=None, date_column="period")
    header, rows = ("period", *(series.name for series in panel)), TypedRows([times, *values])
    return InputTable(source, header, rows, np.full(times.size, table.numbers[0]))


def _seasons(table: InputTable) -> dict[int, Column]:
    """Each column by its first month, if there is just one for every month or every quarter."""
    months = [(MONTHS[c.key], c) for c in table.columns if c.key in MONTHS]
    quarters = [(3 * int(q[1]) - 2, c) for c in table.columns if (q := _QUARTER.fullmatch(c.key))]
    for found, count in ((months, 12), (quarters, 4)):
        if len(found) == len(dict(found)) == count:
            return dict(found)
    return {}


def unfold_years(table: InputTable) -> InputTable:
    """A row a year and a column a month or quarter, as one series; any other table as it is."""
    source = table.source
    if source.layout or table.header is None or len(table.all_columns) > 30:
        return table
    seasons = _seasons(table)
    years = table.columns[0]
    if not seasons or not all(map(_YEAR.fullmatch, years.texts)):
        return table
    source.notify("Read the rows as the years of one series; --layout columns reads each column.")
    others = [c for c in table.columns[1:] if c not in seasons.values() and c.kind != Kind.MISSING]
    if others:
        source.notify(f"Ignored {named([column.name for column in others])}.")
    rows = [
        (f"{year}-{month:02}-01", seasons[month].cells[i])
        for i, year in enumerate(years.texts)
        for month in sorted(seasons)
    ]
    numbers = np.repeat(table.numbers, len(seasons))
    return replace(
        table.having(date_column=None), header=("date", "value"), rows=rows, numbers=numbers
    )
