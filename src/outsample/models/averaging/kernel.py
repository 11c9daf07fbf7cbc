"""Iterated forecasts of nested autoregressions, refitted at every origin.

Row ``t`` of the regression explains ``y[t] - y[t-1]`` by a constant, ``t``, ``y[t-1]`` and the
lagged differences. The fit at origin ``i`` uses the rows before ``i`` and those from ``i + gap``
on. So a gap of 0 is the full sample, ``h`` is leave-h-out, and the series' length is recursive
estimation. Each of these moment matrices is a difference of running sums, one factorisation of it
serves all lag orders, and consecutive origins go through the arithmetic together, one to a lane.
"""

import numpy as np
from numpy.typing import NDArray

from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import aligned, of_width, store, where_positive

Indices = NDArray[np.int64]

CONSTANT, TREND, LEVEL, FIRST_LAG = range(4)
# A regressor is dropped if those before it leave less than this share of its sum of squares.
COLLINEAR = 1e-11

# The regressions are too small for BLAS, so one pass solves this many.
LANES = 32
load, fill, _ = of_width(LANES)


@compiled()
def _workspace(size: int) -> Array:
    """Room for ``size`` vectors."""
    return aligned(size * LANES).reshape((size, LANES))


@compiled()
def running_moments(y: Array, max_lags: int, stop: int) -> Array:
    """``moments[w, i(i+1)/2 + j, t]``: the sum of ``x_i x_j`` over window w's rows before ``t``.

    The response is the last variable. Rows run from ``max_lags + 1`` to before ``stop``.
    """
    windows, length = y.shape
    size = FIRST_LAG + max_lags + 1
    moments = np.empty((windows, size * (size + 1) // 2, length + LANES))
    x = np.empty((size, length))
    for w in range(windows):
        for t in range(max_lags + 1, stop):
            x[CONSTANT, t] = 1.0
            x[TREND, t] = t
            x[LEVEL, t] = y[w, t - 1]
            for lag in range(max_lags):
                x[FIRST_LAG + lag, t] = y[w, t - lag - 1] - y[w, t - lag - 2]
            x[size - 1, t] = y[w, t] - y[w, t - 1]
        for i in range(size):
            for j in range(i + 1):
                pair = i * (i + 1) // 2 + j
                total = 0.0
                for t in range(length + LANES):
                    moments[w, pair, t] = total
                    if max_lags < t < stop:
                        total += x[i, t] * x[j, t]
    return moments


@compiled()
def _factorise(
    moments: Array, columns: Indices, origin: int, resume: int, factor: Array, scratch: Array
) -> None:
    """Put L of the moment matrix L D L' below the diagonal of ``factor``, and D on it.

    A regressor that is collinear, or that outnumbers the rows, gets a column of zeros, and so a
    coefficient of zero.
    """
    size = len(columns)
    end = moments.shape[1] - LANES
    for i in range(size):
        for j in range(i + 1):
            pair = columns[i] * (columns[i] + 1) // 2 + columns[j]
            later = fill(moments[pair, end]) - load(moments, (pair, resume))
            store(factor, (i * size + j, 0), load(moments, (pair, origin)) + later)
    rows = load(moments, (0, origin)) + fill(moments[0, end]) - load(moments, (0, resume))
    for j in range(size - 1):
        pivot = load(factor, (j * size + j, 0))
        for k in range(j):
            entry = load(factor, (j * size + k, 0))
            scaled = entry * load(factor, (k * size + k, 0))
            store(scratch, (k, 0), scaled)
            pivot = pivot - entry * scaled
        store(factor, (j * size + j, 0), pivot)
        # Subtracting a gap leaves rounding errors in proportion to the whole sample's squares.
        square = columns[j] * (columns[j] + 3) // 2
        whole = fill(moments[square, end]) if resume < end else load(moments, (square, origin))
        inverse = where_positive(pivot - fill(COLLINEAR) * whole, fill(1.0) / pivot)
        inverse = where_positive(rows - fill(j), inverse)
        for i in range(j + 1, size):
            entry = load(factor, (i * size + j, 0))
            for k in range(j):
                entry = entry - load(factor, (i * size + k, 0)) * load(scratch, (k, 0))
            store(factor, (i * size + j, 0), entry * inverse)


@compiled(forceinline=True)
def _admit(j: int, columns: Indices, factor: Array, coefficients: Array) -> None:
    """Turn the coefficients on the first ``j`` regressors into those on the first ``j + 1``.

    The change is a multiple of row j of the inverse of L, which is kept above the diagonal.
    """
    size = len(columns)
    newest = load(factor, ((size - 1) * size + j, 0))
    store(coefficients, (columns[j], 0), newest)
    for k in range(j):
        entry = fill(0.0) - load(factor, (j * size + k, 0))
        for q in range(k + 1, j):
            entry = entry - load(factor, (j * size + q, 0)) * load(factor, (k * size + q, 0))
        store(factor, (k * size + j, 0), entry)
        store(coefficients, (columns[k], 0), load(coefficients, (columns[k], 0)) + newest * entry)


@compiled()
def iterate_forecasts(
    y: Array,
    moments: Array,
    columns: Indices,
    slots: Indices,
    origins: tuple[int, int],
    gap: int,
    horizons: Indices,
    out: Array,
) -> None:
    """Fill ``out[window, horizon, slots[lags], origin - origins[0]]`` with forecasts.

    ``columns`` lists the regressors in rising order and then the response. Lag orders with a
    negative slot are skipped. Origins count the values known, and ``horizons`` must rise. The
    last axes of ``y`` and ``out`` must have ``LANES`` elements to spare.
    """
    size = len(columns)
    max_lags = len(slots) - 1
    end = moments.shape[2] - LANES
    factor = _workspace(size * size)
    scratch = _workspace(size)
    coefficients = _workspace(FIRST_LAG + max_lags)
    changes = _workspace(max_lags + horizons[-1])
    ramp = _workspace(1)
    for lane in range(LANES):
        ramp[0, lane] = lane
    for w in range(len(y)):
        for origin in range(origins[0], origins[1], LANES):
            _factorise(moments[w], columns, origin, min(origin + gap, end), factor, scratch)
            for j in range(FIRST_LAG):
                store(coefficients, (j, 0), fill(0.0))
            for j in range(max_lags):
                t = origin - max_lags + j
                store(changes, (j, 0), load(y, (w, t)) - load(y, (w, t - 1)))
            admitted = 0
            for lags in range(max_lags + 1):
                while columns[admitted] < FIRST_LAG + lags:
                    _admit(admitted, columns, factor, coefficients)
                    admitted += 1
                if slots[lags] < 0:
                    continue
                slope = load(coefficients, (TREND, 0))
                time = fill(origin) + load(ramp, (0, 0))
                drift = load(coefficients, (CONSTANT, 0)) + slope * time
                level = load(y, (w, origin - 1))
                reported = 0
                for step in range(horizons[-1]):
                    now = max_lags + step
                    change = drift
                    for lag in range(lags, 0, -1):
                        weight = load(coefficients, (FIRST_LAG + lag - 1, 0))
                        change = change + weight * load(changes, (now - lag, 0))
                    change = change + load(coefficients, (LEVEL, 0)) * level
                    store(changes, (now, 0), change)
                    level = level + change
                    drift = drift + slope
                    if step + 1 == horizons[reported]:
                        store(out, (w, reported, slots[lags], origin - origins[0]), level)
                        reported += 1
