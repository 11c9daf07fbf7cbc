"""The strength of a series' seasonality, from an STL decomposition (Cleveland et al. 1990)."""

import math

import numpy as np

from outsample.models.arima.kernels import (
    add_multiple,
    copy,
    dot,
    fill,
    kernel,
    total,
)
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

SEASONAL_SPAN = 11
PASSES = 2


@kernel
def local_fit(x: Array, at: int, span: int, linear: bool) -> float:
    """The tricube-weighted mean or line of the ``span`` values nearest to position ``at``."""
    n = x.size
    first = max(0, min(at - span // 2, n - span))
    near = x[first : first + span]
    reach = max(at - first, first + near.size - 1 - at) + max(span - n, 0) // 2
    weights = offsets = spread = level = tilt = 0.0
    for i in range(near.size):
        offset = float(first + i - at)
        weight = (1.0 - (abs(offset) / reach) ** 3) ** 3
        weights += weight
        offsets += weight * offset
        spread += weight * offset * offset
        level += weight * near[i]
        tilt += weight * offset * near[i]
    centre, level = offsets / weights, level / weights
    variance = spread / weights - centre * centre
    if linear and variance > (0.001 * (n - 1)) ** 2:
        level -= centre * (tilt / weights - centre * level) / variance
    return level


@kernel
def loess(x: Array, span: int, linear: bool, out: Array) -> None:
    """Smooth ``x`` at points a tenth of the span apart, and interpolate between them."""
    jump, at, previous = (span + 9) // 10, 0, 0
    while previous < x.size - 1:
        out[at] = local_fit(x, at, span, linear)
        for t in range(previous + 1, at):
            out[t] = out[previous] + (out[at] - out[previous]) * (t - previous) / (at - previous)
        previous, at = at, min(at + jump, x.size - 1)


@kernel
def moving_average(x: Array, width: int) -> None:
    """Replace the start of ``x`` by the means of each ``width`` successive values."""
    running = total(x[: width - 1])
    for t in range(x.size - width + 1):
        running += x[t + width - 1]
        x[t], running = running / width, running - x[t]


@compiled()
def seasonal_strength(y: Array, season: int) -> float:
    """1 − Var(remainder) / Var(seasonal + remainder), for more than two seasons of data.

    The measure is that of Wang, Smith and Hyndman (2006). The seasonal smoother is locally
    constant over 11 years, the other spans are STL's defaults, and no value is downweighted.
    """
    n, linear, constant = y.size, True, False
    span = SEASONAL_SPAN
    trend_span = math.ceil(1.5 * season / (1.0 - 1.5 / span)) | 1
    work = np.empty((6, n + 2 * season))
    trend, seasonal, rest, cycle, low_pass = work[0][:n], work[1][:n], work[2][:n], work[3], work[4]
    fill(trend, 0.0)
    for _ in range(PASSES):
        # Smooth each cycle-subseries, and extend it by one year at both ends.
        for phase in range(season):
            years = (n - phase + season - 1) // season
            subseries, smooth = rest[:years], work[5]
            for i in range(years):
                subseries[i] = y[phase + i * season] - trend[phase + i * season]
            loess(subseries, span, constant, smooth[1:])
            for at in (-1, years):
                smooth[at + 1] = local_fit(subseries, at, span, constant)
            for i in range(years + 2):
                cycle[phase + i * season] = smooth[i]
        copy(low_pass, cycle)
        moving_average(low_pass, season)
        moving_average(low_pass[: n + season + 1], season)
        moving_average(low_pass[: n + 2], 3)
        loess(low_pass[:n], season | 1, linear, rest)
        for t in range(n):
            seasonal[t] = cycle[t + season] - rest[t]
            rest[t] = y[t] - seasonal[t]
        loess(rest, trend_span, linear, trend)
    add_multiple(rest, -1.0, trend)
    add_multiple(seasonal, 1.0, rest)
    remainder = dot(rest, rest) - total(rest) ** 2 / n
    detrended = dot(seasonal, seasonal) - total(seasonal) ** 2 / n
    return max(0.0, 1.0 - remainder / detrended) if detrended > 0.0 else 0.0
