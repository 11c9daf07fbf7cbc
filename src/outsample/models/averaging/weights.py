"""The ten methods of Kejriwal, Nguyen and Yu (2023, Appendix B).

On weights that sum to one, each criterion is a quadratic form w'Aw. Selection takes the least
diagonal entry of A, general averaging minimises over all sub-models, and partial averaging over
the unrestricted ones. With one lag order, these are the paper's methods for a known order.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from outsample.models.averaging.simplex import minimise_on_simplex
from outsample.models.averaging.submodels import FittedSet
from outsample.numerics.arrays import Array

Criterion = Literal["mallows", "cv", "ape"]
Rule = Literal["partial", "general", "selection"]


class Method(NamedTuple):
    """A criterion, and the rule that turns it into weights."""

    criterion: Criterion
    rule: Rule


BENCHMARK = "ar"  # all weight on the largest unrestricted model
METHODS = {
    "mpa": Method("mallows", "partial"),
    "mga": Method("mallows", "general"),
    "cpa": Method("cv", "partial"),
    "cga": Method("cv", "general"),
    "apa": Method("ape", "partial"),
    "aga": Method("ape", "general"),
    "ms": Method("mallows", "selection"),
    "cvhs": Method("cv", "selection"),
    "apes": Method("ape", "selection"),
}
METHOD_NAMES = (*METHODS, BENCHMARK)

_HORIZONS_AT_ONCE = 24  # bounds the memory that a long series takes


def cross_products(errors: Array) -> Array:
    """E E' for errors whose last two axes are sub-model and origin."""
    # Errors of an explosive fit may overflow; such a sub-model gets no weight.
    with np.errstate(over="ignore", invalid="ignore"):
        return errors @ errors.swapaxes(-1, -2)


def mallows_form(fits: FittedSet) -> Array:
    """Squared residuals plus twice the largest model's variance times the weighted model size."""
    (residuals,) = fits.errors(fits.models.presample, [1])
    products = cross_products(residuals)
    variance = products[:, -1:, -1:] / residuals.shape[-1]
    sizes = np.array(
        [fits.models.trend + lags + 2 * (not root) for root, lags in fits.models.members]
    )
    return products + variance * (sizes[:, None] + sizes)


def criterion_forms(
    fits: FittedSet, criterion: Criterion, horizons: Sequence[int], first_origin: int
) -> Array:
    """The matrices A by window and horizon. Mallows's is given once, for all horizons.

    Prediction errors accumulate from ``first_origin`` (the paper's m_h).
    """
    if criterion == "mallows":
        return mallows_form(fits)[:, None]
    if criterion == "cv":
        errors = (fits.errors(fits.models.presample, [h], gap=h)[0] for h in horizons)
    else:
        errors = (
            at_horizon
            for start in range(0, len(horizons), _HORIZONS_AT_ONCE)
            for at_horizon in fits.errors(
                first_origin, horizons[start : start + _HORIZONS_AT_ONCE], gap=fits.length
            )
        )
    return np.stack([cross_products(at_horizon) for at_horizon in errors], axis=1)


def choose_weights(forms: Array, rule: Rule) -> Array:
    """The weights that ``rule`` gives, for matrices on the last two axes of ``forms``.

    Ties go to the earlier sub-model: the restricted one, with fewer lags.
    """
    size = forms.shape[-1]
    first = size // 2 if rule == "partial" else 0
    eligible = np.ascontiguousarray(forms.reshape(-1, size, size)[:, first:, first:])
    best = np.fmin(eligible.diagonal(axis1=1, axis2=2), np.inf).argmin(axis=1)
    weights = np.zeros((len(eligible), size))
    if rule == "selection":
        weights[np.arange(len(best)), best] = 1.0
    else:
        weights[:, first:] = minimise_on_simplex(eligible, best)
    return weights.reshape(forms.shape[:-1])


def method_weights(
    fits: FittedSet, methods: Sequence[str], horizons: Sequence[int], first_origin: int
) -> Array:
    """Weights by method, window, horizon and sub-model. Methods share their criteria."""
    weights = np.zeros((len(methods), len(fits.values), len(horizons), len(fits.models.members)))
    forms: dict[Criterion, Array] = {}
    for index, name in enumerate(methods):
        if name == BENCHMARK:
            weights[index, ..., -1] = 1.0
            continue
        criterion, rule = METHODS[name]
        if criterion not in forms:
            forms[criterion] = criterion_forms(fits, criterion, horizons, first_origin)
        weights[index] = choose_weights(forms[criterion], rule)
    return weights


def weighted(weights: Array, forecasts: Array) -> Array:
    """Sum over the last axis. A sub-model without weight is ignored, even if it overflowed."""
    with np.errstate(over="ignore", invalid="ignore"):
        return (weights * np.where(weights > 0, forecasts, 0.0)).sum(axis=-1)


def method_forecasts(
    fits: FittedSet, methods: Sequence[str], horizons: Sequence[int], first_origin: int
) -> Array:
    """Forecasts from the end of each window, by method, window and horizon."""
    weights = method_weights(fits, methods, horizons, first_origin)
    return weighted(weights, fits.forecasts(horizons))
