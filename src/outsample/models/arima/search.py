"""The stepwise search of Hyndman and Khandakar (2008) over p, q, P, Q and the constant."""

import math

import numpy as np

from outsample.models.arima.estimation import estimate
from outsample.models.arima.recursion import Orders
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

MAX_MODELS = 94
# A model with a root this close to the unit circle is not a candidate.
MIN_ROOT = 1.01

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
def penalty(coefficients: int, observations: int, corrected: bool) -> float:
    """What AIC, or AICc if ``corrected``, adds to −2·log-likelihood; σ² counts as a parameter."""
    k = coefficients + 1
    if not corrected:
        return 2.0 * k
    return 2.0 * k * observations / (observations - k - 1) if observations > k + 1 else math.inf


@compiled()
def stepwise(
    w: Array, largest: Orders, length: int, approximate: bool
) -> tuple[Orders, Array, float]:
    """Search the ARMA models of ``w``, the differences of a series of ``length`` values.

    Returns the orders, β and exact deviance of the chosen model. Candidates have orders up to
    ``largest``, and are ranked by AICc: by that of their conditional fit if ``approximate``.
    """
    season = largest[5]
    tried, scores = np.empty((MAX_MODELS, 5), np.int64), np.empty(MAX_MODELS)
    count = best = centre = 0
    move = -len(STARTS)  # Negative moves count through the starts.
    while move < len(MOVES) and count < MAX_MODELS:
        new, allowed = tried[count], True
        for i in range(5):
            if move >= 0:
                new[i] = tried[centre, i] + MOVES[move, i]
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
        move += 1
        if not allowed:
            continue
        scores[count] = penalty(new[0] + new[1] + new[2] + new[3] + new[4], w.size, length > 3)
        if scores[count] < math.inf:
            orders = (new[0], new[1], new[2], new[3], new[4], season)
            scores[count] += estimate(w, orders, True, not approximate, MIN_ROOT)[1]
        if scores[count] < scores[best]:
            best = centre = count
            if move == 0:
                # As R's traces show, if the last start wins, its neighbours keep the constant.
                centre = 1
            move = min(move, 0)
        count += 1

    # Fit by exact likelihood, from the best score down, until a model passes the root check.
    floor = -math.inf
    while True:
        best = -1
        for i in range(count):
            if floor < scores[i] < (math.inf if best < 0 else scores[best]):
                best = i
        orders = (0, 0, 0, 0, largest[4], season)  # White noise, if none is left.
        if best >= 0:
            new = tried[best]
            orders = (new[0], new[1], new[2], new[3], new[4], season)
        beta, deviance = estimate(w, orders, True, True, MIN_ROOT)
        if deviance < math.inf or best < 0:
            return orders, beta, deviance
        floor = scores[best]
