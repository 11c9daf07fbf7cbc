"""Regressors built from a series' own past: lags, their powers and their products in pairs."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from outsample.numerics.arrays import Array


def lag_terms(lags: int, degree: int, interactions: bool) -> list[tuple[int, ...]]:
    """The lags multiplied together in each column of :func:`lag_features`.

    >>> lag_terms(2, 2, True)
    [(1,), (2,), (1, 1), (2, 2), (1, 2)]
    """
    each = range(1, lags + 1)
    terms = [(lag,) * power for power in range(1, degree + 1) for lag in each]
    if interactions:
        terms += [(first, second) for first in each for second in each if first < second]
    return terms


def lag_features(y: Array, lags: int, degree: int, interactions: bool) -> Array:
    """One row of regressors for each of ``y[lags:]``, made of earlier values alone.

    >>> lag_features(np.array([2.0, 3.0, 5.0]), 2, 2, True).tolist()
    [[3.0, 2.0, 9.0, 4.0, 6.0]]
    """
    past = sliding_window_view(y[:-1], y.size - lags)[::-1]
    pairs = lags * (lags - 1) // 2 if interactions else 0
    columns = np.empty((lags * degree + pairs, y.size - lags))
    columns[:lags] = past
    for start in range(lags, lags * degree, lags):
        np.multiply(columns[start - lags : start], past, out=columns[start : start + lags])
    if interactions:
        start = lags * degree
        for lag in range(1, lags):
            np.multiply(past[lag - 1], past[lag:], out=columns[start : start + lags - lag])
            start += lags - lag
    return columns.T
