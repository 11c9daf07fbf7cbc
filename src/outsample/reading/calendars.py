"""Arithmetic on times: a given number of periods later, and the periods between two times."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outsample.numerics.arrays import Array

# Dates as datetime64 (see `in_seconds`), or plain numbers such as years and counters.
Times = NDArray[Any]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

HOUR, DAY = 3600, 86400
MONTH = 2_629_746  # on average


def weekdays(times: Times) -> Indices:
    """From 0 for Monday to 6 for Sunday."""
    return (times.astype("datetime64[D]").astype(np.intp) + 3) % 7  # 1970 began on a Thursday


def clock(times: Times) -> Indices:
    """The seconds since midnight."""
    return times.astype("datetime64[s]").astype(np.intp) % DAY


def in_seconds(times: Times) -> Times:
    """Dates in whole seconds, or in the coarsest exact unit if seconds would merge some."""
    whole = times.astype("datetime64[s]")
    if (whole == times).all() or np.unique(whole).size == np.unique(times).size:
        return whole
    finer = map(times.astype, ("datetime64[ms]", "datetime64[us]"))
    return next((own for own in finer if (own == times).all()), times)


def distance(starts: Times, ends: Times) -> Array:
    """In seconds for dates, and else in the times' own unit."""
    return (ends - starts) / (np.timedelta64(1, "s") if starts.dtype.kind == "M" else 1)


@dataclass(frozen=True)
class Even:
    """Periods of one ``length``: in seconds for dates, and else in the times' own unit."""

    length: float

    def later(self, times: Times, periods: Indices | int) -> Times:
        if times.dtype.kind != "M":
            return times + np.multiply(periods, self.length)
        unit = times.dtype.str.replace("M", "m")
        ticks = round(self.length * np.timedelta64(1, "s").astype(unit).astype(int))
        return times + np.multiply(periods, ticks).astype(unit)

    def between(self, starts: Times, ends: Times) -> Array:
        return distance(starts, ends) / self.length


@dataclass(frozen=True)
class Monthly:
    """Periods of whole ``months``. The day in the month is kept, and so is being the last day."""

    months: int

    @property
    def length(self) -> float:
        return self.months * MONTH

    def later(self, times: Times, periods: Indices | int) -> Times:
        month, day = times.astype("datetime64[M]"), times.astype("datetime64[D]")
        target = month + np.multiply(periods, self.months).astype("timedelta64[M]")
        one_month, one_day = np.timedelta64(1, "M"), np.timedelta64(1, "D")
        last = (target + one_month) - one_day
        same_day = np.minimum(target + (day - month), last)
        return np.where(day + one_day == month + one_month, last, same_day) + (times - day)

    def between(self, starts: Times, ends: Times) -> Array:
        months = ends.astype("datetime64[M]") - starts.astype("datetime64[M]")
        return months.astype(np.float64) / self.months


@dataclass(frozen=True)
class OpeningHours:
    """Periods on the days of the week that are ``open``, at these seconds since midnight."""

    open: tuple[bool, ...]
    slots: tuple[int, ...]

    def count(self, times: Times) -> Indices:
        """The periods since 1970."""
        days = np.busday_count("1970-01-01", times.astype("datetime64[D]"), weekmask=self.open)
        slot = np.searchsorted(self.slots, clock(times), "right") - 1
        return days * len(self.slots) + np.maximum(slot, 0)

    def later(self, times: Times, periods: Indices | int) -> Times:
        days, slot = np.divmod(self.count(times) + periods, len(self.slots))
        dates = np.busday_offset("1970-01-01", days, roll="forward", weekmask=self.open)
        return dates + np.array(self.slots, dtype="timedelta64[s]")[slot]


Calendar = Even | Monthly | OpeningHours
