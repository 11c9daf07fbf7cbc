"""The entries of one series that can be scored, with their cutoffs and their naive forecasts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.forecasts.entries import Entries, subject_of
from outsample.reading.forecasts.origins import Periods, unit_ahead
from outsample.reading.forecasts.rows import Rows
from outsample.reading.frequency import Indices, Mask, Spacing, Times
from outsample.reading.groups import coded, first_rows
from outsample.reading.names import CUTOFF
from outsample.reading.roles import marks_holidays
from outsample.reading.timeline import Timeline


@dataclass(frozen=True)
class Scored:
    """Positions among the entries, by cutoff and time, and what is known of each."""

    entries: Indices
    spacing: Spacing
    cutoffs: Times | None = None
    steps: Indices | None = None
    has_nowcasts: bool = False

    def only(self, kept: Mask | Indices) -> "Scored":
        cutoffs, steps = (None if x is None else x[kept] for x in (self.cutoffs, self.steps))
        return replace(self, entries=self.entries[kept], cutoffs=cutoffs, steps=steps)


class Scorer:
    """Picks from a table's entries, series by series."""

    def __init__(self, rows: Rows, entries: Entries) -> None:
        self.rows, self.entries, self.keys = rows, entries, rows.keys
        self.times = rows.times[entries.rows]
        self.unknown = np.isnan(entries.actual)
        self.incomplete = self.unknown | np.isnan(list(entries.forecasts.values())).any(axis=0)
        table = self.keys.table
        # A filled value is never scored, so here filling a gap is leaving it out.
        lenient = bool(table.source.skip_gaps or table.source.fill_gaps)
        source = replace(table.source, skip_gaps=lenient, fill_gaps=False)
        holidays = marks_holidays(table, list(rows.values))
        self.timeline = Timeline(source, self.times, table.numbers[entries.rows], holidays=holidays)
        self._periods: dict[bytes, Periods] = {}

    def periods(self, series: int, own: Indices) -> Periods:
        """The series' scale of time. Most series of a panel share theirs."""
        seen = np.unique(self.times[own])
        if series in self.rows.history:
            seen = np.union1d(seen, self.rows.history[series][0])
        if seen.size < 2:
            seen = np.unique(self.times) if self.keys.origins is None else self._every_time
        return self._periods.setdefault(seen.tobytes(), Periods(seen))

    @cached_property
    def _every_time(self) -> Times:
        return np.union1d(self.times, self.keys.origins)  # type: ignore[arg-type]

    def scored(self, series: int, own: Indices) -> Scored:
        """Those of the series' entries that have an actual value and every forecast."""
        subject = subject_of(self.rows, series)
        if self.keys.timing:
            return self._by_cutoff(own, self.periods(series, own), subject)
        own, found = self.timeline.span(own, self.incomplete, subject)
        own = self.timeline.without_gaps(
            own, self.unknown, found, subject, f", column {self.rows.actual_name!r}"
        )
        return Scored(own[~self.incomplete[own]], found)

    def _ahead(self, own: Indices, periods: Periods) -> tuple[Times, Indices]:
        """The origins as given or implied, and the periods from each to its target."""
        keys, at, times = self.keys, self.entries.rows[own], self.times[own]
        if keys.origins is not None:
            return keys.origins[at], periods.between(keys.origins[at], times)
        if self.rows.ahead is not None and keys.horizon:
            steps = periods.counted(self.rows.ahead[at], unit_ahead(keys.horizon))
            return periods.later(times, -steps), steps
        folds, order = coded(keys.timing[-1].codes[at]), np.argsort(times, kind="stable")
        origins = periods.later(times[order][first_rows(folds[order])], -1)[folds]
        return origins, periods.between(origins, times)

    def _by_cutoff(self, own: Indices, periods: Periods, subject: str) -> Scored:
        source, origin = self.timeline.source, self.keys.origin
        cutoffs, steps = self._ahead(own, periods)
        if origin and CUTOFF.fullmatch(origin.key):
            if (late := self.times[own] <= cutoffs).any():
                raise InputError(
                    f"The date in row {self.timeline.numbers[own[late.argmax()]]} is not after its "
                    "cutoff, so the row holds no forecast. Remove it, or correct the dates."
                )
            steps = np.maximum(steps, 1)
        kept = ~self.incomplete[own]
        # At horizon 0, a forecast that equals the actual value is the last value known.
        now = own[kept & (steps == 0)]
        forecasts = self.entries.forecasts.values()
        has_nowcasts = any((x[now] != self.entries.actual[now]).any() for x in forecasts)
        if has_nowcasts:
            cutoffs, steps = periods.later(cutoffs, -1), steps + 1
        if (kept & (steps < 1)).any():
            source.notify("Left out the rows whose target was over at their origin.")
        picked = Scored(own, periods.spacing, cutoffs, steps, has_nowcasts)
        order = np.lexsort((self.times[own], cutoffs))
        picked = picked.only(order[(kept & (steps > 0))[order]])
        self._note_absent_origins(picked, subject)
        return picked

    def _note_absent_origins(self, picked: Scored, subject: str) -> None:
        if picked.cutoffs is not None and picked.entries.size:
            cutoffs, firsts = np.unique(picked.cutoffs, return_index=True)
            source = replace(self.timeline.source, skip_gaps=True)
            timeline = Timeline(source, cutoffs, self.timeline.numbers[picked.entries[firsts]])
            timeline.checked_spacing(np.arange(cutoffs.size), f"{subject}, in its cutoffs")

    def naive(self, series: int, own: Indices, picked: Scored, horizon: int) -> Array:
        """The actual value at each entry's cutoff, or ``horizon`` periods back; NaN if absent."""
        periods, cutoffs = self.periods(series, own), picked.cutoffs
        if cutoffs is None:
            cutoffs = periods.later(self.times[picked.entries], -horizon)
        own = own[~self.unknown[own]]
        times, firsts = np.unique(self.times[own], return_index=True)
        times, values = self.rows.history.get(series, (times, self.entries.actual[own][firsts]))
        at = times.searchsorted(cutoffs, "right") - 1
        # After a holiday or a gap the last value known is older, but not after unseen periods.
        recent = picked.cutoffs is None or times[at] > periods.later(cutoffs, -1)
        return np.where((at >= 0) & recent, values[at], np.nan)
