"""Fitting one ARMA model, by conditional sum of squares and then by exact likelihood.

The parameters ``x`` start at zero. The last, in a model with a constant, is the departure from the
mean of the differences, in units of ten standard errors of that mean.
"""

import math

import numpy as np

from outsample.models.arima.kernels import WIDTH, copy, fill, ordered_kernel, put, repeat, unit
from outsample.models.arima.optimiser import DIFFERENCE, evaluate, minimise, slope
from outsample.models.arima.polynomials import (
    AR,
    MA,
    constrain,
    factor,
    reflect_roots,
    roots_beyond,
)
from outsample.models.arima.problem import Orders, Series, Work
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

# A model with a root this close to the unit circle is not a candidate.
MIN_ROOT = 1.01
EPSILON = 2.0**-52


@ordered_kernel
def roots_are_clear(x: Array, orders: Orders, work: Work) -> bool:
    """Whether no AR or MA root is within `MIN_ROOT`."""
    clear = True
    for which in range(4):
        clear &= roots_beyond(x, orders, which, MIN_ROOT, work.beta)
    return clear


@ordered_kernel
def invert(matrix: Array, out: Array) -> bool:
    """Fill ``out`` with the inverse, by Gauss-Jordan elimination. False if that is singular."""
    k, norm, inverse_norm = len(matrix), 0.0, 0.0
    for i in range(k):
        size = 0.0
        for j in range(k):
            out[i, j] = i == j
            size += abs(matrix[i, j])
        norm = max(norm, size)
    for column in range(k):
        pivot = column
        for i in range(column + 1, k):
            if abs(matrix[i, column]) > abs(matrix[pivot, column]):
                pivot = i
        scale = 1.0 / matrix[pivot, column]
        for j in range(k):
            matrix[pivot, j], matrix[column, j] = matrix[column, j], matrix[pivot, j] * scale
            out[pivot, j], out[column, j] = out[column, j], out[pivot, j] * scale
        for i in range(k):
            multiple = matrix[i, column] if i != column else 0.0
            for j in range(k):
                matrix[i, j] -= multiple * matrix[column, j]
                out[i, j] -= multiple * out[column, j]
    for i in range(k):
        size = 0.0
        for j in range(k):
            size += abs(out[i, j])
        inverse_norm = inverse_norm if size <= inverse_norm else size
    return norm * inverse_norm * EPSILON <= 1.0


@compiled()
def has_variances(
    series: Series, orders: Orders, exact: bool, work: Work, x: Array, scale: float
) -> bool:
    """Whether the Hessian at ``x`` can be inverted, and gives no coefficient a negative variance.

    It is the central difference of the gradient, with the constant in the data's unit, of which
    ``scale`` make one of ``x``.
    """
    k, terms = x.size, x.size - orders[4]
    matrices, moved, still = np.empty((2, k, k)), work.vectors[5][:k], work.vectors[0]
    hessian, inverse = matrices[0], matrices[1]
    fill(matrices.reshape(-1), 0.0)
    for i in range(k):
        # Two ARMA terms have the same four points in either order.
        start = i if i < terms else 0
        for sign in (1.0, -1.0):
            copy(moved, x)
            moved[i] += sign * DIFFERENCE / (1.0 if i < terms else scale)
            for first in range(2 * start, 2 * k, WIDTH):
                evaluate(series, orders, exact, work, moved, still, first)
            for j in range(start, k):
                entry = sign * slope(work.criteria, j) / (1.0 if j < terms else scale)
                if i == j or max(i, j) == terms:
                    entry /= 2.0
                hessian[i, j] += entry
                hessian[j, i] += entry
    if not invert(hessian, inverse):
        return False
    # Row j of the Jacobian has the forward differences of coefficient j in each parameter.
    jacobian = hessian
    for i in range(k):
        for j in range(k):
            put(work.beta, j, x[j] + DIFFERENCE * (i == j) * unit(1))
        if exact:
            constrain(work.beta, orders)
        for j in range(k):
            jacobian[j, i] = work.beta[j * WIDTH + 1] - work.beta[j * WIDTH]
    for row in jacobian:
        variance = 0.0
        for i in range(k):
            for j in range(k):
                variance += row[i] * inverse[i, j] * row[j]
        if variance < 0.0:
            return False
    return True


@compiled()
def make_invertible(x: Array, orders: Orders, work: Work) -> None:
    """Reflect any root of θ or Θ that lies inside the unit circle."""
    for which in (MA, MA + 2):
        if not roots_beyond(x, orders, which, 1.0, work.beta):
            first, order, _ = factor(orders, which)
            reflect_roots(x[first : first + order])


@compiled()
def maximise_likelihood(
    series: Series, orders: Orders, work: Work, x: Array, scale: float, check: bool
) -> float:
    """Move ``x`` towards the maximum of the exact likelihood, and return the exact criterion.

    That is NaN if the AR part starts non-stationary or the optimiser fails; with ``check``, also
    if the result has a root that is too close or a negative variance.
    """
    free = work.vectors[6][: x.size]
    copy(free, x)
    for which in (AR, AR + 2):
        if not roots_beyond(x, orders, which, 1.0, work.beta):
            return math.nan
        first, order, _ = factor(orders, which)
        for j in range(order):
            free[first + j] = math.atanh(work.beta[j * WIDTH])
    make_invertible(free, orders, work)
    value, _ = minimise(series, orders, True, work, free)
    make_invertible(free, orders, work)
    for j in range(x.size):
        put(work.beta, j, repeat(free[j]))
    constrain(work.beta, orders)
    for j in range(x.size):
        x[j] = work.beta[j * WIDTH]
    if check and not (
        math.isfinite(value)
        and roots_are_clear(x, orders, work)
        and has_variances(series, orders, True, work, free, scale)
    ):
        return math.nan
    return value
