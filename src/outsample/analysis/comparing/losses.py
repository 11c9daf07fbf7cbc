"""From a table of forecasts to their losses: by row, by period, by horizon and by series."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from outsample.analysis.breakdown import Breakdown
from outsample.errors import InputError
from outsample.evaluation.losses import Loss, resolve_loss, score
from outsample.inference.across_series import TERMS
from outsample.numerics.arrays import Array
from outsample.numerics.long_run_variance import cosine_terms
from outsample.reading.forecasts import Forecasts
from outsample.reading.frequency import Times
from outsample.reading.source import Input, quoted


def _grouped(rows: Array, labels: NDArray) -> tuple[NDArray, Array, NDArray]:
    """The distinct labels, the sums of each row under each, and the number of entries."""
    distinct, group, counts = np.unique(labels, return_inverse=True, return_counts=True)
    return distinct, np.array([np.bincount(group, row) for row in rows]), counts


@dataclass(frozen=True, eq=False)
class Losses:
    """``values`` has a row for each forecast of the ``table``, and a column for each entry."""

    table: Forecasts
    name: str
    values: Array

    @classmethod
    def of(cls, table: Forecasts, loss: str | Loss) -> "Losses":
        if table.input == Input.LOSSES:
            return cls(table, "given", np.array(list(table.forecasts.values())))
        function = resolve_loss(loss)
        name = loss.lower() if isinstance(loss, str) else "custom"
        if table.input == Input.ERRORS and name == "smape":
            raise InputError("smape needs the actual values. Errors take squared or absolute loss.")
        rows = []
        for model, forecast in table.forecasts.items():
            with np.errstate(over="ignore", invalid="ignore"):
                rows.append(score(function, table.actual, forecast))
            if not (finite := np.isfinite(rows[-1])).all():
                raise InputError(
                    f"The {name} loss of {quoted(model)} in {table.describe(int(finite.argmin()))} "
                    "is too large to compute. Correct the value, or use larger units."
                )
        return cls(table, name, np.array(rows))

    @property
    def names(self) -> list[str]:
        return list(self.table.forecasts)

    @cached_property
    def means(self) -> dict[str, float]:
        return dict(zip(self.names, self.values.mean(axis=1).tolist(), strict=True))

    @cached_property
    def by_period(self) -> tuple[Times, Array]:
        """Rows that share a period are not independent, so their losses are pooled."""
        times, sums, counts = _grouped(self.values, self.table.times)
        return times, sums / counts.mean()

    @cached_property
    def entries(self) -> list[NDArray[np.intp]]:
        """Which entries belong to each series."""
        order = np.argsort(self.table.series, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(self.table.series[order])) + 1)

    def periods_of_a_series(self) -> int:
        """How many periods the median series has."""
        return int(np.median([np.unique(self.table.times[own]).size for own in self.entries]))

    def series_terms(self, horizon: int) -> Array:
        """Each series' mean loss and cosine terms over its periods: (forecasts, series, terms).

        A gain that grows with the steps ahead is no shock. So losses are taken about their step's
        mean; or, after a single cutoff, the term that holds a trend is left out.
        """
        found, steps = [], self.table.steps
        for own in self.entries:
            times, values = self.table.times[own], self.values[:, own]
            is_one_path = np.unique(times).size <= horizon
            if steps is not None and not is_one_path:
                distinct, sums, counts = _grouped(values, steps[own])
                values = values - (sums / counts)[:, distinct.searchsorted(steps[own])]
            _, sums, counts = _grouped(values, times)
            terms = cosine_terms(sums / counts, TERMS)
            terms[:, 0] = self.values[:, own].mean(axis=1)
            terms[:, 1] *= not is_one_path
            found.append(terms)
        return np.stack(found, axis=1)

    def breakdown(self) -> Breakdown:
        def means(labels: NDArray) -> dict[int, Array]:
            distinct, sums, counts = _grouped(self.values, labels)
            return dict(zip(distinct.tolist(), (sums / counts).T, strict=True))

        table = self.table
        by_series = {table.series_names[i]: own for i, own in means(table.series).items()}
        return Breakdown(self.names, {} if table.steps is None else means(table.steps), by_series)

    def errors(self) -> dict[str, tuple[float, float]]:
        """Each forecast's root mean squared and mean absolute error; NaN if losses were given."""
        if self.table.input == Input.LOSSES:
            return dict.fromkeys(self.names, (np.nan, np.nan))
        sizes = {name: np.abs(self.table.actual - x) for name, x in self.table.forecasts.items()}
        return {
            name: (float(np.hypot.reduce(size) / size.size**0.5), float(size.mean()))
            for name, size in sizes.items()
        }
