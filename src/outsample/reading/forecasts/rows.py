"""Gives each column of a table its role, and says which."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading import names
from outsample.reading.cells import name_key
from outsample.reading.forecasts import timing
from outsample.reading.forecasts.actuals import Actuals, look_up
from outsample.reading.forecasts.bands import Part, find_bands
from outsample.reading.forecasts.columns import Values, choose_actual, other_vintages
from outsample.reading.forecasts.keys import Keys, gather_labels, settle_labels
from outsample.reading.forecasts.proofs import counter_kind
from outsample.reading.labels import given_ids, names_of
from outsample.reading.numbers import is_missing, to_number
from outsample.reading.roles import value_columns
from outsample.reading.source import DecimalMark, Input, named, quoted
from outsample.reading.table import Column, InputTable, split_names


class Roles(NamedTuple):
    """The keys, and the columns of numbers by name, with the faults of each one's cells by row.

    Of what ``--forecasts`` names, ``wanted`` are columns, and ``wanted_models`` the rest.
    """

    keys: Keys
    actual_name: str | None
    actual: Array | None
    values: Values
    faults: dict[str, dict[int, str]]
    wanted: list[str]
    wanted_models: list[str]


def _given(table: InputTable, name: str | None, flag: str) -> Column | None:
    return None if name is None or name.lower() in ("none", "names") else table.find(name, flag)


def _find_keys(table: InputTable, reserved: Sequence[Column], actuals: Actuals | None) -> Keys:
    source = table.source
    keys = Keys(table=table, free=list(table.columns), ids=given_ids(table))
    origin = _given(table, source.origin_column, "--origin-column")
    keys.horizon = _given(table, source.horizon_column, "--horizon-column")
    if source.model_column and source.model_column.lower() != "none":
        keys.models = table.find_all(source.model_column, "--model-column")
    keys.take(*reserved, *keys.ids, *keys.models, origin, keys.horizon)
    levels = [c for c in keys.free if c.key in names.LEVEL_NAMES and c.distinct < len(table.rows)]
    keys.level = levels[0] if levels else None
    keys.take(keys.level)
    timing.find_timing(keys, origin)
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


def assign_roles(table: InputTable, actual_name: str | None, actuals: Actuals | None) -> Roles:
    """Settle the keys and the actual values. The other columns of numbers may be forecasts."""
    source = table.source
    given = [] if actual_name is None or actuals else [table.find(actual_name, "--actual")]
    columns, wanted_models = _wanted(table)
    keys = _find_keys(table, [*given, *columns], actuals)
    if wanted_models and not (keys.models or keys.labels):
        columns, wanted_models = table.find_all(source.forecasts or [], "--forecasts"), []
    if set(given) & set(columns):
        raise InputError(f"{quoted(actual_name)} cannot be both --actual and in --forecasts.")
    numeric = value_columns(table, keys.free, [*given, *columns], keys.times)
    faults: dict[str, dict[int, str]] = {column.name: {} for column in numeric}
    cells = [faults[column.name] for column in numeric]
    values = dict(zip(faults, table.values(numeric, cells), strict=True))

    name, wanted = given[0].name if given else None, [column.name for column in columns]
    if not (name or actuals or source.input in (Input.ERRORS, Input.LOSSES)):
        groups = keys.codes([*keys.ids, *keys.labels])
        small = [c for c in numeric if c.is_whole and c.whole_numbers.min() in (0, 1)]
        counters = [c.name for c in small if counter_kind(c.whole_numbers, groups)]
        name = choose_actual(keys, values, wanted, counters)
    if name and not wanted and (vintages := other_vintages(keys, values, name)):
        source.notify(f"Ignored {named(vintages)}, holding other vintages of the actual values.")
        values = {other: own for other, own in values.items() if other not in vintages}
    actual = shown = values.pop(name) if name else None
    if actuals and keys.times is not None:
        history = actuals.history(keys, keys.times, keys.times, {})
        shown = look_up(history, names_of(table, keys.ids, "series")[1], keys.times)

    points = [other for other in find_bands(values)[1] if not names.says_actual(other)]
    settle_labels(keys, shown, several=len(wanted or points) > 1)
    free = [column for column in numeric if column.name in values and column not in columns]
    counted = timing.find_counters(keys, free, shown)
    if unused := [column.name for column in counted if column not in keys.timing]:
        source.notify(f"Ignored {named(unused)}, holding a counter.")
    for column in counted:
        del values[column.name]
    return Roles(keys, name, actual, values, faults, wanted, wanted_models)


def by_level(column: Column, values: dict[Part, Array]) -> dict[Part, Array]:
    """Of a row for each quantile, the point forecasts are those with no level, or the medians."""
    texts = list(dict.fromkeys(column.texts))
    levels = np.array(
        [to_number(text.replace(",", "."), DecimalMark.POINT) for text in texts], float
    )
    levels = (levels / (100 if (levels > 1).any() and column.key != "outputtypeid" else 1)).round(6)
    is_point = np.array(list(map(is_missing, texts)))
    rows = {None: is_point if is_point.any() else (levels == 0.5) | (len(texts) == 1)}
    if not rows[None].any():
        raise InputError(f"No row has a point forecast. Add rows with 0.5 in {column.title}.")
    rows |= {level: levels == level for level in levels.tolist() if 0 < level < 1}
    return {
        Part(part.model, part.level or level): np.where(own[column.codes], x, np.nan)
        for part, x in values.items()
        for level, own in rows.items()
        if not (part.level and level)
    }


def say_roles(keys: Keys, actual: str | None, forecasts: list[str]) -> None:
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
    parts.append(f"{keys.table.source.input or Input.FORECASTS} in {named(forecasts)}")
    keys.table.source.notify(f"Read {'; '.join(parts)}.")
