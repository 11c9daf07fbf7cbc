"""The tidy table of forecasts."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from outsample.numerics.arrays import Array
from outsample.reading.frequency import Indices, Times
from outsample.reading.names import find_name
from outsample.reading.source import Input
from outsample.reading.timeline import Observations


class Quantile(NamedTuple):
    """A model's forecasts of the quantile at ``level``, a share. NaN where there is none."""

    model: str
    level: float
    values: Array


class Interval(NamedTuple):
    """A model's bounds, with the share of actual values that they claim to hold, if it is named."""

    model: str
    coverage: float | None
    lower: Array
    upper: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecasts(Observations):
    """Finite actual values and forecasts, an entry for each series, cutoff and time, so sorted.

    ``series`` gives each entry's position in ``series_names``; a wide table is one series. If the
    table tells when the forecasts were made, ``cutoffs`` lie before ``times``, and ``steps`` says
    how far ahead each entry looks, from 1. ``skipped`` gives the fault of each series left out.
    ``horizons`` are the table's own, if they are finer than whole steps. ``history`` has, by the
    series' position, the times and values of all its actual values, scored or not. ``lone_errors``
    are those of a table's only forecast, also in the rows that have no naive benchmark.

    If the ``input`` is errors or losses, ``actual`` is zero, and ``forecasts`` holds minus the
    errors, or the losses.
    """

    actual_name: str
    actual: Array
    forecasts: dict[str, Array]
    series_names: tuple[str, ...]
    series: Indices
    cutoffs: Times | None
    steps: Indices | None
    horizon_reason: str
    input: Input = Input.FORECASTS
    skipped: dict[str, str] = field(default_factory=dict)
    horizons: Array | None = None
    quantiles: tuple[Quantile, ...] = ()
    intervals: tuple[Interval, ...] = ()
    history: dict[int, tuple[Times, Array]] = field(default_factory=dict)
    lone_errors: Array | None = None

    @property
    def leads(self) -> Array | Indices | None:
        """Each entry's horizon, as a table by horizon should label it."""
        return self.steps if self.horizons is None else self.horizons

    @property
    def horizon(self) -> int:
        """The most periods tested that a forecast looks ahead; 1 if the table does not tell."""
        if self.cutoffs is None or self.steps is None:
            return 1
        times = np.unique(self.times)
        ahead = times.searchsorted(self.times, "right") - times.searchsorted(self.cutoffs, "right")
        return int(np.minimum(ahead, self.steps).max())

    def find(self, name: str, flag: str) -> str:
        """The forecast that the user means by ``name``, given with ``flag``, in any letter case."""
        names = list(self.forecasts)
        return names[find_name(name, names, flag, "forecast")]
