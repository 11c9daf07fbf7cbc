"""Actual values that stand apart from the forecasts: in a second table, or in rows of their own."""

import re
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.cells import Kind, name_key
from outsample.reading.forecasts.keys import Keys
from outsample.reading.forecasts.periods import History, comparable
from outsample.reading.frequency import Monthly, Times, spacing
from outsample.reading.groups import coded, members, repeated
from outsample.reading.labels import names_of
from outsample.reading.names import ACTUAL_NAMES, MODEL, says_actual, says_label, words
from outsample.reading.series import panel_of
from outsample.reading.source import Source, named, quoted
from outsample.reading.table import Column, InputTable, read_table
from outsample.reading.timeline import Panel, Series, refuse_faults

_FOR_THE_FIRST = r"--(sheet|separator|header-row|date-column|layout|series|column)\b"


def _loose(name: str) -> str:
    """A series' name in any case and spacing; but 1 / 12 is not 11 / 2, and 07 is 7."""
    return name_key(re.sub(r"(?<!\d)0+(?=\d)", "", re.sub(r"(?<=\d)[\W_]+(?=\d)", "x", name)))


def _role(header: str) -> set[str]:
    """``store``, ``Store No`` and ``store_id`` are one key."""
    return words(header) - {"id", "no", "nr", "number", "code"}


def _placed(message: str, name: str) -> str:
    """A second table's fault, without advice on flags that do not reach that table."""
    message = message.replace("--column", "--actual")
    if re.search(_FOR_THE_FIRST, message):
        cause = re.split(r"(?<=\.) (?=[A-Z])", message)[0]
        cure = "Remove one, or add a column 'vintage'." if "duplicate" in cause else "Correct that."
        message = f"{cause} {cure}"
    return message if name in message else f"In {name}: {message}"


@dataclass(frozen=True)
class Actuals:
    """The series of actual values, and what messages call their place."""

    name: str
    panel: Panel

    def claim_ids(self, keys: Keys) -> None:
        """Take for the keys of the series the labels that give these series' names.

        A key that both tables have under one name can only be matched with itself.
        """
        known = set(map(_loose, (*(one.name for one in self.panel), *self.panel.skipped)))
        theirs = list(map(_role, self.panel.ids))

        def agrees(ids: tuple[Column, ...]) -> bool:
            ours = [_role(column.header) for column in ids]
            return all(theirs.index(role) == i for i, role in enumerate(ours) if role in theirs)

        constant = [c for c in keys.free if c.kind is Kind.TEXT and c.distinct == 1]
        pool = keys.ids or keys.labels[:4] + (constant[:2] if len(known) > 1 else [])
        for count in range(len(pool), len(keys.ids) - 1 if keys.ids else 0, -1):
            orders = filter(agrees, permutations(pool, count))
            found = {ids: names_of(keys.table, ids, "series")[0] for ids in orders}
            matches = {ids: len(known.intersection(map(_loose, own))) for ids, own in found.items()}
            best = [ids for ids, size in matches.items() if size == max(matches.values()) > 0]
            if len(best) > 1 and set(best[0]) == set(best[1]) and not keys.ids:
                raise InputError(
                    f"{named([c.name for c in best[0]])} match the series in {self.name} in any "
                    "order. Give them with --id-column in the order of that table's keys, "
                    f"{named(self.panel.ids)}."
                )
            if best:
                keys.ids, keys.labels = [*best[0]], [c for c in keys.labels if c not in best[0]]
                keys.take(*keys.ids)
                return
        if not keys.ids and (len(known) > 1 or any(says_label(c.name) for c in keys.labels)):
            raise InputError(
                f"Cannot match the forecasts to the series in {self.name}, "
                f"{named([one.name for one in self.panel])}. Pass --actual with its column of "
                "values, or --id-column with the column that has these names."
            )

    def _of(self, names: list[str]) -> list[Series | str]:
        """The series of each of these names, or why there is none."""
        found: dict[str, Series | str] = {one.name: one for one in self.panel}
        found |= {name: _placed(fault, self.name) for name, fault in self.panel.skipped.items()}
        if len(names) == len(found) == 1:
            return list(found.values())
        loose = {_loose(name): one for name, one in found.items()}
        absent = "{} has no {}.".format
        return [found.get(n) or loose.get(_loose(n), absent(self.name, quoted(n))) for n in names]

    def _dated_like(self, series: Series, times: Times, written: Times) -> tuple[Times, Array]:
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

    def history(self, keys: Keys, times: Times, written: Times) -> History:
        """Each series' actual values. Why a series has none is its fault."""
        (names, series), faults = keys.series, keys.faults
        history, is_dated = {}, bool(keys.dates) or keys.origins is not None
        for i, (rows, own) in enumerate(zip(members(series), self._of(names), strict=True)):
            if isinstance(own, str):
                faults[i] = own
            elif not is_dated and own.values.size != (span := np.ptp(times[rows]) + 1):
                faults[i] = (
                    f"The forecasts have no dates, and cover {span:,} periods, but {self.name} "
                    f"has {own.values.size:,} values. Give both a column of dates."
                )
            elif own.values.size:
                history[i] = self._dated_like(own, times[rows], written[rows])
        return history


def _keyed_alike(table: InputTable, second: InputTable, panel: Panel) -> InputTable:
    """The forecasts, with the second table's keys if they have them, and only of its variable."""
    own = {column.key: column for column in table.columns}
    if panel.ids and not table.source.id_column and all(name_key(n) in own for n in panel.ids):
        table = table.having(id_column=",".join(own[name_key(n)].name for n in panel.ids))
    if not panel.ids and len(panel) != 1:
        return table
    for column in second.columns:
        is_key = column.key in own and (column.kind is Kind.TEXT or says_label(column.header))
        if is_key and column.distinct == 1 and not MODEL.fullmatch(column.key):
            kept = np.array(table.find(column.header, "--actuals").texts) == column.texts[0]
            if kept.any() and not kept.all():
                table.source.notify(f"Kept the forecasts of {quoted(column.texts[0])} alone.")
                table = table.only(kept)
    return table


def from_second_table(table: InputTable, column: str | None) -> tuple[InputTable, Actuals]:
    """The actual values of ``--actuals``. The first table's spellings are assumed for them too."""
    source = table.source
    name = Source(source.actuals).name.replace("the data", "the table of actual values")

    def notify(message: str) -> None:
        if "--column" not in message:
            source.notify(f"In {name}: " + re.sub(rf"; {_FOR_THE_FIRST}.*", ".", message))

    shared = {key: getattr(source, key) for key in ("encoding", "decimal", "date_order", "vintage")}
    try:
        second = read_table(Source(source.actuals, skip_gaps=True, notify=notify, **shared))
        ids = set(map(name_key, source.id_column.split(","))) if source.id_column else set()
        if ids <= {column.key for column in second.columns}:
            second = second.having(id_column=source.id_column)
        if len(second.all_columns) <= 20 and any(c.kind is Kind.DATE for c in second.columns):
            second = second.only(~repeated(coded(*(own.codes for own in second.columns))))
        panel = panel_of(second, column, several=True, actuals=True)
        refuse_faults({} if panel else panel.skipped, 0)
    except InputError as error:
        raise InputError(_placed(str(error), name)) from None
    return _keyed_alike(table, second, panel), Actuals(name, panel)


def from_own_rows(table: InputTable, name: str | None) -> tuple[InputTable, Actuals | None]:
    """Where a column names the models, and one of them is 'actual': the rest, and those rows."""
    numeric = [column for column in table.columns if column.kind is Kind.NUMBER]
    if any(says_actual(c.header) if name is None else c.key == name_key(name) for c in numeric):
        return table, None

    def notify(message: str) -> None:
        if "--vintage" in message:
            table.source.notify(message)

    wanted = set(ACTUAL_NAMES) - {"y", "true"} if name is None else {name_key(name)}
    for column in (column for column in table.columns if column.kind is Kind.TEXT):
        labels = {text for text in set(column.texts) if name_key(text) in wanted}
        if len(labels) == 1 < column.distinct:
            own = np.array([text in labels for text in column.texts])
            rows = table.only(own).having(skip_gaps=True, fill_gaps=False, notify=notify)
            panel = panel_of(rows, None, several=False, actuals=True)
            rest = table.only(~own).having(model_column=column.name)
            return rest, Actuals(f"the rows {quoted(labels.pop())}", panel)
    return table, None
