"""Bartlett's decomposition, which maps Wishart matrices to independent normal numbers and back."""

import numpy as np
from scipy.special import gammainc, gammaincc, ndtri

from outsample.models.volatility.matrices import stack
from outsample.numerics.arrays import Array


def bartlett_residuals(realized: Array, expected: Array, degrees_of_freedom: float) -> Array:
    """Residuals that are independent N(0, 1) if ``R_t ~ W(v, S_t / v)``; a stacked row a period.

    Let ``U`` be the Cholesky factor of ``v L^-1 R L^-1'``, where ``S = L L'``. Its entries below
    the diagonal are standard normal. ``U_ii^2`` is chi-squared with ``v - i + 1`` degrees of
    freedom, and is mapped to its normal quantile (Anatolyev and Staněk 2023).
    """
    index = np.arange(realized.shape[-1])
    factors = np.linalg.solve(
        np.linalg.cholesky(expected / degrees_of_freedom), np.linalg.cholesky(realized)
    )
    shapes, halves = (degrees_of_freedom - index) / 2, factors[:, index, index] ** 2 / 2
    below, above = gammainc(shapes, halves), gammaincc(shapes, halves)
    # The smaller tail keeps its digits, up to a residual of 37.5.
    tail = np.maximum(np.minimum(below, above), np.finfo(float).tiny)
    factors[:, index, index] = np.copysign(ndtri(tail), below - above)
    return stack(factors)


def bartlett_factors(
    n: int, degrees_of_freedom: float, periods: int, rng: np.random.Generator
) -> Array:
    """Draw triangular matrices ``F`` such that ``F F' ~ W(v, I / v)``."""
    index = np.arange(n)
    factors = np.tril(rng.standard_normal((periods, n, n)))
    factors[:, index, index] = np.sqrt(rng.chisquare(degrees_of_freedom - index, (periods, n)))
    return factors / np.sqrt(degrees_of_freedom)
