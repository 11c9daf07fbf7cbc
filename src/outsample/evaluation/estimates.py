"""The conventional and the optimal estimate of the out-of-sample loss."""

from dataclasses import dataclass, field
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.evaluation.contrasts import Contrasts
from outsample.evaluation.correlation import LARGEST_RHO, estimate_rho
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.standard_errors import standard_errors
from outsample.evaluation.weights import AffineWeights, affine_weights, exact_weights
from outsample.numerics.arrays import Array

RHO_LIMIT = 0.99


@dataclass(frozen=True)
class LossEstimate:
    """Both estimates of a loss. ``std_error`` and ``weights`` are those of the optimal one.

    ``weights`` has the shape of the contrasts' values. ``rho`` is NaN for a given covariance.
    """

    conventional: float
    optimal: float
    std_error: float
    conventional_std_error: float
    rho: float
    weights: Array = field(repr=False, compare=False)

    def __str__(self) -> str:
        return (
            f"conventional {self.conventional:.6g} "
            f"(standard error {self.conventional_std_error:.3g})"
            f"\noptimal      {self.optimal:.6g} (standard error {self.std_error:.3g}, "
            f"rho {self.rho:.3f})"
        )


def conventional_estimate(values: Array, scheme: Scheme) -> Array:
    """The mean of the out-of-sample contrasts, for one backtest or a batch."""
    return values[..., scheme.window :].sum(axis=(-2, -1)) / scheme.counts()[scheme.window :].sum()


def fitted_weights(values: Array, scheme: Scheme, rho_limit: float) -> AffineWeights:
    """The affine weights at the estimated ρ, for one backtest or a batch."""
    return affine_weights(scheme, estimate_rho(values, scheme, rho_limit))


def check_arguments(contrasts: object, rho_limit: object) -> None:
    if not isinstance(contrasts, Contrasts):
        raise InputError(
            f"Expected Contrasts, not {type(contrasts).__name__}. Get them from backtest(...) or "
            "Contrasts.from_matrix(...)."
        )
    if not isinstance(rho_limit, Real) or not 0 <= float(rho_limit) <= 1:
        raise InputError(f"rho_limit must lie between 0 and 1, not {rho_limit!r}.")


def estimate_loss(
    contrasts: Contrasts,
    *,
    rho_limit: float = RHO_LIMIT,
    rho: float | None = None,
    covariance: ArrayLike | None = None,
) -> LossEstimate:
    """Estimate the out-of-sample loss conventionally, and optimally as in Staněk (2023).

    The conventional estimate is the mean of the out-of-sample contrasts. The optimal one is λ'φ
    over all contrasts φ, with λ = V⁻¹B'(BV⁻¹B')⁻¹b: the least variance among weights that keep it
    unbiased for a stationary series. By default V correlates a period's contrasts x windows apart
    by ρ^x, and ρ is estimated within ±``rho_limit``.

    Parameters
    ----------
    rho : use this ρ instead of estimating it
    covariance : use this V, for the exact estimator of eq. 17. Its rows follow the contrasts
        window by window, and the standard errors are then the exact ones too.

    Examples
    --------
    >>> import numpy as np
    >>> from outsample import Mean, backtest, estimate_loss
    >>> y = np.random.default_rng(0).normal(size=220)
    >>> estimate = estimate_loss(backtest(y, Mean(), window=200))
    >>> estimate.std_error < estimate.conventional_std_error
    True
    """
    check_arguments(contrasts, rho_limit)
    values, scheme = contrasts.values, contrasts.scheme
    conventional = float(conventional_estimate(values, scheme))
    if covariance is not None:
        if rho is not None:
            raise InputError("Give either rho or covariance, not both.")
        weights, variance = exact_weights(scheme, covariance)
        later = np.nonzero(scheme.observed())[1] >= scheme.window
        plain = np.asarray(covariance)[np.ix_(later, later)].mean()
        optimal = float((weights * values).sum())
        return LossEstimate(
            conventional, optimal, variance**0.5, float(plain**0.5), np.nan, weights
        )
    if rho is None:
        rho = float(estimate_rho(values, scheme, rho_limit))
    elif not isinstance(rho, Real) or not abs(rho) <= LARGEST_RHO:
        raise InputError(f"rho must lie between -{LARGEST_RHO} and {LARGEST_RHO}, not {rho!r}.")
    affine = affine_weights(scheme, rho)
    plain_error, error = map(float, standard_errors(values, affine))
    optimal = float(affine.apply(values))
    return LossEstimate(conventional, optimal, error, plain_error, rho, affine.full())
