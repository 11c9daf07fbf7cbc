"""Actual values that stand apart from the forecasts: in a second table, or in rows of their own."""

from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.calendars import Monthly
from outsample.reading.cells import ACTUAL_NAMES, Kind, name_key
from outsample.reading.forecasts.keys import Keys
from outsample.reading.forecasts.origins import comparable
from outsample.reading.frequency import Times, spacing
from outsample.reading.labels import names_of
from outsample.reading.names import says_actual, says_label
from outsample.reading.series import panel_of
from outsample.reading.source import Source, named, quoted
from outsample.reading.table import Column, InputTable, read_table
from outsample.reading.timeline import Panel, Series


@dataclass(frozen=True)
class Actuals:
    """The series of actual values, and what messages call their place."""

    name: str
    panel: Panel

    def claim_ids(self, keys: Keys) -> None:
        """Take for the names of the series those labels whose values name a series here."""
        known = {
            name_key(name) for name in (*(one.name for one in self.panel), *self.panel.skipped)
        }
        labels = keys.labels[:4]
        for count in range(len(labels), 0, -1) if not keys.ids else ():
            for ids in permutations(labels, count):
                if known & set(map(name_key, names_of(keys.table, ids, "series")[0])):
                    keys.ids, keys.labels = list(ids), [c for c in keys.labels if c not in ids]
                    return
        if not keys.ids and len(known) > 1:
            # A table of one series may name it in a column that never changes.
            keys.ids = [c for c in keys.free if c.distinct == 1 and name_key(c.texts[0]) in known][
                :1
            ]
            keys.take(*keys.ids)
        if not keys.ids and (len(known) > 1 or any(says_label(c.name) for c in labels)):
            raise InputError(
                f"Cannot match the forecasts to the series in {self.name}, "
                f"{named([one.name for one in self.panel])}. Pass --actual with its column of "
                "values, or --id-column with the column that has these names."
            )

    def of(self, names: list[str] | None) -> list[Series | str]:
        """The series of each of these names, or why there is none."""
        if names is None or len(names) == len(self.panel) + len(self.panel.skipped) == 1:
            return [self.panel.whole()[0]]
        found: dict[str, Series | str] = {one.name: one for one in self.panel}
        found |= {name: f"In {self.name}: {fault}" for name, fault in self.panel.skipped.items()}
        found = {name_key(name): one for name, one in found.items()} | found
        return [
            found.get(name) or found.get(name_key(name), f"{self.name} has no {quoted(name)}.")
            for name in names
        ]

    def dated_like(self, series: Series, times: Times, written: Times) -> tuple[Times, Array]:
        """The series' times and values, with each period dated as ``times`` date it."""
        pair = comparable(series.times, times)
        if pair is None:
            raise InputError(
                f"Only one of the forecasts and the actual values ({self.name}) has dates. Give "
                "both a column of dates."
            )
        own, wanted = pair
        if self.panel.clocks is not None and times.dtype.kind == "M":
            _, here, there = np.intersect1d(self.panel.clocks[0], written, return_indices=True)
            if here.size:
                own = own + (times[there[-1]] - self.panel.clocks[1][here[-1]])
        calendar = spacing(own).calendar
        if isinstance(calendar, Monthly):
            months = [x.astype("datetime64[M]").astype(np.intp) for x in (own, np.unique(wanted))]
            mine, theirs = (month // calendar.months for month in months)
            if np.unique(theirs).size == theirs.size:
                start = times[wanted.argmin()][None]
                if start.dtype.kind != "M":
                    return start + (mine - theirs[0]) * calendar.months / 12, series.values
                own = calendar.later(start, mine - theirs[0])
                inside = np.isin(mine, theirs)
                own[inside] = np.unique(wanted)[np.isin(theirs, mine)]
        if own.dtype.kind != times.dtype.kind and "M" in (own.dtype.kind, times.dtype.kind):
            raise InputError(f"The forecasts are yearly, and the values in {self.name} are not.")
        return own, series.values


def from_second_table(source: Source, column: str | None) -> Actuals:
    """The actual values of ``--actuals``. The first table's spellings are assumed for it too."""
    name = Source(source.actuals).name.replace("the data", "the table of actual values")

    def notify(message: str) -> None:
        if "--column" not in message:
            source.notify(f"In {name}: {message}")

    second = Source(
        source.actuals,
        encoding=source.encoding,
        decimal=source.decimal,
        date_order=source.date_order,
        skip_gaps=True,
        notify=notify,
    )
    try:
        table = read_table(second)
        if source.id_column and all(
            any(c.key == name_key(part) for c in table.columns)
            for part in source.id_column.split(",")
        ):
            table = replace(table, source=replace(second, id_column=source.id_column))
        return Actuals(name, panel_of(table, column, several=True))
    except InputError as error:
        raise InputError(f"In {name}: {error}".replace("--column", "--actual")) from None


def from_own_rows(table: InputTable, name: str | None) -> tuple[InputTable, Actuals] | None:
    """Where a column names the models, and one of them is 'actual': the rest, and those rows."""
    numeric = [column for column in table.columns if column.kind is Kind.NUMBER]
    if any(says_actual(c.header) if name is None else c.key == name_key(name) for c in numeric):
        return None
    wanted = set(ACTUAL_NAMES) - {"y", "true"} if name is None else {name_key(name)}
    texts: list[Column] = [column for column in table.columns if column.kind is Kind.TEXT]
    for column in texts:
        labels = {text for text in set(column.texts) if name_key(text) in wanted}
        if len(labels) == 1 < column.distinct:
            own = np.array([text in labels for text in column.texts])
            quiet = replace(table.source, skip_gaps=True, fill_gaps=False, notify=lambda _: None)
            panel = panel_of(replace(table.only(own), source=quiet), None, several=False)
            rest = replace(table.only(~own), source=replace(table.source, model_column=column.name))
            return rest, Actuals(f"the rows {quoted(labels.pop())}", panel)
    return None
