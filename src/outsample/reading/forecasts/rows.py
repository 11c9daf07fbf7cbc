"""Gives each column of a table its role, and says which."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.cells import name_key
from outsample.reading.clock_changes import on_one_clock
from outsample.reading.forecasts import columns, schedule, timing
from outsample.reading.forecasts.actuals import Actuals
from outsample.reading.forecasts.bands import by_level, find_bands, holds_levels
from outsample.reading.forecasts.entries import Entries
from outsample.reading.forecasts.keys import Keys, gather_labels, settle_labels
from outsample.reading.forecasts.periods import History, look_up, periods_of
from outsample.reading.frequency import Indices, Times
from outsample.reading.groups import coded, first_rows, members
from outsample.reading.labels import given_ids
from outsample.reading.limits import check_forecasts
from outsample.reading.names import says_actual, split_names
from outsample.reading.roles import value_columns
from outsample.reading.source import Input, named, quoted
from outsample.reading.table import Column, InputTable
from outsample.reading.vintages import of_one_vintage


def _given(table: InputTable, name: str | None, flag: str) -> Column | None:
    return None if name is None or name.lower() in ("none", "names") else table.find(name, flag)


def _has_step_columns(keys: Keys) -> bool:
    names = [column.name for column in keys.table.columns]
    return keys.source.horizon_column == "names" or bool(schedule.step_columns(names))


def _find_keys(table: InputTable, reserved: Sequence[Column], actuals: Actuals | None) -> Keys:
    source = table.source
    keys = Keys(table=table, free=list(table.columns), ids=given_ids(table))
    origin = _given(table, source.origin_column, "--origin-column")
    keys.horizon = _given(table, source.horizon_column, "--horizon-column")
    if source.model_column and source.model_column.lower() != "none":
        keys.models = table.find_all(source.model_column, "--model-column")
    keys.take(*reserved, *keys.ids, *keys.models, origin, keys.horizon)
    keys.level = next((column for column in keys.free if holds_levels(column)), None)
    keys.take(keys.level)
    timing.find_timing(keys, origin)
    if keys.origin and keys.times is None and not keys.horizon and _has_step_columns(keys):
        # Then each row's actual value is that of its origin.
        keys.times, keys.dates, keys.origins, keys.origin = keys.origins, [keys.origin], None, None
    if not actuals:
        timing.find_vintage(keys)
    gather_labels(keys)
    timing.find_needed_dates(keys)
    if actuals:
        actuals.claim_ids(keys)
    return keys


def _wanted(table: InputTable) -> tuple[list[Column], list[str]]:
    """The columns that ``--forecasts`` names, and its other names, which may be models."""
    headers = [column.name for column in table.columns]
    given = split_names(table.source.forecasts, headers) if table.source.forecasts else []
    keys, words = set(map(name_key, headers)), dict.fromkeys(given)
    columns = [table.find(word, "--forecasts") for word in words if name_key(word) in keys]
    return columns, [word for word in words if name_key(word) not in keys]


def _settle(
    keys: Keys,
    values: columns.Values,
    actual: Array | None,
    actuals: Actuals | None,
    wanted: list[str],
) -> columns.Values:
    """Settle the keys that only the actual values can, and leave out the columns that count."""
    shown = actual
    if actuals and keys.times is not None:
        history = actuals.history(replace(keys, faults={}), keys.times, keys.times)
        shown = look_up(history, keys.series[1], keys.times)
    points = [name for name in find_bands(values)[1] if not says_actual(name)]
    settle_labels(keys, shown, several=len(wanted or points) > 1)
    counters = timing.find_counters(keys, [c for c in keys.free if c.name in values], shown)
    if unused := [column.name for column in counters if column not in keys.timing]:
        keys.source.notify(f"Ignored {named(unused)}, holding a counter.")
    timing.settle_lone_date(keys, actual)
    return {name: own for name, own in values.items() if name not in [c.name for c in counters]}


def _own_history(series: Indices, times: Times, actual: Array) -> History:
    known = np.flatnonzero(~np.isnan(actual))
    once = known[first_rows(coded(series[known], times[known]))]
    groups = enumerate(once[own] for own in members(series[once]))
    return {i: (times[own], actual[own]) for i, own in groups if own.size}


def _say_roles(keys: Keys, actual: str | None, forecasts: list[str]) -> None:
    """One note with every column that was used."""
    roles: dict[str, Sequence[Column | None]] = {
        "series": keys.ids,
        "models": keys.models,
        "dates": keys.dates,
        "origins": [keys.origin],
        "horizons": [keys.horizon],
        "folds": [keys.fold if keys.fold is not keys.origin else None],
        "rounds": keys.rounds,
        "levels of quantiles": [keys.level],
    }
    parts = [
        f"{role} in {named([column.name for column in columns if column])}"
        for role, columns in roles.items()
        if any(columns)
    ]
    parts += [f"actual values in {actual}"] if actual else []
    parts.append(f"{keys.source.input or Input.FORECASTS} in {named(forecasts)}")
    keys.source.notify(f"Read {'; '.join(parts)}.")


def read_rows(
    table: InputTable, name: str | None, actuals: Actuals | None
) -> tuple[Keys, Entries, list[str]]:
    """The keys, an entry for each row, and the models that ``--forecasts`` picks.

    ``name`` is that of ``--actual``.
    """
    source = table.source
    given = [] if name is None or actuals else [table.find(name, "--actual")]
    picked, models = _wanted(table)
    keys = _find_keys(table, [*given, *picked], actuals)
    if models and not (keys.models or keys.labels):
        picked, models = table.find_all(source.forecasts or [], "--forecasts"), []
        keys.take(*picked)
    if set(given) & set(picked):
        raise InputError(f"{quoted(name)} cannot be both --actual and in --forecasts.")
    numeric = value_columns(table, keys.free, [*given, *picked], keys.times)
    check_forecasts(source.name, len(picked) or len(numeric) - 1)
    cells: dict[str, dict[int, str]] = {column.name: {} for column in numeric}
    values = dict(zip(cells, table.values(numeric, [cells[c.name] for c in numeric]), strict=True))

    wanted, name, actual = [column.name for column in picked], "", None
    if not (actuals or source.has_scores):
        name = given[0].name if given else columns.choose_actual(keys, values, wanted)
        actual, values = values[name], columns.without_vintages(keys, values, name, wanted)
    values = _settle(keys, values, actual, actuals, wanted)

    series, written = keys.series[1], schedule.targets(keys, actual, actuals)
    times = on_one_clock(written, keys.codes(keys.known), source.notify)
    keys.origins = None if keys.origins is None else keys.origins + (times - written)
    history = actuals.history(keys, times, written) if actuals else {}
    if actual is None:
        actual = look_up(history, series, times) if actuals else np.zeros(times.size)
    kept = np.ones(times.size, dtype=bool)
    if vintage := keys.vintage:
        keys.vintage = None
        kept = of_one_vintage(table, vintage, keys.codes(keys.known, dated=True), actual)
    rows = Entries(
        rows=np.arange(times.size),
        series=series,
        times=times,
        actual=actual,
        values=by_level(keys.level, columns.forecast_columns(source, values, actual, name, wanted)),
        actual_name=name or ("the actual values" if actuals else str(source.input)),
        history=_own_history(series, times, np.where(kept, actual, np.nan)) if name else history,
        periods=periods_of(series, times, keys.origins, history),
    )
    _say_roles(keys, actuals.name if actuals else name and quoted(name), list(rows.forecasts))
    for column in (name, *rows.forecasts):
        for row, message in cells.get(column, {}).items():
            keys.faults.setdefault(int(series[row]), message)
    return keys, (schedule.with_cutoffs(keys, rows) if keys.timing else rows).only(kept), models
