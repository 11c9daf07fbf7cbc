"""What R's ``ets`` does where it maximises no likelihood: on constant and very short windows."""

import math

import numpy as np

from outsample.models.ets.recursion import FITTED, smooth, to_shares
from outsample.models.ets.specification import ADDITIVE, NONE, Specification
from outsample.numerics.arrays import Array

#: The longest window that is too short for R's automatic search.
LONGEST = 6

_SIMPLE, _HOLT = (Specification(ADDITIVE, trend, NONE, 1) for trend in (NONE, ADDITIVE))
_EQUAL = 1.5e-8
_DIFFERENCE = 0.001


def is_constant(y: Array) -> bool:
    """Whether the values that differ from the first do so by rounding only, on average."""
    if abs(y[-1] - y[0]) > len(y) * _EQUAL * (1 + abs(y[0])):
        return False
    others = y[y != y[0]]
    if not others.size:
        return True
    size = np.abs(others).mean()
    return bool(np.abs(others - y[0]).mean() <= _EQUAL * (size if size > _EQUAL else 1.0))


def _point(y: Array, alpha: float, growth: float | None = None) -> Array:
    """The states are the first value and change; ``growth`` is beta over alpha, with a trend."""
    if growth is None:
        return np.array([alpha, 0.0, 0.0, 0.0, y[0], 0.0, 0.0])
    share, _ = to_shares(alpha, alpha * growth, 0.0)
    return np.array([alpha, share, 0.0, 1.0, y[0], y[1] - y[0], 0.0])


def _least_squares(y: Array, start: list[float]) -> tuple[float, Array]:
    """L-BFGS-B within the unit square, with the settings and the differences of R's ``optim``."""
    from scipy.optimize import fmin_l_bfgs_b

    path = np.empty((4, y.size + 1))

    def squares(x: Array) -> float:
        smooth(y, NONE, _point(y, *x), path)
        return float(np.sum((y - path[FITTED, :-1]) ** 2))

    def gradient(x: Array) -> Array:
        steps = _DIFFERENCE * np.eye(len(x))
        pairs = zip(np.minimum(x + steps, 1), np.maximum(x - steps, 0), strict=True)
        return np.array([(squares(up) - squares(down)) / (up - down).sum() for up, down in pairs])

    bounds = [(0, 1)] * len(start)
    x, least, _ = fmin_l_bfgs_b(squares, start, gradient, bounds=bounds, m=5, pgtol=0, maxiter=100)
    return least, _point(y, *x)


def smooth_simply(y: Array, season: int) -> tuple[Specification, float, Array]:
    """The better of simple smoothing and Holt's method, NaN for its deviance, and its point."""
    if is_constant(y):
        return _SIMPLE, math.nan, _point(y, 0.99999)
    alpha = 0.2 / season
    level, trend = _least_squares(y, [alpha]), _least_squares(y, [alpha, 0.1 * alpha])
    return (_HOLT, math.nan, trend[1]) if trend[0] < level[0] else (_SIMPLE, math.nan, level[1])
