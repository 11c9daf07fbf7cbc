"""Starting values, after Hyndman, Koehler, Ord and Snyder (2008, section 2.6.1)."""

import math

import numpy as np

from outsample.models.ets.recursion import KERNEL, LEVEL, SEASONS, SLOPE
from outsample.models.ets.specification import ADDITIVE, MULTIPLICATIVE, NONE
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

_LEAST_SEASON = 0.01


@compiled(**KERNEL)
def _decompose(y: Array, seasonal: int, seasons: Array) -> None:
    """The seasonal figure of a classical decomposition; ``y`` has at least two cycles."""
    period = seasons.size
    half = period // 2
    end_weight = 0.5 if period % 2 == 0 else 0.0
    total = 0.0
    for t in range(2 * half):
        total += y[t]
    for t in range(half, y.size - half):
        total += y[t + half]
        trend = (total - end_weight * (y[t - half] + y[t + half])) / period
        seasons[t % period] += y[t] - trend if seasonal == ADDITIVE else y[t] / trend
        total -= y[t - half]
    mean = 0.0
    for phase in range(period):
        seasons[phase] /= (y.size - half - 1 - phase) // period + (phase >= half)
        mean += seasons[phase] / period
    for phase in range(period):
        seasons[phase] = seasons[phase] - mean if seasonal == ADDITIVE else seasons[phase] / mean


@compiled(**KERNEL)
def _draw_line(y: Array, trend: int, seasonal: int, seasons: Array, point: Array) -> None:
    """Set level and slope by a line through the first values, less the repeated ``seasons``."""
    count = min(max(10, 2 * (point.size - SEASONS)), y.size)
    middle = (count + 1) / 2
    mean, moment = 0.0, 0.0
    for t in range(count):
        season = seasons[t % seasons.size]
        adjusted = y[t] / season if seasonal == MULTIPLICATIVE else y[t] - season
        mean += adjusted / count
        moment += (t + 1 - middle) * adjusted
    point[SLOPE] = 0.0 if trend == NONE else 12 * moment / (count * (count * count - 1))
    point[LEVEL] = mean - middle * point[SLOPE]


@compiled(**KERNEL)
def guess_states(y: Array, trend: int, seasonal: int, point: Array) -> None:
    """Set the seasons by decomposition, and level and slope by a line through the first values."""
    seasons = point[SEASONS:]
    for phase in range(seasons.size):
        seasons[phase] = 0.0
    if seasonal != NONE:
        _decompose(y, seasonal, seasons)
    _draw_line(y, trend, seasonal, seasons, point)


@compiled()
def _detrend(y: Array, seasonal: int, period: int, seasons: Array) -> None:
    """The data less, or over, a line that is fitted together with one wave of this period."""
    terms = 4 if period > 2 else 3
    moments = np.zeros((4, 5))
    for t in range(y.size):
        angle = 2 * math.pi * (t + 1) / period
        row = 1.0, t + 1.0, math.cos(angle), math.sin(angle), y[t]
        for i in range(terms):
            for j in range(5):
                moments[i, j] += row[i] * row[j]
    for pivot in range(terms):
        for i in range(terms):
            factor = 0.0 if i == pivot else moments[i, pivot] / moments[pivot, pivot]
            for j in range(5):
                moments[i, j] -= factor * moments[pivot, j]
    for t in range(y.size):
        line = moments[0, 4] / moments[0, 0] + moments[1, 4] / moments[1, 1] * (t + 1)
        seasons[t] = y[t] - line if seasonal == ADDITIVE else y[t] / line


@compiled()
def guess_like_r(y: Array, trend: int, seasonal: int, point: Array) -> None:
    """R's version of :func:`guess_states`, for a window longer than one cycle."""
    period = point.size - SEASONS
    short = seasonal != NONE and y.size < 3 * period
    seasons, total = np.zeros(y.size if short else period), 0.0
    if short:
        _detrend(y, seasonal, period, seasons)
    elif seasonal != NONE:
        _decompose(y, seasonal, seasons)
    if seasonal == MULTIPLICATIVE:
        for t in range(seasons.size):
            seasons[t] = max(seasons[t], _LEAST_SEASON)
            total += seasons[t] if 0 < t < period else 0.0
    divisor = total + _LEAST_SEASON * (period - 1) if total > period else 1.0
    for phase in range(period):
        point[SEASONS + phase] = seasons[phase] / divisor
    _draw_line(y, trend, seasonal, seasons, point)
    if trend != NONE and abs(point[LEVEL] + point[SLOPE]) < 1e-8:  # a first forecast of zero
        point[LEVEL], point[SLOPE] = 1.001 * point[LEVEL], 0.999 * point[SLOPE]


@compiled(**KERNEL)
def flatten_states(y: Array, seasonal: int, point: Array) -> None:
    """Start from the first value with no trend or season, which keeps forecasts positive."""
    point[LEVEL], point[SLOPE] = y[0], 0.0
    for index in range(SEASONS, point.size):
        point[index] = 1.0 if seasonal == MULTIPLICATIVE else 0.0
