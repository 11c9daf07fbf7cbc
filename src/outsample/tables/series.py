"""One series or a panel, from a wide table, a long table or a row for each series."""

from collections.abc import Iterable, Iterator

import numpy as np

from outsample.arrays import Array
from outsample.errors import InputError
from outsample.tables.along_rows import runs_along_rows, series_along_rows
from outsample.tables.cells import ACTUAL_NAMES, VALUE_NAMES
from outsample.tables.frequency import Indices, Times
from outsample.tables.roles import Roles, assign_roles
from outsample.tables.source import Source, briefly, named, quoted
from outsample.tables.table import Column, Table, read_table
from outsample.tables.timeline import Series
from outsample.tables.years import unfold_years

__all__ = ["Panel", "Series", "read_panel", "read_series"]


class Panel(list[Series]):
    """The series that could be read. ``skipped`` gives the fault of each of the others."""

    def __init__(self, series: Iterable[Series] = ()) -> None:
        super().__init__(series)
        self.skipped: dict[str, str] = {}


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
    names = named([column.name for column in numeric])
    table.source.notify(f"Took each of {names} as a series; --column picks one.")
    return numeric


def _once_a_date(positions: Indices, times: Times, values: Array) -> Indices:
    """Without the rows that repeat a date and its value, as overlapping cutoffs do."""
    ordered = positions[np.argsort(times[positions], kind="stable")]
    later, earlier = ordered[1:], ordered[:-1]
    repeats = (times[later] == times[earlier]) & (values[later] == values[earlier])
    return ordered[np.r_[True, ~repeats]]


def _from_columns(table: Table, column: str | None, *, several: bool) -> Iterator[Series]:
    chosen = None if column is None else table.find(column, "--column")
    roles = assign_roles(table, chosen, columns_are_series=chosen is None)
    if roles.groups is None and table.source.series is not None:
        chosen = table.find(table.source.series, "--series")
    wide = several and roles.groups is None
    columns = [chosen] if chosen else _value_columns(roles, several=wide)
    timeline = roles.timeline(columns)
    for one, values in zip(columns, table.values(columns), strict=True):
        for name, positions in (roles.groups or {one.name: np.arange(values.size)}).items():
            if roles.cutoffs is not None and roles.times is not None:
                positions = _once_a_date(positions, roles.times, values)
            yield timeline.series(name, values, positions, f"Series {quoted(name)}")


def _read(source: Source, column: str | None, *, several: bool) -> list[Series]:
    with briefly(source) as brief:
        table = unfold_years(read_table(brief))
        if runs_along_rows(table):
            return list(series_along_rows(table, column))
        return list(_from_columns(table, column, several=several))


def read_panel(source: Source, column: str | None = None) -> Panel:
    """Every series of the file, however short; ``column`` picks the column of values."""
    return Panel(_read(source, column, several=True))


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
