"""One series or a panel, from a wide table, a long table or a row for each series."""

from dataclasses import replace
from functools import partial

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.along_rows import runs_along_rows, series_along_rows, unfold_years
from outsample.reading.cells import Kind, name_key
from outsample.reading.frequency import Indices, Mask
from outsample.reading.names import ACTUAL_NAMES, VALUE_NAMES
from outsample.reading.roles import Roles, assign_roles, wanted_series
from outsample.reading.source import Source, briefly, named, quoted
from outsample.reading.table import Column, InputTable, read_table
from outsample.reading.timeline import Panel, Series, refuse_faults

__all__ = ["Panel", "Series", "read_panel", "read_series"]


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


def _under_heading(table: InputTable, name: str) -> list[Column]:
    """The columns such as 'Close AAA' and 'Close BBB' that ``name`` heads, if none is so named."""
    if any(column.key == name_key(name) for column in table.columns):
        return []
    start = f"{name.casefold()} "
    found = [c for c in table.columns if c.header.casefold().startswith(start)]
    return found if len(found) > 1 and all(c.kind is Kind.NUMBER for c in found) else []


def series_in_columns(roles: Roles, columns: list[Column]) -> Panel:
    """A series for each of the columns, or for each group of rows."""
    timeline, panel = roles.timeline(columns), Panel()
    if roles.times is not None and roles.written is not None:
        panel.clocks = roles.written, roles.times
    panel.ids = [column.header for column in roles.ids]
    faults: list[dict[int, str]] = [{} for _ in columns]

    def read(name: str, rows: Indices, values: Array, kept: Mask, bad: dict[int, str]) -> Series:
        if bad and (own := bad.keys() & rows.tolist()):
            raise InputError(bad[min(own)])
        return timeline.series(name, values, rows[kept[rows]], f"Series {quoted(name)}")

    every = roles.table.values(columns, faults)
    for column, values, bad in zip(columns, every, faults, strict=True):
        kept = roles.once_a_date(values)
        for name, rows in (roles.groups or {column.name: np.arange(values.size)}).items():
            panel.add(name, partial(read, name, rows, values, kept, bad))
    return panel


def panel_of(
    table: InputTable, column: str | None, *, several: bool, actuals: bool = False
) -> Panel:
    """The series of a table in any layout. ``several`` lets each column of numbers be one."""
    table = unfold_years(table)
    if runs_along_rows(table):
        return series_along_rows(table, column)
    headed = _under_heading(table, column) if column and several else []
    chosen = None if column is None or headed else table.find(column, "--column")
    roles = assign_roles(table, chosen, actuals=actuals)
    if roles.groups is None and table.source.series is not None:
        if chosen:
            wanted_series(table, None)  # refuses
        chosen = table.find(table.source.series, "--series")
    wide = several and roles.groups is None
    roles = replace(roles, numeric=headed or roles.numeric)
    return series_in_columns(roles, [chosen] if chosen else _value_columns(roles, several=wide))


def read_panel(source: Source, column: str | None = None) -> Panel:
    """Every sound series of the table, however short; ``column`` picks the column of values."""
    with briefly(source) as brief:
        panel = panel_of(read_table(brief), column, several=True)
        refuse_faults(panel.skipped, len(panel))
    panel.skipped = {name: source.worded(fault) for name, fault in panel.skipped.items()}
    return panel


def read_series(source: Source, column: str | None = None, *, min_length: int = 1) -> Series:
    """The table's one series, or the one in ``column``, of at least ``min_length`` observations."""
    with briefly(source) as brief:
        panel = panel_of(read_table(brief), column, several=False)
        if len(names := [*(one.name for one in panel), *panel.skipped]) > 1:
            raise InputError(
                f"{source.name} has {len(names):,} series: {named(names)}. Pick one with --series."
            )
        (series,) = panel.whole()
    if series.values.size < min_length:
        raise InputError(
            f"Series {quoted(series.name)} is too short: it has {series.values.size:,} "
            f"observations, and {min_length:,} are needed."
        )
    return series
