"""Observations put in order of time, and checked for repeats and gaps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from outsample.arrays import Array
from outsample.errors import InputError
from outsample.tables.frequency import (
    WORKING_DAYS,
    Indices,
    Mask,
    Spacing,
    Times,
    spacing,
    time_labels,
)
from outsample.tables.source import Source, listed

_LONGEST_HOLIDAY = 10  # working days
_JOIN_UP = "or pass --skip-gaps to join up the rest"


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


@dataclass(frozen=True)
class Timeline:
    """The checks on one file's cells, which lie along rows or, if ``unit`` says so, columns.

    ``numbers`` gives each position's row (or column) in the file. With ``holidays``, missing
    values on working days are days without trading, as in FRED's daily files.
    """

    source: Source
    times: Times | None
    numbers: Indices
    unit: str = "row"
    holidays: bool = False

    def _at(self, i: int) -> str:
        when = "" if self.times is None else f" ({time_labels(self.times[[i]])[0]})"
        return f"{self.unit} {self.numbers[i]}{when}"

    def _several(self, positions: Indices) -> str:
        shown = listed([self._at(i) for i in positions[:3].tolist()])
        return shown if positions.size <= 3 else f"{shown} and {positions.size - 3:,} more"

    def in_order(self, positions: Indices, subject: str) -> Indices:
        """The positions from the oldest to the newest. A repeated date is refused."""
        if self.times is None:
            return positions
        times = self.times[positions]
        if (times[1:] > times[:-1]).all():
            return positions
        order = np.argsort(times, kind="stable")
        ordered = positions[order]
        for i in np.flatnonzero(times[order][1:] == times[order][:-1])[:1]:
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

    def trimmed(self, positions: Indices, blank: np.ndarray, subject: str) -> slice:
        """The span from the first to the last position that is not ``blank``."""
        filled = np.flatnonzero(~blank)
        if not filled.size:
            return slice(0, 0)
        start, stop = int(filled[0]), int(filled[-1]) + 1
        for ends, where in ((positions[:start], "start"), (positions[stop:], "end")):
            if ends.size:
                span = self._at(ends[0]) + (f" to {self._at(ends[-1])}" if ends.size > 1 else "")
                self.source.notify(
                    f"{subject}: trimmed {ends.size:,} {self.unit}{'s' * (ends.size > 1)} with "
                    f"blanks at the {where}, {span}."
                )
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
        elif (jumps := np.flatnonzero(found.steps > 1)).size:
            absent = int(found.steps.sum() - found.steps.size)
            i = int(np.argmax(found.steps)) if found.frequency == WORKING_DAYS else jumps[0]
            gap = f"between {self._at(positions[i])} and {self._at(positions[i + 1])}"
            count = f"{absent:,} period{'s are' if absent > 1 else ' is'} missing"
            if self.source.skip_gaps:
                self.source.notify(f"{subject}: {count}, as {gap}; the rest were joined up.")
            elif found.frequency == WORKING_DAYS and found.steps[i] <= _LONGEST_HOLIDAY + 1:
                self.source.notify(f"{subject}: {count}, taken as holidays; the longest is {gap}.")
            else:
                raise InputError(
                    f"{subject} has a gap {gap}; in all, {count}. Fill in what is missing, "
                    f"{_JOIN_UP}."
                )
        return found

    def usable(
        self,
        positions: Indices,
        columns: Sequence[Array],
        subject: str,
        title: Callable[[int], str] | None = None,
    ) -> tuple[Indices, Spacing]:
        """The positions, in order, at which all ``columns`` have values, and their spacing.

        ``title(j)`` names column ``j`` where there are several.
        """
        positions = self.in_order(positions, subject)
        missing = np.isnan([column[positions] for column in columns])
        blank = np.logical_or.reduce(missing)
        span = self.trimmed(positions, blank, subject)
        positions, blank = positions[span], blank[span]
        found = self.checked_spacing(positions, subject)
        if not blank.any():
            return positions, found
        gaps = self._several(positions[blank])
        if self.holidays and found.frequency == WORKING_DAYS:
            self.source.notify(f"{subject}: left out days with no value as holidays: {gaps}.")
        elif self.source.skip_gaps:
            self.source.notify(f"{subject}: left out missing values in {gaps}.")
        else:
            first = int(np.argmax(missing[:, span][:, np.argmax(blank)]))
            which = f", starting in {title(first)}" if title else ""
            raise InputError(
                f"{subject} has a gap: no value in {gaps}{which}. Fill in what is missing, "
                f"{_JOIN_UP}."
            )
        return positions[~blank], found

    def series(self, name: str, values: Array, positions: Indices, subject: str) -> Series:
        """The series that has its ``values`` at these positions."""
        kept, found = self.usable(positions, [values], subject)
        return Series(
            name=name,
            values=values[kept],
            times=self.times_at(kept),
            rows=self.numbers[kept],
            frequency=found.frequency,
            season=found.season,
        )

    def times_at(self, positions: Indices) -> Times:
        """The times of these positions, or 1, 2, ... if there are none."""
        return np.arange(1, positions.size + 1) if self.times is None else self.times[positions]
