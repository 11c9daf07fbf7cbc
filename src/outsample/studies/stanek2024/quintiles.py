"""The M6 target, an asset's quintile of return within its universe, and its score."""

import numpy as np

from outsample.numerics.arrays import Array

CLASSES = 5


def quintile_shares(returns: Array) -> Array:
    """A row for each asset with 1 in its quintile, the worst first; NaN for a missing return.

    The asset at position i of n is in quintile ceil(5 i / n). Tied assets share their positions.
    """
    shares = np.full((len(returns), CLASSES), np.nan)
    present = ~np.isnan(returns)
    ordered = np.sort(returns[present])
    quintile = (CLASSES * np.arange(1, len(ordered) + 1) - 1) // max(len(ordered), 1)
    totals = np.vstack([np.zeros(CLASSES), np.eye(CLASSES)[quintile].cumsum(axis=0)])
    first = np.searchsorted(ordered, returns[present], "left")
    last = np.searchsorted(ordered, returns[present], "right")
    shares[present] = (totals[last] - totals[first]) / (last - first)[:, None]
    return shares


def ranked_probability_score(probabilities: Array, shares: Array) -> Array:
    """The mean over all five classes of the squared error of the cumulative probabilities."""
    return ((probabilities - shares).cumsum(axis=-1) ** 2).mean(axis=-1)
