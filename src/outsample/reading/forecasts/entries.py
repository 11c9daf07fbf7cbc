"""Forecasts as arrays, and rows gathered into one entry for each series, origin and target."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.cells import Kind
from outsample.reading.forecasts.bands import Part
from outsample.reading.forecasts.columns import forecast_columns
from outsample.reading.forecasts.keys import Keys
from outsample.reading.forecasts.periods import History, Periods
from outsample.reading.frequency import DAY, Indices, Mask, Times, distance, time_labels
from outsample.reading.groups import agreement, as_they_come, coded, first_rows, members, repeated
from outsample.reading.labels import names_of
from outsample.reading.names import find_name, says_point_forecast
from outsample.reading.source import named


@dataclass(frozen=True, kw_only=True)
class Entries:
    """Arrays of one length. ``rows`` are positions in the table; a value is NaN if it has none.

    ``history`` and ``periods`` go by series. ``reason`` says where the cutoffs came from.
    """

    rows: Indices
    series: Indices
    times: Times
    actual: Array
    values: dict[Part, Array]
    actual_name: str
    history: History
    periods: list[Periods]
    reason: str = "assumed, as no column gives an origin or a horizon"
    cutoffs: Times | None = None
    steps: Indices | None = None
    horizons: Array | None = None

    @property
    def forecasts(self) -> dict[str, Array]:
        return {part.model: own for part, own in self.values.items() if part.level is None}

    def only(self, at: Indices | Mask) -> "Entries":
        own: dict[str, Any] = {n: x[at] for n, x in vars(self).items() if isinstance(x, np.ndarray)}
        return replace(self, values={part: x[at] for part, x in self.values.items()}, **own)

    def by_series(self, method: Callable[..., Any], *arrays: Any) -> Any:
        """``method(periods, *arrays)``, with each entry on the scale of time of its series."""
        groups = members(coded(np.array(list(map(id, self.periods)))[self.series]))
        series, *given = np.broadcast_arrays(self.series, *arrays)
        parts = [method(self.periods[series[own[0]]], *(x[own] for x in given)) for own in groups]
        return np.concatenate(parts)[np.argsort(np.concatenate(groups))]

    def later(self, times: Times, periods: Indices | int) -> Times:
        return self.by_series(Periods.later, times, periods)

    def first_of_each_series(self, faulty: Mask) -> list[tuple[int, int]]:
        """The series that have a faulty entry, each with its first."""
        at = np.flatnonzero(faulty)
        return [(int(self.series[i]), int(i)) for i in at[first_rows(self.series[at])]]


def _duplicate(keys: Keys, one: int, other: int, time: str) -> str:
    first, second = keys.table.numbers[[one, other]]
    labels = [column for column in keys.free if column.is_whole or column.kind is not Kind.NUMBER]
    differing = [column.name for column in labels if column.cells[one] != column.cells[other]]
    flags = {"--id-column": None, "--model-column": None, "--horizon-column": keys.horizon}
    flags["--origin-column"] = keys.origin
    cure = f"if one of {named(differing)} tells them apart," if differing else "add a column, and"
    return (
        f"There is a duplicate date: row {second} ({time}) repeats row {first}, for the "
        f"same series, model and origin. Remove one; or {cure} name it with one of "
        f"{', '.join(flag for flag, taken in flags.items() if not taken)}."
    )


def _rounds(keys: Keys, rows: Entries, models: Indices, within: Indices) -> Indices:
    """A number for each series, target and origin, and for each round that an origin has.

    Models that seldom share a day of origin are matched by the step, and if need be by the half
    year, quarter, month or week.
    """
    entry = coded(rows.series, rows.times, rows.cutoffs)
    for column in keys.timing:
        if coded(entry, within, column.codes[rows.rows]).max() > coded(entry, within).max():
            is_number = column.kind is Kind.NUMBER
            own = keys.table.values([column])[0] if is_number else column.codes
            entry = coded(entry, own[rows.rows])

    def shared(codes: Indices) -> int:
        is_sound = repeated(coded(codes, within)).sum() <= repeated(coded(entry, within)).sum()
        counts = np.bincount(codes[first_rows(coded(codes, models))])
        return int((counts == models.max() + 1).sum()) if is_sound else 0

    if keys.origins is None or rows.cutoffs is None or rows.cutoffs.dtype.kind != "M":
        return entry
    if (exact := shared(entry)) > entry.max() / 2:
        return entry
    months, days = (rows.cutoffs.astype(unit).astype(np.intp) for unit in ("M8[M]", "M8[D]"))
    spans = (None, months // 6, months // 3, months, (days + 3) // 7)
    best = max((coded(rows.series, rows.times, rows.steps, span) for span in spans), key=shared)
    if shared(best) <= 2 * exact:
        return entry
    apart = np.abs(distance(rows.cutoffs, rows.cutoffs[first_rows(best)][best])).max() / DAY
    keys.source.notify(
        "The models have their own days of origin, so their forecasts were matched by target and "
        f"step. They lie up to {apart:.0f} days apart, which favours the later."
    )
    return best


def _spread(entry: Indices, values: Array, own: Indices) -> Array:
    """The values of the rows ``own``, by entry."""
    own = own[~np.isnan(values[own])]
    result = np.full(entry.max() + 1, np.nan)
    result[entry[own]] = values[own]
    return result


def _by_model(
    keys: Keys, rows: Entries, entry: Indices, groups: dict[str, Indices], *, picked: bool
) -> dict[Part, Array]:
    """A forecast for each model. A column that is the same for all of them is one more."""
    source, columns = keys.source, rows.forecasts
    shared = [name for name, own in columns.items() if agreement(entry, own) == 1]
    varying = [name for name in columns if name not in shared] or [shared.pop(0)]
    if len(varying) > 1 and (picked or not source.forecasts):
        if len(points := [name for name in varying if says_point_forecast(name)]) != 1:
            raise InputError(
                f"Each model has values in {named(varying)}. Name the column of forecasts with "
                "--forecasts."
            )
        others = named([name for name in varying if name not in points])
        source.notify(f"Used {named(points)}, not {others}; --forecasts picks another.")
        varying = points
    values = {}
    for model, own in groups.items():
        for (name, level), x in rows.values.items():
            if name in varying or name not in columns:
                part = Part(model if len(varying) == 1 else f"{model} {name}", level)
                values[part] = _spread(entry, x, own)
    for part, x in rows.values.items():
        if part.model in shared and not picked:
            values.setdefault(part, _spread(entry, x, np.arange(entry.size)))
    return {part: x for part, x in values.items() if part.level is None or not np.isnan(x).all()}


def gather(keys: Keys, rows: Entries, wanted: list[str]) -> Entries:
    """The entries of the ``wanted`` models, or of all. Rows that clash are a series' fault."""
    names, models = names_of(keys.table, keys.models, "model")
    chosen = [find_name(name, names, "--forecasts", "model") for name in wanted]
    rows = rows.only(np.isin(models[rows.rows], chosen)) if chosen else rows
    models = models[rows.rows]
    within = coded(models, keys.level.codes[rows.rows] if keys.level else None)
    entry = as_they_come(_rounds(keys, rows, coded(models), within))
    codes, firsts, numbers = coded(entry, within), first_rows(entry), keys.table.numbers[rows.rows]
    twins = rows.rows[first_rows(codes)][codes]
    for series, i in rows.first_of_each_series(repeated(codes)):
        (time,) = time_labels(rows.times[[i]])
        keys.faults.setdefault(series, _duplicate(keys, twins[i], rows.rows[i], time))
    if not (keys.models or keys.level):
        return rows.only(firsts)

    actual = _spread(entry, rows.actual, np.arange(entry.size)[::-1])
    differs = ~np.isclose(rows.actual, actual[entry], 1e-6, 0) & ~np.isnan(rows.actual)
    for series, i in rows.first_of_each_series(differs):
        keys.faults.setdefault(
            series,
            f"Rows {numbers[firsts[entry[i]]]} and {numbers[i]} give two models different actual "
            "values for one date. Correct one; or pass --id-column if they are of two series.",
        )
    if keys.models:
        own = members(models, len(names))
        groups = {names[i]: own[i] for i in chosen or range(len(names))}
        values = _by_model(keys, rows, entry, groups, picked=bool(chosen))
    else:
        values = {part: _spread(entry, x, np.arange(entry.size)) for part, x in rows.values.items()}
    if rows.cutoffs is not None:  # an entry has the earliest of its origins
        order = np.argsort(rows.cutoffs, kind="stable")
        firsts = order[first_rows(entry[order])]
    entries = replace(rows.only(firsts), actual=actual, values=values)
    if keys.models and not (chosen or keys.source.has_scores):
        # In a melted table, some of the models are bounds or errors.
        parts = forecast_columns(keys.source, entries.forecasts, actual, rows.actual_name)
        bands = {part: x for part, x in values.items() if part.level and Part(part.model) in parts}
        return replace(entries, values=parts | bands)
    return entries
