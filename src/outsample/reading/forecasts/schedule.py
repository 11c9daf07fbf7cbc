"""When each forecast was made and what it is for: targets, cutoffs and steps."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.forecasts.actuals import Actuals
from outsample.reading.forecasts.bands import Part
from outsample.reading.forecasts.entries import Entries
from outsample.reading.forecasts.keys import Keys
from outsample.reading.forecasts.periods import Periods, look_up, numbers_ahead, unit_ahead
from outsample.reading.frequency import Indices, Times
from outsample.reading.groups import agreement, coded, first_rows, running_count
from outsample.reading.names import ORIGIN, step_in
from outsample.reading.roles import note_empty_rows
from outsample.reading.source import named, quoted


def _ahead(keys: Keys) -> Array | None:
    """The horizons, if a column gives them. Beside origins and targets, it may hold anything."""
    ahead = numbers_ahead(keys.horizon) if keys.horizon else None
    if keys.horizon and ahead is None and (keys.origins is None or keys.times is None):
        raise InputError(
            f"The horizons in {keys.horizon.title} must all be numbers. Correct them, or pass "
            "--horizon-column none."
        )
    return ahead


def _stride(groups: Indices, origins: Indices, ahead: Indices, actual: Array) -> int:
    """The fewest periods from one origin to the next that give each period one actual value."""
    span = int(np.ptp(ahead)) + 1
    for periods in range(1, min(span, 400)):
        share = agreement(coded(groups, origins * periods + ahead), actual)
        if share is None or share > 0.9:
            return periods
    return span


def targets(keys: Keys, actual: Array | None, actuals: Actuals | None) -> Times:
    """The rows' times: as given, or from their origins and horizons, or by their order."""
    if keys.times is not None:
        return keys.times
    groups, given = keys.codes([*keys.ids, *keys.models]), _ahead(keys)
    if not keys.timing:
        note_empty_rows(keys.table)
        return running_count(groups)
    if given is not None and (given % 1).any():
        raise InputError("Horizons with fractions do not tell the targets. Add a column of these.")
    if keys.origins is not None:
        number = coded(keys.origins)
    else:
        number = keys.fold.codes if keys.fold else running_count(coded(groups, given))
    ahead = running_count(coded(groups, number)) if given is None else given.astype(np.intp)
    apart = 1 if actual is None else _stride(groups, number, ahead, actual)
    if (origins := keys.origins) is not None and (apart == 1 or origins.dtype.kind != "M"):
        dated = actuals.panel[0].times if actuals and actuals.panel else origins
        if dated.dtype.kind == origins.dtype.kind and (seen := np.unique(dated)).size > 1:
            return Periods(seen).later(origins, ahead)
    keys.origins = None
    keys.fold = None if keys.horizon else keys.fold or keys.origin
    return number * apart + ahead


def with_cutoffs(keys: Keys, rows: Entries) -> Entries:
    """With the origins as given or implied, and the periods from each to its target."""
    times, ahead = rows.times, _ahead(keys)
    if keys.origins is not None:
        role, column, cutoffs = "origins", keys.origin, keys.origins
        steps = rows.by_series(Periods.between, cutoffs, times)
    elif keys.horizon:
        role, column, unit = "horizons", keys.horizon, unit_ahead(keys.horizon)
        steps = rows.by_series(lambda periods, own: periods.counted(own, unit), ahead)
        cutoffs = rows.later(times, -steps)
    else:
        role, column = "folds", keys.timing[0]
        folds, order = coded(rows.series, column.codes), np.argsort(times, kind="stable")
        cutoffs = rows.later(times[order][first_rows(folds[order])][folds], -1)
        steps = rows.by_series(Periods.between, cutoffs, times)
    cells = coded(rows.series, times, steps, *(model.codes for model in keys.models))
    horizons = ahead if coded(cells, ahead).max() > cells.max() else None
    reason = f"from the {role} in {quoted(column and column.name)}"
    return replace(rows, cutoffs=cutoffs, steps=steps, horizons=horizons, reason=reason)


def step_columns(names: Iterable[str], *, any_number: bool = False) -> dict[str, tuple[str, int]]:
    """The model and the step of names such as t+1 and t+2, if some model has several."""
    found = {}
    for name in names:
        number = re.fullmatch(r"(.*?)[\W_]*(\d{1,3})", name) if any_number else None
        if own := step_in(name) or (number and (number[1], int(number[2]))):
            found[name] = own[0] or "forecast", own[1]
    return found if len(found) > len({model for model, _ in found.values()}) else {}


def _unfolded(entries: Entries, said: dict[str, tuple[str, int]]) -> Entries:
    """An entry for each step column of each origin, beside the actual value so much later."""
    ahead, size = sorted({step for _, step in said.values()}), entries.times.size
    values: dict[Part, Array] = {}
    for (name, level), own in entries.values.items():
        if name in said:
            part, at = Part(said[name][0], level), size * ahead.index(said[name][1])
            values.setdefault(part, np.full(len(ahead) * size, np.nan))[at : at + size] = own
    tiled, steps = entries.only(np.tile(np.arange(size), len(ahead))), np.repeat(ahead, size)
    times = tiled.later(tiled.times, steps)
    tiled = replace(tiled, cutoffs=tiled.times, times=times, steps=steps, values=values)
    actual = look_up(tiled.history, tiled.series, times)
    return replace(tiled, actual=actual, reason="from the columns' names")


def _miss(entries: Entries) -> float:
    misses = np.abs([own - entries.actual for own in entries.forecasts.values()])
    return float(np.nansum(misses) / max(np.isfinite(misses).sum(), 1)) or np.inf


def with_steps_in_names(keys: Keys, entries: Entries) -> Entries:
    """Where no column tells when the forecasts were made, their names may.

    If the dates are origins, a column for each step is unfolded. If they are targets, the longest
    horizon in a name such as ets_h12 is every row's.
    """
    source, names = keys.source, list(entries.forecasts)
    is_told = source.horizon_column == "names"
    is_origin = any(ORIGIN.fullmatch(column.key) for column in keys.dates)
    is_origin = source.origin_column.lower() != "none" if source.origin_column else is_origin
    said = {} if keys.timing else step_columns(names, any_number=is_told or is_origin)
    if is_told and not said:
        raise InputError(
            "--horizon-column names needs one column of dates, and forecasts whose names end in "
            f"their step, unlike {named(names)}. Leave it out, or rename them."
        )
    if keys.timing or (source.horizon_column and not is_told):
        return entries
    if said and not source.has_scores:
        if is_told or (is_origin and step_columns(names) and not source.date_column):
            source.notify(f"Took the dates for origins, and scored the steps {named(list(said))}.")
            return _unfolded(entries, said)
        doubt = (
            f"{named(list(said))} may be steps ahead of their row's date. If so, pass "
            "--horizon-column names; if they forecast their own row's value, --horizon-column none."
        )
        if _miss(_unfolded(entries, said)) < _miss(entries):
            raise InputError(doubt)
        source.notify(doubt)
    step, name = max((own[1] if (own := step_in(name)) else 0, name) for name in names)
    if step < 2:
        return entries
    cutoffs, steps = entries.later(entries.times, -step), np.full(entries.times.size, step)
    return replace(entries, cutoffs=cutoffs, steps=steps, reason=f"from the name {quoted(name)}")
