"""Losses of covariance forecasts. Each ranks forecasts rightly from a noisy, unbiased proxy."""

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.models.volatility.matrices import positive_definite
from outsample.numerics.arrays import Array, as_finite
from outsample.numerics.indexes import require_same_index


def _pair(realized: ArrayLike, forecast: ArrayLike) -> tuple[Array, Array]:
    require_same_index(realized=realized, forecast=forecast)
    r, s = as_finite(realized, "realized"), as_finite(forecast, "forecast")
    if r.shape != s.shape or r.ndim < 2 or r.shape[-1] != r.shape[-2]:
        raise InputError(
            "realized and forecast must be square matrices, or series of them, of one shape, "
            f"not {r.shape} and {s.shape}."
        )
    return r, s


def _log_determinant(matrices: Array, name: str, cure: str) -> Array:
    try:
        pivots = np.diagonal(np.linalg.cholesky(matrices), axis1=-2, axis2=-1)
    except np.linalg.LinAlgError:
        index = np.ravel(positive_definite(matrices)).argmin()
        raise InputError(f"{name} is not positive definite at index {index}. {cure}") from None
    return 2 * np.log(pivots).sum(axis=-1)


def qlike_loss(realized: ArrayLike, forecast: ArrayLike) -> Array:
    """``tr(S^-1 R) + log det S`` for each realisation ``R`` and its forecast ``S``.

    It differs from :func:`stein_loss` by a term free of ``S``, and allows a singular ``R``, such
    as the outer product of one day's returns.
    """
    r, s = _pair(realized, forecast)
    log_determinant = _log_determinant(s, "forecast", "Use frobenius_loss for such forecasts.")
    return np.einsum("...ii", np.linalg.solve(s, r)) + log_determinant


def stein_loss(realized: ArrayLike, forecast: ArrayLike) -> Array:
    """``tr(S^-1 R) - log det(S^-1 R) - n`` for each realisation ``R`` and its forecast ``S``.

    >>> float(stein_loss([[2.0]], [[1.0]]).round(4))
    0.3069
    """
    r, s = _pair(realized, forecast)
    cure = "Use qlike_loss, which ranks forecasts alike."
    return qlike_loss(r, s) - _log_determinant(r, "realized", cure) - r.shape[-1]


def frobenius_loss(realized: ArrayLike, forecast: ArrayLike) -> Array:
    """The sum of the squared errors of all ``n^2`` entries, for each realisation."""
    r, s = _pair(realized, forecast)
    return ((r - s) ** 2).sum(axis=(-2, -1))
