"""A test across the series of a panel, for when there are too few periods to test over time.

Each series gives one observation, its mean. Shocks that the series share would make their t ratio
too large, but they do the same to the t ratios of the series' cosine terms, which have no mean to
show. So the variance is multiplied by the mean square of those. This takes shared shocks to be as
persistent as the series' own; one that lasts through all the periods cannot be seen.
"""

import numpy as np

from outsample.inference.diebold_mariano import HORIZONS_TO_TELL
from outsample.inference.small_sample import Estimate
from outsample.numerics.arrays import Array

#: How many cosine terms of each series the test looks at.
TERMS = 8
FEWEST_SERIES = 5
# Up to this many horizons of data are still few, beside so many series for each.
_MOST_HORIZONS, _SERIES_A_HORIZON = 30, 4
# The shared part of the variance gets this many degrees of freedom a term, and at least so many.
_DF_A_TERM, _FEWEST_DF = 1 / 3, 2


def suits(series: int, periods: int, horizon: int) -> bool:
    """Whether the periods are few, and the series hold more independent evidence than they."""
    few = max(min(series, HORIZONS_TO_TELL), min(series / _SERIES_A_HORIZON, _MOST_HORIZONS))
    return series >= FEWEST_SERIES and periods / horizon < few


def scales(mean_losses: Array) -> Array:
    """Each series' mean loss over the models, on the first axis; 1 where that is 0."""
    scale = np.abs(mean_losses).mean(axis=0)
    return np.where(scale > 0, scale, 1.0)


def across_series(terms: Array) -> Estimate:
    """The mean over the series, from ``terms`` of shape (..., series, 1 + cosine terms)."""
    count = terms.shape[-2]
    unit = np.abs(terms).max(axis=(-2, -1))
    scaled = terms / np.where(unit > 0, unit, 1.0)[..., None, None]
    means, errors = scaled.mean(axis=-2), scaled.std(axis=-2, ddof=1) / np.sqrt(count)
    # A term that all series have alike has no spread, but is as shared as can be.
    present = np.abs(scaled[..., 1:]).max(axis=-2) > 1e-9
    ratios = np.square(means[..., 1:] / np.maximum(errors[..., 1:], 1e-12)) * present
    seen = np.maximum(present.sum(axis=-1), 1)
    sharing = ratios.sum(axis=-1) / seen
    inflation = np.maximum(sharing, 1)
    df = 1 / (1 / (count - 1) + (1 - 1 / inflation) / np.maximum(_DF_A_TERM * seen, _FEWEST_DF))
    error = np.maximum(errors[..., 0], 1e-12 * (sharing > 1)) * np.sqrt(inflation)
    return Estimate(means[..., 0] * unit, error * unit, df)
