"""The stepwise search of Hyndman and Khandakar (2008) over p, q, P, Q and the constant."""

import math

import numpy as np
from numpy.typing import NDArray

from outsample.models.arima.estimation import (
    fit_fixed,
    has_variances,
    maximise_likelihood,
    roots_are_clear,
)
from outsample.models.arima.kernels import copy, fill, total
from outsample.models.arima.optimiser import minimise
from outsample.models.arima.problem import Orders, Series, Work, centre, terms, workspace
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

Models = NDArray[np.int64]  # Rows of (p, q, P, Q, constant).

MAX_MODELS = 94
# R leaves a period out of the likelihood if its error variance is this many σ², or more.
DIFFUSE = 1e4

# The changes to (p, q, P, Q, constant) that are tried, in order; the first improvement is taken.
_PAIRS = [(-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)]
MOVES = np.array(
    [(0, 0, *pair, 0) for pair in _PAIRS]
    + [(*pair, 0, 0, 0) for pair in _PAIRS]
    + [(0, 0, 0, 0, -1), (0, 0, 0, 0, 1)]
)
# The models to start from, before they are cut down to the largest orders allowed.
STARTS = np.array(
    [(2, 2, 1, 1, 1), (0, 0, 0, 0, 1), (1, 0, 1, 0, 1), (0, 1, 0, 1, 1), (0, 0, 0, 0, 0)]
)
SHORT_SERIES_START = np.array([1, 1, 0, 0, 1])


@compiled()
def penalty(coefficients: int, observations: int, corrected: bool, like_r: bool) -> float:
    """What AIC, or AICc if ``corrected``, adds to −2·log-likelihood; σ² counts as a parameter.

    AICc needs more than k + 1 observations for k parameters. With fewer, R applies its formula all
    the same, and so rewards the parameters.
    """
    k = coefficients + 1
    spare = observations - k - 1
    if not corrected:
        return 2.0 * k
    return 2.0 * k * observations / spare if spare > 0 or like_r else math.inf


@compiled()
def next_candidate(
    tried: Models, count: int, around: int, move: int, largest: Orders, length: int
) -> bool:
    """Write the model of ``move`` to row ``count``. False if it is out of bounds or not new.

    Negative moves count through the starts; the others change the model in row ``around``.
    """
    new, allowed = tried[count], True
    for i in range(5):
        if move >= 0:
            new[i] = tried[around, i] + MOVES[move, i]
            allowed &= 0 <= new[i] <= largest[i]
        elif count == 0 and length < 10:
            new[i] = min(SHORT_SERIES_START[i], largest[i])
        else:
            new[i] = min(STARTS[len(STARTS) + move, i], largest[i])
    for earlier in range(count):
        distance = 0
        for i in range(5):
            distance += abs(new[i] - tried[earlier, i])
        allowed &= distance > 0
    return allowed


@compiled()
def _orders(row: Models, season: int) -> tuple[Orders, int]:
    """The orders of a candidate, and its number of coefficients."""
    orders = row[0], row[1], row[2], row[3], row[4], season
    return orders, terms(orders) + row[4]


@compiled()
def _least(scores: Array) -> int:
    """The position of the first least score that is not NaN, or −1."""
    best = -1
    for i in range(scores.size):
        if not math.isnan(scores[i]) and (best < 0 or scores[i] < scores[best]):
            best = i
    return best


@compiled()
def stepwise(
    both: tuple[Series, Series],
    largest: Orders,
    work: Work,
    out: Array,
    scale: float,
    length: int,
    approximate: bool,
    like_r: bool,
) -> tuple[Orders, float]:
    """Return the chosen orders and their exact criterion, with their parameters in ``out``.

    ``both`` has the series for a model without a constant, and for one with it. Candidates are
    ranked by AICc: by that of their conditional fit if ``approximate``.
    """
    season, n = largest[5], both[0].values.size - both[0].differencing.size + 1
    tried, fits = np.empty((MAX_MODELS, 5), np.int64), np.empty((MAX_MODELS, out.size))
    scores, values = np.empty(MAX_MODELS), np.empty(MAX_MODELS)
    settled = np.empty(MAX_MODELS, np.bool_)
    count = best = around = 0
    move = -len(STARTS)
    while move < len(MOVES) and count < MAX_MODELS:
        move += 1
        if not next_candidate(tried, count, around, move - 1, largest, length):
            continue
        orders, k = _orders(tried[count], season)
        series, x = both[orders[4]], fits[count][:k]
        fill(x, 0.0)
        value, settled[count] = minimise(series, orders, False, work, x)
        if not approximate and math.isfinite(value):
            value = maximise_likelihood(series, orders, work, x, settled[count], scale, True)
        score = 2.0 * n * value + penalty(k, n, length > 3, like_r)
        valid = math.isfinite(score) and roots_are_clear(x, orders, work)
        # The Hessian costs as much as the fit, so it waits until a model would lead.
        if valid and approximate and (count == 0 or score < scores[best]):
            valid = has_variances(series, orders, False, work, x, scale)
        scores[count], values[count] = score if valid else math.inf, value
        if scores[count] < scores[best]:
            # As R's traces show, if the last start wins, its neighbours keep the constant.
            best, around, move = count, 1 if move == 0 else count, min(move, 0)
        count += 1

    # Fit by exact likelihood, from the best score down, until a model passes the checks.
    leader = best
    while True:
        best = _least(scores[:count])
        if best < 0:
            return largest, math.nan
        orders, k = _orders(tried[best], season)
        series, x, value = both[orders[4]], fits[best][:k], values[best]
        if approximate and math.isfinite(value):
            unchecked = best != leader and scores[best] < math.inf
            if unchecked and not has_variances(series, orders, False, work, x, scale):
                scores[best] = math.inf  # R comes back to the rejected ones in the end.
                continue
            value = maximise_likelihood(series, orders, work, x, settled[best], scale, True)
        if math.isfinite(value + penalty(k, n, length > 3, like_r)):
            copy(out[:k], x)
            return orders, value
        scores[best] = math.nan


@compiled()
def choose(
    differences: Array,
    differencing: Array,
    largest: Orders,
    length: int,
    fixed: bool,
    approximate: bool,
    like_r: bool,
) -> tuple[Orders, Array, float]:
    """Search the models up to the ``largest`` orders, or fit that one if ``fixed``.

    The first two arguments are those of a `Series`, from ``length`` observations. Returns the
    orders; φ, θ, Φ, Θ and μ, which is 0 without a constant; and the exact criterion.
    """
    lost, cutoff = differencing.size - 1, DIFFUSE if like_r else math.inf
    w = differences[lost:]
    mean, squares = total(w) / w.size, 0.0
    for value in w:
        squares += (value - mean) ** 2
    unit = 10.0 * math.sqrt(squares / (w.size * (w.size - 1)))
    both = (
        centre(differences, differencing, 0.0, 0.0, cutoff),
        centre(differences, differencing, mean, unit, cutoff),
    )
    work, orders, value = workspace(differences.size, largest), largest, math.nan
    x = np.empty(terms(largest) + 1)
    if not fixed:
        scale = unit / max(lost, 1)  # R checks the Hessian with the drift of one period.
        orders, value = stepwise(both, largest, work, x, scale, length, approximate, like_r)
        if math.isnan(value):  # White noise, if no candidate is left.
            orders = (0, 0, 0, 0, largest[4], largest[5])
    k = terms(orders)
    if math.isnan(value):
        value = fit_fixed(both[orders[4]], orders, work, x[: k + orders[4]], like_r)
    x[k] = mean + unit * x[k] if orders[4] else 0.0
    return orders, x[: k + 1], value
