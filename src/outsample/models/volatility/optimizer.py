"""BFGS that starts from a given curvature, and goes back to it now and then, or if a step fails.

SciPy's BFGS multiplies two square matrices at each step, which for 256 parameters costs more than
the likelihood. Here a step costs one rank-two update.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import dsymv, dsyr2
from scipy.linalg.lapack import dpotrf, dpotri

from outsample.numerics.arrays import Array

Objective = Callable[[Array], tuple[float, Array]]

_LINE_SEARCH_TRIALS = 30
# The curvature changes most in the first steps, faster than the updates can follow.
_RESTARTS = (10, 25, 60)


@dataclass(frozen=True)
class Minimum:
    """Where a search stopped."""

    point: Array
    value: float
    converged: bool
    iterations: int


def _inverse(curvature: Array) -> Array:
    """Invert after scaling to a unit diagonal; only the upper triangle of the result is set."""
    scale = 1 / np.sqrt(np.where(curvature.diagonal() > 1e-300, curvature.diagonal(), 1.0))
    scales = np.outer(scale, scale)
    root, failed = dpotrf(curvature * scales + 1e-9 * np.eye(len(scale)))
    return np.asfortranarray(scales * (np.eye(len(scale)) if failed else dpotri(root)[0]))


def _line_search(
    objective: Objective, point: Array, value: float, direction: Array, slope: float
) -> tuple[float, float, Array] | None:
    """A step length that meets the weak Wolfe conditions, with the value and gradient there."""
    low, high, length = 0.0, math.inf, 1.0
    found = None
    for _ in range(_LINE_SEARCH_TRIALS):
        trial, gradient = objective(point + length * direction)
        if math.isfinite(trial) and trial < value + 1e-4 * length * slope:
            found, low = (length, trial, gradient), length
            if gradient @ direction >= 0.9 * slope:
                break
            length = min(4 * length, (low + high) / 2)
        elif found:
            break
        else:
            high = length
            vertex = -slope * length / (2 * (trial - value - slope * length))
            length *= vertex if vertex > 0.1 else 0.1
    return found


def minimize(
    objective: Objective,
    curvature: Callable[[Array], Array],
    start: Array,
    *,
    tolerance: float,
    max_iterations: int,
) -> Minimum:
    """Descend until the gain that a Newton step promises, ``g' H^-1 g / 2``, is below tolerance.

    Neither the steps nor this rule depend on the units of the parameters.
    """
    point = start
    value, gradient = objective(point)
    inverse, fresh = _inverse(curvature(point)), True
    for iteration in range(max_iterations + 1):
        if iteration in _RESTARTS:
            inverse, fresh = _inverse(curvature(point)), True
        direction = dsymv(-1.0, inverse, gradient)
        slope = float(gradient @ direction)
        converged = 0 <= -slope / 2 < tolerance
        if converged or iteration == max_iterations:
            break
        found = _line_search(objective, point, value, direction, slope) if slope < 0 else None
        if found is None:
            if fresh:
                break
            inverse, fresh = _inverse(curvature(point)), True
            continue
        length, value, new_gradient = found
        step, change = length * direction, new_gradient - gradient
        point, gradient, fresh = point + step, new_gradient, False
        if (bend := step @ change) > 0:
            image = dsymv(1.0, inverse, change)
            update = ((1 + change @ image / bend) / 2 * step - image) / bend
            inverse = dsyr2(1.0, step, update, a=inverse, overwrite_a=True)
    return Minimum(point, float(value), converged, iteration)
