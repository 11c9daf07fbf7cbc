"""R's criterion for one specification, on many windows at once: a window to a lane.

No lane's arithmetic depends on what the others hold. R searches over a *vector*: alpha, then beta,
gamma and phi if the model has them, the level, the slope if any, and the seasons of periods m down
to 2. A lane's column of ``points`` has the layout of a point, with beta and gamma themselves in
place of their shares.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outsample.models.ets.recursion import (
    ALPHA,
    BETA_SHARE,
    GAMMA_SHARE,
    INLINED,
    LEVEL,
    PHI,
    SEASONS,
    SLOPE,
    advance,
)
from outsample.models.ets.specification import (
    ADDITIVE,
    DAMPED,
    DAMPING_RANGE,
    MULTIPLICATIVE,
    NONE,
    SMOOTHING_RANGE,
)
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import of_width, select_less, split, store

LANES = 16
load, fill, _ = of_width(LANES)
BETA, GAMMA = BETA_SHARE, GAMMA_SHARE
#: The rows of ``sums``: the squared errors, and the product of data over forecasts as m·2^e.
_SQUARES, _MANTISSA, _EXPONENT, SUMS = range(4)
#: The least value of the criterion, which stands for a perfect fit.
PERFECT = -1e10

_LARGEST_ROOT = 1 + 1e-10
# So few factors cannot overflow a product, unless forecasts are 1e19 times off.
_FACTORS = 16


@compiled(**INLINED)
def place(vector: Array, trend: int, seasonal: int, points: Array, lane: int) -> bool:
    """Write ``vector`` into the lane, and say whether it is within the usual bounds."""
    trending, periodic, damped = int(trend != NONE), int(seasonal != NONE), int(trend == DAMPED)
    level, period = 1 + trending + periodic + damped, len(points) - SEASONS
    least, most = SMOOTHING_RANGE
    points[ALPHA, lane] = alpha = vector[0]
    points[BETA, lane] = beta = vector[1] if trending else 0.0
    points[GAMMA, lane] = gamma = vector[1 + trending] if periodic else 0.0
    points[PHI, lane] = phi = vector[level - 1] if damped else float(trending)
    points[LEVEL, lane] = vector[level]
    points[SLOPE, lane] = vector[level + 1] if trending else 0.0
    valid = (least <= alpha) & (alpha <= most)
    if trending:
        valid &= (least <= beta) & (beta <= alpha)
    if periodic:
        valid &= (least <= gamma) & (gamma <= 1 - alpha)
    if damped:
        valid &= (DAMPING_RANGE[0] <= phi) & (phi <= DAMPING_RANGE[1])
    total, lowest = 0.0, 0.0
    for back in range(1, period):
        points[SEASONS + period - back, lane] = season = vector[level + trending + back]
        total, lowest = total + season, min(lowest, season)
    if seasonal == MULTIPLICATIVE:
        valid &= (lowest >= 0) & (total <= period)
    points[SEASONS, lane] = (period if seasonal == MULTIPLICATIVE else 0) - total
    return bool(valid)


@compiled(**INLINED)
def _instability(points: Array, scratch: Array) -> Any:
    """NaN where the polynomial of Hyndman et al. (2008, ch. 10) has too large a root, else 0.

    This is the Schur-Cohn test of ``is_forecastable``, but the book has beta for phi·beta.
    """
    alpha, beta = load(points, (ALPHA, 0)), load(points, (BETA, 0))
    gamma, phi = load(points, (GAMMA, 0)), load(points, (PHI, 0))
    period, middle = len(points) - SEASONS, alpha + beta - alpha * phi
    power = 1 / _LARGEST_ROOT
    store(scratch, (1, 0), (alpha + beta - phi) * power)
    for lag in range(2, period + 1):
        power /= _LARGEST_ROOT
        store(scratch, (lag, 0), (middle + gamma - 1.0 if lag == period else middle) * power)
    store(scratch, (period + 1, 0), phi * (1.0 - alpha - gamma) * (power / _LARGEST_ROOT))
    verdict = fill(0.0)
    for degree in range(period + 1, 0, -1):
        reflection = load(scratch, (degree, 0))
        verdict = select_less(abs(reflection), fill(1.0), verdict, fill(math.nan))
        factor = 1.0 / (1.0 - reflection * reflection)
        for lag in range(1, degree // 2 + 1):
            low, high = load(scratch, (lag, 0)), load(scratch, (degree - lag, 0))
            store(scratch, (lag, 0), (low - reflection * high) * factor)
            store(scratch, (degree - lag, 0), (high - reflection * low) * factor)
    return verdict


@compiled(**INLINED)
def evaluate(
    y: Array, lengths: Array, model: NDArray[np.int64], points: Array, sums: Array, scratch: Array
) -> None:
    """Run each lane through its column of ``y``, and fill ``sums``. This uses up the seasons."""
    error, trend, seasonal, period = model[0], model[1], model[2], model[3]
    beta, gamma, phi = load(points, (BETA, 0)), load(points, (GAMMA, 0)), load(points, (PHI, 0))
    rates = load(points, (ALPHA, 0)) + phi * beta, beta, gamma, phi
    slope = load(points, (SLOPE, 0))
    base = load(points, (LEVEL, 0)) + phi * slope
    zero, one, time, length = fill(0.0), fill(1.0), fill(0.0), load(lengths, 0)
    # In the usual region, only a model with both trend and season can be unstable.
    squares = _instability(points, scratch) if trend != NONE and seasonal != NONE else zero
    product, exponent, row = one, zero, SEASONS
    for first in range(0, len(y), _FACTORS):
        for t in range(first, min(first + _FACTORS, len(y))):
            actual, season = load(y, (t, 0)), load(points, (row, 0))
            fitted, ratio, base, slope, season = advance(
                seasonal, actual, base, slope, season, rates
            )
            if seasonal != NONE:
                store(points, (row, 0), season)
            row = row + 1 if row + 1 < SEASONS + period else SEASONS
            if error == ADDITIVE:
                residual = select_less(time, length, actual - fitted, zero)
            else:
                ratio = select_less(time, length, ratio, one)
                residual, product = ratio - one, product * ratio
            squares, time = squares + residual * residual, time + one
        product, shift = split(product)
        exponent = exponent + shift
    store(sums, (_SQUARES, 0), squares)
    store(sums, (_MANTISSA, 0), product)
    store(sums, (_EXPONENT, 0), exponent)


@compiled(**INLINED)
def criterion(sums: Array, lane: int, error: int, length: float, log_data: float) -> float:
    """The lane's deviance, given the sum of the logarithms of its data; not finite if undefined."""
    value = length * np.log(sums[_SQUARES, lane])
    if error == MULTIPLICATIVE:
        log_ratios = math.log(sums[_MANTISSA, lane]) + math.log(2) * sums[_EXPONENT, lane]
        value += 2 * (log_data - log_ratios)
    return PERFECT if value < PERFECT else float(value)
