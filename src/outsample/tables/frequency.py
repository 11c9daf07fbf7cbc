"""How far apart a series' dates are, and what seasonal period that implies."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Dates as datetime64[s], or plain numbers such as years and counters.
Times = NDArray[Any]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_HOUR, _DAY = 3600, 86400
_BY_MONTHS = {1: ("monthly", 12), 3: ("quarterly", 4), 6: ("half-yearly", 2), 12: ("yearly", 1)}
_BY_SECONDS = {
    _HOUR // 4: ("quarter-hourly", 96),
    _HOUR // 2: ("half-hourly", 48),
    _HOUR: ("hourly", 24),
    _DAY: ("daily", 7),
    7 * _DAY: ("weekly", 52),
    28 * _DAY: ("four-weekly", 13),
}
WORKING_DAYS = "working-daily"


@dataclass(frozen=True)
class Spacing:
    """``steps`` counts the periods from each date to the next; it is None if they are uneven."""

    frequency: str | None = None
    season: int = 1
    steps: Indices | None = None


def _usual(distances: NDArray[Any]) -> Any:
    values, counts = np.unique(distances, return_counts=True)
    return values[np.argmax(counts)]


def _in_steps(distances: NDArray[Any], known: dict[int, tuple[str, int]]) -> Spacing:
    usual = _usual(distances)
    steps = np.rint(distances / usual).astype(np.intp)
    if np.abs(distances / usual - steps).max() > 1e-6 or steps.min() < 1:
        return Spacing()
    frequency, season = known.get(usual, (None, 1))
    return Spacing(frequency, season, steps)


def spacing(times: Times) -> Spacing:
    """The spacing of distinct times in rising order."""
    if times.size < 2:
        return Spacing(steps=np.zeros(0, dtype=np.intp))
    if times.dtype.kind != "M":
        return _in_steps(np.diff(times), {})
    seconds = np.diff(times).astype(np.int64)
    months = np.diff(times.astype("datetime64[M]")).astype(np.int64)
    if months.min() > 0 and np.median(seconds) > 28 * _DAY:
        return _in_steps(months, _BY_MONTHS)
    days = times.astype("datetime64[D]")
    if _usual(seconds) == _DAY and (np.diff(days).astype(np.int64) > 0).all():
        # 1970-01-01 was a Thursday.
        is_open = np.bincount((days.astype(np.int64) + 3) % 7, minlength=7) > 0
        if not is_open.all() and times.size >= (15 if is_open[5:].any() else 6):
            steps = np.busday_count(days[:-1], days[1:], weekmask=is_open.tolist())
            return Spacing(WORKING_DAYS, int(is_open.sum()), steps)
        seconds = np.diff(days).astype(np.int64) * _DAY
    return _in_steps(seconds, _BY_SECONDS)


def time_labels(times: Times) -> list[str]:
    """Times as text: 2024-01-31, with the time of day only if any has one."""
    if times.dtype.kind != "M":
        return [f"{time:.15g}" for time in times.tolist()]
    has_clock = (times.astype(np.int64) % _DAY).any()
    labels = np.datetime_as_string(times, unit="s" if has_clock else "D")
    return [label.replace("T", " ") for label in labels.tolist()]
