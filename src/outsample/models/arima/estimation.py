"""Fitting one ARMA model, by conditional sum of squares and then by exact likelihood.

The parameters ``x`` start at zero. The last, in a model with a constant, is the departure from the
mean of the differences, in units of ten standard errors of that mean.
"""

import math

import numpy as np

from outsample.models.arima.kernels import WIDTH, copy, fill, ordered_kernel, put, repeat, unit
from outsample.models.arima.likelihood import exact_criterion
from outsample.models.arima.optimiser import DIFFERENCE, evaluate, minimise, slope
from outsample.models.arima.polynomials import (
    AR,
    MA,
    constrain,
    factor,
    reflect_roots,
    roots_beyond,
)
from outsample.models.arima.problem import Orders, Series, Work, terms
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

# A model with a root this close to the unit circle is not a candidate.
MIN_ROOT = 1.01
MAX_RESTARTS = 5
LEAST_GAIN = 1e-6  # In log-likelihood per observation.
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
    k, arma = x.size, terms(orders)
    matrices, moved, still = np.empty((2, k, k)), work.vectors[5][:k], work.vectors[0]
    hessian, inverse = matrices[0], matrices[1]
    fill(matrices.reshape(-1), 0.0)
    for i in range(k):
        # Two ARMA terms have the same four points in either order.
        start = i if i < arma else 0
        for sign in (1.0, -1.0):
            copy(moved, x)
            moved[i] += sign * DIFFERENCE / (1.0 if i < arma else scale)
            for first in range(2 * start, 2 * k, WIDTH):
                evaluate(series, orders, exact, work, moved, still, first)
            for j in range(start, k):
                entry = sign * slope(work.criteria, j) / (1.0 if j < arma else scale)
                if i == j or max(i, j) == arma:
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
    series: Series, orders: Orders, work: Work, x: Array, warm: bool, scale: float, check: bool
) -> float:
    """Move ``x`` towards the maximum of the exact likelihood, and return the exact criterion.

    The start is ``x`` if ``warm``, and otherwise white noise. The criterion is NaN if the AR part
    starts non-stationary or the optimiser fails; with ``check``, also if `roots_are_clear` or
    `has_variances` rejects the result.
    """
    if not warm:
        fill(x, 0.0)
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


@ordered_kernel
def make_stationary(x: Array, orders: Orders, work: Work) -> None:
    """Shrink φ and Φ until no root of either, as a polynomial in its own lag, is within 1.01."""
    for which in (AR, AR + 2):
        first, order, stride = factor(orders, which)
        while not roots_beyond(x, orders, which, MIN_ROOT ** (1.0 / stride), work.beta):
            for j in range(order):
                x[first + j] /= MIN_ROOT ** (j + 1.0)


@ordered_kernel
def _criterion_at(series: Series, orders: Orders, work: Work, x: Array) -> float:
    for j in range(x.size):
        put(work.beta, j, repeat(x[j]))
    put(work.criteria, 0, exact_criterion(series, orders, work))
    return work.criteria[0]


@compiled()
def fit_fixed(series: Series, orders: Orders, work: Work, x: Array, like_r: bool) -> float:
    """Fit one model from its conditional estimates, and return the exact criterion.

    Unless ``like_r``, white noise is a second start. And since the optimiser stalls next to a unit
    root, where artanh is flat, it is sent off again from further inside for as long as that gains.
    """
    fill(x, 0.0)
    value, settled = minimise(series, orders, False, work, x)
    if like_r:
        if math.isnan(value):
            return value
        return maximise_likelihood(series, orders, work, x, settled, 1.0, False)
    trial, best = np.empty(x.size), math.inf
    copy(trial, x)
    for _ in range(2):
        previous = math.inf
        for _ in range(MAX_RESTARTS):
            make_stationary(trial, orders, work)
            maximise_likelihood(series, orders, work, trial, True, 1.0, False)
            value = _criterion_at(series, orders, work, trial)  # A failure, too, has moved it.
            if math.isnan(value):  # Rounding has put a root on the unit circle.
                make_stationary(trial, orders, work)
                value = _criterion_at(series, orders, work, trial)
            if value < best:
                best = value
                copy(x, trial)
            if not value < previous - LEAST_GAIN:
                break
            previous = value
        fill(trial, 0.0)
    return best if best < math.inf else math.nan
