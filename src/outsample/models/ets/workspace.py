"""The memory that all the fits to one window share, so that no loop allocates."""

from typing import NamedTuple

import numpy as np

from outsample.models.ets.recursion import LEVEL, SEASONS, WIDTH
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled


class Workspace(NamedTuple):
    """Arrays indexed by parameter are padded to whole blocks of ``WIDTH`` lanes."""

    path: Array
    residuals: Array  # the weight and the target of each observation
    jacobian: Array  # by block, observation and lane
    curvature: Array
    bounds: Array  # lower and upper, of the smoothing parameters
    limits: Array  # lower and upper, of their next step
    descent: Array
    step: Array
    point: Array
    trial: Array
    scratch: Array


@compiled()
def allocate(length: int, period: int) -> Workspace:
    """A workspace for windows of this length, and seasons up to this period."""
    blocks = (SEASONS + period + WIDTH - 1) // WIDTH
    size = blocks * WIDTH
    vectors = np.empty((5, size))
    return Workspace(
        np.empty((4, length + period)),
        np.empty((2, length)),
        np.empty((blocks, length + period, WIDTH)),
        np.empty((size, size)),
        np.empty((2, LEVEL)),
        np.empty((2, LEVEL)),
        vectors[0],
        vectors[1],
        vectors[2],
        vectors[3],
        vectors[4],
    )
