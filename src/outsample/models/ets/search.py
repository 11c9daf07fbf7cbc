"""The choice among specifications."""

import math

import numpy as np
from numpy.typing import NDArray

from outsample.models.ets.estimation import estimate
from outsample.models.ets.recursion import (
    ALPHA,
    BASE,
    FITTED,
    KERNEL,
    LEVEL,
    PAST_SLOPE,
    PHI,
    SEASONS,
    smooth,
)
from outsample.models.ets.specification import MULTIPLICATIVE, NONE
from outsample.models.ets.workspace import allocate
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

# A trend whose alpha is below the first is all but a fixed line, and pays the second in AICc.
_FIXED_LINE, _LINE_HANDICAP = 0.05, 2.0
# A slope is spurious if it adds up to this many times the whole range of the level.
_SPURIOUS = 3.0


@compiled(**KERNEL)
def _handicap(model: NDArray[np.int64], point: Array, path: Array, length: int) -> float:
    """What is added to the AICc of a fit whose likelihood flatters its forecasts.

    Free initial states let a fixed line through the window fit too well. And relative errors
    favour forecasts that are too high, which a slope can supply if the level keeps undoing it.
    """
    error, trend, seasonal = model[0], model[1], model[2]
    if trend == NONE:
        return 0.0
    if error == MULTIPLICATIVE and seasonal != NONE:
        climb, low, high = 0.0, path[BASE, length], path[BASE, length]
        for t in range(length):
            climb += point[PHI] * path[PAST_SLOPE, t]
            low, high = min(low, path[BASE, t]), max(high, path[BASE, t])
        if abs(climb) > _SPURIOUS * (high - low):
            return math.inf
    return _LINE_HANDICAP if point[ALPHA] < _FIXED_LINE else 0.0


@compiled()
def search(
    y: Array, models: NDArray[np.int64], penalties: Array, starts: Array
) -> tuple[int, float, Array, Array]:
    """Find the row of ``models`` with the least deviance plus penalty, from any of ``starts``.

    A row is (error, trend, seasonal, period). Returns its index, and its deviance, point and path
    in the units of ``y``. The deviance is infinite if no model could be fitted. A model that has
    no rival has no handicap either.
    """
    scale, longest = 0.0, 1
    for t in range(y.size):
        scale = max(scale, abs(y[t]))
    scale = scale if scale > 0 else 1.0
    scaled = np.empty(y.size)
    for t in range(y.size):
        scaled[t] = y[t] / scale
    for index in range(len(models)):
        longest = max(longest, models[index, 3])
    work = allocate(y.size, longest)
    best = np.empty(SEASONS + longest)

    chosen, least, deviance = 0, math.inf, math.inf
    for index in range(len(models)):
        model = models[index]
        point = work.point[: SEASONS + model[3]]
        for start in range(len(starts) - (model[2] == NONE)):
            value = estimate(scaled, model, starts[start], point, least - penalties[index], work)
            score = value + penalties[index]
            if score < least and len(models) > 1:
                score += _handicap(model, point, work.path, y.size)
            if score < least:
                chosen, least, deviance = index, score, value
                for entry in range(point.size):
                    best[entry] = point[entry]

    seasonal, period = models[chosen, 2], models[chosen, 3]
    point, path = best[: SEASONS + period], np.empty((4, y.size + period))
    for index in range(LEVEL, SEASONS if seasonal == MULTIPLICATIVE else point.size):
        point[index] *= scale
    smooth(y, seasonal, point, path)
    for t in range(y.size):
        if not math.isfinite(path[FITTED, t]):
            deviance = math.inf
    return chosen, deviance + 2 * y.size * math.log(scale), point, path
