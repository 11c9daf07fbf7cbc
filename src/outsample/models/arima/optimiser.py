"""Nash's variable-metric method (Compact Numerical Methods, algorithm 21), with R's constants.

It often stops short of the minimum, so R's estimates follow only from the same steps. Each
iteration tries a step, and takes central differences there. These points are independent, and
are evaluated side by side in lanes. They are numbered: for k parameters, points 2j and 2j + 1 are
the differences in parameter j, and those from 2k on are the step and ever shorter ones.
"""

import math

import numpy as np

from outsample.models.arima.conditional import conditional_criterion
from outsample.models.arima.kernels import (
    WIDTH,
    element,
    inlined,
    load,
    ordered_kernel,
    put,
    repeat,
    unit,
)
from outsample.models.arima.likelihood import exact_criterion
from outsample.models.arima.polynomials import constrain
from outsample.models.arima.problem import Orders, Series, Work
from outsample.numerics.arrays import Array
from outsample.numerics.lanes import store

DIFFERENCE = 1e-3
SHORTER = 0.2
# A step must gain this share of what the slope promises.
SUFFICIENT = 1e-4
TOLERANCE = math.sqrt(2.0**-52)
MAX_GRADIENTS = 100
# The lengths of the steps in the lanes, after those that hold differences.
STEPS = np.r_[np.ones(WIDTH), SHORTER ** np.arange(WIDTH)]


@ordered_kernel
def evaluate(
    series: Series, orders: Orders, exact: bool, work: Work, x: Array, step: Array, first: int
) -> None:
    """Put in ``work.criteria`` the criterion at the `WIDTH` points from number ``first``.

    The ``exact`` one takes its AR parameters as `constrain` does.
    """
    lengths = load(STEPS, max(0, WIDTH + first - 2 * x.size))
    for j in range(x.size):
        nudge = unit(2 * j - first) - unit(2 * j + 1 - first)
        put(work.beta, j, x[j] + lengths * step[j] + DIFFERENCE * nudge)
    if exact:
        constrain(work.beta, orders)
        store(work.criteria, first, exact_criterion(series, orders, work))
    else:
        store(work.criteria, first, conditional_criterion(series, orders, work))


@inlined
def slope(criteria: Array, j: int) -> float:
    """The central difference in parameter ``j``."""
    return (element(criteria, 2 * j) - element(criteria, 2 * j + 1)) * (0.5 / DIFFERENCE)


@inlined
def _inner(x: Array, y: Array, k: int) -> float:
    result = 0.0
    for j in range(k):
        result += element(x, j) * element(y, j)
    return result


@inlined
def _product(out: Array, sign: float, symmetric: Array, x: Array, k: int) -> None:
    for i in range(0, k, WIDTH):
        result = repeat(0.0)
        for j in range(k):
            result = result + element(x, j) * load(symmetric, (j, i))
        store(out, i, sign * result)


@inlined
def _update(inverse: Array, step: Array, change: Array, image: Array, k: int) -> bool:
    """Apply the BFGS update for a ``change`` of gradient, if the curvature is positive."""
    curvature = _inner(step, change, k)
    if not curvature > 0.0:
        return False
    _product(image, 1.0, inverse, change, k)
    weight = 1.0 + _inner(image, change, k) / curvature
    for i in range(0, k, WIDTH):
        steps, images = load(step, i) * (1.0 / curvature), load(image, i) * (1.0 / curvature)
        for j in range(k):
            added = element(step, j) * (weight * steps - images) - element(image, j) * steps
            store(inverse, (j, i), load(inverse, (j, i)) + added)
    return True


@ordered_kernel
def minimise(
    series: Series, orders: Orders, exact: bool, work: Work, x: Array
) -> tuple[float, bool]:
    """Move ``x`` downhill. Returns the criterion, NaN on failure, and whether it settled."""
    k, criteria, inverse, vectors = x.size, work.criteria, work.matrix, work.vectors
    still, step, gradient, change, image = (
        vectors[0],
        vectors[1],
        vectors[2],
        vectors[3],
        vectors[4],
    )
    for first in range(0, 2 * k + 1, WIDTH):
        evaluate(series, orders, exact, work, x, still, first)
    value, finite = criteria[2 * k], True
    for j in range(k):
        gradient[j] = slope(criteria, j)
        finite &= math.isfinite(gradient[j])
    gradients = restarted = 1
    while finite and math.isfinite(value):
        if restarted == gradients:
            for i in range(0, k, WIDTH):
                for j in range(k):
                    store(inverse, (j, i), unit(j - i))
        _product(step, -1.0, inverse, gradient, k)
        promised, gained = _inner(step, gradient, k), 0.0

        # The first lanes of the line search have room for some differences around the full step.
        point, first, ready, known = 2 * k, 2 * k - 2 * k % WIDTH, 0, 2 * k - 2 * k % WIDTH
        while -math.inf < promised < 0.0:
            hidden = True
            for j in range(k):
                hidden &= 10.0 + x[j] == 10.0 + (x[j] + step[j])
            if hidden:
                break
            if point >= ready:
                evaluate(series, orders, exact, work, x, step, first)
                ready = first + WIDTH
            if criteria[point] <= value + SUFFICIENT * promised:
                for j in range(k):
                    x[j] += step[j]
                gained, value = value - criteria[point], criteria[point]
                break
            for j in range(k):
                step[j] *= SHORTER
            point, promised, known = point + 1, promised * SHORTER, 2 * k
            if point == ready:
                point, first, ready = 2 * k, 2 * k, 0

        if not gained > TOLERANCE * (abs(value + gained) + TOLERANCE):
            if restarted == gradients:
                return value, True
            restarted = gradients
            continue
        for first in range(0, known, WIDTH):
            evaluate(series, orders, exact, work, x, still, first)
        for j in range(k):
            change[j], gradient[j] = slope(criteria, j) - gradient[j], slope(criteria, j)
            finite &= math.isfinite(gradient[j])
        gradients += 1
        if finite and gradients == MAX_GRADIENTS:
            return value, False
        if not _update(inverse, step, change, image, k) or gradients - restarted > 2 * k:
            restarted = gradients
    return math.nan, False
