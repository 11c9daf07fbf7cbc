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
    w: Array, mean: Lanes, beta: Array, orders: Orders, year: Array, lags: int, seasonal: bool
) -> Lanes:
    """The same for p, q ≤ 5 and P, Q ≤ 1, in one pass that keeps the lags in registers.

    The loop is compiled for each case: 2, 3 or 5 regular ``lags``, and ``seasonal`` or not.
    """
    p, q, seasonal_p, seasonal_q, _, season = orders
    a1, a2, a3, a4, a5 = _five_terms(beta, 0, p)
    m1, m2, m3, m4, m5 = _five_terms(beta, p, q)
    seasonal_ar = _term(beta, p + q, seasonal_p, 0)
    seasonal_ma = _term(beta, p + q + seasonal_p, seasonal_q, 0)
    mean, lag, phase = mean - seasonal_ar * mean, season * seasonal_p, 0
    # s1, s2, … gather what the past contributes to the next residuals, but for the two latest.
    s1 = s2 = s3 = s4 = s5 = e1 = e2 = squares = repeat(0.0)
    for t in range(season if seasonal else 0):
        put(year, t, repeat(0.0))
    for t in range(lag, lag + p):
        v = element(w, t) - mean - seasonal_ar * element(w, t - lag)
        s1, s2, s3, s4, s5 = s2 - a1 * v, s3 - a2 * v, s4 - a3 * v, s5 - a4 * v, -a5 * v
    for t in range(lag + p, w.size):
        v = element(w, t) - mean
        if seasonal:
            v = v - seasonal_ar * element(w, t - lag)
        e = v + s1 - m2 * e2 - m1 * e1  # The newest residual is needed last.
        if lags == 2:
            s1, s2 = s2 - a1 * v, -a2 * v
        elif lags == 3:
            s1, s2, s3 = s2 - a1 * v - m3 * e2, s3 - a2 * v, -a3 * v
        else:
            s1, s2, s3 = s2 - a1 * v - m3 * e2, s3 - a2 * v - m4 * e2, s4 - a3 * v - m5 * e2
            s4, s5 = s5 - a4 * v, -a5 * v
        e1, e2 = e, e1
        if seasonal:
            e = e - seasonal_ma * get(year, phase)
            put(year, phase, e)
            phase = phase + 1 if phase + 1 < season else 0
        squares = squares + e * e
    return squares


@inlined
def conditional_criterion(series: Series, orders: Orders, work: Work) -> Lanes:
    """Half the logarithm of the mean squared residual, at the parameters ``work.beta``."""
    p, q, seasonal_p, seasonal_q, constant, season = orders
    w, beta, x = series.values[series.differencing.size - 1 :], work.beta, work.rows[0]
    mean = _term(beta, p + q + seasonal_p + seasonal_q, constant, 0) * series.regressor[-1]
    count, lags, seasonal = w.size - p - season * seasonal_p, max(p, q), seasonal_p + seasonal_q > 0
    if count <= 0:
        squares = repeat(0.0)
    elif lags > 5 or max(seasonal_p, seasonal_q) > 1:
        squares = any_squares(w, mean, beta, orders, x)
    elif lags > 3:
        squares = usual_squares(w, mean, beta, orders, x, 5, seasonal)
    elif lags > 2:
        squares = usual_squares(w, mean, beta, orders, x, 3, seasonal)
    else:
        squares = usual_squares(w, mean, beta, orders, x, 2, seasonal)
    return 0.5 * logarithm(squares * (1.0 / count))
