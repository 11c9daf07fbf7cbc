"""The dates that follow a series."""

import numpy as np

from outsample.reading.frequency import Times, spacing
from outsample.reading.timeline import Series

_LAST_DATE = np.datetime64("9999-12-31")


def later_times(series: Series, horizon: int) -> Times | None:
    """The times of the forecasts, if the series' own follow a calendar or an even step."""
    if (calendar := spacing(series.times).calendar) is None:
        return None
    times = calendar.later(series.times[-1:], np.arange(1, horizon + 1))
    return None if times.dtype.kind == "M" and times[-1] > _LAST_DATE else times
