"""One series or a panel, from a wide table, a long table or a row for each series."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from outsample.arrays import Array
from outsample.datasets.userfiles.cells import (
    ACTUAL_NAMES,
    DATE_NAMES,
    ID_NAMES,
    PERIOD_NAMES,
    VALUE_NAMES,
    Kind,
    as_text,
    usual_kind,
)
from outsample.datasets.userfiles.dates import parse_dates
from outsample.datasets.userfiles.frequency import Indices, Times
from outsample.datasets.userfiles.numbers import decimal_mark, parse_numbers
from outsample.datasets.userfiles.roles import Roles, assign_roles
from outsample.datasets.userfiles.source import Layout, Source, briefly, named, quoted
from outsample.datasets.userfiles.table import Column, Table, match_name, read_table, unknown_name
from outsample.datasets.userfiles.timeline import Observations, Timeline
from outsample.errors import InputError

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


@dataclass(frozen=True, kw_only=True, eq=False)
class Series(Observations):
    """A series with no missing or infinite value, oldest first."""

    name: str
    values: Array


def _series(name: str, values: Array, positions: Indices, timeline: Timeline) -> Series:
    kept, found = timeline.usable(positions, [values], f"Series {quoted(name)}")
    return Series(
        name=name,
        values=values[kept],
        times=timeline.times_at(kept),
        rows=timeline.numbers[kept],
        frequency=found.frequency,
        season=found.season,
    )


def _runs_along_rows(table: Table) -> bool:
    source = table.source
    if source.layout:
        return source.layout == Layout.ROWS
    first, *others = table.all_columns
    if len(others) < 4 or source.date_column or first.key in (*DATE_NAMES, *PERIOD_NAMES):
        return False
    if first.kind is not Kind.TEXT and first.key not in ID_NAMES:
        return False
    if len(set(first.cells)) < 0.9 * len(first.cells) or others[0].kind is not Kind.NUMBER:
        return False
    if table.header is None:
        return len(others) >= 8
    headers = [column.header for column in others if column.header]
    return usual_kind(headers) in (Kind.DATE, Kind.MISSING) or all(
        re.fullmatch(r"[A-Za-z]{0,1}_?\d+", header) for header in headers
    )


def _header_times(table: Table) -> Times | None:
    """The dates or years that head the columns after the first, if they are such."""
    headers = [column.header for column in table.all_columns[1:]]
    if (table.source.date_column or "").lower() == "none":
        return None
    if usual_kind(headers) is Kind.DATE:
        return parse_dates(headers, lambda i: f"the header of column {i + 2}", table.source)
    if all(re.fullmatch(r"[12]\d{3}", header) for header in headers):
        return np.array(headers, dtype=np.int64)
    return None


def _from_rows(table: Table, column: str | None) -> Iterator[Series]:
    source = table.source
    names = [
        as_text(row[0]) or f"row {n}" for row, n in zip(table.rows, table.numbers, strict=True)
    ]
    first_rows: dict[str, int] = {}
    for name, number in zip(names, table.numbers.tolist(), strict=True):
        if first_rows.setdefault(name, number) != number:
            raise InputError(
                f"Rows {first_rows[name]} and {number} are both named {quoted(name)}. Rename one."
            )
    chosen: Sequence[int] = range(len(names))
    if wanted := source.series or column:
        flag = "--series" if source.series else "--column"
        if (at := match_name(wanted, names, flag)) is None:
            raise unknown_name(wanted, names, flag, "series")
        chosen = [at]
    if not source.layout:
        source.notify("Read each row as a series; --layout columns reads each column as one.")
    mark = decimal_mark((row[1:] for row in table.rows), table.separator, source)
    times = _header_times(table)
    timeline = Timeline(source, times, np.arange(2, len(table.all_columns) + 1), unit="column")
    from_m4 = times is None and all(map(_M4_NAME.fullmatch, names))
    for i in chosen:
        row = table.numbers[i]

        def place(j: int, row: int = row) -> str:
            return f"row {row}, column {j + 2}"

        values = parse_numbers(table.rows[i][1:], mark, place, source)
        kept, found = timeline.usable(
            np.arange(values.size), [values], f"Series {quoted(names[i])} (row {row})"
        )
        series = Series(
            name=names[i],
            values=values[kept],
            times=timeline.times_at(kept),
            rows=np.broadcast_to(row, kept.shape),
            frequency=found.frequency,
            season=found.season,
        )
        if from_m4:
            frequency, season = _M4_FREQUENCIES[names[i][0]]
            series = replace(series, frequency=frequency, season=season)
        yield series


def _value_columns(roles: Roles, *, several: bool) -> list[Column]:
    table, numeric = roles.table, roles.numeric
    if len(numeric) == 1:
        return numeric
    if column := table.first_named(ACTUAL_NAMES if several else VALUE_NAMES, numeric):
        others = named([other.name for other in numeric if other is not column])
        table.source.notify(f"Used {column.title}, not {others}; --column picks another.")
        return [column]
    if not several:
        raise InputError(
            f"{table.source.name} has several columns of numbers: "
            f"{named([column.name for column in numeric])}. Pick one with --column."
        )
    return numeric


def _once_a_date(positions: Indices, times: Times, values: Array) -> Indices:
    """Without the rows that repeat a date and its value, as overlapping cutoffs do."""
    ordered = positions[np.argsort(times[positions], kind="stable")]
    later, earlier = ordered[1:], ordered[:-1]
    repeats = (times[later] == times[earlier]) & (values[later] == values[earlier])
    return ordered[np.r_[True, ~repeats]]


def _from_columns(table: Table, column: str | None, *, several: bool) -> Iterator[Series]:
    chosen = None if column is None else table.find(column, "--column")
    roles = assign_roles(table, chosen)
    if roles.groups is None and chosen is None and table.source.series is not None:
        chosen = table.find(table.source.series, "--series")
    wide = several and roles.groups is None
    columns = [chosen] if chosen else _value_columns(roles, several=wide)
    timeline = roles.timeline(columns)
    for one, values in zip(columns, table.values(columns), strict=True):
        for name, positions in (roles.groups or {one.name: np.arange(values.size)}).items():
            if roles.cutoffs is not None and roles.times is not None:
                positions = _once_a_date(positions, roles.times, values)
            yield _series(name, values, positions, timeline)


def _read(source: Source, column: str | None, *, several: bool) -> list[Series]:
    with briefly(source) as brief:
        table = read_table(brief)
        if _runs_along_rows(table):
            return list(_from_rows(table, column))
        return list(_from_columns(table, column, several=several))


def read_panel(source: Source, column: str | None = None) -> list[Series]:
    """Every series of the file, however short; ``column`` picks the column of values."""
    return _read(source, column, several=True)


def read_series(source: Source, column: str | None = None, *, min_length: int = 1) -> Series:
    """The file's one series, or the one in ``column``, of at least ``min_length`` observations."""
    series, *others = _read(source, column, several=False)
    if others:
        raise InputError(
            f"{source.name} has {len(others) + 1:,} series: "
            f"{named([one.name for one in (series, *others)])}. Pick one with --series."
        )
    if series.values.size < min_length:
        raise InputError(
            f"Series {quoted(series.name)} is too short: it has {series.values.size:,} "
            f"observations, and {min_length:,} are needed."
        )
    return series
