"""When each forecast was made, and how many periods ahead it looks."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outsample.numerics.arrays import Array
from outsample.reading.calendars import DAY, HOUR, MONTH, Calendar, Even, Monthly
from outsample.reading.frequency import Indices, Spacing, Times, spacing
from outsample.reading.groups import agreement, coded
from outsample.reading.names import words
from outsample.reading.table import Column

_AHEAD = re.compile(
    r"(?:[a-z]+[ _=]?)?([-+]?\d{1,9})(?:\.0+)?[- ]?([a-z]*)(?:[ -]ahead)?(?:,? 0?0:00:00)?"
)
_SECONDS = {"minute": 60, "hour": HOUR, "day": DAY, "week": 7 * DAY, "month": MONTH}
_SECONDS |= {"quarter": 3 * MONTH, "year": 12 * MONTH}


def counts_ahead(column: Column) -> Indices | None:
    """The numbers in cells such as 3, h3, t+3 or 3 days, if all cells are like that."""
    matches = [_AHEAD.fullmatch(text.lower()) for text in dict.fromkeys(column.texts)]
    counts = [int(match[1]) for match in matches if match]
    return np.array(counts)[column.codes] if len(counts) == len(matches) else None


def unit_ahead(column: Column) -> int | None:
    """The seconds in the unit that the cells or the header give for a horizon, if any."""
    match = _AHEAD.fullmatch(column.texts[0].lower())
    said = {word.removesuffix("s") for word in (*words(column.header), match[2] if match else "")}
    return next((seconds for unit, seconds in _SECONDS.items() if unit in said), None)


def comparable(one: Times, other: Times) -> tuple[Times, Times] | None:
    """Both as dates or both as numbers, if they can be. A year beside dates is its first day."""
    if (one.dtype.kind == "M") == (other.dtype.kind == "M"):
        return one, other
    years = other if one.dtype.kind == "M" else one
    if years.min() < 1000 or years.max() > 2999 or (years % 1).any():
        return None
    dates = (years.astype(np.int64) - 1970).astype("datetime64[Y]").astype("datetime64[s]")
    return (one, dates) if one.dtype.kind == "M" else (dates, other)


@dataclass(frozen=True, eq=False)
class Periods:
    """The distinct times of a series, as a scale to count periods on.

    Where there are holidays, or no even spacing, only the times seen count as periods.
    """

    seen: Times

    @cached_property
    def spacing(self) -> Spacing:
        if self.seen.dtype.kind != "M" and not (self.seen % 1).any():
            return Spacing(calendar=Even(1))
        return spacing(self.seen)

    @property
    def calendar(self) -> Calendar:
        distances = np.diff(self.seen).astype(np.float64)
        return self.spacing.calendar or Even(np.median(distances) if distances.size else 1)

    def later(self, times: Times, periods: Indices | int) -> Times:
        """The times so many periods later, or earlier if that is negative."""
        if isinstance(self.spacing.calendar, Even | Monthly):
            return self.calendar.later(times, periods)
        wanted = self.seen.searchsorted(times, "right") - 1 + periods
        inside = np.clip(wanted, 0, self.seen.size - 1)
        beyond = self.calendar.later(self.seen[inside], wanted - inside)
        return np.where(wanted == inside, self.seen[inside], beyond)

    def between(self, origins: Times, targets: Times) -> Indices:
        """How many periods each target lies after the one that its origin falls in."""
        if isinstance(calendar := self.spacing.calendar, Even | Monthly):
            return np.ceil(calendar.between(origins, targets) - 0.05).astype(np.intp)
        known = np.union1d(self.seen, origins[origins < self.seen[0]])
        return known.searchsorted(targets, "right") - known.searchsorted(origins, "right")

    def counted(self, ahead: Indices, unit: int | None) -> Indices:
        """Horizons in periods, from horizons in units of so many seconds."""
        calendar = self.spacing.calendar
        if unit is None or self.seen.dtype.kind != "M" or not isinstance(calendar, Even | Monthly):
            return ahead
        return np.ceil(ahead * unit / calendar.length - 0.1).astype(np.intp)


def stride(groups: Indices, origins: Indices, ahead: Indices, actual: Array | None) -> int:
    """The fewest periods from one origin to the next that give each period one actual value."""
    span = int(np.ptp(ahead)) + 1
    for periods in range(1, min(span, 400)) if actual is not None else ():
        share = agreement(coded(groups, origins * periods + ahead), actual)  # type: ignore[arg-type]
        if share is None or share > 0.9:
            return periods
    return 1 if actual is None else span
