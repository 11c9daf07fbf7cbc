"""Local times across the start and end of daylight saving, when an hour is absent or repeated."""

from collections.abc import Callable

import numpy as np

from outsample.reading.frequency import (
    DAY,
    HOUR,
    Indices,
    Mask,
    Times,
    clock,
    time_labels,
    usual,
    weekdays,
)
from outsample.reading.groups import coded, repeated

_HOUR = np.timedelta64(HOUR, "s")


def _when_clocks_change(times: Times) -> Mask:
    """Early on a Sunday in spring or autumn; or at its end, if the day's hours are numbered."""
    hour = (weekdays(times) * DAY + clock(times)) // HOUR - 6 * 24
    month = times.astype("datetime64[M]").astype(np.intp) % 12 + 1
    return np.isin(hour, (0, 1, 2, 3, 23, -6 * 24)) & np.isin(month, (3, 4, 9, 10, 11))


def on_one_clock(times: Times, groups: Indices, notify: Callable[[str], None]) -> Times:
    """The times as the last row's clock would show them. In a group, each time should be new."""
    if times.dtype.kind != "M" or (distinct := np.unique(times)).size < 4:
        return times
    distances = np.diff(distinct)
    if _HOUR % (length := usual(distances)):
        return times
    absent = distinct[:-1][distances == length + _HOUR] + length
    changes = dict.fromkeys(absent[_when_clocks_change(absent)], 1)

    direction = -1 if times[0] > times[-1] else 1
    second = repeated(coded(groups[::direction], times[::direction]))[::direction]
    twice = np.unique(times[second])
    for run in np.split(twice, np.flatnonzero(np.diff(twice) > length) + 1):
        if run.size * length == _HOUR and _when_clocks_change(run[:1])[0]:
            changes[run[-1]] = -1
    moments = sorted(changes)
    if not moments or not np.diff([changes[moment] for moment in moments]).all():
        return times  # clocks go forward and back by turns
    steady = times.copy()
    for moment in moments:
        before = (times <= moment) & ~(second & (times > moment - _HOUR))
        steady[before] += changes[moment] * _HOUR
    notify(
        f"Took the hour that is {'absent' if changes[moments[-1]] > 0 else 'repeated'} at "
        f"{time_labels(np.array(moments[-1:]))[0]} for a change of the clocks ({len(moments)} in "
        "all). Earlier times are given by the last clock."
    )
    return steady
