"""The conditional sum of squares of φ(B)Φ(Bˢ)(wₜ − μ) = θ(B)Θ(Bˢ)eₜ, in lanes.

The first p + s·P differences are given, and their residuals are taken to be zero.
"""

from outsample.models.arima.kernels import (
    WIDTH,
    Lanes,
    element,
    get,
    inlined,
    logarithm,
    ordered_kernel,
    put,
    repeat,
)
from outsample.models.arima.polynomials import AR, divide_by_ma, multiply
from outsample.models.arima.problem import Orders, Series, Work
from outsample.numerics.arrays import Array


@ordered_kernel
def any_squares(w: Array, mean: Lanes, beta: Array, orders: Orders, x: Array) -> Lanes:
    """The sum of squares of any model, a polynomial at a time."""
    given = orders[0] + orders[5] * orders[2]
    for t in range(w.size):
        put(x, t, w[t] - mean)
    multiply(x, w.size, beta, orders, AR)
    divide_by_ma(x[given * WIDTH :], w.size - given, beta, orders)
    squares = repeat(0.0)
    for t in range(given, w.size):
        squares = squares + get(x, t) * get(x, t)
    return squares


@inlined
def _term(beta: Array, first: int, order: int, j: int) -> Lanes:
    return get(beta, first + j) if j < order else repeat(0.0)


@inlined
def _five_terms(beta: Array, first: int, order: int) -> tuple[Lanes, ...]:
    return (
        _term(beta, first, order, 0),
        _term(beta, first, order, 1),
        _term(beta, first, order, 2),
        _term(beta, first, order, 3),
        _term(beta, first, order, 4),
    )


@inlined
def usual_squares(
    w: Array, mean: Lanes, beta: Array, orders: Orders, year: Array, long: bool, seasonal: bool
) -> Lanes:
    """The same for p, q ≤ 5 and P, Q ≤ 1, in one pass that keeps the lags in registers.

    Lags beyond 2 count only if ``long``, and the seasonal ones only if ``seasonal``.
    """
    p, q, seasonal_p, seasonal_q, _, season = orders
    a1, a2, a3, a4, a5 = _five_terms(beta, 0, p)
    m1, m2, m3, m4, m5 = _five_terms(beta, p, q)
    seasonal_ar = _term(beta, p + q, seasonal_p, 0)
    seasonal_ma = _term(beta, p + q + seasonal_p, seasonal_q, 0)
    mean, lag, phase = mean - seasonal_ar * mean, season * seasonal_p, 0
    v1 = v2 = v3 = v4 = v5 = e1 = e2 = e3 = e4 = e5 = squares = repeat(0.0)
    for t in range(season if seasonal else 0):
        put(year, t, repeat(0.0))
    for t in range(lag, lag + p):
        v = element(w, t) - mean - seasonal_ar * element(w, t - lag)
        v1, v2, v3, v4, v5 = v, v1, v2, v3, v4
    for t in range(lag + p, w.size):
        e = v = element(w, t) - mean
        if seasonal:
            e = v = v - seasonal_ar * element(w, t - lag)
        if long:
            e = e - a5 * v5 - a4 * v4 - a3 * v3 - a2 * v2 - a1 * v1 - m5 * e5 - m4 * e4 - m3 * e3
        else:
            e = e - a2 * v2 - a1 * v1
        e = e - m2 * e2 - m1 * e1  # The newest residual is needed last.
        v1, v2, v3, v4, v5 = v, v1, v2, v3, v4
        e1, e2, e3, e4, e5 = e, e1, e2, e3, e4
        if seasonal:
            e = e - seasonal_ma * get(year, phase)
            put(year, phase, e)
            phase = phase + 1 if phase + 1 < season else 0
        squares = squares + e * e
    return squares


@ordered_kernel
def conditional_criterion(series: Series, orders: Orders, work: Work) -> Lanes:
    """Half the logarithm of the mean squared residual, at the parameters ``work.beta``."""
    p, q, seasonal_p, seasonal_q, constant, season = orders
    w, beta, x = series.values[series.differencing.size - 1 :], work.beta, work.rows[0]
    mean = _term(beta, p + q + seasonal_p + seasonal_q, constant, 0) * series.regressor[-1]
    count, long = w.size - p - season * seasonal_p, max(p, q) > 2
    if count <= 0:
        squares = repeat(0.0)
    elif max(p, q) > 5 or max(seasonal_p, seasonal_q) > 1:
        squares = any_squares(w, mean, beta, orders, x)
    elif seasonal_p + seasonal_q:
        squares = usual_squares(w, mean, beta, orders, x, long, True)
    else:
        squares = usual_squares(w, mean, beta, orders, x, long, False)
    return 0.5 * logarithm(squares * (1.0 / count))
