"""From a user's table to the tidy one."""

import numpy as np

from outsample.errors import InputError
from outsample.reading.along_rows import runs_along_rows, turned_round
from outsample.reading.cells import Kind, name_key
from outsample.reading.forecasts.actuals import Actuals, from_own_rows, from_second_table
from outsample.reading.forecasts.bands import tidy_bands
from outsample.reading.forecasts.entries import gather
from outsample.reading.forecasts.rows import read_rows
from outsample.reading.forecasts.schedule import with_steps_in_names
from outsample.reading.forecasts.scoring import scored, with_naive
from outsample.reading.forecasts.tidy import Forecasts
from outsample.reading.limits import check_forecasts
from outsample.reading.source import Input, Source, briefly
from outsample.reading.table import InputTable, read_table

_IN_SAMPLE = {"train", "training", "insample", "fit", "fitted"}
_OUT_OF_SAMPLE = {"test", "testing", "validation", "valid", "val", "holdout", "outofsample"}


def _out_of_sample(table: InputTable) -> InputTable:
    """Without the rows that a column marks as those of training."""
    for column in table.columns:
        if column.kind is Kind.TEXT and column.distinct <= 3:
            keys = {text: name_key(text) for text in set(column.texts)}
            fitted = {text for text, key in keys.items() if key in _IN_SAMPLE}
            if 0 < len(fitted) < len(keys) and set(keys.values()) <= _IN_SAMPLE | _OUT_OF_SAMPLE:
                table.source.notify(f"Left out the rows that {column.title} marks as in sample.")
                return table.only(np.array([text not in fitted for text in column.texts]))
    return table


def _read_tables(source: Source, actual: str | None) -> tuple[InputTable, Actuals | None]:
    """The rows of forecasts, and the actual values unless these are in a column beside them."""
    if source.has_scores and (actual or source.actuals is not None):
        raise InputError(f"With --input {source.input}, leave out --actual and --actuals.")
    table = read_table(source)
    table = turned_round(table) if runs_along_rows(table, dated=True) else _out_of_sample(table)
    if source.actuals is not None:
        return from_second_table(table, actual)
    return (table, None) if source.has_scores else from_own_rows(table, actual)


def read_forecasts(
    source: Source, actual: str | None = None, *, horizon: int | None = None
) -> Forecasts:
    """What has an actual value and every forecast; ``actual`` names the column of the former.

    A lone forecast gets the naive one as its benchmark, which is made ``horizon`` periods ahead
    unless the table tells when.
    """
    with briefly(source) as brief:
        table, actuals = _read_tables(brief, actual)
        keys, rows, models = read_rows(table, actual, actuals)
        entries = with_steps_in_names(keys, gather(keys, rows, models))
        check_forecasts(source.name, count := len(entries.forecasts))
        entries, skipped = scored(keys, entries)
        lone_errors = None
        if count == 1:
            lone_errors = entries.actual - next(iter(entries.forecasts.values()))
            entries = with_naive(brief, entries, horizon or 1)

    used, series = np.unique(entries.series, return_inverse=True)
    names = keys.series[0] if keys.ids else [entries.actual_name]
    spacings = [entries.periods[i].spacing for i in used]
    seasons = {(own.frequency, own.season) for own in spacings}
    frequency, season = seasons.pop() if len(seasons) == 1 else (None, 1)
    quantiles, intervals = tidy_bands(entries.values)
    sign = -1 if source.input == Input.ERRORS else 1
    return Forecasts(
        actual_name=entries.actual_name,
        actual=entries.actual,
        forecasts={name: sign * own for name, own in entries.forecasts.items()},
        series_names=tuple(names[i] for i in used),
        series=series,
        cutoffs=entries.cutoffs,
        steps=entries.steps,
        horizons=entries.horizons,
        horizon_reason=entries.reason,
        input=Input(source.input or Input.FORECASTS),
        skipped=skipped,
        quantiles=quantiles,
        intervals=intervals,
        history={n: entries.history[i] for n, i in enumerate(used) if i in entries.history},
        lone_errors=lone_errors,
        times=entries.times,
        rows=table.numbers[entries.rows],
        frequency=frequency,
        season=season,
    )
