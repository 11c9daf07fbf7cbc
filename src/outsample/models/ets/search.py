"""The choice among specifications."""

import math

import numpy as np
from numpy.typing import NDArray

from outsample.arrays import Array
from outsample.models.ets.estimation import estimate
from outsample.models.ets.recursion import FITTED, LEVEL, SEASONS, smooth
from outsample.models.ets.specification import MULTIPLICATIVE
from outsample.models.ets.workspace import allocate
from outsample.numerics.jit import compiled


@compiled()
def search(
    y: Array, models: NDArray[np.int64], penalties: Array
) -> tuple[int, float, Array, Array]:
    """Find the row of ``models`` with the least deviance plus penalty.

    A row is (error, trend, seasonal, period). Returns its index, and its deviance, point and path
    in the units of ``y``. The deviance is infinite if no model could be fitted.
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
    points = np.empty((len(models), SEASONS + longest))

    chosen, least, deviance = 0, math.inf, math.inf
    for index in range(len(models)):
        error, trend, seasonal = models[index, 0], models[index, 1], models[index, 2]
        point = points[index, : SEASONS + models[index, 3]]
        value = estimate(scaled, error, trend, seasonal, point, least - penalties[index], work)
        if value + penalties[index] < least:
            chosen, least, deviance = index, value + penalties[index], value

    seasonal, period = models[chosen, 2], models[chosen, 3]
    point, path = points[chosen, : SEASONS + period], np.empty((4, y.size + period))
    for index in range(LEVEL, SEASONS if seasonal == MULTIPLICATIVE else point.size):
        point[index] *= scale
    smooth(y, seasonal, point, path)
    for t in range(y.size):
        if not math.isfinite(path[FITTED, t]):
            deviance = math.inf
    return chosen, deviance + 2 * y.size * math.log(scale), point, path
