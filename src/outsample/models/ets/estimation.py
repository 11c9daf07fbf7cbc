"""Maximum likelihood for one specification, by Gauss-Newton steps with a line search."""

import math

import numpy as np
from numpy.typing import NDArray

from outsample.models.ets.initial import flatten_states, guess_states
from outsample.models.ets.likelihood import deviance, linearise
from outsample.models.ets.recursion import (
    ALPHA,
    BETA_SHARE,
    FITTED,
    GAMMA_SHARE,
    KERNEL,
    LEVEL,
    PHI,
    SEASONS,
    is_forecastable,
    smooth,
)
from outsample.models.ets.specification import (
    ADDITIVE,
    DAMPED,
    DAMPING_RANGE,
    NONE,
    SMOOTHING_RANGE,
)
from outsample.models.ets.step import eliminate_states, solve
from outsample.models.ets.workspace import Workspace
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

# The likelihood often has several peaks. Each row of starts places alpha, beta, gamma and phi
# within their bounds; the last is a quick season, for seasonal models alone.
#: To find the highest peak of a given model: a quick level and a slow one.
THOROUGH = np.array([[0.9, 0.1, 0.05, 0.9], [0.2, 0.1, 0.05, 0.99], [0.1, 0.02, 0.7, 0.99]])
#: To choose a model: a middling level with a steady slope. The nearest peak forecasts better.
MODERATE = np.array([[0.5, 0.02, 0.05, 0.99], THOROUGH[-1]])
_ITERATIONS = 60
_BACKTRACKS = 12
_LONGEST_STEP = 0.3
_TOLERANCE = 0.005
# A descent is given up when this many times its promised gain, plus the slack, cannot win.
_OPTIMISM, _SLACK = 6.0, 4.0
# Keeps the ranges of beta and gamma open, so that their shares always have a gradient.
_MARGIN = 1e-7


@compiled(**KERNEL)
def _set_bounds(trend: int, seasonal: int, bounds: Array) -> None:
    """The box of the smoothing parameters; those that the model lacks are pinned."""
    bounds[0, ALPHA], bounds[1, ALPHA] = SMOOTHING_RANGE[0] + _MARGIN, SMOOTHING_RANGE[1] - _MARGIN
    bounds[0, BETA_SHARE], bounds[1, BETA_SHARE] = 0.0, 0.0 if trend == NONE else 1.0
    bounds[0, GAMMA_SHARE], bounds[1, GAMMA_SHARE] = 0.0, 0.0 if seasonal == NONE else 1.0
    if trend == DAMPED:
        bounds[0, PHI], bounds[1, PHI] = DAMPING_RANGE
    else:
        bounds[0, PHI] = bounds[1, PHI] = 1.0 if trend == ADDITIVE else 0.0


@compiled(**KERNEL)
def _restrain_trend(point: Array, scratch: Array) -> bool:
    """Lower beta until the model is forecastable; say whether that was needed."""
    if is_forecastable(point, scratch):
        return False
    low, high = 0.0, point[BETA_SHARE]
    for _ in range(10):
        point[BETA_SHARE] = (low + high) / 2
        if is_forecastable(point, scratch):
            low = point[BETA_SHARE]
        else:
            high = point[BETA_SHARE]
    point[BETA_SHARE] = low
    return True


@compiled(**KERNEL)
def _move(point: Array, step: Array, length: float, bounds: Array, trial: Array) -> None:
    last = point.size - 1
    trial[last] = point[last]
    for index in range(last):
        trial[index] = point[index] + length * step[index]
        if index < LEVEL:
            trial[index] = min(max(trial[index], bounds[0, index]), bounds[1, index])
        elif index >= SEASONS:
            trial[last] -= length * step[index]


@compiled(**KERNEL)
def _plan(point: Array, radius: float, work: Workspace) -> float:
    """Set ``work.step`` from the linearisation; return the fall in squares that it promises."""
    size, limits, trial = point.size - 1, work.limits, work.trial[: point.size]
    for index in range(LEVEL):
        limits[0, index] = max(work.bounds[0, index] - point[index], -radius)
        limits[1, index] = min(work.bounds[1, index] - point[index], radius)
    state_gain = eliminate_states(work.curvature, work.descent, size)
    gain = solve(work.curvature, work.descent, size, limits, work.step)
    _move(point, work.step, 1.0, work.bounds, trial)
    if _restrain_trend(trial, work.scratch):
        limits[0, BETA_SHARE] = limits[1, BETA_SHARE] = trial[BETA_SHARE] - point[BETA_SHARE]
        gain = solve(work.curvature, work.descent, size, limits, work.step)
    return state_gain + gain


@compiled(**KERNEL)
def _descend(
    y: Array, error: int, seasonal: int, point: Array, rival: float, work: Workspace
) -> float:
    """Move ``point`` to the nearest minimum of the deviance, and return that deviance."""
    path, trial = work.path, work.trial[: point.size]
    _restrain_trend(point, work.scratch)
    smooth(y, seasonal, point, path)
    value, squares = deviance(y, error, path[FITTED])
    if value == math.inf:
        return value
    for iteration in range(_ITERATIONS):
        linearise(y, error, seasonal, point, squares, work)
        # The first step moves the states alone, or their poor guesses would mislead the rest.
        settled = iteration > 0
        share = _plan(point, _LONGEST_STEP if settled else 0.0, work) / squares
        promise = y.size * share
        if settled and promise < _TOLERANCE:
            break
        if iteration > 1 and value + _OPTIMISM * y.size * math.log1p(-share) > rival + _SLACK:
            break
        length = 1.0
        for _ in range(_BACKTRACKS):
            _move(point, work.step, length, work.bounds, trial)
            _restrain_trend(trial, work.scratch)
            smooth(y, seasonal, trial, path)
            reached, trial_squares = deviance(y, error, path[FITTED])
            if reached < value - 0.1 * length * promise:
                break
            length *= 0.4
        progress = value - reached
        if progress > 0:
            value, squares = reached, trial_squares
            for index in range(point.size):
                point[index] = trial[index]
        else:
            smooth(y, seasonal, point, path)
        if settled and progress < _TOLERANCE / 10:
            break
    return value


@compiled(**KERNEL)
def estimate(
    y: Array, model: NDArray[np.int64], start: Array, point: Array, rival: float, work: Workspace
) -> float:
    """Fill ``point`` and ``work.path`` at the peak nearest to ``start``, and return its deviance.

    That is infinite on failure. Above ``rival`` it may be unfinished, as the search has no use
    for it. ``model`` is (error, trend, seasonal, period).
    """
    error, trend, seasonal, bounds = model[0], model[1], model[2], work.bounds
    _set_bounds(trend, seasonal, bounds)
    for index in range(LEVEL):
        point[index] = bounds[0, index] + start[index] * (bounds[1, index] - bounds[0, index])
    guess_states(y, trend, seasonal, point)
    for _ in range(2):
        value = _descend(y, error, seasonal, point, rival, work)
        if value < math.inf:
            break
        flatten_states(y, seasonal, point)
        point[BETA_SHARE] = point[GAMMA_SHARE] = 0.0
    return value
