"""Rows gathered into entries: one for each series, origin and target, with a value a model."""

from dataclasses import dataclass

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.forecasts.columns import forecast_columns
from outsample.reading.forecasts.rows import Rows
from outsample.reading.frequency import Indices
from outsample.reading.groups import agreement, coded, first_rows, members, repeated
from outsample.reading.labels import names_of
from outsample.reading.names import says_point_forecast
from outsample.reading.source import Input, named, quoted
from outsample.reading.table import Column, find_name
from outsample.reading.timeline import Timeline


@dataclass(frozen=True)
class Entries:
    """``rows`` gives each entry's first row. A value is NaN where the table has none."""

    rows: Indices
    actual: Array
    forecasts: dict[str, Array]


def subject_of(rows: Rows, series: int) -> str:
    """What messages call the series."""
    return f"Series {quoted(rows.series_names[series])}" if rows.keys.ids else "The table"


def _first_of_each_series(rows: Rows, faulty: Indices) -> list[int]:
    return faulty[first_rows(rows.series[faulty])].tolist()


def _record_duplicates(rows: Rows, codes: Indices) -> None:
    table, firsts = rows.keys.table, first_rows(codes)
    timeline = Timeline(table.source, rows.times, table.numbers)
    for row in _first_of_each_series(rows, np.flatnonzero(repeated(codes))):
        series = int(rows.series[row])
        message = timeline.duplicate(firsts[codes[row]], row, subject_of(rows, series))
        hint = " If they are of different origins, horizons or models, pass --origin-column, "
        rows.faults.setdefault(series, f"{message}{hint}--horizon-column or --model-column.")


def _spread(entry: Indices, values: Array, own: Indices) -> Array:
    """The values of the rows ``own``, by entry."""
    own = own[~np.isnan(values[own])]
    result = np.full(entry.max() + 1, np.nan)
    result[entry[own]] = values[own]
    return result


def _by_model(rows: Rows, entry: Indices) -> dict[str, Array]:
    """A forecast for each model. A column that is the same for all of them is one more."""
    table = rows.keys.table
    models, codes = names_of(table, rows.keys.models, "model")
    chosen = [find_name(name, models, "--forecasts", "model") for name in rows.wanted_models]
    shared = [c for c, values in rows.values.items() if agreement(entry, values) == 1]
    varying = [column for column in rows.values if column not in shared] or [shared.pop(0)]
    if len(varying) > 1 and (rows.wanted_models or not table.source.forecasts):
        points = [column for column in varying if says_point_forecast(column.header)]
        if len(points) != 1:
            raise InputError(
                f"Each model has values in {named([column.name for column in varying])}. Name the "
                "column of forecasts with --forecasts."
            )
        others = named([column.name for column in varying if column not in points])
        table.source.notify(f"Used {points[0].title}, not {others}; --forecasts picks another.")
        varying = points
    forecasts, groups = {}, members(codes)
    for i in chosen or range(len(models)):
        for column in varying:
            name = models[i] if len(varying) == 1 else f"{models[i]} {column.name}"
            forecasts[name] = _spread(entry, rows.values[column], groups[i])
    for column in shared if not chosen else ():
        forecasts.setdefault(
            column.name, _spread(entry, rows.values[column], np.arange(entry.size))
        )
    return forecasts


def gather(rows: Rows) -> Entries:
    """The entries, in the order of their first rows. Rows that clash are a fault of the series."""
    keys = rows.keys
    when = keys.origins if keys.origins is not None else keys.codes(keys.timing)
    entry = coded(rows.series, when, rows.times, rows.ahead)
    _record_duplicates(rows, coded(entry, keys.codes(keys.models)))
    firsts, entry = np.unique(first_rows(entry)[entry], return_inverse=True)
    if not keys.models:
        if rows.wanted_models:
            keys.table.find(rows.wanted_models[0], "--forecasts")  # names the columns there are
        forecasts = {column.name: values[firsts] for column, values in rows.values.items()}
        return Entries(firsts, rows.actual[firsts], forecasts)
    actual = _spread(entry, rows.actual, np.arange(entry.size)[::-1])
    differs = ~np.isclose(rows.actual, actual[entry], 1e-6, 0) & ~np.isnan(rows.actual)
    for row in _first_of_each_series(rows, np.flatnonzero(differs)):
        one, other = keys.table.numbers[[firsts[entry[row]], row]]
        rows.faults.setdefault(
            int(rows.series[row]),
            f"Rows {one} and {other} give two models different actual values for one date. "
            "Correct one; or pass --id-column if the rows are of different series.",
        )
    forecasts, source = _by_model(rows, entry), keys.table.source
    if not rows.wanted_models and source.input in (None, Input.FORECASTS):
        # In a melted table, some of the models are bounds or errors.
        columns = {Column(0, name, ()): values for name, values in forecasts.items()}
        forecasts = {c.name: own for c, own in forecast_columns(source, columns, actual).items()}
    return Entries(firsts, actual, forecasts)
