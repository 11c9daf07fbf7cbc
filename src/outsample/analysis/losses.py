"""The losses of a table of forecasts: by entry, by period, by horizon and by series."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from outsample.inference.student import by_period
from outsample.numerics.arrays import Array
from outsample.reading.forecasts import Forecasts
from outsample.reading.frequency import Indices, Times
from outsample.reading.source import Input


def groups(labels: NDArray) -> list[Indices]:
    """The positions of each distinct label, in the labels' order."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(labels[order][1:] != labels[order][:-1]) + 1)


def scales(mean_losses: Array) -> Array:
    """Each series' mean loss over the models, which are on the first axis; 1 where that is 0."""
    scale = np.abs(mean_losses).mean(axis=0)
    return np.where(scale > 0, scale, 1.0)


@dataclass(frozen=True, eq=False)
class Losses:
    """``values`` has a row for each forecast of the ``table``, and a column for each entry.

    In a mean each entry counts alike; or each series does, if ``series_alike``.
    """

    table: Forecasts
    name: str
    values: Array
    series_alike: bool = False

    @property
    def names(self) -> list[str]:
        return list(self.table.forecasts)

    @cached_property
    def weights(self) -> Array:
        """Each entry's share in a mean."""
        series = self.table.series
        weights = 1 / np.bincount(series)[series] if self.series_alike else np.ones(series.size)
        return weights / weights.sum()

    @cached_property
    def means(self) -> dict[str, float]:
        means = np.average(self.values, 1, self.weights if self.series_alike else None)
        return dict(zip(self.names, means.tolist(), strict=True))

    @cached_property
    def errors(self) -> Array | None:
        """The actual values less the forecasts, unless the table gives losses."""
        if self.table.input == Input.LOSSES:
            return None
        return self.table.actual - np.array(list(self.table.forecasts.values()))

    @cached_property
    def periods(self) -> Times:
        return np.unique(self.table.times)

    def pooled(self, rows: Array) -> Array:
        """Entries that share a period are not independent, so ``rows`` are pooled by period."""
        return by_period(rows, self.table.times, self.weights)

    @cached_property
    def entries(self) -> list[Indices]:
        """Which entries belong to each series."""
        return groups(self.table.series)

    @cached_property
    def by_series(self) -> Array:
        """The mean losses, with a column for each series."""
        return np.array([self.values[:, own].mean(axis=1) for own in self.entries]).T

    @cached_property
    def periods_of_a_series(self) -> int:
        """How many periods the median series has."""
        return int(np.median([np.unique(self.table.times[own]).size for own in self.entries]))

    @cached_property
    def is_intermittent(self) -> bool:
        """Whether most actual values are zero."""
        actual = self.table.actual
        return self.table.input == Input.FORECASTS and bool(np.mean(actual == 0) > 0.5)

    @cached_property
    def units(self) -> Array:
        """Each series' mean loss; or the panel's, if its own would tell its luck in demand."""
        own = scales(self.by_series)
        return np.full_like(own, own.mean()) if self.is_intermittent else own

    @cached_property
    def scaled(self) -> "Losses":
        """Each series in its ``units``, and with an equal say."""
        _, position = np.unique(self.table.series, return_inverse=True)
        return replace(self, values=self.values / self.units[position], series_alike=True)

    def part(self, entries: Indices) -> "Losses":
        """The point forecasts and losses of these entries alone."""
        table = self.table
        fields = ("times", "rows", "actual", "series", "cutoffs", "steps", "horizons")
        cut = {key: x[entries] for key in fields if (x := getattr(table, key)) is not None}
        forecasts = {name: x[entries] for name, x in table.forecasts.items()}
        table = replace(table, forecasts=forecasts, quantiles=(), intervals=(), **cut)
        return replace(self, table=table, values=self.values[:, entries])

    def by_horizon(self) -> Iterator[tuple[float, "Losses"]]:
        """Each horizon, nearest first, and its part; none if the table does not tell them."""
        if (leads := self.table.leads) is not None:
            for own in groups(leads):
                lead = leads[own[0]].item()
                yield int(lead) if lead == int(lead) else lead, self.part(own)

    def wins(self, model: str, rival: str) -> int:
        """In how many entries ``model`` has the lower loss."""
        own, other = (self.values[self.names.index(name)] for name in (model, rival))
        return int(np.sum(own < other))

    def accuracy(self) -> dict[str, dict[str, float]]:
        """Each forecast's RMSE and MAE; NaN if losses were given."""
        sizes = np.full_like(self.values, np.nan) if self.errors is None else np.abs(self.errors)
        return {
            name: {
                "rmse": float(np.hypot.reduce(size * np.sqrt(self.weights))),
                "mae": float(size @ self.weights),
            }
            for name, size in zip(self.names, sizes, strict=True)
        }
