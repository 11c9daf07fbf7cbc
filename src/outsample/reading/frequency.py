"""Times and their calendars: counting in periods, and the spacing and season that dates show."""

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

_BY_MONTHS = {1: ("monthly", 12), 3: ("quarterly", 4), 6: ("half-yearly", 2), 12: ("yearly", 1)}
_BY_SECONDS = {
    HOUR // 4: ("quarter-hourly", 96),
    HOUR // 2: ("half-hourly", 48),
    HOUR: ("hourly", 24),
    DAY: ("daily", 7),
    7 * DAY: ("weekly", 52),
    28 * DAY: ("four-weekly", 13),
}
WORKING_DAYS = "working-daily"


@dataclass(frozen=True)
class Spacing:
    """``steps`` counts the periods from each date to the next; it is None if they are uneven."""

    frequency: str | None = None
    season: int = 1
    steps: Indices | None = None
    calendar: Calendar | None = None


def usual(values: NDArray[Any]) -> Any:
    """The commonest value."""
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[np.argmax(counts)]


def _in_steps(
    distances: NDArray[Any], known: dict[int, tuple[str, int]], kind: type[Even | Monthly] = Even
) -> Spacing:
    length = usual(distances)
    steps = np.rint(distances / length).astype(np.intp)
    if np.abs(distances / length - steps).max() > 1e-6 or steps.min() < 1:
        return Spacing()
    frequency, season = known.get(length, (None, 1))
    return Spacing(frequency, season, steps, kind(length.item()))


def _open_days(days: Times, *, fewest: int) -> tuple[bool, ...]:
    """The days of the week with any data. It takes more dates to show a closed weekday."""
    seen = np.bincount(weekdays(days), minlength=7) > 0
    if days.size >= 15:
        return tuple(seen.tolist())
    return (True,) * 5 + (bool(seen[5:].any() or days.size < fewest),) * 2


def _within_days(times: Times, length: int) -> Spacing | None:
    """The spacing of data that stop for the night or the weekend. Their season is one day."""
    days, first, counts = np.unique(times.astype("M8[D]"), return_index=True, return_counts=True)
    # On a foreign clock, daylight saving moves the opening hour.
    opening = clock(times[first])
    moved = times - np.repeat(opening - usual(opening), counts).astype("timedelta64[s]")
    times = min(times, moved, key=lambda reading: np.unique(clock(reading)).size)
    slots = np.unique(clock(times))
    all_day = slots.size * length >= DAY
    calendar = OpeningHours(_open_days(days, fewest=6 if all_day else 0), tuple(slots.tolist()))
    if days.size < 3 or (all_day and all(calendar.open)):
        return None
    frequency, season = _BY_SECONDS.get(length, ("intraday",))[0], int(usual(counts[1:-1]))
    if season == slots.size:
        return Spacing(frequency, season, np.diff(calendar.count(times)), calendar)
    is_steady = not all_day and season > 1 and np.mean(counts == season) > 0.5
    return Spacing(frequency, season) if is_steady else None


def spacing(times: Times) -> Spacing:
    """The spacing of distinct times in rising order."""
    if times.size < 2:
        return Spacing(steps=np.zeros(0, dtype=np.intp))
    if times.dtype.kind != "M" or (times := in_seconds(times)).dtype != "datetime64[s]":
        return _in_steps(distance(times[:-1], times[1:]), {})
    seconds = np.diff(times).astype(np.int64)
    months = np.diff(times.astype("datetime64[M]")).astype(np.int64)
    if months.min() > 0 and np.median(seconds) > 28 * DAY:
        return _in_steps(months, _BY_MONTHS, Monthly)
    days, length = times.astype("datetime64[D]"), int(usual(seconds))
    if length == DAY and (np.diff(days).astype(np.int64) > 0).all():
        calendar = OpeningHours(_open_days(days, fewest=6), (int(clock(times)[0]),))
        if not all(calendar.open):
            steps = np.diff(calendar.count(times))
            return Spacing(WORKING_DAYS, sum(calendar.open), steps, calendar)
        seconds = np.diff(days).astype(np.int64) * DAY
    elif length < DAY and seconds.max() > length and (found := _within_days(times, length)):
        return found
    # Other parts of a day have a day as their season too, once that has been seen twice.
    has_days = DAY % length == 0 and seconds.sum() + length >= 2 * DAY
    daily = {length: ("intraday", DAY // length)} if has_days else {}
    return _in_steps(seconds, daily | _BY_SECONDS)


def time_labels(times: Times) -> list[str]:
    """Times as text: 2024-01-31, with the time of day only if any has one."""
    if times.dtype.kind != "M":
        return [f"{time:.15g}" for time in times.tolist()]
    days = times.astype("datetime64[D]")
    labels = np.datetime_as_string(days if (days == times).all() else times)
    return [label.replace("T", " ") for label in labels.tolist()]
