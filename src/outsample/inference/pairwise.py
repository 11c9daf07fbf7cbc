"""Tests of every model against every other, from which a confidence set follows.

Each function returns a matrix whose entry (i, j) is the adjusted p-value with which model j beats
model i; it is 1 where j's loss is not the lower. Axes before those of the models are a batch.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from outsample.errors import InputError
from outsample.inference.across_series import across_series
from outsample.inference.small_sample import Estimate, holm, mean_estimate, slow_terms
from outsample.numerics.arrays import Array

#: Time and memory grow with the square of the number of models.
MOST_MODELS = 3000
_ROUNDING = 1e-9


def _beaten(rows: Array, test: Callable[[Array], Estimate], size: Array) -> Array:
    """``test`` takes differences of ``rows``, one a model; ``size`` is each model's usual loss."""
    count = len(rows)
    if count > MOST_MODELS:
        raise InputError(
            f"There are {count:,} forecasts, and at most {MOST_MODELS:,} can be tested against "
            "each other. Leave out those with the largest losses."
        )
    found, signs = [], []
    for i in range(count - 1):
        gap = test(rows[i] - rows[i + 1 :])
        rounding = _ROUNDING * np.maximum(size[i], size[i + 1 :])
        certain = np.where(np.abs(gap.value) > rounding, 0.0, np.nan)
        found.append(np.where(gap.std_error <= rounding, certain, gap.pvalue))
        signs.append(gap.value > 0)
    pvalues = np.nan_to_num(holm(np.moveaxis(np.concatenate(found), 0, -1)), nan=1.0)
    first_loses = np.moveaxis(np.concatenate(signs), 0, -1)
    beaten = np.ones((*pvalues.shape[:-1], count, count))
    first, second = np.triu_indices(count, 1)
    beaten[..., first, second] = np.where(first_loses, pvalues, 1.0)
    beaten[..., second, first] = np.where(first_loses, 1.0, pvalues)
    return beaten


def beaten_over_time(losses: Array, horizon: int) -> Array:
    """For ``losses`` of shape (models, ..., periods)."""
    nobs = losses.shape[-1]
    terms = slow_terms(losses - losses.min(axis=0))  # a huge loss that all share would cost digits
    size = np.median(np.abs(losses), axis=-1)
    return _beaten(terms, lambda gaps: mean_estimate(gaps, nobs, horizon), size)


def beaten_across_series(terms: Array) -> Array:
    """For scaled ``terms`` of shape (models, ..., series, 1 + cosine terms)."""
    return _beaten(terms, across_series, np.abs(terms[..., 0]).mean(axis=-1))


def in_step_with_tests(
    beaten: Array, benchmark: int, gains: Array, pvalues: Array, defined: NDArray[np.bool_]
) -> Array:
    """``beaten``, made to agree with tests of each model against the benchmark.

    Where a test is ``defined``, its adjusted p-value replaces the pair's; NaN, for a test that is
    not to be trusted, removes neither. No third model removes one that has stood its test, as long
    as the benchmark itself is in the set.
    """
    beaten, judged = beaten.copy(), defined & ~np.isnan(pvalues)
    own = np.nan_to_num(pvalues, nan=1.0)
    wins = np.where(defined, np.where(gains > 0, own, 1.0), beaten[..., benchmark, :])
    losses = np.where(defined, np.where(gains > 0, 1.0, own), beaten[..., :, benchmark])
    floor = judged * wins.min(axis=-1, keepdims=True)
    beaten = np.maximum(beaten, floor[..., None])
    beaten[..., benchmark, :], beaten[..., :, benchmark] = wins, losses
    return beaten
