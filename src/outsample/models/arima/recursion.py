"""The residuals of φ(B)Φ(Bˢ)(wₜ − μ) = θ(B)Θ(Bˢ)eₜ: conditional, with derivatives, and exact.

``orders`` is (p, q, P, Q, constant, s), and ``beta`` holds φ, θ, Φ, Θ and μ in that order. μ is
always stored, and stays zero in a model without a constant. ``work`` comes from `workspace`.
"""

import math

import numpy as np

from outsample.models.arima.kernels import (
    add_multiple,
    apply_ar,
    copy,
    divide_by_ma,
    dot,
    fill,
    kernel,
    multiply_out,
    to_partial_autocorrelations,
    total,
)
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

Orders = tuple[int, int, int, int, int, int]

# The filter is steady once its prediction variance is this close to the innovation variance.
STEADY = 1e-11


@compiled()
def workspace(length: int, orders: Orders) -> Array:
    """Scratch rows for the recursions on a series of ``length`` values."""
    p, q, seasonal_p, seasonal_q, _, season = orders
    return np.empty((7, length + 3 * (p + q + season * (seasonal_p + seasonal_q)) + 4))


@kernel
def conditional_residuals(w: Array, beta: Array, orders: Orders, out: Array, work: Array) -> None:
    """Fill ``out`` with the residuals after the first p + sP, which are taken to be zero."""
    p, q, seasonal_p, _, _, season = orders
    centred, filtered, mean = work[0], work[1], beta[-1]
    for t in range(w.size):
        centred[t] = w[t] - mean
    apply_ar(filtered[: out.size + p], centred, beta[p + q : p + q + seasonal_p], season)
    apply_ar(out, filtered, beta[:p], 1)
    divide_by_ma(out, beta[p : p + q], 1)
    divide_by_ma(out, beta[p + q + seasonal_p : -1], season)


@kernel
def conditional_slopes(
    residuals: Array, beta: Array, orders: Orders, out: Array, work: Array
) -> None:
    """Fill row j of ``out`` with −∂e/∂βⱼ, from the ``work`` that `conditional_residuals` left.

    The rows of one polynomial are lags of one filtered series. For φ each lag brings in one more
    value from before the first residual, which spreads by the impulse response of 1/θΘ.
    """
    p, q, seasonal_p, seasonal_q, constant, season = orders
    n = residuals.size
    ar, ma = beta[:p], beta[p : p + q]
    seasonal_ar, seasonal_ma = beta[p + q : p + q + seasonal_p], beta[p + q + seasonal_p : -1]
    centred, filtered, step_response = work[0], work[1], work[2][:n]
    if constant or p > 1:
        fill(step_response, 1.0)
        divide_by_ma(step_response, ma, 1)
        divide_by_ma(step_response, seasonal_ma, season)
    for j in range(p + q + seasonal_p + seasonal_q + constant):
        row = out[j]
        if j == 0 and p > 0:
            copy(row, filtered[p - 1 :])
            divide_by_ma(row, ma, 1)
            divide_by_ma(row, seasonal_ma, season)
        elif j < p:
            previous, entering = out[j - 1], filtered[p - 1 - j]
            row[0] = entering
            for t in range(n - 1):
                row[t + 1] = previous[t] + entering * (step_response[t + 1] - step_response[t])
        elif j < p + q:
            row[0] = 0.0
            copy(row[1:], residuals if j == p else out[j - 1])
            if j == p:
                divide_by_ma(row, ma, 1)
        elif j < p + q + seasonal_p:
            apply_ar(row, centred[(p + q + seasonal_p - 1 - j) * season :], ar, 1)
            divide_by_ma(row, ma, 1)
            divide_by_ma(row, seasonal_ma, season)
        elif j < p + q + seasonal_p + seasonal_q:
            lag = (j + 1 - p - q - seasonal_p) * season
            fill(row[:lag], 0.0)
            copy(row[lag:], residuals)
            divide_by_ma(row, seasonal_ma, season)
        else:
            fill(row, 0.0)
            add_multiple(row, (1.0 - total(ar)) * (1.0 - total(seasonal_ar)), step_response)


@kernel
def autocovariances(ar: Array, ma: Array, out: Array, work: Array) -> bool:
    """Fill ``out`` with γ(0), γ(1), … for unit innovations. False if ``ar`` is not stationary.

    Those of the AR part come from Durbin-Levinson, and are then convolved with the MA part's.
    """
    p, q = ar.size, ma.size
    predictor, pure = work[0], work[1]  # pure[q + h] is the AR part's autocovariance at lag h.
    copy(predictor[:p], ar)
    if not to_partial_autocorrelations(predictor[:p]):
        return False
    variance = 1.0
    for k in range(p):
        variance /= 1.0 - predictor[k] ** 2
    pure[q] = variance
    for k in range(out.size + q - 1):
        value = 0.0
        for i in range(min(k, p)):
            value += predictor[i] * pure[np.uint64(q + k - i)]
        if k < p:
            partial = predictor[k]
            value += partial * variance
            variance *= 1.0 - partial * partial
            for i in range((k + 1) // 2):
                low, high = predictor[i], predictor[k - 1 - i]
                predictor[i], predictor[k - 1 - i] = low - partial * high, high - partial * low
        pure[q + k + 1] = value
    for h in range(1, q + 1):
        pure[q - h] = pure[q + h]
    fill(out, 0.0)
    for h in range(-q, q + 1):
        weight = (ma[abs(h) - 1] if h else 1.0) + dot(ma[abs(h) :], ma)
        if weight != 0.0:  # Most lags of a seasonal polynomial are empty.
            add_multiple(out, weight, pure[q + h :])
    return True


@kernel
def innovations(
    w: Array, beta: Array, orders: Orders, errors: Array, variances: Array, work: Array
) -> bool:
    """Run the Kalman filter: exact one-step ``errors``, and their ``variances`` in units of σ².

    The Chandrasekhar recursions (Morf, Sidhu and Kailath 1974) carry the rank-one change of the
    state covariance in place of the matrix, so a period costs O(r), not O(r²), for r states. The
    state of period t is at ``work[0, t : t + r]``, which saves shifting it; ``work[2]`` is left
    holding the expanded AR coefficients. False if the AR part is not stationary.
    """
    p, q, seasonal_p, seasonal_q, _, season = orders
    full_p, full_q = p + season * seasonal_p, q + season * seasonal_q
    size, mean = max(full_p, full_q), beta[-1]
    states, changes, ar, gain = work[0], work[1], work[2][:size], work[3][:size]
    ma, gamma = work[4][:full_q], work[5][: size + 1]
    multiply_out(ar, beta[:p], beta[p + q : p + q + seasonal_p], season, -1.0)
    multiply_out(ma, beta[p : p + q], beta[p + q + seasonal_p : -1], season, 1.0)
    if not autocovariances(ar[:full_p], ma, gamma, work):
        return False
    copy(gain, gamma[1:])
    for j in range(full_p):
        if ar[j] != 0.0:
            add_multiple(gain[j + 1 :], -ar[j], gamma[1:])
    fill(states[: w.size + size + 1], 0.0)
    fill(changes[: w.size + size + 1], 0.0)
    copy(changes[:size], gain)
    variance = gamma[0]
    for t in range(w.size):
        prediction, ahead = states[t], np.uint64(t + 1)
        errors[t], variances[t] = w[t] - mean - prediction, variance
        precision = 1.0 / variance
        surprise = errors[t] * precision
        if variance - 1.0 < STEADY:
            for i in range(size):
                states[ahead + np.uint64(i)] += ar[i] * prediction + gain[i] * surprise
            continue
        leading = changes[t]
        reflection = leading * precision
        for i in range(size):
            at, old_gain = ahead + np.uint64(i), gain[i]
            moved = changes[at] + ar[i] * leading
            states[at] += ar[i] * prediction + old_gain * surprise
            changes[at] = moved - reflection * old_gain
            gain[i] = old_gain - reflection * moved
        variance -= reflection * leading
    return variance > 0.5  # In theory at least 1; rounding breaks that next to a unit root.


@kernel
def exact_residuals(w: Array, beta: Array, orders: Orders, out: Array, work: Array) -> None:
    """Fill ``out`` with vₜ/√Fₜ·(ΠF)^(1/2n), whose least squares are the maximum likelihood.

    They are infinite if the AR part is not stationary.
    """
    variances = work[6]
    if not innovations(w, beta, orders, out, variances, work):
        fill(out, math.inf)
        return
    log_determinant, product = 0.0, 1.0
    for t in range(w.size):
        product *= variances[t]
        if product > 1e100:
            log_determinant, product = log_determinant + math.log(product), 1.0
    scale = math.exp((log_determinant + math.log(product)) / w.size)
    for t in range(w.size):
        out[t] *= math.sqrt(scale / variances[t])


@compiled()
def run_filter(w: Array, beta: Array, orders: Orders, horizon: int) -> tuple[Array, Array, Array]:
    """Return the one-step errors of ``w``, their variances in units of σ², and its forecasts."""
    p, q, seasonal_p, seasonal_q, _, season = orders
    errors, variances, forecasts = np.empty(w.size), np.empty(w.size), np.empty(horizon)
    work = workspace(w.size, orders)
    innovations(w, beta, orders, errors, variances, work)
    size = max(p + season * seasonal_p, q + season * seasonal_q)
    for h in range(horizon):
        forecasts[h] = beta[-1] + (work[0, w.size + h] if h < size else 0.0)
        for j in range(min(h, size)):
            forecasts[h] += work[2, j] * (forecasts[h - 1 - j] - beta[-1])
    return errors, variances, forecasts
