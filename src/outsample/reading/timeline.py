"""Observations put in order of time, and checked for repeats and gaps."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.frequency import (
    WORKING_DAYS,
    Indices,
    Mask,
    OpeningHours,
    Spacing,
    Times,
    spacing,
    time_labels,
)
from outsample.reading.source import Source, listed

_LONGEST_HOLIDAY = 10  # working days
_MOST_FILLED = 1 / 3


@dataclass(frozen=True, kw_only=True, eq=False)
class Observations:
    """When each observation was made, oldest first, and its row in the file.

    ``times`` are ``datetime64`` if the file has dates, and else numbers (1, 2, ... if it has no
    time at all). ``season`` is the number of periods in the ``frequency``'s natural cycle, or 1.
    """

    times: Times
    rows: Indices
    frequency: str | None = None
    season: int = 1

    @cached_property
    def labels(self) -> list[str]:
        """The times as text."""
        return time_labels(self.times)

    def describe(self, i: int) -> str:
        """Observation ``i`` for a message, such as ``row 12 (2024-03-01)``."""
        dated = self.times.dtype.kind == "M"
        return f"row {self.rows[i]}" + (f" ({time_labels(self.times[[i]])[0]})" if dated else "")


@dataclass(frozen=True, kw_only=True, eq=False)
class Series(Observations):
    """A series with no missing or infinite value, oldest first.

    ``filled`` marks the values that stand in for missing ones, and must never be scored.
    """

    name: str
    values: Array
    filled: Mask = field(default_factory=lambda: np.zeros(0, dtype=bool))

    def __post_init__(self) -> None:
        if not self.filled.size:
            object.__setattr__(self, "filled", np.zeros(self.values.size, dtype=bool))


class Panel(list[Series]):
    """The series that could be read. ``skipped`` gives the fault of each of the others.

    ``clocks`` has the rows' times as written, and with any change of the clocks undone. ``ids``
    has the headers of the columns that named the series.
    """

    def __init__(self, series: Iterable[Series] = ()) -> None:
        super().__init__(series)
        self.skipped: dict[str, str] = {}
        self.clocks: tuple[Times, Times] | None = None
        self.ids: list[str] = []

    def add(self, name: str, read: Callable[[], Series]) -> None:
        """Read one more series, or record why it cannot be read."""
        try:
            self.append(read())
        except InputError as error:
            self.skipped[name] = str(error)

    def whole(self) -> list[Series]:
        """The series, for a caller that needs all of them."""
        refuse_faults(self.skipped, 0)
        return self


def refuse_faults(skipped: dict[str, str], sound: int) -> None:
    """Stop if there are more faulty series than ``sound`` ones: the fault is then the table's."""
    if len(skipped) > sound:
        first, *others = skipped.values()
        raise InputError(f"{first} {len(others):,} more series have faults." if others else first)


def _filled_in(values: Array, season: int) -> Array:
    """Each NaN as the value before it, plus the mean change into its season so far.

    Only the past is used, so that no forecast sees the future. A stand-in stays within the range
    seen so far. The first value must be present.
    """
    result, changes = values.copy(), np.diff(values, prepend=np.nan)
    lowest, highest = np.fmin.accumulate(values), np.fmax.accumulate(values)
    by_season = np.append(changes, np.full(-values.size % season, np.nan)).reshape(-1, season)
    counts = np.maximum(np.cumsum(~np.isnan(by_season), axis=0), 1)
    usual_change = (np.nancumsum(by_season, axis=0) / counts).ravel() * (season > 1)
    for t in np.flatnonzero(np.isnan(values)).tolist():
        result[t] = min(max(result[t - 1] + usual_change[t], lowest[t]), highest[t])
    return result


@dataclass(frozen=True)
class Timeline:
    """The checks on one file's cells, which lie along rows or, if ``unit`` says so, columns.

    ``numbers`` gives each position's row (or column) in the file. With ``holidays``, missing
    values on working days are days without trading, as in FRED's daily files. The frequency and
    season that a file has ``declared`` hold where the times show none.
    """

    source: Source
    times: Times | None
    numbers: Indices
    unit: str = "row"
    holidays: bool = False
    declared: tuple[str, int] | None = None

    def _at(self, i: int) -> str:
        when = "" if self.times is None else f" ({time_labels(self.times[[i]])[0]})"
        return f"{self.unit} {self.numbers[i]}{when}"

    def _several(self, positions: Indices) -> str:
        shown = listed([self._at(i) for i in positions[:3].tolist()])
        return shown if positions.size <= 3 else f"{shown} and {positions.size - 3:,} more"

    @property
    def _cure(self) -> str:
        if self.source.fill_gaps is None:
            return "Fill in what is missing, or pass --skip-gaps to join up the rest."
        return "Pass --fill-gaps to keep the seasons in place, or --skip-gaps to join up the rest."

    def _in_order(self, positions: Indices, subject: str) -> Indices:
        """The positions from the oldest to the newest. A repeated date is refused."""
        if self.times is None:
            return positions
        times = self.times[positions]
        if (times[1:] > times[:-1]).all():
            return positions
        order = np.argsort(times, kind="stable")
        ordered = positions[order]
        if (twice := times[order][1:] == times[order][:-1]).any():
            i = twice.argmax()
            raise InputError(
                f"{subject} has a duplicate date: {self._at(ordered[i + 1])} repeats {self.unit} "
                f"{self.numbers[ordered[i]]}. Remove one; or pass --id-column if they belong to "
                "different series, or --date-column none to ignore the dates."
            )
        if (times[1:] < times[:-1]).all():
            self.source.notify(f"The {self.unit}s run from the newest, and were reversed.")
        else:
            self.source.notify(f"The {self.unit}s are not in order of time, and were sorted.")
        return ordered

    def _trimmed(self, positions: Indices, blank: Mask, subject: str) -> slice:
        """The span from the first to the last position that is not ``blank``."""
        filled = np.flatnonzero(~blank)
        if not filled.size:
            return slice(0, 0)
        start, stop = int(filled[0]), int(filled[-1]) + 1
        for ends, where in ((positions[:start], "start"), (positions[stop:], "end")):
            if ends.size:
                span = self._at(ends[0]) + (f" to {self._at(ends[-1])}" if ends.size > 1 else "")
                trimmed = f"trimmed {ends.size:,} {self.unit}{'s' if ends.size > 1 else ''}"
                self.source.notify(f"{subject}: {trimmed} with blanks at the {where}, {span}.")
        return slice(start, stop)

    def checked_spacing(self, positions: Indices, subject: str) -> Spacing:
        """The spacing of ordered positions. Absent dates are refused, unless they are holidays."""
        if self.times is None:
            return Spacing()
        times = self.times[positions]
        found = spacing(times)
        if found.steps is None:
            i = int(np.argmax(np.diff(times)))
            self.source.notify(
                f"{subject}: the dates are unevenly spaced, most widely before "
                f"{self._at(positions[i + 1])}. Each {self.unit} is taken as one period."
            )
        elif (found.steps > 1).any() and not self.source.fill_gaps:
            self._check_jumps(positions, found.steps - 1, found, subject)
        return found

    def _check_jumps(
        self, positions: Indices, absent: Indices, found: Spacing, subject: str
    ) -> None:
        unexplained = absent > 0
        if isinstance(found.calendar, OpeningHours):
            days, rest = np.divmod(absent, len(found.calendar.slots))
            unexplained = (rest > 0) | (days > _LONGEST_HOLIDAY)
        i = int(np.argmax(unexplained if unexplained.any() else absent))
        gap = f"between {self._at(positions[i])} and {self._at(positions[i + 1])}"
        count = f"{absent.sum():,} period{'s are' if absent.sum() > 1 else ' is'} missing"
        if self.source.skip_gaps:
            self.source.notify(f"{subject}: {count}, as {gap}; the rest were joined up.")
        elif not unexplained.any():
            self.source.notify(f"{subject}: {count}, taken as holidays; the longest is {gap}.")
        else:
            raise InputError(f"{subject} has a gap {gap}; in all, {count}. {self._cure}")

    def span(self, positions: Indices, blank: Mask, subject: str) -> tuple[Indices, Spacing]:
        """The positions in order, from the first to the last not ``blank``, and their spacing."""
        ordered = self._in_order(positions, subject)
        positions = ordered[self._trimmed(ordered, np.isin(ordered, positions[blank]), subject)]
        return positions, self.checked_spacing(positions, subject)

    def without_gaps(
        self, positions: Indices, blank: Mask, found: Spacing, subject: str, which: str = ""
    ) -> Indices:
        """The positions that are not ``blank``, if it is allowed to leave the others out."""
        if not blank.any():
            return positions
        gaps = self._several(positions[blank])
        if self.holidays and found.frequency == WORKING_DAYS:
            self.source.notify(f"{subject}: left out days with no value as holidays: {gaps}.")
        elif self.source.skip_gaps:
            self.source.notify(f"{subject}: left out missing values in {gaps}.")
        else:
            raise InputError(f"{subject} has a gap: no value in {gaps}{which}. {self._cure}")
        return positions[~blank]

    def series(self, name: str, values: Array, positions: Indices, subject: str) -> Series:
        """The series that has its ``values`` at these positions."""
        kept, found = self.span(positions, np.isnan(values[positions]), subject)
        if not self.source.fill_gaps:
            kept = self.without_gaps(kept, np.isnan(values[kept]), found, subject)
        if self.declared and found.frequency is None:
            found = replace(found, frequency=self.declared[0], season=self.declared[1])
        series = Series(
            name=name,
            values=values[kept],
            times=self.times_at(kept),
            rows=self.numbers[kept],
            frequency=found.frequency,
            season=found.season,
        )
        return self._filled(series, found, subject) if self.source.fill_gaps else series

    def _filled(self, series: Series, found: Spacing, subject: str) -> Series:
        """With every period present. A period with no row of its own has that of the one before."""
        steps = np.ones(series.values.size, dtype=np.intp)
        if found.steps is not None:
            steps[:-1] = found.steps
        total = int(steps.sum())
        if not (missing := total - int(np.isfinite(series.values).sum())):
            return series
        if missing > _MOST_FILLED * total:
            raise InputError(
                f"{subject} lacks {missing:,} of {total:,} periods, too many to fill. Check the "
                "dates, or pass --skip-gaps instead."
            )
        before = np.repeat(np.arange(steps.size), steps)
        since = np.arange(total) - (np.cumsum(steps) - steps)[before]
        values, times = np.where(since > 0, np.nan, series.values[before]), series.times[before]
        if found.calendar is not None:
            times = np.where(since > 0, found.calendar.later(times, since), times)
        filled = np.isnan(values)
        self.source.notify(
            f"{subject}: filled {missing:,} of {total:,} periods from the values before them, the "
            f"first at {time_labels(times[filled][:1])[0]}."
        )
        values = _filled_in(values, series.season)
        return replace(series, values=values, times=times, rows=series.rows[before], filled=filled)

    def times_at(self, positions: Indices) -> Times:
        """The times of these positions, or 1, 2, ... if there are none."""
        return np.arange(1, positions.size + 1) if self.times is None else self.times[positions]
