"""Several series side by side, a row a period."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.along_rows import runs_along_rows, series_along_rows
from outsample.reading.frequency import Indices, Times
from outsample.reading.names import words
from outsample.reading.roles import Roles, assign_roles, wanted_series
from outsample.reading.series import series_in_columns
from outsample.reading.source import Source, briefly, listed, named, quoted
from outsample.reading.table import Column, InputTable, read_table
from outsample.reading.timeline import Observations, Panel, Series, refuse_faults

Chooser = Callable[[dict[str, Array]], list[str]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Matrix(Observations):
    """Finite ``values`` of shape (periods, columns), oldest first."""

    columns: tuple[str, ...]
    values: Array


def _side_by_side(panel: Sequence[Series], source: Source) -> Matrix:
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


def _complete(roles: Roles, by_column: dict[Column, Array], rows: Indices) -> Matrix:
    """The rows in which all these columns have values."""
    columns, values = list(by_column), np.column_stack(list(by_column.values()))
    table, timeline = roles.table, roles.timeline(columns)
    blank = np.isnan(values.sum(axis=1))
    kept, found = timeline.span(rows, blank[rows], "The table")
    lacking = [columns[j].title for j in np.nonzero(np.isnan(values[kept]))[1][:1]]
    kept = timeline.without_gaps(
        kept, blank[kept], found, "The table", f", starting in {''.join(lacking)}"
    )
    return Matrix(
        columns=tuple(column.name for column in columns),
        values=values[kept],
        times=timeline.times_at(kept),
        rows=table.numbers[kept],
        frequency=found.frequency,
        season=found.season,
    )


def _require_overlap(known: dict[str, Times], needed: int) -> None:
    """Stop if some series leave too few shared times to others that would have enough."""
    ranked = sorted(known, key=lambda name: -known[name].size)
    shared, kept = known[ranked[0]], list[str]()
    for name in ranked:
        if (both := shared[np.isin(shared, known[name])]).size >= needed:
            shared, kept = both, [*kept, name]
    if 0 < len(kept) < len(known):
        counts = listed([f"{quoted(name)} {known[name].size:,}" for name in ranked[::-1]])
        raise InputError(
            f"The series share fewer than the {needed} periods needed (periods with values: "
            f"{counts}). Pick some that overlap, as with --assets {','.join(kept[:20])!r}."
        )


def _chosen(panel: Panel, source: Source, choose: Chooser, needed: int) -> Matrix:
    by_name = {series.name: series for series in panel}
    names = choose(
        {
            name: by_name[name].values if name in by_name else np.zeros(0)
            for name in (*by_name, *panel.skipped)
        }
    )
    refuse_faults({name: panel.skipped[name] for name in names if name in panel.skipped}, 0)
    _require_overlap({name: by_name[name].times for name in names}, needed)
    return _side_by_side([by_name[name] for name in names], source)


def _closing(columns: list[Column], source: Source) -> list[Column]:
    """Of a day's opening, highest, lowest and closing prices, only the last, adjusted if it is."""
    said = [words(column.header) for column in columns]
    if not any(own & {"open", "high", "low", "volume"} for own in said):
        return columns
    for wanted in ({"adj", "close"}, {"adjusted"}, {"close"}):
        if closing := [c for c, own in zip(columns, said, strict=True) if wanted <= own]:
            source.notify(f"Used the closing prices, {named([c.name for c in closing])}.")
            return closing
    return columns


def _from_columns(table: InputTable, choose: Chooser, needed: int) -> Matrix:
    roles = assign_roles(table)
    if roles.groups is None:
        wanted_series(table, None)
    columns = _closing(roles.numeric, table.source)
    groups = roles.groups or {"": np.arange(len(table.rows))}
    if len(groups) == 1:
        faults: list[dict[int, str]] = [{} for _ in columns]
        values = table.values(columns, faults)
        names = [column.name for column in columns]
        chosen = [names.index(name) for name in choose(dict(zip(names, values, strict=True)))]
        if own := next((faults[i] for i in chosen if faults[i]), None):
            raise InputError(own[min(own)])
        (rows,) = groups.values()
        _require_overlap({names[i]: rows[~np.isnan(values[i][rows])] for i in chosen}, needed)
        return _complete(roles, {columns[i]: values[i] for i in chosen}, rows)
    if len(columns) > 1 or roles.times is None:
        raise InputError(
            f"{table.source.name} stacks {len(groups):,} series, with the columns "
            f"{named([column.name for column in columns])}. Keep the names, the dates and one "
            "column of values, or pick one series with --series."
        )
    return _chosen(series_in_columns(roles, columns), table.source, choose, needed)


def read_matrix(source: Source, *, min_length: int = 1, choose: Chooser = list) -> Matrix:
    """The periods, at least ``min_length``, in which every series has a value.

    ``choose`` is given the series by name and returns the names to use. The rest do not count.
    """
    with briefly(source) as brief:
        table = read_table(brief)
        if runs_along_rows(table, dated=True):
            matrix = _chosen(series_along_rows(table, None), brief, choose, min_length)
        else:
            matrix = _from_columns(table, choose, min_length)
    if matrix.times.size < min_length:
        raise InputError(
            f"{source.name} is too short: it has {matrix.times.size:,} complete periods, and "
            f"{min_length:,} are needed."
        )
    return matrix
