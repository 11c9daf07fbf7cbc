"""The ETS recursion and its derivatives.

With base q = l + phi b, season s from one period ago, and error e = y - f:

    additive season        f = q + s   l = q + alpha e     b = phi b + beta e     s += gamma e
    multiplicative season  f = q s     l = q + alpha e / s b = phi b + beta e / s s += gamma e / q

The form of the error changes the likelihood only. A *point* holds the parameters in the order of
the indices below, followed by one cycle of initial seasons (a single zero without a season). It
holds beta and gamma as shares of their ranges, which makes the usual region a box.
"""

from typing import Any

from outsample.models.ets.specification import ADDITIVE, MULTIPLICATIVE, NONE, SMOOTHING_RANGE
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import of_width, store

ALPHA, BETA_SHARE, GAMMA_SHARE, PHI, LEVEL, SLOPE, SEASONS = range(7)
# The rows of a *path*, which has a column for each observation and one cycle more.
FITTED, BASE, PAST_SLOPE, PAST_SEASON = range(4)

# Derivatives are carried this many at a time, one to a lane.
WIDTH = 8
load, fill, unit = of_width(WIDTH)

_LEAST = SMOOTHING_RANGE[0]
# Keeps the decaying derivatives of the initial states away from the slow subnormal numbers.
_TINY = 1e-100

# Options for functions that allocate nothing: counting references would cost more than their loops.
KERNEL: dict[str, object] = {"fastmath": {"contract"}, "_nrt": False}
# And for those in the innermost loops, where even passing an array costs more.
INLINED = {**KERNEL, "forceinline": True}


@compiled(**KERNEL)
def smoothing(point: Array) -> tuple[float, float, float, float]:
    """Return alpha, beta, gamma and phi. Phi is 0 without a trend, and 1 without damping."""
    alpha, phi = point[ALPHA], point[PHI]
    beta = _LEAST + point[BETA_SHARE] * (alpha - _LEAST) if phi > 0 else 0.0
    gamma = _LEAST + point[GAMMA_SHARE] * (1 - alpha - _LEAST) if point.size > SEASONS + 1 else 0.0
    return alpha, beta, gamma, phi


def to_shares(alpha: Any, beta: Any, gamma: Any) -> tuple[Any, Any]:
    """Beta and gamma as a point holds them, for floats or arrays. An empty range gives 0."""
    above, below = alpha - _LEAST, 1 - alpha - _LEAST
    return (beta - _LEAST) / (above + (above == 0)), (gamma - _LEAST) / (below + (below == 0))


@compiled(**KERNEL)
def advance(seasonal: int, y: Any, base: Any, slope: Any, season: Any, rates: Any) -> Any:
    """One step, on floats or on vectors: the forecast, ``y`` over it, and the three new states.

    ``rates`` are alpha + phi beta, beta, gamma and phi.
    """
    gain, beta, gamma, phi = rates
    if seasonal == MULTIPLICATIVE:
        fitted, adjusted = base * season, y / season
        surprise, ratio = adjusted - base, adjusted / base
        season = season + gamma * season * (ratio - 1.0)
    else:
        fitted, surprise = base + season, y - season - base
        ratio, season = y / fitted, season if seasonal == NONE else season + gamma * surprise
    base, slope = base + phi * phi * slope + gain * surprise, phi * slope + beta * surprise
    return fitted, ratio, base, slope, season


@compiled(**KERNEL)
def smooth(y: Array, seasonal: int, point: Array, path: Array) -> None:
    """Run through ``y`` and fill ``path``; column ``y.size`` gets the final states."""
    alpha, beta, gamma, phi = smoothing(point)
    period = point.size - SEASONS
    fitted, bases, slopes, seasons = path[FITTED], path[BASE], path[PAST_SLOPE], path[PAST_SEASON]
    for t in range(period):
        seasons[t] = point[SEASONS + t]
    slope = point[SLOPE]
    base = point[LEVEL] + phi * slope
    rates = alpha + phi * beta, beta, gamma, phi
    for t in range(y.size):
        bases[t], slopes[t] = base, slope
        fitted[t], _, base, slope, seasons[t + period] = advance(
            seasonal, y[t], base, slope, seasons[t], rates
        )
    bases[y.size], slopes[y.size] = base, slope


@compiled(**KERNEL)
def extrapolate(seasonal: int, point: Array, path: Array, forecasts: Array) -> None:
    """Fill ``forecasts`` with the continuation of ``path`` when all later errors are zero."""
    period, phi = point.size - SEASONS, point[PHI]
    end = path.shape[1] - period
    base, slope = path[BASE, end], phi * path[PAST_SLOPE, end]
    for ahead in range(forecasts.size):
        season = path[PAST_SEASON, end + ahead % period]
        if seasonal == NONE:
            forecasts[ahead] = base
        else:
            forecasts[ahead] = base + season if seasonal == ADDITIVE else base * season
        slope *= phi
        base += slope


@compiled(**KERNEL)
def differentiate(
    y: Array, seasonal: int, point: Array, path: Array, weights: Array, first: int, out: Array
) -> None:
    """Set ``out[t, j]`` to ``weights[t]`` times d fitted[t] / d point[first + j], for j < WIDTH.

    The last initial season is not free: it keeps the sum of the cycle constant. ``out`` needs a
    cycle of spare rows, because a row holds the derivative of its season until its turn comes.
    """
    alpha, beta, gamma, phi = smoothing(point)
    period = point.size - SEASONS
    d_alpha, d_phi = unit(ALPHA - first), unit(PHI - first)
    d_beta = point[BETA_SHARE] * d_alpha + (alpha - _LEAST) * unit(BETA_SHARE - first)
    d_gamma = (1 - alpha - _LEAST) * unit(GAMMA_SHARE - first) - point[GAMMA_SHARE] * d_alpha
    d_level, d_slope, d_last = unit(LEVEL - first), unit(SLOPE - first), fill(0.0)
    for t in range(period - 1):
        store(out, t * WIDTH, unit(SEASONS + t - first))
        d_last = d_last - unit(SEASONS + t - first)
    store(out, (period - 1) * WIDTH, d_last)
    tiny = fill(_TINY)
    for t in range(y.size):
        base = path[BASE, t]
        d_growth = phi * d_slope + path[PAST_SLOPE, t] * d_phi
        d_base = d_level + d_growth
        if seasonal == NONE:
            surprise = y[t] - base
            d_fitted = d_shortfall = d_base
        elif seasonal == ADDITIVE:
            surprise = y[t] - path[FITTED, t]
            d_season = load(out, t * WIDTH)
            d_fitted = d_shortfall = d_base + d_season
            store(out, (t + period) * WIDTH, d_season + surprise * d_gamma - gamma * d_fitted)
        else:
            season, d_season = path[PAST_SEASON, t], load(out, t * WIDTH)
            inverse = 1 / path[FITTED, t]
            adjusted, ratio = y[t] * base * inverse, y[t] * season * inverse
            surprise = adjusted - base
            d_fitted = season * d_base + base * d_season
            d_shortfall = d_base + adjusted * base * inverse * d_season
            d_next = (1 - gamma) * d_season - gamma * ratio * season * inverse * d_base
            store(out, (t + period) * WIDTH, d_next + (ratio - season) * d_gamma)
        store(out, t * WIDTH, weights[t] * d_fitted)
        d_level = d_base + (surprise * d_alpha + tiny) - alpha * d_shortfall
        d_slope = d_growth + (surprise * d_beta + tiny) - beta * d_shortfall


@compiled(**KERNEL)
def is_forecastable(point: Array, scratch: Array) -> bool:
    """Whether the weight of past observations dies out (Hyndman, Akram and Archibald, 2008).

    That is so when the roots of the moving-average polynomial of the linear model,

        (1 - phi B)(1 - B^m + gamma B^m) + (alpha (1 - phi B) + phi beta)(B + ... + B^m),

    lie outside the unit circle, which the Schur-Cohn recursion tests. In the usual region, only a
    model with both trend and season can fail.
    """
    alpha, beta, gamma, phi = smoothing(point)
    period = point.size - SEASONS
    if period == 1 or phi == 0:
        return True
    for lag in range(2, period + 1):
        scratch[lag] = alpha * (1 - phi) + phi * beta
    scratch[1] = alpha + phi * beta - phi
    scratch[period] += gamma - 1
    scratch[period + 1] = phi * (1 - alpha - gamma)
    for degree in range(period + 1, 0, -1):
        reflection = scratch[degree]
        if not abs(reflection) < 1:
            return False
        factor = 1 / (1 - reflection * reflection)
        for lag in range(1, degree // 2 + 1):
            low, high = scratch[lag], scratch[degree - lag]
            scratch[lag] = (low - reflection * high) * factor
            scratch[degree - lag] = (high - reflection * low) * factor
    return True
