"""The Kalman filter of an ARIMA model, and its Gaussian likelihood, in lanes.

The AR polynomial is applied to the differences first. What remains has a banded covariance matrix,
whose Cholesky factor gives the filter's errors and variances. That matrix differs from its own
shift along the diagonal by gg′/g₀ − a·hh′ − b·uu′ for three short vectors, of which u comes from
the prior. The Schur algorithm updates these in place of the matrix, so a
period costs O(q + s·Q), where the usual filter costs the square of the number of states.
"""

import math

import numpy as np

from outsample.models.arima.kernels import (
    WIDTH,
    Lanes,
    dot,
    get,
    logarithm,
    ordered_kernel,
    put,
    repeat,
    total,
)
from outsample.models.arima.polynomials import (
    AR,
    MA,
    expand,
    levinson_step,
    multiply,
    to_partial_autocorrelations,
)
from outsample.models.arima.problem import Orders, Series, Work, centre, workspace
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import select_less, split

#: The prior variance of each value before the sample, in units of σ², as in R's arima.
PRIOR_VARIANCE = 1e6
# The filter is steady once a·h′h + b·u′u is below this, which is asked every so many periods.
STEADY = 1e-15
CHECK_EVERY = 16
#: The rows of the workspace in which the filter leaves its results.
ERRORS, VARIANCES, STATE = 0, 1, 2


@ordered_kernel
def autocovariances(out: Array, lags: int, beta: Array, orders: Orders, rows: Array) -> None:
    """Fill the lanes ``out`` with γ(0), …, γ(``lags``), for innovations of variance 1.

    Those of the AR part come from Durbin-Levinson, and are then convolved with the MA part's.
    """
    p, q = orders[0] + orders[5] * orders[2], orders[1] + orders[5] * orders[3]
    predictor, pure, ma = rows[0][WIDTH:], rows[1], rows[2]
    expand(rows[0], p + 1, beta, orders, AR)
    for j in range(p):
        put(predictor, j, -get(predictor, j))
    to_partial_autocorrelations(predictor, p)
    share = repeat(1.0)
    for k in range(p):
        share = share * (1.0 - get(predictor, k) * get(predictor, k))
    variance = 1.0 / share
    put(pure, 0, variance)
    for k in range(lags + q):
        value = repeat(0.0)
        for i in range(min(k, p) - 1, -1, -1):
            value = value + get(predictor, i) * get(pure, k - i)
        if k < p:
            partial = get(predictor, k)
            value = value + partial * variance
            variance = variance * (1.0 - partial * partial)
            levinson_step(predictor, k, partial, repeat(1.0))
        put(pure, k + 1, value)
    expand(ma, q + 1, beta, orders, MA)
    for h in range(q + 1):
        weight = repeat(0.0)
        for j in range(h, q + 1):
            weight = weight + get(ma, j) * get(ma, j - h)
        for j in range(lags + 1):
            if h == 0:
                put(out, j, weight * get(pure, j))
            else:
                put(out, j, get(out, j) + weight * (get(pure, j + h) + get(pure, abs(j - h))))


@ordered_kernel
def run_filter(series: Series, orders: Orders, work: Work) -> int:
    """Filter at the parameters ``work.beta``, and return the number of states that are left.

    The rows of ``work`` get the one-step errors, their variances in units of σ², and the state:
    the forecasts of φ(B)Φ(Bˢ)(wₜ − μ) for the periods that follow.
    """
    p, q, seasonal_p, seasonal_q, constant, season = orders
    values, regressor, differencing, _ = series
    beta, rows, lost = work.beta, work.rows, differencing.size - 1
    band = q + season * seasonal_q
    widest = max(p + season * seasonal_p + lost, band)
    errors, variances, state = rows[ERRORS], rows[VARIANCES], rows[STATE]
    g, h, u = rows[3], rows[4], rows[5]

    autocovariances(g, widest, beta, orders, rows)
    for i in range(widest + 2):
        if i < lost:
            put(g, i, get(g, i) + PRIOR_VARIANCE * dot(differencing[i + 1 :], differencing[1:]))
        put(h, i, get(g, i) if 0 < i <= widest else repeat(0.0))
        put(u, i, repeat(differencing[i] if 0 < i <= lost else 0.0))
        put(state, i, repeat(0.0))
    mean = get(beta, p + q + seasonal_p + seasonal_q) if constant else repeat(0.0)
    for t in range(values.size):
        put(errors, t, values[t] - mean * regressor[t])
    for row in (ERRORS, 3, 4, 5):
        multiply(rows[row], values.size if row == ERRORS else widest + 1, beta, orders, AR)

    variance = get(g, 0)
    precision = a = 1.0 / variance
    b, steady = repeat(PRIOR_VARIANCE), False
    for t in range(values.size):
        error = get(errors, t) - get(state, 0)
        put(errors, t, error)
        put(variances, t, variance)
        surprise, size = error * precision, max(widest - t, band)
        if steady:
            for i in range(1, size + 1):
                put(state, i - 1, get(state, i) + get(g, i) * surprise)
            continue
        # Two hyperbolic rotations take the leading entries of h, then of u, into g.
        h_lead, u_lead = get(h, 1), get(u, 1)
        h_weight, u_weight = a * h_lead, b * u_lead
        halfway = variance - h_weight * h_lead
        halfway_precision = 1.0 / halfway
        h_share, u_share = h_lead * precision, u_lead * halfway_precision
        for i in range(1, size + 1):
            old, next_h, next_u = get(g, i), get(h, i + 1), get(u, i + 1)
            between = old - h_weight * next_h
            put(state, i - 1, get(state, i) + old * surprise)
            put(h, i, next_h - h_share * old)
            put(u, i, next_u - u_share * between)
            put(g, i, between - u_weight * next_u)
        a = a * variance * halfway_precision
        variance = halfway - u_weight * u_lead
        precision = 1.0 / variance
        b = b * halfway * precision
        if t == widest - band:  # From here on, what lies beyond the band is zero.
            put(state, band, repeat(0.0))
            put(h, band + 1, repeat(0.0))
            put(u, band + 1, repeat(0.0))
        elif t > widest - band and t % CHECK_EVERY == 0:
            change = repeat(0.0)
            for i in range(1, size + 1):
                change = change + a * get(h, i) * get(h, i) + b * get(u, i) * get(u, i)
            put(g, 0, abs(change))
            steady = total(g[:WIDTH]) < STEADY
    return max(widest - values.size + 1, band)


@ordered_kernel
def exact_criterion(series: Series, orders: Orders, work: Work) -> Lanes:
    """−log-likelihood/n − (1 + log 2π)/2 at the parameters ``work.beta``, and at the best σ²."""
    run_filter(series, orders, work)
    errors, variances, cutoff = work.rows[ERRORS], work.rows[VARIANCES], repeat(series.cutoff)
    squares = count = doublings = zero = repeat(0.0)
    determinant = one = repeat(1.0)
    for t in range(series.values.size):
        error, variance = get(errors, t), get(variances, t)
        variance = select_less(zero, variance, variance, zero)  # A failure spoils the sum.
        squares = squares + select_less(variance, cutoff, error * error / variance, zero)
        count = count + select_less(variance, cutoff, one, zero)
        determinant = determinant * select_less(variance, cutoff, variance, one)
        if t % CHECK_EVERY == 0:
            determinant, exponent = split(determinant)
            doublings = doublings + exponent
    log_determinant = logarithm(determinant) + math.log(2.0) * doublings
    return 0.5 * (logarithm(squares / count) + log_determinant / count)


@compiled()
def predict(
    differences: Array, differencing: Array, beta: Array, orders: Orders, horizon: int
) -> tuple[Array, Array, Array]:
    """Return the one-step errors, their variances in units of σ², and forecasts of the differences.

    The first two arguments are those of a `Series`, and ``beta`` has φ, θ, Φ, Θ and μ.
    """
    n, lags = differences.size, orders[0] + orders[5] * orders[2]
    series, work = centre(differences, differencing, beta[-1], 0.0, math.inf), workspace(n, orders)
    for j in range(beta.size):
        put(work.beta, j, repeat(beta[j]))
    states, rows = run_filter(series, orders, work), work.rows
    errors, variances, path = np.empty(n), np.empty(n), np.empty(n + horizon)
    for t in range(n):
        errors[t], variances[t] = rows[ERRORS, t * WIDTH], rows[VARIANCES, t * WIDTH]
        path[t] = series.values[t]
    expand(rows[ERRORS], lags + 1, work.beta, orders, AR)
    for t in range(n, n + horizon):
        path[t] = rows[STATE, (t - n) * WIDTH] if t - n < states else 0.0
        for j in range(1, min(lags, t) + 1):
            path[t] -= rows[ERRORS, j * WIDTH] * path[t - j]
    for t in range(n, n + horizon):
        path[t] += beta[-1]
    return errors, variances, path[n:]
