"""The affine weights λ = V⁻¹B'(BV⁻¹B')⁻¹b of Staněk (2023, eqs. 17 and 24).

Under the working covariance, one period's contrasts form an AR(1) chain over the windows. V⁻¹
then links a contrast only to the same period in the windows before and after, and BV⁻¹B' links a
position only to those one step away. Sorted by position modulo the step it is tridiagonal, so
time and memory are linear in the window.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.evaluation.scheme import Scheme
from outsample.numerics.arrays import Array, as_finite


@dataclass(frozen=True)
class AffineWeights:
    """The weights for one ρ, or a batch of them, held as three terms for each position.

    A contrast's weight is ``own``, plus ``to_next`` if a window follows its own, plus
    ``to_previous`` if one precedes it. ``variance`` is λ'Vλ at σ² = 1.
    """

    scheme: Scheme
    own: Array
    to_next: Array
    to_previous: Array
    variance: Array

    def apply(self, values: Array) -> Array:
        """λ'φ, without forming λ."""
        totals = values.sum(axis=-2)
        return (
            np.vecdot(self.own, totals)
            + np.vecdot(self.to_next, totals - values[..., -1, :])
            + np.vecdot(self.to_previous, totals - values[..., 0, :])
        )

    def full(self) -> Array:
        """λ, in the shape of the contrasts' values."""
        weights = np.repeat(self.own[..., None, :], self.scheme.windows, axis=-2)
        weights[..., :-1, :] += self.to_next[..., None, :]
        weights[..., 1:, :] += self.to_previous[..., None, :]
        weights *= self.scheme.observed()
        return weights


def affine_weights(scheme: Scheme, rho: ArrayLike) -> AffineWeights:
    """Solve eq. 24 for ``rho``."""
    from scipy.linalg.lapack import dptsv

    rho = np.asarray(rho, dtype=np.float64)[..., None]
    width, step = scheme.width, scheme.step
    counts, target = scheme.counts(), scheme.target()
    link = -rho / (1 - rho**2)
    extra = -rho * link

    # links[j]: how many contrasts at position j share their period with the window before.
    links = np.where(np.arange(width) + step < width, counts - 1, 0)
    neighbours = links.copy()
    neighbours[step:] += links[:-step]
    order = np.argsort(np.arange(width) % step, kind="stable")
    diagonal = counts[order] + extra * neighbours[order]
    # Each run of positions ends without a link, so a whole batch is one tridiagonal system.
    right = np.broadcast_to(target[order], diagonal.shape).ravel()
    solution = dptsv(diagonal.ravel(), (link * links[order]).ravel()[:-1], right)[2]
    own = np.empty_like(diagonal)
    own[..., order] = solution.reshape(diagonal.shape)

    to_next, to_previous = np.zeros_like(own), np.zeros_like(own)
    to_next[..., step:] = extra * own[..., step:] + link * own[..., :-step]
    to_previous[..., :-step] = extra * own[..., :-step] + link * own[..., step:]
    return AffineWeights(scheme, own, to_next, to_previous, own @ target)


def conventional_weights(scheme: Scheme) -> Array:
    """Equal weights on the out-of-sample contrasts (eq. 11)."""
    return scheme.observed() * (scheme.target() / scheme.counts())


def exact_weights(scheme: Scheme, covariance: ArrayLike) -> tuple[Array, float]:
    """Solve eq. 17 for any ``covariance`` of the contrasts, which run window by window.

    Returns the weights in the shape of the contrasts' values, and the estimator's variance.
    """
    from scipy.linalg import LinAlgError, cholesky, solve, solve_triangular

    observed = scheme.observed()
    positions = np.nonzero(observed)[1]
    matrix = as_finite(covariance, "covariance")
    if matrix.shape != (len(positions),) * 2:
        raise InputError(
            f"covariance has shape {matrix.shape}, but there are {len(positions)} contrasts."
        )
    if np.abs(matrix - matrix.T).max() > 1e-8 * np.abs(matrix).max():
        raise InputError("covariance is not symmetric.")
    sums = (positions[:, None] == np.arange(scheme.width)).astype(np.float64)
    try:
        root = cholesky(matrix, lower=True, check_finite=False)
    except LinAlgError:
        raise InputError(
            "covariance is not positive definite. Estimate it from more draws than it has rows."
        ) from None
    whitened = solve_triangular(root, sums, lower=True, check_finite=False)
    multipliers = solve(whitened.T @ whitened, scheme.target(), assume_a="sym")
    weights = np.zeros(observed.shape)
    weights[observed] = solve_triangular(root, whitened @ multipliers, lower=True, trans="T")
    return weights, float(multipliers @ scheme.target())
