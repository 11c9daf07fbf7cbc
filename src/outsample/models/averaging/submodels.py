"""The autoregressions that are averaged, fitted to many windows at once.

With ``l`` lagged differences, the unrestricted and the restricted (unit root) model are

    Δy[t] = b0 + b1 t + (α - 1) y[t-1] + a1 Δy[t-1] + ... + al Δy[t-l] + e[t]
    Δy[t] = b0 +                         a1 Δy[t-1] + ... + al Δy[t-l] + e[t]

Without a trend, the first loses ``b1`` and the second ``b0``. In the paper's letters, ``trend`` is
p, ``max_lags`` is K, and an origin is i: the number of values known.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from outsample.models.averaging import kernel
from outsample.models.averaging.kernel import LANES
from outsample.numerics.arrays import Array


class SubModel(NamedTuple):
    """One autoregression: whether it imposes a unit root, and its number of lagged differences."""

    unit_root: bool
    lags: int

    def __str__(self) -> str:
        return f"{'restricted' if self.unit_root else 'unrestricted'}({self.lags})"


@dataclass(frozen=True, kw_only=True)
class ModelSet:
    """Both models for each lag order from ``min_lags`` to ``max_lags``.

    With ``common_sample`` all are fitted to the rows that the largest can use. Otherwise each
    starts at its own first usable row, and only the criteria are summed over common rows.
    """

    max_lags: int
    min_lags: int = 0
    trend: bool = True
    common_sample: bool = True

    @property
    def orders(self) -> range:
        """The lag orders."""
        return range(self.min_lags, self.max_lags + 1)

    @property
    def members(self) -> tuple[SubModel, ...]:
        """The restricted models by rising lag order, then the unrestricted ones."""
        return tuple(SubModel(root, lags) for root in (True, False) for lags in self.orders)

    @property
    def presample(self) -> int:
        """The values that the largest model uses up as lags."""
        return self.max_lags + 1

    @property
    def coefficients(self) -> int:
        """The number of coefficients of the largest model."""
        return self.max_lags + 2 + self.trend

    def regressors(self, unit_root: bool) -> list[int]:
        """The kernel's columns that come before the lagged differences."""
        if unit_root:
            return [kernel.CONSTANT] if self.trend else []
        return [kernel.CONSTANT, *([kernel.TREND] if self.trend else []), kernel.LEVEL]


class FittedSet:
    """A model set and the windows (rows of ``y``) that it is fitted to.

    All work is on standardised windows, from which the first value, or with a trend the line
    through the first and last, is taken away. That changes no forecast, and keeps the normal
    equations well conditioned. Values from ``fit_length`` on are forecast, but never fitted.
    """

    def __init__(self, y: Array, models: ModelSet, *, fit_length: int | None = None) -> None:
        self.models = models
        self.length = y.shape[1]
        stop = self.length if fit_length is None else fit_length
        self._start = y[:, :1]
        self._slope = models.trend * (y[:, stop - 1 : stop] - self._start) / (stop - 1)
        deviations = y - self._start - self._slope * np.arange(self.length)
        largest = np.abs(deviations[:, :stop]).max(axis=1, keepdims=True)
        self._scale = np.where(largest > 0, largest, 1.0)
        self.values = deviations / self._scale
        self._padded = np.zeros((len(y), self.length + LANES))
        self._padded[:, : self.length] = self.values
        self._moments = {
            lags: kernel.running_moments(self.values, lags, stop)
            for lags in ([models.max_lags] if models.common_sample else models.orders)
        }

    def predict(self, origins: range, horizons: Sequence[int], *, gap: int = 0) -> Array:
        """Standardised forecasts by window, horizon, sub-model and origin.

        The fit at each origin leaves out the next ``gap`` rows.
        """
        steps = np.array(horizons, dtype=np.int64)
        # The kernel checks no bounds.
        if origins.start < self.models.presample or origins.stop > self.length + 1 or gap < 0:
            raise IndexError(f"No forecasts from {origins} with a gap of {gap}.")
        if any(later <= earlier for earlier, later in zip([0, *horizons], horizons, strict=False)):
            raise IndexError(f"Horizons must be positive and rise, unlike {horizons}.")
        orders = self.models.orders
        out = np.empty((len(self.values), len(steps), 2 * len(orders), len(origins) + LANES))
        for max_lags, moments in self._moments.items():
            served = orders if self.models.common_sample else [max_lags]
            rest = range(kernel.FIRST_LAG, kernel.FIRST_LAG + max_lags + 1)
            for offset, unit_root in ((0, True), (len(orders), False)):
                columns = np.array([*self.models.regressors(unit_root), *rest], dtype=np.int64)
                slots = np.full(max_lags + 1, -1, dtype=np.int64)
                slots[served[0] :] = np.arange(len(served)) + offset + served[0] - orders[0]
                span = (origins.start, origins.stop)
                kernel.iterate_forecasts(
                    self._padded, moments, columns, slots, span, gap, steps, out
                )
        return out[..., : len(origins)]

    def errors(self, first_origin: int, horizons: Sequence[int], *, gap: int = 0) -> list[Array]:
        """For each horizon, the standardised errors by window, sub-model and origin.

        Origins run from ``first_origin`` to the last whose target lies in the window.
        """
        origins = range(first_origin, self.length - horizons[0] + 1)
        forecasts = self.predict(origins, horizons, gap=gap)
        targets = [self.values[:, None, first_origin + horizon - 1 :] for horizon in horizons]
        return [y - forecasts[:, i, :, : y.shape[2]] for i, y in enumerate(targets)]

    def _restore(self, standardised: Array, positions: Array) -> Array:
        """Put values by window, position and sub-model back in the units of ``y``."""
        line = self._start + self._slope * positions
        with np.errstate(over="ignore"):  # as an explosive fit's forecasts may
            return line[:, :, None] + self._scale[:, :, None] * standardised

    def forecasts(self, horizons: Sequence[int]) -> Array:
        """Forecasts from the end of each window, by window, horizon and sub-model."""
        last = self.predict(range(self.length, self.length + 1), horizons)[..., 0]
        return self._restore(last, np.array(horizons) + (self.length - 1.0))

    def in_sample(self, horizon: int = 1) -> Array:
        """Full-sample forecasts of the values from ``presample + horizon - 1`` on.

        They are by window, value and sub-model.
        """
        origins = range(self.models.presample, self.length - horizon + 1)
        forecasts = self.predict(origins, [horizon])[:, 0].transpose(0, 2, 1)
        return self._restore(forecasts, np.array(origins) + (horizon - 1.0))
