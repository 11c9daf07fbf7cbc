"""A panel of series laid out for autoregressions, and the forecasts that follow from them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from outsample.numerics.arrays import Array

Indices = NDArray[np.intp]


def seasonal_scale(y: Array, season: int) -> float:
    """The mean absolute seasonal difference: the denominator of the MASE."""
    return float(np.abs(y[season:] - y[:-season]).mean())


class LaggedPanel:
    """The regressions of y_t on y_{t-1}, ..., y_{t-lags} for series of any lengths.

    A row of the regressions is (y_t, y_{t-1}, ..., y_{t-lags}). Rows are views into one flat
    copy of the series, so memory does not grow with ``lags`` until some are asked for.
    """

    def __init__(self, series: Sequence[Array], lags: int) -> None:
        lengths = np.array([len(y) for y in series])
        self.lags = lags
        self.sizes: Indices = lengths - lags  # rows of each series
        self._starts = lengths.cumsum() - lengths
        self._rows = sliding_window_view(np.concatenate(series), lags + 1)[:, ::-1]
        self._upper = np.triu_indices(lags + 1)
        self.latest: Array = self._rows[self._starts + self.sizes - 1, :lags]

    def __len__(self) -> int:
        return len(self.sizes)

    def rows(self, members: Indices) -> Array:
        """The stacked rows of the series ``members``."""
        sizes = self.sizes[members]
        offsets = self._starts[members] - (sizes.cumsum() - sizes)
        return self._rows[np.repeat(offsets, sizes) + np.arange(sizes.sum())]

    @cached_property
    def grams(self) -> Array:
        """Each series' sum of row'row, as its upper triangle: all that least squares needs."""
        grams = np.empty((len(self), len(self._upper[0])))
        for gram, start, size in zip(grams, self._starts, self.sizes, strict=True):
            rows = np.ascontiguousarray(self._rows[start : start + size])
            gram[:] = (rows.T @ rows)[self._upper]
        return grams

    def _unpacked(self, triangles: Array) -> Array:
        i, j = self._upper
        matrices = np.empty((len(triangles), self.lags + 1, self.lags + 1))
        matrices[:, i, j] = matrices[:, j, i] = triangles
        return matrices

    def weighted_grams(self, weights: Array) -> Array:
        """For each column of ``weights``, the weighted sum of the series' Gram matrices."""
        return self._unpacked(weights.T @ self.grams)

    def grouped_grams(self, groups: Indices) -> Array:
        """The sum of the Gram matrices within each of the groups 0, 1, ..."""
        sums = [np.bincount(groups, entry) for entry in self.grams.T]
        return self._unpacked(np.array(sums, np.float64).T)

    def bilinear_forms(self, left: Array, right: Array) -> Array:
        """``left' G right`` for the Gram matrix G of each series."""
        i, j = self._upper
        pairs = left[i, :, None] * right[j, None, :]
        pairs += (i != j)[:, None, None] * left[j, :, None] * right[i, None, :]
        return (self.grams @ pairs.reshape(len(i), -1)).reshape(len(self), *pairs.shape[1:])


def recursive_forecasts(coefficients: Array, latest: Array, horizon: int) -> Array:
    """Iterate each row's autoregression from its ``latest`` values, the most recent first."""
    path = np.concatenate([np.empty((len(latest), horizon)), latest], axis=1)
    for step in reversed(range(horizon)):
        path[:, step] = (coefficients * path[:, step + 1 : step + 1 + latest.shape[1]]).sum(axis=1)
    return path[:, :horizon][:, ::-1]
