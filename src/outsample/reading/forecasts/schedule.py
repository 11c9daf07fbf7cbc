"""When each forecast was made and what it is for: targets, cutoffs and steps."""

import re
from dataclasses import replace

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.calendars import Indices, Times
from outsample.reading.forecasts.actuals import Actuals, History, look_up
from outsample.reading.forecasts.bands import Part
from outsample.reading.forecasts.entries import Entries
from outsample.reading.forecasts.keys import Keys
from outsample.reading.forecasts.periods import Periods, Scales, numbers_ahead, unit_ahead
from outsample.reading.groups import agreement, coded, first_rows, running_count
from outsample.reading.names import ORIGIN, step_in
from outsample.reading.roles import note_empty_rows
from outsample.reading.source import named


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
        if (
            share := agreement(coded(groups, origins * periods + ahead), actual)
        ) is None or share > 0.9:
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


def with_cutoffs(keys: Keys, rows: Entries, scales: Scales) -> Entries:
    """With the origins as given or implied, and the periods from each to its target."""
    series, times, ahead = rows.series, rows.times, _ahead(keys)
    if (cutoffs := keys.origins) is None and keys.horizon and ahead is not None:
        unit = unit_ahead(keys.horizon)
        steps = scales.each(lambda periods, x: periods.counted(x, unit), series, ahead)
        cutoffs = scales.each(Periods.later, series, times, -steps)
    else:
        if cutoffs is None:
            folds, order = coded(series, keys.timing[0].codes), np.argsort(times, kind="stable")
            starts = times[order][first_rows(folds[order])][folds]
            cutoffs = scales.each(Periods.later, series, starts, -1)
        steps = scales.each(Periods.between, series, cutoffs, times)
    cells = coded(series, times, steps, *(column.codes for column in keys.models))
    is_finer = ahead is not None and coded(cells, ahead).max() > cells.max()
    return replace(rows, cutoffs=cutoffs, steps=steps, horizons=ahead if is_finer else None)


def _steps_in(names: list[str], *, any_number: bool) -> dict[str, tuple[str, int]]:
    """Each name's model and step, if all have one and some model has several."""
    found = {}
    for name in names:
        number = re.fullmatch(r"(.*?)[\W_]*(\d{1,3})", name) if any_number else None
        if (own := step_in(name) or (number and (number[1], int(number[2])))) is not None:
            found[name] = own[0] or "forecast", own[1]
    models, steps = ({own[i] for own in found.values()} for i in (0, 1))
    return found if len(found) == len(names) > len(models) and len(steps) > 1 else {}


def has_step_columns(keys: Keys, names: list[str]) -> bool:
    """Whether a row is an origin, with that period's actual value and a column for each step."""
    if keys.table.source.horizon_column == "names":
        if (keys.origin and keys.dates) or not _steps_in(names, any_number=True):
            raise InputError(
                "--horizon-column names needs one column of dates, and forecasts whose names all "
                f"end in their step, unlike {named(names)}. Pick such with --forecasts."
            )
        return True
    if keys.table.source.horizon_column or keys.horizon or (keys.origin and keys.dates):
        return False
    is_origin = keys.origin or (_is_named_origin(keys) and not keys.table.source.date_column)
    return bool(is_origin and _steps_in(names, any_number=False))


def _is_named_origin(keys: Keys) -> bool:
    return any(ORIGIN.fullmatch(column.key) for column in keys.dates)


def unfolded(entries: Entries, history: History, scales: Scales) -> Entries:
    """An entry for each step column of each origin, beside the actual value so much later."""
    said = _steps_in(list(entries.forecasts), any_number=True)
    ahead, size = sorted({step for _, step in said.values()}), entries.times.size
    values: dict[Part, Array] = {}
    for (name, level), own in entries.values.items():
        if name in said:
            whole = values.setdefault(
                Part(said[name][0], level), np.full(len(ahead) * size, np.nan)
            )
            whole.reshape(-1, size)[ahead.index(said[name][1])] = own
    tiled, steps = entries.only(np.tile(np.arange(size), len(ahead))), np.repeat(ahead, size)
    times = scales.each(Periods.later, tiled.series, tiled.times, steps)
    actual = look_up(history, tiled.series, times)
    return replace(
        tiled, times=times, cutoffs=tiled.times, steps=steps, actual=actual, values=values
    )


def doubt_step_columns(keys: Keys, entries: Entries, history: History, scales: Scales) -> None:
    """Columns that may be steps from an origin get a note; or a stop, if they fit better so."""
    source, names = keys.table.source, list(entries.forecasts)
    if source.horizon_column or not _steps_in(names, any_number=_is_named_origin(keys)):
        return
    doubt = (
        f"{named(names)} may be steps ahead of their row's date. If so, pass --horizon-column "
        "names; if they forecast their own row's actual value, --horizon-column none."
    )
    later, own = (
        np.nanmean([np.nanmean(np.abs(x - e.actual)) for x in e.forecasts.values()])
        for e in (unfolded(entries, history, scales), entries)
    )
    if later < own:
        raise InputError(doubt)
    source.notify(doubt)
