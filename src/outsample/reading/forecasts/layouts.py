"""Tables of forecasts brought to a row for each target, with their actual values if apart."""

from dataclasses import replace

import numpy as np

from outsample.errors import InputError
from outsample.reading.along_rows import runs_along_rows, series_along_rows
from outsample.reading.cells import Kind, name_key
from outsample.reading.forecasts.actuals import Actuals, from_own_rows, from_second_table
from outsample.reading.frames import TypedRows
from outsample.reading.source import Source
from outsample.reading.table import InputTable, read_table

_IN_SAMPLE = {"train", "training", "insample", "fit", "fitted"}
_OUT_OF_SAMPLE = {"test", "testing", "validation", "valid", "val", "holdout", "outofsample"}


def _down_columns(table: InputTable) -> InputTable:
    """A row of actual values and a row for each forecast, as budgets have them, turned round."""
    panel = series_along_rows(table.having(skip_gaps=True, fill_gaps=False), None).whole()
    if not (times := np.unique(np.concatenate([series.times for series in panel]))).size:
        raise InputError(f"{table.source.name} has no values under its periods.")
    values = np.full((len(panel), times.size), np.nan)
    for own, series in zip(values, panel, strict=True):
        own[times.searchsorted(series.times)] = series.values
    source = replace(table.source, layout=None, id_column=None, series=None, date_column="period")
    header, rows = ("period", *(series.name for series in panel)), TypedRows([times, *values])
    return InputTable(source, header, rows, np.full(times.size, table.numbers[0]))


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


def read_tables(source: Source, actual: str | None) -> tuple[InputTable, Actuals | None]:
    """The rows of forecasts, and the actual values unless these are in a column beside them."""
    if source.has_scores and (actual or source.actuals is not None):
        raise InputError(f"With --input {source.input}, leave out --actual and --actuals.")
    table = read_table(source)
    table = _down_columns(table) if runs_along_rows(table, dated=True) else _out_of_sample(table)
    if source.actuals is not None:
        return from_second_table(table, actual)
    return (table, None) if source.has_scores else from_own_rows(table, actual)
