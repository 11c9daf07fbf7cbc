"""Actual values beside a column for each forecast, wide or in statsforecast's long layout."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from outsample.arrays import Array
from outsample.errors import InputError
from outsample.tables.along_rows import runs_along_rows, series_along_rows
from outsample.tables.cells import ACTUAL_NAMES, name_key
from outsample.tables.frequency import Indices, Spacing, Times, spacing
from outsample.tables.matrix import side_by_side
from outsample.tables.roles import Roles, assign_roles
from outsample.tables.source import Input, Source, briefly, named, quoted
from outsample.tables.table import Column, Table, find_name, read_table
from outsample.tables.timeline import Observations, Timeline

_INTERVAL = re.compile(r".+[-_ ](lo|hi)[-_ ]\d+(\.\d+)?", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecasts(Observations):
    """Finite actual values and forecasts, an entry a row, sorted by series, cutoff and time.

    ``series`` gives each entry's position in ``series_names``; a wide table is one series. If the
    file has cutoffs, ``steps`` says how far ahead each forecast looks, from 1.
    """

    actual_name: str
    actual: Array
    forecasts: dict[str, Array]
    series_names: tuple[str, ...]
    series: Indices
    cutoffs: Times | None
    steps: Indices | None
    input: Input = Input.FORECASTS
    skipped: dict[str, str] = field(default_factory=dict)

    @property
    def horizon(self) -> int:
        """The most periods tested that lie between a cutoff and its target; 1 with no cutoffs."""
        if self.cutoffs is None:
            return 1
        times = np.unique(self.times)
        ahead = times.searchsorted(self.times, "right") - times.searchsorted(self.cutoffs, "right")
        return max(int(ahead.max()), 1)

    @property
    def horizon_reason(self) -> str:
        """Why the horizon is what it is, as a clause."""
        if self.cutoffs is None:
            return "assumed, as no column gives an origin or a horizon"
        return "from the cutoffs"

    def find(self, name: str, flag: str) -> str:
        """The forecast that the user means by ``name``, given with ``flag``, in any letter case."""
        names = list(self.forecasts)
        return names[find_name(name, names, flag, "forecast")]


def _actual_then_forecasts(roles: Roles, chosen: Column | None) -> list[Column]:
    table, source = roles.table, roles.table.source
    actual = chosen or table.first_named(ACTUAL_NAMES, roles.numeric)
    if actual is None:
        hinted = [column for column in roles.numeric if "actual" in column.key]
        actual = (hinted or roles.numeric)[0]
        source.notify(f"Took {actual.title} for the actual values; --actual picks another.")
    bounds = [c for c in roles.numeric if c is not actual and _INTERVAL.fullmatch(c.header)]
    if bounds:
        source.notify(f"Ignored {named([c.name for c in bounds])}, holding bounds of intervals.")
    forecasts = [column for column in roles.numeric if column not in (actual, *bounds)]
    if not forecasts:
        raise InputError(
            f"{source.name} has actual values ({actual.title}) but no forecasts. Add a column for "
            "each forecast, or let `outsample evaluate` make them."
        )
    return [actual, *forecasts]


def _by_cutoff(
    positions: Indices,
    cutoffs: Times,
    values: Sequence[Array],
    timeline: Timeline,
    subject: str,
    title: Callable[[int], str],
) -> tuple[Indices, Indices, Spacing]:
    """One series' usable rows by cutoff and time, how far ahead each looks, and their spacing."""
    times = timeline.times_at(positions)
    order = np.lexsort((times, cutoffs[positions]))
    positions, times = positions[order], times[order]
    origins = cutoffs[positions]
    if times.dtype.kind != origins.dtype.kind or (times <= origins).any():
        i = int(np.argmax(times <= origins)) if times.dtype.kind == origins.dtype.kind else 0
        raise InputError(
            f"The date in row {timeline.numbers[positions[i]]} is not after its cutoff, so the row "
            "holds no forecast. Remove it, or correct the dates."
        )
    same_origin = origins[1:] == origins[:-1]
    for i in np.flatnonzero(same_origin & (times[1:] == times[:-1]))[:1]:
        timeline.in_order(positions[i : i + 2], subject)  # refuses the duplicate

    # Cutoffs may lie further apart than the horizon, so steps are counted on all the times seen.
    calendar = np.unique(np.concatenate([times, origins]))
    steps = np.searchsorted(calendar, times) - np.searchsorted(calendar, origins)
    _, starts, counts = np.unique(origins, return_index=True, return_counts=True)
    if (short := starts[counts < counts.max()]).size:
        timeline.source.notify(
            f"{subject}: the cutoff of row {timeline.numbers[positions[short[0]]]} has fewer than "
            f"the {counts.max()} forecasts of others ({short.size:,} such in all)."
        )
    lenient = replace(timeline.source, skip_gaps=True)
    replace(timeline, source=lenient, times=cutoffs).checked_spacing(
        positions[starts], f"{subject}, in its cutoffs"
    )
    kept, _ = replace(timeline, times=None).usable(positions, values, subject, title)
    return kept, steps[np.isin(positions, kept)], spacing(calendar)


def _from_rows(table: Table, actual: str | None) -> Forecasts:
    """A row of actual values and a row for each forecast, as budgets are laid out."""
    source = table.source
    matrix = side_by_side(list(series_along_rows(table, None)), source)
    names = matrix.columns
    if len(names) < 2 or not matrix.times.size:
        raise InputError(
            f"{source.name} needs a row of actual values and a row for each forecast, with values "
            "in the same periods."
        )
    if actual is None:
        keys = [name_key(name) for name in names]
        at = next((i for i, key in enumerate(keys) if key in ACTUAL_NAMES or "actual" in key), 0)
        source.notify(f"Took {quoted(names[at])} for the actual values; --actual picks another.")
    else:
        at = find_name(actual, names, "--actual", "row")
    forecasts = dict(zip(names, matrix.values.T, strict=True))
    return Forecasts(
        actual_name=names[at],
        actual=forecasts.pop(names[at]),
        forecasts=forecasts,
        series_names=(names[at],),
        series=np.zeros(matrix.times.size, dtype=np.intp),
        cutoffs=None,
        steps=None,
        times=matrix.times,
        rows=matrix.rows,
        frequency=matrix.frequency,
        season=matrix.season,
    )


def read_forecasts(
    source: Source, actual: str | None = None, *, horizon: int | None = None
) -> Forecasts:
    """The rows that have an actual value and every forecast; ``actual`` names the former."""
    with briefly(source) as brief:
        table = read_table(brief)
        if runs_along_rows(table, dated=True):
            return _from_rows(table, actual)
        chosen = None if actual is None else table.find(actual, "--actual")
        roles = assign_roles(table, chosen)
        columns = _actual_then_forecasts(roles, chosen)
        values = table.values(columns)
        timeline = roles.timeline(columns)

        def title(j: int) -> str:
            return columns[j].title

        kept, steps, spacings = {}, [], set()
        groups = roles.groups or {columns[0].name: np.arange(len(table.rows))}
        for name, positions in groups.items():
            subject = f"Series {quoted(name)}" if roles.groups else "The table"
            if roles.cutoffs is None:
                usable, found = timeline.usable(positions, values, subject, title)
            else:
                usable, ahead, found = _by_cutoff(
                    positions, roles.cutoffs, values, timeline, subject, title
                )
                steps.append(ahead)
            if usable.size:
                kept[name] = usable
                spacings.add((found.frequency, found.season))
            elif roles.groups:
                brief.notify(f"{subject} has no complete row, and was left out.")
    if not kept:
        raise InputError(
            f"No row of {source.name} has both an actual value and every forecast. Remove the "
            "columns that do not overlap with the others."
        )
    rows = np.concatenate(list(kept.values()))
    frequency, season = spacings.pop() if len(spacings) == 1 else (None, 1)
    return Forecasts(
        actual_name=columns[0].name,
        actual=values[0][rows],
        forecasts={c.name: v[rows] for c, v in zip(columns[1:], values[1:], strict=True)},
        series_names=tuple(kept),
        series=np.repeat(np.arange(len(kept)), [usable.size for usable in kept.values()]),
        cutoffs=None if roles.cutoffs is None else roles.cutoffs[rows],
        steps=np.concatenate(steps) if steps else None,
        times=np.concatenate([timeline.times_at(usable) for usable in kept.values()]),
        rows=table.numbers[rows],
        frequency=frequency,
        season=season,
    )
