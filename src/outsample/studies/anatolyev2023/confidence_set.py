"""The model confidence set as the routine in the authors' MATLAB package is known to compute it.

It removes the model with the largest t ratio against the set's average under either statistic.
Hansen, Lunde and Nason (2011) pair that rule with the max statistic alone, and so does
:func:`outsample.model_confidence_set`.
"""

import numpy as np

from outsample.numerics.arrays import Array
from outsample.studies.anatolyev2023.settings import ConfidenceSet


def _resampled_means(losses: Array, settings: ConfidenceSet, rng: np.random.Generator) -> Array:
    """Each model's mean in each draw of the stationary bootstrap, with the draws in rows."""
    days = np.arange(losses.shape[1])
    shape = settings.replications, len(days)
    new_block = rng.random(shape) < 1 / min(settings.block_size, len(days))
    began = np.maximum.accumulate(days * new_block, axis=1)
    offsets = np.take_along_axis(rng.integers(len(days), size=shape), began, axis=1)
    return losses[:, (days + offsets) % len(days)].mean(axis=2).T


def _t_ratios(gaps: Array) -> Array:
    """Scale the sample's gaps (the first row) and the centred draws by the draws' spread."""
    spread = np.sqrt((gaps[1:] ** 2).mean(axis=0))
    return gaps / np.maximum(spread, 1e-100)


def authors_pvalues(losses: Array, settings: ConfidenceSet, rng: np.random.Generator) -> Array:
    """The p-value of each row of ``losses``. Models with the same losses share one."""
    distinct, position = np.unique(losses, axis=0, return_inverse=True)
    means = distinct.mean(axis=1)
    draws = np.vstack([means, _resampled_means(distinct, settings, rng) - means])
    pvalues, left, highest = np.ones(len(means)), list(range(len(means))), 0.0
    while len(left) > 1:
        own = draws[:, left]
        against_average = _t_ratios(own - own.mean(axis=1, keepdims=True))
        statistics = against_average.max(axis=1)
        if settings.statistic == "range":
            statistics = _t_ratios(own[:, :, None] - own[:, None, :]).max(axis=(1, 2))
        highest = max(highest, float((statistics[1:] > statistics[0]).mean()))
        pvalues[left.pop(int(against_average[0].argmax()))] = highest
    return pvalues[position]
