"""Horizons as tables write them, and each series' scale of time to count them on."""

import re
from dataclasses import dataclass
from functools import cached_property
from unicodedata import normalize

import numpy as np

from outsample.numerics.arrays import Array
from outsample.reading.frequency import (
    DAY,
    HOUR,
    MONTH,
    Calendar,
    Even,
    Indices,
    Monthly,
    Spacing,
    Times,
    distance,
    spacing,
)
from outsample.reading.groups import members
from outsample.reading.names import words
from outsample.reading.table import Column

#: By the position of a series, the times and values of its actual values.
History = dict[int, tuple[Times, Array]]

_AHEAD = re.compile(
    r"(?:[a-z]+[ _=]?)?([-+]?\d{1,9}(?:[.,]\d+)?)[- ]?([a-z]*)(?:[ -]ahead)?(?:,? (\d+):(\d+):00)?"
)
_SECONDS = {"minute": 60, "hour": HOUR, "day": DAY, "week": 7 * DAY, "month": MONTH}
_SECONDS |= {"quarter": 3 * MONTH, "year": 12 * MONTH}


def numbers_ahead(column: Column) -> Array | None:
    """The numbers in cells such as 3, 0.5, h3, t+3 or 3 days, if all cells are like that."""
    texts = (normalize("NFKC", text).lower() for text in dict.fromkeys(column.texts))
    matches = [_AHEAD.fullmatch(text) for text in texts]
    parts = [match.groups("0") for match in matches if match]
    numbers = [float(n.replace(",", ".")) + int(h) / 24 + int(m) / 1440 for n, _, h, m in parts]
    return np.array(numbers)[column.codes] if len(parts) == len(matches) else None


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
        distances = distance(self.seen[:-1], self.seen[1:])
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

    def counted(self, ahead: Array, unit: int | None) -> Indices:
        """Horizons in whole periods, from horizons in periods or in units of so many seconds."""
        calendar = self.spacing.calendar
        if unit and self.seen.dtype.kind == "M" and isinstance(calendar, Even | Monthly):
            return np.ceil(ahead * unit / calendar.length - 0.1).astype(np.intp)
        return (np.floor(ahead) if (ahead == 0).any() else np.ceil(ahead)).astype(np.intp)


def look_up(history: History, series: Indices, times: Times) -> Array:
    """The actual value of each series at each time, or NaN."""
    actual = np.full(times.size, np.nan)
    for i, rows in enumerate(members(series)):
        if i in history:
            known, values = history[i]
            at = np.minimum(known.searchsorted(times[rows]), known.size - 1)
            actual[rows] = np.where(known[at] == times[rows], values[at], np.nan)
    return actual


def periods_of(
    series: Indices, times: Times, origins: Times | None, history: History
) -> list[Periods]:
    """Each series' scale. Most of a panel share theirs, and a single time borrows that of all."""
    every, found = np.union1d(times, times[:0] if origins is None else origins), []
    shared: dict[bytes, Periods] = {}
    for i, own in enumerate(members(series)):
        seen = np.union1d(times[own], history[i][0] if i in history else times[:0])
        seen = seen if seen.size > 1 else every
        found.append(shared.setdefault(seen.tobytes(), Periods(seen)))
    return found
