"""Stand-ins for missing values, made from the past alone so that no forecast sees the future."""

import numpy as np

from outsample.numerics.arrays import Array


def filled_in(values: Array, season: int) -> Array:
    """Each NaN as the value before it, plus the mean change into its season so far.

    A stand-in stays within the range seen so far. The first value must be present.
    """
    result, changes = values.copy(), np.diff(values, prepend=np.nan)
    lowest, highest = np.fmin.accumulate(values), np.fmax.accumulate(values)
    by_season = np.append(changes, np.full(-values.size % season, np.nan)).reshape(-1, season)
    counts = np.maximum(np.cumsum(~np.isnan(by_season), axis=0), 1)
    usual_change = (np.nancumsum(by_season, axis=0) / counts).ravel() * (season > 1)
    for t in np.flatnonzero(np.isnan(values)).tolist():
        result[t] = min(max(result[t - 1] + usual_change[t], lowest[t]), highest[t])
    return result
