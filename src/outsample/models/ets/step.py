"""One Gauss-Newton step, with bounds on the smoothing parameters and none on the initial states."""

from outsample.models.ets.recursion import KERNEL, LEVEL, WIDTH, load
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import store

_RIDGE = 1e-10
_SWEEPS = 30


@compiled(**KERNEL)
def eliminate_states(curvature: Array, descent: Array, size: int) -> float:
    """Concentrate the initial states out of the quadratic, last first; return what that gains.

    The rows of the states are left as the triangular system that :func:`solve` needs.
    """
    stride = curvature.shape[1]
    for row in range(size):
        curvature[row, row] = curvature[row, row] * (1 + _RIDGE) + 1e-60
    gain = 0.0
    for pivot in range(size - 1, LEVEL - 1, -1):
        inverse = 1 / curvature[pivot, pivot]
        gain += descent[pivot] ** 2 * inverse
        for row in range(pivot):
            factor = curvature[pivot, row] * inverse
            descent[row] -= factor * descent[pivot]
            for column in range(0, row + 1, WIDTH):
                entries = load(curvature, row * stride + column)
                pivots = load(curvature, pivot * stride + column)
                store(curvature, row * stride + column, entries - factor * pivots)
    return gain


@compiled(**KERNEL)
def solve(curvature: Array, descent: Array, size: int, limits: Array, step: Array) -> float:
    """Minimise the quadratic for ``limits[0] <= step[:LEVEL] <= limits[1]``; return the gain."""
    for row in range(LEVEL):
        step[row] = 0.0
        for column in range(row):
            curvature[column, row] = curvature[row, column]
    gain = 0.0
    for _ in range(_SWEEPS):
        before = gain
        for row in range(LEVEL):
            if limits[0, row] == limits[1, row] == 0:
                continue
            pull, stiffness = descent[row], max(curvature[row, row], 1e-60)
            for column in range(LEVEL):
                pull -= curvature[row, column] * step[column]
            move = min(max(step[row] + pull / stiffness, limits[0, row]), limits[1, row])
            move -= step[row]
            step[row] += move
            gain += move * (2 * pull - stiffness * move)
        if gain - before <= 1e-3 * abs(gain):
            break
    for row in range(LEVEL, size):
        pull = descent[row]
        for column in range(row):
            pull -= curvature[row, column] * step[column]
        step[row] = pull / curvature[row, row]
    return gain
