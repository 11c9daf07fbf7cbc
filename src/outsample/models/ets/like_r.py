"""R's ``ets`` (forecast 8.20): its starts, its choice among models, and its forecasts."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from outsample.models.ets.criterion import BETA, GAMMA, PERFECT
from outsample.models.ets.initial import guess_like_r
from outsample.models.ets.lockstep import minimise
from outsample.models.ets.recursion import (
    ALPHA,
    BASE,
    FITTED,
    KERNEL,
    LEVEL,
    PAST_SEASON,
    PAST_SLOPE,
    SEASONS,
    SLOPE,
    smoothing,
    to_shares,
)
from outsample.models.ets.specification import (
    DAMPED,
    DAMPING_RANGE,
    SMOOTHING_RANGE,
    Specification,
)
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

#: A model, its deviance, and its point.
Choice = tuple[Specification, float, Array]


@compiled()
def _states(data: Array, spans: NDArray[np.intp], trend: int, seasonal: int, period: int) -> Array:
    points = np.zeros((len(spans), SEASONS + period))
    for row in range(len(spans)):
        start, length = spans[row, 0], spans[row, 1]
        guess_like_r(data[start : start + length], trend, seasonal, points[row])
    return points


def _starts(data: Array, spans: NDArray[np.intp], model: Specification) -> Array:
    """The vector that each window's search starts from."""
    least, most = SMOOTHING_RANGE
    alpha = least + 0.2 * (most - least) / model.period
    rates = [alpha]
    if model.trend:
        rates.append(least + 0.1 * (alpha - least))
    if model.seasonal:
        rates.append(least + 0.05 * (1 - alpha - least))
    if model.trend == DAMPED:
        rates.append(DAMPING_RANGE[0] + 0.99 * (DAMPING_RANGE[1] - DAMPING_RANGE[0]))
    points = _states(data, spans, model.trend, model.seasonal, model.period)
    states = points[:, LEVEL : SLOPE + bool(model.trend)], points[:, :SEASONS:-1]
    return np.hstack((np.tile(rates, (len(spans), 1)), *states))


def _rank(model: Specification) -> tuple[int, bool, int, bool]:
    return model.error, model.trend > 0, model.seasonal, model.trend != DAMPED


def choose(windows: Sequence[Array], models: Sequence[Specification]) -> list[Choice | None]:
    """For each window, the first of the ``models``, in R's order, with the least AICc."""
    data, lengths = np.concatenate(windows), np.array([len(y) for y in windows])
    spans = np.column_stack((np.cumsum(lengths) - lengths, lengths))
    positive = np.minimum.reduceat(data, spans[:, 0]) > 0
    longest_first = np.argsort(-lengths, kind="stable")
    least = np.full(len(windows), math.inf)
    chosen: list[Choice | None] = [None] * len(windows)
    for model in sorted(models, key=_rank):
        able = (lengths > model.parameter_count + 1) & (positive | (not model.needs_positive_data))
        rows = longest_first[able[longest_first]]
        if not rows.size:
            continue
        points, deviances = minimise(data, spans[rows], model, _starts(data, spans[rows], model))
        points[:, BETA], points[:, GAMMA] = to_shares(*points[:, [ALPHA, BETA, GAMMA]].T)
        deviances[deviances == PERFECT] = -math.inf
        scores = deviances + [model.aicc_penalty(length) for length in lengths[rows].tolist()]
        for at in np.flatnonzero(scores < least[rows]).tolist():
            chosen[rows[at]] = model, float(deviances[at]), points[at]
        least[rows] = np.minimum(least[rows], scores)
    return chosen


@compiled(**KERNEL)
def expect(y: Array, freedom: int, point: Array, path: Array, forecasts: Array) -> None:
    """R's forecasts with a multiplicative season: the means of Hyndman et al. (2008, ch. 6).

    They exceed the plain continuation from the second cycle on, since one error moves both level
    and season. Unlike the book and its own fitted values, R does not damp the slope's first step.
    """
    alpha, beta, gamma, phi = smoothing(point)
    period, end, variance = point.size - SEASONS, y.size, 0.0
    for t in range(end):
        variance += (y[t] / path[FITTED, t] - 1) ** 2 / freedom
    for phase in range(min(period, forecasts.size)):
        season = path[PAST_SEASON, end + phase]
        slope = path[PAST_SLOPE, end] * season
        level = path[BASE, end] * season - phi * slope
        for ahead in range(forecasts.size):
            base, shock = level + slope, 0.0
            if ahead % period == phase:
                forecasts[ahead], shock = base, gamma * variance * base
            level, slope = base + alpha * shock, phi * slope + beta * shock
