"""Fitting one ARMA model, by conditional sum of squares or by exact likelihood.

Both are least-squares problems, and one Levenberg-Marquardt routine solves them. The series is
taken to be scaled to a standard deviation of about 1, so that all parameters are of like size.
"""

import math

import numpy as np

from outsample.models.arima.kernels import (
    copy,
    dot,
    fill,
    kernel,
    roots_beyond,
    solve_damped,
    total,
)
from outsample.models.arima.recursion import (
    Orders,
    conditional_residuals,
    conditional_slopes,
    exact_residuals,
    workspace,
)
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

MAX_TRIALS = 200
DIFFERENCE_STEP = 1e-6
# A mean square below this is rounding error: the model fits exactly.
PERFECT_FIT = 1e-24
# Stop when the next step promises less than this much log-likelihood.
CONDITIONAL_TOLERANCE = 1e-4
EXACT_TOLERANCE = 1e-5
# While a step cuts the sum of squares by this share, use Gauss-Newton curvature; then BFGS.
FAST_PROGRESS = 0.01
FIRST_DAMPING = 0.3
# Give up on the conditional sum of squares once a non-invertible MA part magnifies an error this
# much over the sample: from there it only crawls along a ravine, to a model that is rejected.
MAX_GROWTH = 100.0


@kernel
def update_curvature(curvature: Array, step: Array, change: Array, scratch: Array) -> bool:
    """Apply the BFGS update for a gradient ``change``. False if the curvature is not positive."""
    for i in range(step.size):
        scratch[i] = 0.0
        for j in range(step.size):
            scratch[i] += curvature[max(i, j), min(i, j)] * step[j]
    expected, observed = dot(step, scratch), dot(step, change)
    if not observed > 0.05 * expected:
        return False
    for i in range(step.size):
        for j in range(i + 1):
            curvature[i, j] += change[i] * change[j] / observed - scratch[i] * scratch[j] / expected
    return True


@kernel
def has_ma_root_within(beta: Array, orders: Orders, radius: float, scratch: Array) -> bool:
    """Whether an root of θ(z)Θ(zˢ) has modulus ``radius`` or less."""
    p, q, seasonal_p, _, _, season = orders
    return not (
        roots_beyond(beta[p : p + q], 1.0, radius, scratch)
        and roots_beyond(beta[p + q + seasonal_p : -1], 1.0, radius**season, scratch)
    )


@kernel
def exact_slopes(
    w: Array, residuals: Array, beta: Array, orders: Orders, out: Array, work: Array
) -> None:
    """Fill row j of ``out`` with −∂e/∂βⱼ of the exact residuals, by one-sided differences."""
    for j in range(out.shape[0]):
        row, value = out[j], beta[j]
        for shift in (DIFFERENCE_STEP, -DIFFERENCE_STEP):
            beta[j] = value + shift
            exact_residuals(w, beta, orders, row, work)
            if row[0] < math.inf:
                break
        beta[j] = value
        for t in range(row.size):
            row[t] = (residuals[t] - row[t]) / shift


@compiled()
def minimise(w: Array, beta: Array, orders: Orders, exact: bool, work: Array) -> float:
    """Move ``beta`` to a local minimum of the mean squared residual, and return that minimum.

    Gauss-Newton converges slowly where the residuals stay large, as they do here, so its matrix
    is refined by BFGS once progress slows (the hybrid of Fletcher and Xu 1987).
    """
    p, q, seasonal_p, seasonal_q, constant, season = orders
    free = p + q + seasonal_p + seasonal_q + constant
    n = w.size if exact else w.size - p - season * seasonal_p
    residuals, slopes, trial = np.empty(n), np.empty((free, n)), np.empty(beta.size)
    curvature, factor, vectors = np.empty((free, free)), np.empty((free, free)), np.empty((4, free))
    descent, change, step, scratch = vectors[0], vectors[1], vectors[2], vectors[3]
    tolerance = 2.0 / w.size * (EXACT_TOLERANCE if exact else CONDITIONAL_TOLERANCE)
    squares, promised, damping = math.inf, 1.0, FIRST_DAMPING
    runaway_root = MAX_GROWTH ** (-1.0 / n)
    fill(descent, 0.0)
    copy(trial, beta)
    for attempt in range(MAX_TRIALS):
        if exact:
            exact_residuals(w, trial, orders, residuals, work)
        else:
            conditional_residuals(w, trial, orders, residuals, work)
        gained = squares - dot(residuals, residuals)
        if gained > 0.0:
            squares = dot(residuals, residuals)
            copy(beta, trial)
            # With no ARMA terms the start, the sample mean, is the solution.
            if free == constant or squares < n * PERFECT_FIT:
                break
            if not exact and has_ma_root_within(beta, orders, runaway_root, scratch):
                break
            if attempt > 0:
                damping *= max(0.1, 1.0 - (2.0 * gained / promised - 1.0) ** 3)
            if exact:
                exact_slopes(w, residuals, trial, orders, slopes, work)
            else:
                conditional_slopes(residuals, beta, orders, slopes, work)
            for i in range(free):
                slope = dot(slopes[i], residuals)
                change[i], descent[i] = descent[i] - slope, slope
            if gained > FAST_PROGRESS * squares or not update_curvature(
                curvature, step, change, scratch
            ):
                for i in range(free):
                    for j in range(i + 1):
                        curvature[i, j] = dot(slopes[i], slopes[j])
        elif attempt == 0:
            break
        else:
            damping = max(4.0 * damping, 0.01)
        solve_damped(curvature, damping * squares, descent, step, factor)
        promised = dot(step, descent) + damping * squares * dot(step, step)
        if promised < tolerance * squares:
            break
        for i in range(free):
            trial[i] = beta[i] + step[i]
    return max(squares / n, PERFECT_FIT)


@kernel
def make_invertible(ma: Array, steps: int, work: Array) -> None:
    """Reflect the roots of ``ma`` out of the unit circle, which leaves the likelihood unchanged.

    The innovations algorithm converges to the invertible factor of the autocovariances; for a
    root on the circle, to within 1/``steps``.
    """
    q = ma.size
    gain, change = work[0], work[1]
    if roots_beyond(ma, 1.0, 1.0, gain):
        return
    variance = 1.0 + dot(ma, ma)
    for h in range(q):
        gain[h] = change[h] = ma[h] + dot(ma[h + 1 :], ma)
    change[q] = 0.0
    for _ in range(steps):
        reflection, remaining = change[0] / variance, 0.0
        variance -= reflection * change[0]
        for i in range(q):
            change[i], gain[i] = (
                change[i + 1] - reflection * gain[i],
                gain[i] - reflection * change[i + 1],
            )
            remaining += abs(change[i])
        if remaining < 1e-7 * variance:
            break
    for i in range(q):
        ma[i] = gain[i] / variance


@compiled()
def estimate(
    w: Array, orders: Orders, conditional: bool, exact: bool, radius: float
) -> tuple[Array, float]:
    """Return β and the deviance n·log(mean squared residual), which is infinite on failure.

    From white noise, the ``conditional`` sum of squares is minimised, then the ``exact``
    likelihood maximised; either stage can be left out. After the exact stage the deviance is
    −2·log-likelihood − n(1 + log 2π). A root of modulus ``radius`` or less is a failure.
    """
    p, q, seasonal_p, seasonal_q, constant, season = orders
    free = p + q + seasonal_p + seasonal_q + constant
    beta, work = np.empty(free - constant + 1), workspace(w.size, orders)
    ar, ma = beta[:p], beta[p : p + q]
    seasonal_ar, seasonal_ma = beta[p + q : p + q + seasonal_p], beta[p + q + seasonal_p : -1]
    fill(beta, 0.0)
    # μ is estimated as a departure from the sample mean, however large that is.
    mean, centred = constant * total(w) / w.size, np.empty(w.size)
    for t in range(w.size):
        centred[t] = w[t] - mean
    if conditional and w.size - p - season * seasonal_p < free:
        return beta, math.inf
    mean_square = math.inf
    for stage in range(0 if conditional else 1, 2 if exact else 1):
        mean_square = minimise(centred, beta, orders, stage == 1, work)
        if exact:
            make_invertible(ma, 1000 + 20 * w.size, work)
            make_invertible(seasonal_ma, 1000 + 20 * w.size, work)
    beta[-1] += mean
    admissible = (
        roots_beyond(ar, -1.0, radius, work[0])
        and roots_beyond(seasonal_ar, -1.0, radius**season, work[0])
        and not has_ma_root_within(beta, orders, radius, work[0])
    )
    return beta, w.size * math.log(mean_square) if admissible else math.inf
