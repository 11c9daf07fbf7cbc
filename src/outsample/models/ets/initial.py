"""Starting values, after Hyndman, Koehler, Ord and Snyder (2008, section 2.6.1)."""

from outsample.models.ets.recursion import KERNEL, LEVEL, SEASONS, SLOPE
from outsample.models.ets.specification import ADDITIVE, MULTIPLICATIVE, NONE
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled


@compiled(**KERNEL)
def _decompose(y: Array, seasonal: int, seasons: Array) -> None:
    """The seasonal figure of a classical decomposition; ``y`` has at least two cycles."""
    period = seasons.size
    half = period // 2
    end_weight = 0.5 if period % 2 == 0 else 0.0
    total = 0.0
    for t in range(2 * half):
        total += y[t]
    for t in range(half, y.size - half):
        total += y[t + half]
        trend = (total - end_weight * (y[t - half] + y[t + half])) / period
        seasons[t % period] += y[t] - trend if seasonal == ADDITIVE else y[t] / trend
        total -= y[t - half]
    mean = 0.0
    for phase in range(period):
        seasons[phase] /= (y.size - half - 1 - phase) // period + (phase >= half)
        mean += seasons[phase] / period
    for phase in range(period):
        seasons[phase] = seasons[phase] - mean if seasonal == ADDITIVE else seasons[phase] / mean


@compiled(**KERNEL)
def guess_states(y: Array, trend: int, seasonal: int, point: Array) -> None:
    """Set the seasons by decomposition, and level and slope by a line through the first values."""
    seasons = point[SEASONS:]
    period = seasons.size
    for phase in range(period):
        seasons[phase] = 0.0
    if seasonal != NONE:
        _decompose(y, seasonal, seasons)
    count = min(max(10, 2 * period), y.size)
    middle = (count + 1) / 2
    mean, moment = 0.0, 0.0
    for t in range(count):
        season = seasons[t % period]
        adjusted = y[t] / season if seasonal == MULTIPLICATIVE else y[t] - season
        mean += adjusted / count
        moment += (t + 1 - middle) * adjusted
    point[SLOPE] = 0.0 if trend == NONE else 12 * moment / (count * (count * count - 1))
    point[LEVEL] = mean - middle * point[SLOPE]


@compiled(**KERNEL)
def flatten_states(y: Array, seasonal: int, point: Array) -> None:
    """Start from the first value with no trend or season, which keeps forecasts positive."""
    point[LEVEL], point[SLOPE] = y[0], 0.0
    for index in range(SEASONS, point.size):
        point[index] = 1.0 if seasonal == MULTIPLICATIVE else 0.0
