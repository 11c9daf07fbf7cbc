"""From a user's table to the tidy one."""

from dataclasses import replace

import numpy as np

from outsample.errors import InputError
from outsample.reading.along_rows import runs_along_rows, series_along_rows
from outsample.reading.cells import Kind, name_key
from outsample.reading.forecasts.actuals import from_own_rows, from_second_table
from outsample.reading.forecasts.entries import Entries, gather, subject_of
from outsample.reading.forecasts.keys import Keys
from outsample.reading.forecasts.rows import Rows, read_rows
from outsample.reading.forecasts.scoring import Scored, Scorer
from outsample.reading.forecasts.tidy import Forecasts
from outsample.reading.frequency import time_labels
from outsample.reading.groups import members
from outsample.reading.numbers import is_missing
from outsample.reading.roles import wanted_series
from outsample.reading.source import Input, Source, briefly, listed, quoted
from outsample.reading.table import InputTable, read_table
from outsample.reading.timeline import refuse_faults

_LEVELS = ("quantile", "quantilelevel", "percentile", "outputtypeid")
_IN_SAMPLE = {"train", "training", "insample", "fit", "fitted"}
_OUT_OF_SAMPLE = {"test", "testing", "validation", "valid", "val", "holdout", "outofsample"}


def _down_columns(table: InputTable) -> InputTable:
    """A row of actual values and a row for each forecast, as budgets have them, turned round."""
    source = replace(table.source, skip_gaps=True, fill_gaps=False)
    panel = series_along_rows(replace(table, source=source), None).whole()
    times = np.unique(np.concatenate([series.times for series in panel]))
    values = np.full((times.size, len(panel)), np.nan)
    for i, series in enumerate(panel):
        values[times.searchsorted(series.times), i] = series.values
    if not times.size:
        raise InputError(f"{source.name} has no values under its periods.")
    rows = [(label, *row) for label, row in zip(time_labels(times), values.tolist(), strict=True)]
    source = replace(table.source, layout=None, id_column=None, series=None, date_column="period")
    header = ("period", *(series.name for series in panel))
    return InputTable(source, header, rows, np.full(times.size, table.numbers[0]), None)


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


def _point_forecasts(table: InputTable) -> InputTable:
    """Of a row for each quantile, only those with no level, or else the medians."""
    for column in table.columns:
        if column.key in _LEVELS and 2 < column.distinct < len(table.rows):
            for wanted in (is_missing, ("0.5", "0.50", "0.500", "0,5", "50").__contains__):
                if (kept := np.array(list(map(wanted, column.texts)))).any():
                    table.source.notify(f"Left out the quantiles that {column.title} marks.")
                    return table.only(kept)
    return table


def _rows(source: Source, actual: str | None) -> Rows:
    if source.input in (Input.ERRORS, Input.LOSSES) and (actual or source.actuals is not None):
        raise InputError(f"With --input {source.input}, leave out --actual and --actuals.")
    table = read_table(source)
    table = (
        _down_columns(table)
        if runs_along_rows(table, dated=True)
        else _point_forecasts(_out_of_sample(table))
    )
    actuals = None
    if source.actuals is not None:
        actuals = from_second_table(source, actual)
    elif source.input in (None, Input.FORECASTS) and (parts := from_own_rows(table, actual)):
        table, actuals = parts
    return read_rows(table, actual, actuals)


def _coverage(entries: Entries) -> str:
    known = ~np.isnan(entries.actual)
    counts = {name: (known & ~np.isnan(own)).sum() for name, own in entries.forecasts.items()}
    return listed(
        [f"{quoted(name)} {counts[name]:,}" for name in sorted(counts, key=counts.__getitem__)]
    )


def _note_coverage(scorer: Scorer) -> None:
    source = scorer.keys.table.source
    if (scorer.incomplete & ~scorer.unknown).any() and not scorer.incomplete.all():
        source.notify(
            f"The forecasts cover different periods (rows: {_coverage(scorer.entries)}), and are "
            f"compared on the {(~scorer.incomplete).sum():,} that they share."
        )
    if scorer.keys.timing and (count := scorer.unknown.sum()):
        source.notify(f"Left out {count:,} targets that have no actual value.")


def _horizon_reason(keys: Keys, has_nowcasts: bool) -> str:
    if not keys.timing:
        return "assumed, as no column gives an origin or a horizon"
    column = keys.origin if keys.origins is not None else keys.horizon or keys.fold
    role = "origins" if column is keys.origin else "horizons" if column is keys.horizon else "folds"
    reason = f"from the {role} in {quoted(column and column.name)}"
    return reason + ", with a forecast of the origin's own period as step 1" * has_nowcasts


def _with_naive(
    scorer: Scorer, picked: dict[int, Scored], horizon: int
) -> tuple[dict[int, Scored], dict[str, np.ndarray]]:
    """The entries that have a naive forecast, and that forecast before the table's own one."""
    source, forecasts = scorer.keys.table.source, scorer.entries.forecasts
    (only,) = forecasts
    if source.input in (Input.ERRORS, Input.LOSSES):
        raise InputError(
            f"{source.name} has the {source.input} of one forecast ({quoted(only)}), and a "
            "comparison needs two. Add those of a benchmark."
        )
    groups, naive = (
        members(scorer.rows.series[scorer.entries.rows]),
        np.full(scorer.times.size, np.nan),
    )
    for i, own in picked.items():
        naive[own.entries] = scorer.naive(i, groups[i], own, horizon)
    kept = {i: own.only(~np.isnan(naive[own.entries])) for i, own in picked.items()}
    lost = sum(own.entries.size for own in picked.values()) - int(np.isfinite(naive).sum())
    if not np.isfinite(naive).any():
        raise InputError(
            f"{source.name} has one forecast ({quoted(only)}), and no actual value at its origins "
            "to make a naive benchmark of. Add a benchmark, or give the history with --actuals."
        )
    name = "last value" if name_key(only) == "naive" else "naive"
    when = (
        "at the origin" if scorer.keys.timing else f"{horizon} period{'s' * (horizon > 1)} before"
    )
    source.notify(
        f"With one forecast, the benchmark is {quoted(name)}: the actual value {when}."
        + f" Left out {lost:,} row{'s' * (lost > 1)} with no such value." * bool(lost)
    )
    return {i: own for i, own in kept.items() if own.entries.size}, {name: naive, **forecasts}


def _tidy(rows: Rows, horizon: int) -> Forecasts:
    keys, source = rows.keys, rows.keys.table.source
    entries = gather(rows)
    scorer, groups = Scorer(rows, entries), members(rows.series[entries.rows])
    _note_coverage(scorer)
    picked, skipped = {}, {}
    for i in wanted_series(keys.table, rows.series_names if keys.ids else None):
        try:
            if i in rows.faults:
                raise InputError(rows.faults[i])
            if (own := scorer.scored(i, groups[i])).entries.size:
                picked[i] = own
            elif keys.ids:
                source.notify(f"{subject_of(rows, i)} has no complete row, and was left out.")
        except InputError as error:
            skipped[rows.series_names[i]] = source.worded(str(error))
    refuse_faults(skipped, len(picked))
    if not picked:
        raise InputError(
            f"No row of {source.name} has both an actual value and every forecast (rows with an "
            f"actual value: {_coverage(entries)}). Pick those that overlap with --forecasts."
        )
    forecasts = entries.forecasts
    if len(forecasts) == 1:
        picked, forecasts = _with_naive(scorer, picked, horizon)

    parts = list(picked.values())
    at = np.concatenate([own.entries for own in parts])
    spacings = {(own.spacing.frequency, own.spacing.season) for own in parts}
    frequency, season = spacings.pop() if len(spacings) == 1 else (None, 1)
    sign = -1 if source.input == Input.ERRORS else 1
    return Forecasts(
        actual_name=rows.actual_name,
        actual=entries.actual[at],
        forecasts={name: sign * values[at] for name, values in forecasts.items()},
        series_names=tuple(rows.series_names[i] for i in picked),
        series=np.repeat(np.arange(len(parts)), [own.entries.size for own in parts]),
        cutoffs=np.concatenate([own.cutoffs for own in parts]) if keys.timing else None,
        steps=np.concatenate([own.steps for own in parts]) if keys.timing else None,
        horizon_reason=_horizon_reason(keys, any(own.has_nowcasts for own in parts)),
        input=Input(source.input or Input.FORECASTS),
        skipped=skipped,
        times=scorer.times[at],
        rows=scorer.timeline.numbers[at],
        frequency=frequency,
        season=season,
    )


def read_forecasts(
    source: Source, actual: str | None = None, *, horizon: int | None = None
) -> Forecasts:
    """What has an actual value and every forecast; ``actual`` names the column of the former.

    A lone forecast gets the naive one as its benchmark, which is made ``horizon`` periods ahead
    unless the table tells when.
    """
    with briefly(source) as brief:
        return _tidy(_rows(brief, actual), horizon or 1)
