"""Which columns of a table hold the dates, the series' names and the values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.cells import Kind
from outsample.reading.clock_changes import on_one_clock
from outsample.reading.frequency import Indices, Mask, Times
from outsample.reading.groups import coded, members, repeated
from outsample.reading.labels import find_labels, given_ids, named_ids, names_of
from outsample.reading.names import (
    CUTOFF,
    FOLD,
    HORIZON,
    ORIGIN,
    VALUE_NAMES,
    find_name,
    says_label,
)
from outsample.reading.source import named
from outsample.reading.table import Column, InputTable
from outsample.reading.timeline import Timeline
from outsample.reading.times import find_times, is_index, is_part_of, is_time_name
from outsample.reading.vintages import of_one_vintage, preferred, vintage_columns


@dataclass(frozen=True)
class Roles:
    """A table's columns by role.

    ``times`` has an entry a row, and ``written`` the same before any change of the clocks was
    undone. ``groups`` gives the rows of each series that ``ids`` name. ``numeric`` are the columns
    left to hold values. Where a date may come again, for each origin or ``vintage``, ``periods``
    numbers the pairs of a series and a date.
    """

    table: InputTable
    times: Times | None
    written: Times | None
    ids: list[Column]
    groups: dict[str, Indices] | None
    numeric: list[Column]
    periods: Indices | None
    vintage: Column | None

    def once_a_date(self, values: Array) -> Mask:
        """The rows of one vintage, without those that repeat a date and its value or have none."""
        if (periods := self.periods) is None:
            return np.ones(values.size, dtype=bool)
        if self.vintage:
            kept = of_one_vintage(self.table, self.vintage, periods, values)
        else:
            kept = preferred(periods, np.isnan(values).astype(np.float64))
        return kept & ~repeated(coded(periods, kept, values))

    def timeline(self, columns: Sequence[Column]) -> Timeline:
        """The checks on the values in these columns."""
        table = self.table
        holidays = marks_holidays(table, columns)
        return Timeline(
            table.source,
            self.times,
            table.numbers,
            holidays=holidays,
            declared=table.format.frequency,
        )


def marks_holidays(table: InputTable, columns: Sequence[Column]) -> bool:
    """Whether days without trading have rows without values, as in FRED's files."""
    has_dots = any(column.typed is None and "." in column.cells for column in columns)
    return table.all_columns[0].key == "observationdate" or has_dots


def origin_columns(free: Sequence[Column], also: Sequence[Column] = ()) -> list[Column]:
    """The columns that are named as origins and could be, beside another column of times."""
    found = [
        column
        for column in free
        if column in also
        or (ORIGIN.fullmatch(column.key) and (column.kind is Kind.DATE or column.is_whole))
    ]
    others = [column for column in free if column not in found]
    if not any(column.kind is Kind.DATE or is_time_name(column) for column in others):
        targets = [c for c in found if c.kind is Kind.DATE and not CUTOFF.fullmatch(c.key)]
        return [column for column in found if column not in targets[-1:]]
    return found


def value_columns(
    table: InputTable, free: Sequence[Column], chosen: Sequence[Column], times: Times | None
) -> list[Column]:
    """The ``chosen`` columns and the ``free`` ones that hold values. A note names the rest."""
    source, numeric, ignored = table.source, [], []
    wanted, usable = set(chosen), set(free)
    for column in table.columns:
        if column in wanted:
            numeric.append(column)
        elif column in usable:
            is_code = says_label(column.header) and column.is_whole and column.distinct == 1
            if column.kind is Kind.NUMBER and not is_index(table, column) and not is_code:
                numeric.append(column)
            elif column.header or column.kind is not Kind.NUMBER or table.header is None:
                ignored.append(column)
    parts = [c for c in numeric if c not in wanted and c.key not in VALUE_NAMES]
    if 0 < len(parts := [c for c in parts if is_part_of(times, c)]) < len(numeric):
        numeric, ignored = [c for c in numeric if c not in parts], [*ignored, *parts]
    if not numeric:
        raise InputError(
            f"{source.name} has no column of numbers to use: row {table.numbers[0]} reads "
            f"{named(table.rows[0])}. If that is split or placed wrongly, pass --separator or "
            "--header-row."
        )
    for kinds, reason in (
        ((Kind.MISSING,), "no values"),
        ((Kind.TEXT, Kind.DATE), "text or dates"),
        ((Kind.NUMBER,), "a counter or a part of the date"),
    ):
        if names := [column.name for column in ignored if column.kind in kinds]:
            source.notify(f"Ignored {named(names)}, holding {reason}.")
    return numeric


def note_empty_rows(table: InputTable) -> None:
    """With no dates, an empty row may be a missing observation."""
    if (skips := np.flatnonzero(np.diff(table.numbers) > 1)).size:
        table.source.notify(
            f"Row {table.numbers[skips[0]] + 1} has no data and was skipped"
            f"{f', as were rows in {skips.size - 1} more places' if skips.size > 1 else ''}. With "
            "no dates to check, a missing observation there would go unnoticed."
        )


def wanted_series(table: InputTable, names: Sequence[str] | None) -> Sequence[int]:
    """The positions among ``names`` of all series, or of the one that ``--series`` picks."""
    source = table.source
    if source.series is None:
        return range(len(names or [""]))
    if names is None:
        raise InputError(
            f"--series: no column of {source.name} names the series. Pass --id-column too."
        )
    return [find_name(source.series, names, "--series", "series")]


def assign_roles(
    table: InputTable, chosen: Column | None = None, *, actuals: bool = False
) -> Roles:
    """Give each column its role. ``chosen`` holds values, whatever it looks like.

    A table of ``actuals`` may repeat its rows.
    """
    ids = given_ids(table)
    free = [column for column in table.columns if column not in (chosen, *ids)]
    vintages = vintage_columns(table, free, any_kind=actuals)
    origins = origin_columns(free, vintages)
    written, used = find_times(table, [column for column in free if column not in origins])
    free = [column for column in free if column not in used]
    ids = ids or named_ids(table, free)
    times, periods, vintage = written, None, None
    if written is None:
        note_empty_rows(table)
    else:
        keys, rounds = coded(written, *(column.codes for column in ids)), []
        if keys.max() + 1 < 0.95 * keys.size:
            rounds = [c for c in free if HORIZON.fullmatch(c.key) or FOLD.fullmatch(c.key)]
            rounds = [c for c in rounds if c.distinct <= keys.size / 2]
        vintages = [column for column in vintages if column in free]
        rounds += [c for c in origins if c.kind is Kind.DATE or CUTOFF.fullmatch(c.key)] + vintages
        keys = coded(keys, *(column.codes for column in rounds))
        free = [column for column in free if column not in (*ids, *rounds)]
        if not table.source.id_column and (labels := find_labels(free, keys)):
            ids = sorted([*ids, *labels], key=lambda column: column.position)
            table.source.notify(
                f"Took {named([column.name for column in ids])} for the names of the series."
            )
        within = coded(np.zeros(keys.size), *(column.codes for column in (*ids, *rounds)))
        times = on_one_clock(written, within, table.source.notify)
        if rounds or actuals:
            periods = coded(times, *(column.codes for column in ids))
            if vintages and (table.source.vintage or repeated(periods).any()):
                vintage = vintages[0]

    groups = None
    if ids:
        names, codes = names_of(table, ids, "series")
        rows = members(codes)
        groups = {names[i]: rows[i] for i in wanted_series(table, names)}
    free = [column for column in free if column not in ids]
    numeric = value_columns(table, free, [chosen] if chosen else [], times)
    return Roles(table, times, written, ids, groups, numeric, periods, vintage)
