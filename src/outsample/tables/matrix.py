"""Several series side by side, a row a period."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from outsample.arrays import Array
from outsample.errors import InputError
from outsample.tables.along_rows import runs_along_rows, series_along_rows
from outsample.tables.roles import assign_roles
from outsample.tables.source import Source, briefly, named, quoted
from outsample.tables.table import Table, read_table
from outsample.tables.timeline import Observations, Series


@dataclass(frozen=True, kw_only=True, eq=False)
class Matrix(Observations):
    """Finite ``values`` of shape (periods, columns), oldest first."""

    columns: tuple[str, ...]
    values: Array


def side_by_side(panel: Sequence[Series], source: Source) -> Matrix:
    """The periods that all the series have. ``rows`` are those of the first."""
    times = reduce(np.intersect1d, (series.times for series in panel))
    kept = [np.isin(series.times, times) for series in panel]
    for series, own in zip(panel, kept, strict=True):
        if not own.all():
            source.notify(
                f"Series {quoted(series.name)}: left out {(~own).sum():,} of {own.size:,} periods "
                f"that another series lacks, the first in {series.describe(int(own.argmin()))}."
            )
    return Matrix(
        columns=tuple(series.name for series in panel),
        values=np.column_stack([one.values[own] for one, own in zip(panel, kept, strict=True)]),
        times=times,
        rows=panel[0].rows[kept[0]],
        frequency=panel[0].frequency,
        season=panel[0].season,
    )


def _from_columns(table: Table) -> Matrix:
    roles = assign_roles(table)
    columns, groups = roles.numeric, roles.groups or {"": np.arange(len(table.rows))}
    values, timeline = table.values(columns), roles.timeline(columns)
    positions, *others = groups.values()
    if others and (len(columns) > 1 or roles.times is None):
        raise InputError(
            f"{table.source.name} stacks {len(groups):,} series, with the columns "
            f"{named([column.name for column in columns])}. Keep the names, the dates and one "
            "column of values, or pick one series with --series."
        )
    if others:
        panel = [
            timeline.series(name, values[0], own, f"Series {quoted(name)}")
            for name, own in groups.items()
        ]
        return side_by_side(panel, table.source)
    kept, found = timeline.usable(positions, values, "The table", lambda j: columns[j].title)
    return Matrix(
        columns=tuple(column.name for column in columns),
        values=np.column_stack([column[kept] for column in values]),
        times=timeline.times_at(kept),
        rows=table.numbers[kept],
        frequency=found.frequency,
        season=found.season,
    )


def read_matrix(source: Source, *, min_length: int = 1) -> Matrix:
    """The periods, at least ``min_length``, in which every series of the file has a value."""
    with briefly(source) as brief:
        table = read_table(brief)
        if runs_along_rows(table, dated=True):
            matrix = side_by_side(list(series_along_rows(table, None)), brief)
        else:
            matrix = _from_columns(table)
    if matrix.times.size < min_length:
        raise InputError(
            f"{source.name} is too short: it has {matrix.times.size:,} complete periods, and "
            f"{min_length:,} are needed."
        )
    return matrix
