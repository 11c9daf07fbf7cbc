"""From a user's table to the tidy one."""

from dataclasses import replace

import numpy as np

from outsample.errors import InputError
from outsample.reading.along_rows import runs_along_rows, series_along_rows
from outsample.reading.cells import Kind, name_key
from outsample.reading.clock_changes import on_one_clock
from outsample.reading.forecasts import schedule, scoring
from outsample.reading.forecasts.actuals import (
    Actuals,
    History,
    from_own_rows,
    from_second_table,
    look_up,
)
from outsample.reading.forecasts.bands import tidy_bands
from outsample.reading.forecasts.columns import forecast_columns, score_columns
from outsample.reading.forecasts.entries import Entries, gather
from outsample.reading.forecasts.keys import Keys
from outsample.reading.forecasts.periods import Scales
from outsample.reading.forecasts.rows import Roles, assign_roles, by_level, say_roles
from outsample.reading.forecasts.tidy import Forecasts
from outsample.reading.forecasts.timing import settle_lone_date
from outsample.reading.frames import TypedRows
from outsample.reading.groups import coded, first_rows, members
from outsample.reading.labels import names_of
from outsample.reading.limits import MAX_FORECASTS, check_count
from outsample.reading.names import step_in
from outsample.reading.roles import marks_holidays, wanted_series
from outsample.reading.source import Input, Source, briefly, quoted
from outsample.reading.table import Column, InputTable, read_table
from outsample.reading.timeline import Timeline, refuse_faults
from outsample.reading.vintages import of_one_vintage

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


def _horizon_reason(keys: Keys, entries: Entries) -> str:
    if not keys.timing:
        is_timed = entries.cutoffs is not None
        return (
            "from the columns' names"
            if is_timed
            else "assumed, as no column gives an origin or a horizon"
        )
    column = keys.origin if keys.origins is not None else keys.horizon or keys.fold
    role = "origins" if column is keys.origin else "horizons" if column is keys.horizon else "folds"
    return f"from the {role} in {quoted(column and column.name)}"


def _own_history(rows: Entries) -> History:
    known = rows.only(~np.isnan(rows.actual))
    once = known.only(first_rows(coded(known.series, known.times)))
    groups = enumerate(members(once.series))
    return {i: (once.times[own], once.actual[own]) for i, own in groups if own.size}


def _scales(keys: Keys, rows: Entries, history: History) -> Scales:
    """A series with a single time borrows the scale of all."""
    every = np.union1d(rows.times, rows.times[:0] if keys.origins is None else keys.origins)
    seen = [
        np.union1d(rows.times[own], history[i][0] if i in history else every[:0])
        for i, own in enumerate(members(rows.series))
    ]
    return Scales([own if own.size > 1 else every for own in seen])


def _entries(
    roles: Roles, actuals: Actuals | None, faults: dict[int, str]
) -> tuple[Entries, History, Scales]:
    """An entry for each forecast that the table identifies, whether or not it can be scored."""
    keys, actual, name = roles.keys, roles.actual, roles.actual_name or ""
    table, source = keys.table, keys.table.source
    candidates = roles.wanted or [n for n in roles.values if step_in(n) or n[-1].isdigit()]
    if stepwise := schedule.has_step_columns(keys, candidates):
        if keys.origin:
            keys.times, keys.dates, keys.origins, keys.origin = (
                keys.origins,
                [keys.origin],
                None,
                None,
            )
    else:
        settle_lone_date(keys, actual)
    steps = {n: own[1] for n in roles.wanted or roles.values if (own := step_in(n)) and own[1] > 1}
    if steps and not (stepwise or keys.timing or source.horizon_column):
        # The longest horizon in a name such as ets_h12 is every row's.
        longest = max(steps, key=steps.__getitem__)
        keys.horizon = Column(1, longest, TypedRows([np.full(len(table.rows), steps[longest])]))

    series, written = (
        names_of(table, keys.ids, "series")[1],
        schedule.targets(keys, actual, actuals),
    )
    times = on_one_clock(written, keys.codes(keys.known), source.notify)
    if keys.origins is not None:
        keys.origins = keys.origins + (times - written)
    if actuals:
        history = actuals.history(keys, times, written, faults)
        actual = look_up(history, series, times)
    if actual is None:
        actual, values = np.zeros(times.size), score_columns(source, roles.values, roles.wanted)
    else:
        given = {n: roles.values[n] for n in candidates} if stepwise else roles.values
        values = forecast_columns(
            source, given, actual, name, candidates if stepwise else roles.wanted
        )
    values = by_level(keys.level, values) if keys.level else values
    rows = Entries(
        rows=np.arange(times.size), series=series, times=times, actual=actual, values=values
    )
    say_roles(keys, actuals.name if actuals else name and quoted(name), list(rows.forecasts))
    for column in (name, *rows.forecasts):
        for row, message in roles.faults.get(column, {}).items():
            faults.setdefault(int(series[row]), message)

    kept = np.ones(times.size, dtype=bool)
    if vintage := keys.vintage:
        keys.vintage = None
        kept = of_one_vintage(table, vintage, keys.codes(keys.known, dated=True), actual)
    history = history if actuals else _own_history(rows.only(kept))
    scales = _scales(keys, rows, history)
    rows = schedule.with_cutoffs(keys, rows, scales) if keys.timing else rows
    entries = gather(keys, rows.only(kept), roles.wanted_models, faults)
    if keys.models and not roles.wanted_models and source.input in (None, Input.FORECASTS):
        # In a melted table, some of the models are bounds or errors.
        parts = forecast_columns(source, entries.forecasts, entries.actual, name)
        bands = {p: x for p, x in entries.values.items() if p.level and (p.model, None) in parts}
        entries = replace(entries, values=parts | bands)
    if stepwise:
        entries = schedule.unfolded(entries, history, scales)
    elif not (keys.origin or keys.fold) and source.input in (None, Input.FORECASTS):
        schedule.doubt_step_columns(keys, entries, history, scales)
    return entries, history, scales


def _tidy(roles: Roles, actuals: Actuals | None, horizon: int) -> Forecasts:
    keys, table, source = roles.keys, roles.keys.table, roles.keys.table.source
    faults: dict[int, str] = {}
    entries, history, scales = _entries(roles, actuals, faults)
    cure = "Pick some with --forecasts."
    check_count(source.name, len(entries.forecasts), MAX_FORECASTS, "forecasts", cure)
    reason, kind = _horizon_reason(keys, entries), Input(source.input or Input.FORECASTS)
    if entries.cutoffs is not None:
        entries, has_nowcasts = scoring.from_step_one(keys, entries, scales, faults)
        if has_nowcasts:
            reason += ", with a forecast of the origin's own period as step 1"
    name = roles.actual_name or ("the actual values" if actuals else str(kind))
    names = names_of(table, keys.ids, "series")[0] if keys.ids else [name]
    wanted = wanted_series(table, names if keys.ids else None)
    refuse_faults({names[i]: faults[i] for i in wanted if i in faults}, len(wanted) - 1)

    # A filled value is never scored, so here filling a gap is leaving it out.
    lenient = replace(source, skip_gaps=bool(source.skip_gaps or source.fill_gaps), fill_gaps=False)
    holidays = marks_holidays(table, [c for c in table.columns if c.name in roles.values])
    timeline = Timeline(lenient, entries.times, table.numbers[entries.rows], holidays=holidays)
    usable, groups, picked = (
        scoring.complete(source, entries),
        members(entries.series, len(names)),
        [],
    )
    for i in (i for i in wanted if i not in faults):
        subject = f"Series {quoted(names[i])}" if keys.ids else "The table"
        try:
            if (own := scoring.in_order(timeline, entries, groups[i], usable, subject)).size:
                picked.append(own)
            elif keys.ids:
                source.notify(f"{subject} has no complete row, and was left out.")
        except InputError as error:
            faults[i] = str(error)
    skipped = {names[i]: source.worded(faults[i]) for i in wanted if i in faults}
    refuse_faults(skipped, len(picked))
    if not picked:
        raise InputError(f"No forecast in {source.name} has an actual value to be scored against.")
    entries = entries.only(np.concatenate(picked))
    if len(entries.forecasts) == 1:
        entries = scoring.with_naive(source, entries, history, scales, horizon)

    used, series = np.unique(entries.series, return_inverse=True)
    spacings = {
        (scales.periods[i].spacing.frequency, scales.periods[i].spacing.season) for i in used
    }
    frequency, season = spacings.pop() if len(spacings) == 1 else (None, 1)
    quantiles, intervals = tidy_bands(entries.values)
    return Forecasts(
        actual_name=name,
        actual=entries.actual,
        forecasts={n: -x if kind == Input.ERRORS else x for n, x in entries.forecasts.items()},
        series_names=tuple(names[i] for i in used),
        series=series,
        cutoffs=entries.cutoffs,
        steps=entries.steps,
        horizons=entries.horizons,
        horizon_reason=reason,
        input=kind,
        skipped=skipped,
        quantiles=quantiles,
        intervals=intervals,
        history={n: history[i] for n, i in enumerate(used.tolist()) if kind == Input.FORECASTS},
        times=entries.times,
        rows=table.numbers[entries.rows],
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
        has_scores = source.input in (Input.ERRORS, Input.LOSSES)
        if has_scores and (actual or source.actuals is not None):
            raise InputError(f"With --input {source.input}, leave out --actual and --actuals.")
        table, actuals = read_table(brief), None
        table = (
            _down_columns(table) if runs_along_rows(table, dated=True) else _out_of_sample(table)
        )
        if source.actuals is not None:
            table, actuals = from_second_table(table, actual)
        elif not has_scores:
            table, actuals = from_own_rows(table, actual)
        return _tidy(assign_roles(table, actual, actuals), actuals, horizon or 1)
