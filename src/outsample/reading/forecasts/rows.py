"""Each row of a user's table with its series, model, target and values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading import names
from outsample.reading.cells import name_key
from outsample.reading.clock_changes import on_one_clock
from outsample.reading.forecasts.actuals import Actuals
from outsample.reading.forecasts.columns import (
    Values,
    actual_column,
    forecast_columns,
    score_columns,
)
from outsample.reading.forecasts.keys import Keys, find_keys
from outsample.reading.forecasts.origins import Periods, counts_ahead, stride
from outsample.reading.forecasts.settling import (
    settle_counters,
    settle_dates,
    settle_headers,
    settle_labels,
)
from outsample.reading.frequency import Indices, Times
from outsample.reading.groups import coded, members, running_count
from outsample.reading.labels import names_of
from outsample.reading.roles import note_empty_rows, value_columns
from outsample.reading.source import Input, named, quoted
from outsample.reading.table import Column, InputTable, split_names


@dataclass(frozen=True, kw_only=True)
class Rows:
    """Arrays with an entry a row. ``series`` gives positions in ``series_names``.

    ``history`` has the times and actual values of each series, if they came from elsewhere.
    ``faults`` says, by position, why a series cannot be used.
    """

    keys: Keys
    series_names: list[str]
    series: Indices
    times: Times
    ahead: Indices | None
    actual_name: str
    actual: Array
    values: Values
    wanted_models: list[str]
    history: dict[int, tuple[Times, Array]]
    faults: dict[int, str]


def _wanted(table: InputTable) -> tuple[list[Column], list[str]]:
    """The columns that ``--forecasts`` names, and its other names, which may be models."""
    if not (given := table.source.forecasts):
        return [], []
    headers = [column.name for column in table.columns]
    keys = set(map(name_key, headers))
    words = list(dict.fromkeys(split_names(given, headers)))
    columns = [table.find(word, "--forecasts") for word in words if name_key(word) in keys]
    return columns, [word for word in words if name_key(word) not in keys]


def _ahead(keys: Keys) -> Indices | None:
    """The horizons, if a column gives them and the dates of the origins do not."""
    column = keys.horizon
    if column is None or (keys.origin and keys.times is not None):
        return None
    if (counts := counts_ahead(column)) is None:
        raise InputError(
            f"The horizons in {column.title} must all be whole numbers of periods. Correct them, "
            "or pass --horizon-column none."
        )
    return counts


def _targets(keys: Keys, actual: Array | None, actuals: Actuals | None) -> Times:
    """The rows' times: as given, or from their origins and horizons, or by their order."""
    groups = keys.codes([*keys.ids, *keys.models])
    if keys.times is not None:
        return keys.times
    if not keys.timing:
        note_empty_rows(keys.table)
        return running_count(groups)
    ahead = _ahead(keys)
    if keys.origins is not None:
        number = coded(keys.origins)
    elif keys.fold:
        number = keys.fold.codes
    else:
        number = running_count(coded(groups, ahead))
    if ahead is None:
        ahead = running_count(coded(groups, number))
    apart = stride(groups, number, ahead, actual)
    if (origins := keys.origins) is not None and (apart == 1 or origins.dtype.kind != "M"):
        dated = actuals.panel[0].times if actuals and actuals.panel else origins
        if dated.dtype.kind == origins.dtype.kind and (seen := np.unique(dated)).size > 1:
            return Periods(seen).later(origins, ahead)
    keys.origins = None
    keys.fold = None if keys.horizon else keys.fold or keys.origin
    return number * apart + ahead


def _look_up(
    actuals: Actuals, keys: Keys, times: Times, written: Times
) -> tuple[Array, dict[int, tuple[Times, Array]], dict[int, str]]:
    """Each row's actual value, each series' whole history, and the series that have none."""
    listed, series = (
        names_of(keys.table, keys.ids, "series") if keys.ids else (None, keys.codes([]))
    )
    actual, history, faults = np.full(times.size, np.nan), {}, {}
    for i, (rows, own) in enumerate(zip(members(series), actuals.of(listed), strict=True)):
        if isinstance(own, str):
            faults[i] = own
        elif (
            not (keys.dates or keys.origins is not None)
            and own.values.size != np.ptp(times[rows]) + 1
        ):
            faults[i] = (
                f"The forecasts have no dates, and cover {np.ptp(times[rows]) + 1:,} periods, but "
                f"{actuals.name} has {own.values.size:,} values. Give both a column of dates."
            )
        elif own.values.size:
            known, values = history[i] = actuals.dated_like(own, times[rows], written[rows])
            at = np.minimum(known.searchsorted(times[rows]), known.size - 1)
            actual[rows] = np.where(known[at] == times[rows], values[at], np.nan)
    return actual, history, faults


def _say_roles(keys: Keys, actual: str | None, values: Values) -> None:
    source = keys.table.source
    roles: dict[str, Sequence[Column | None]] = {
        "series": keys.ids,
        "models": keys.models,
        "dates": keys.dates,
        "origins": [keys.origin],
        "horizons": [keys.horizon],
        "folds": [keys.fold if keys.fold is not keys.origin else None],
    }
    parts = [
        f"{role} in {named([column.name for column in columns if column])}"
        for role, columns in roles.items()
        if any(columns)
    ]
    parts += [f"actual values in {actual}"] if actual else []
    parts.append(f"{source.input or Input.FORECASTS} in {named([c.name for c in values])}")
    source.notify(f"Read {'; '.join(parts)}.")


def read_rows(table: InputTable, actual_name: str | None, actuals: Actuals | None) -> Rows:
    """Give each column its role, and say which."""
    source = table.source
    scored = source.input in (Input.ERRORS, Input.LOSSES)
    chosen = None if actual_name is None or actuals else table.find(actual_name, "--actual")
    wanted, wanted_models = _wanted(table)
    if chosen in wanted:
        raise InputError(f"{quoted(actual_name)} cannot be both --actual and in --forecasts.")
    reserved = [chosen, *wanted] if chosen else wanted
    keys = find_keys(table, reserved)
    if wanted_models and not (keys.models or keys.labels):
        wanted = table.find_all(source.forecasts or [], "--forecasts")
        keys.take(*wanted)
        reserved, wanted_models = [*reserved, *wanted], []
    if actuals:
        actuals.claim_ids(keys)

    numeric = value_columns(table, keys.free, reserved)
    cells: dict[Column, dict[int, str]] = {column: {} for column in numeric}
    values = dict(zip(numeric, table.values(numeric, list(cells.values())), strict=True))
    if not (chosen or scored or actuals):
        chosen = actual_column(keys, {c: v for c, v in values.items() if c not in wanted} or values)
    actual = values.pop(chosen) if chosen else None
    if actuals and keys.times is not None:
        actual = _look_up(actuals, keys, keys.times, keys.times)[0]

    points = [c for c in values if not (names.says_bound(c.header) or names.says_actual(c.header))]
    settle_labels(keys, actual, several=len(wanted or points) > 1)
    counters = settle_counters(keys, [c for c in values if c not in wanted], actual)
    if unused := [column.name for column in counters if column not in keys.timing]:
        source.notify(f"Ignored {named(unused)}, holding a counter.")
    values = {column: own for column, own in values.items() if column not in counters}
    settle_dates(keys, None if actuals else actual)
    settle_headers(keys, wanted or list(values))

    ahead = _ahead(keys)
    written = _targets(keys, None if actuals else actual, actuals)
    times = on_one_clock(
        written, keys.codes([*keys.ids, *keys.models, *keys.timing]), source.notify
    )
    if keys.origins is not None:
        keys.origins = keys.origins + (times - written)
    history: dict[int, tuple[Times, Array]] = {}
    faults: dict[int, str] = {}
    if actuals:
        actual, history, faults = _look_up(actuals, keys, times, written)
    if wanted:
        values = {column: values[column] for column in wanted if column in values}
    elif actual is None:
        values = score_columns(source, values)
    else:
        values = forecast_columns(source, values, actual)
    _say_roles(keys, quoted(chosen.name) if chosen else actuals.name if actuals else None, values)

    name = chosen.name if chosen else str(source.input) if scored else "the actual values"
    listed, series = names_of(table, keys.ids, "series") if keys.ids else ([name], keys.codes([]))
    for column in [chosen, *values] if chosen else values:
        for row, message in cells[column].items():
            faults.setdefault(int(series[row]), message)
    return Rows(
        keys=keys,
        series_names=listed,
        series=series,
        times=times,
        ahead=ahead,
        actual_name=name,
        actual=np.zeros(times.size) if actual is None else actual,
        values=values,
        wanted_models=wanted_models,
        history=history,
        faults=faults,
    )
