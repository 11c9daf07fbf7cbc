"""The deviance of a fit, with its gradient and Gauss-Newton curvature.

The deviance is minus twice the log-likelihood, with the variance concentrated out and constants
dropped: n log sum(e^2) for additive errors, and n log sum((e / f)^2) + 2 sum(log f) for
multiplicative ones.
"""

import math

from outsample.models.ets.recursion import FITTED, KERNEL, WIDTH, differentiate, fill, load
from outsample.models.ets.specification import ADDITIVE, PERFECT_FIT
from outsample.models.ets.workspace import Workspace
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import store


@compiled(fastmath={"contract", "reassoc"}, _nrt=False)
def deviance(y: Array, error: int, fitted: Array) -> tuple[float, float]:
    """Return the deviance and the sum of squares, for data of about unit size.

    Multiplicative errors need positive forecasts; the deviance is infinite otherwise.
    """
    squares, logs = 0.0, 0.0
    if error == ADDITIVE:
        for t in range(y.size):
            squares += (y[t] - fitted[t]) ** 2
    else:
        negative = 0
        for t in range(y.size):
            squares += ((y[t] - fitted[t]) / fitted[t]) ** 2
            negative += fitted[t] <= 0
        # A logarithm costs as much as dozens of products, so take few.
        product = 1.0
        for t in range(y.size):
            product *= fitted[t]
            if not 1e-100 < product < 1e100:
                logs += math.log(product)
                product = 1.0
        logs += math.inf if negative else math.log(product)
    if not math.isfinite(squares + logs):
        return math.inf, math.inf
    floor = y.size * PERFECT_FIT**2
    value = y.size * math.log(squares) + 2 * logs
    return max(value, y.size * math.log(floor)), max(squares, floor)


@compiled(**KERNEL)
def _cross_products(left: Array, right: Array, length: int, out: Array, start: int) -> None:
    """Write ``left[:length].T @ right[:length]`` into ``out``, from flat index ``start``."""
    a = b = c = d = e = f = g = h = fill(0.0)
    for t in range(length):
        row = load(right, t * WIDTH)
        a, b = a + left[t, 0] * row, b + left[t, 1] * row
        c, d = c + left[t, 2] * row, d + left[t, 3] * row
        e, f = e + left[t, 4] * row, f + left[t, 5] * row
        g, h = g + left[t, 6] * row, h + left[t, 7] * row
    for index, row in enumerate((a, b, c, d, e, f, g, h)):
        store(out, start + index * out.shape[1], row)


@compiled(**KERNEL)
def linearise(
    y: Array, error: int, seasonal: int, point: Array, squares: float, work: Workspace
) -> None:
    """From ``work.path``, fill ``work.descent`` (g) and the lower half of ``work.curvature`` (H).

    A step d from ``point`` then changes the deviance by about (n / squares) (d'Hd - 2 g'd).
    """
    path, jacobian, curvature = work.path, work.jacobian, work.curvature
    weights, targets = work.residuals[0], work.residuals[1]
    variance = squares / y.size
    for t in range(y.size):
        fitted = path[FITTED, t]
        if error == ADDITIVE:
            weights[t], targets[t] = 1.0, y[t] - fitted
        else:
            weights[t] = y[t] / (fitted * fitted)
            targets[t] = (y[t] - fitted) / fitted - variance * fitted / y[t]
    for block in range((point.size + WIDTH - 2) // WIDTH):
        columns = jacobian[block]
        differentiate(y, seasonal, point, path, weights, block * WIDTH, columns)
        total = fill(0.0)
        for t in range(y.size):
            total = total + targets[t] * load(columns, t * WIDTH)
        store(work.descent, block * WIDTH, total)
        for earlier in range(block + 1):
            start = (block * curvature.shape[1] + earlier) * WIDTH
            _cross_products(columns, jacobian[earlier], y.size, curvature, start)
