"""The two conditional laws of ``R_t``, as functions of the deviance.

Both likelihoods depend on ``S_t`` through the mean deviance ``log det S + tr(S^-1 R)`` alone.
"""

import math

import numpy as np
from scipy.special import digamma, gammaln, polygamma

from outsample.numerics.arrays import Array


class Gaussian:
    """Returns with mean zero and covariance ``S_t``; ``R_t`` is their outer product."""

    has_shape = False

    def __init__(self, observed: Array) -> None:
        self._constant = observed.shape[1] * math.log(2 * math.pi)

    def evaluate(self, deviance: float, shape: float) -> tuple[float, float, float]:
        """Minus the mean log-likelihood, and its derivatives by the deviance and the shape."""
        return (self._constant + deviance) / 2, 0.5, 0.0

    def information(self, shape: float) -> tuple[float, float]:
        """The weight of the deviance, and the information on the shape, of which there is none."""
        return 0.5, 0.0

    def initial_shape(self, deviance: float) -> float:
        return 0.0


class Wishart:
    """``R_t ~ W(v, S_t / v)``. Its *shape* is ``log(v - n + 1)``, which has no bounds."""

    has_shape = True

    def __init__(self, observed: Array) -> None:
        self._n = observed.shape[1]
        self._log_determinant = float(np.linalg.slogdet(observed)[1].mean())
        self._offsets = np.arange(self._n) / 2

    @staticmethod
    def degrees_of_freedom(n: int, shape: float) -> float:
        return n - 1 + math.exp(shape)

    def evaluate(self, deviance: float, shape: float) -> tuple[float, float, float]:
        """Minus the mean log-likelihood, and its derivatives by the deviance and the shape."""
        n, excess = self._n, np.exp(shape)
        half = (n - 1 + excess) / 2
        arguments = excess / 2 + self._offsets
        per_half = deviance - self._log_determinant - n * np.log(half)
        value = (
            half * per_half
            + gammaln(arguments).sum()
            + (n + 1) / 2 * self._log_determinant
            + n * (n - 1) / 4 * math.log(math.pi)
        )
        return value, half, (per_half - n + digamma(arguments).sum()) * excess / 2

    def information(self, shape: float) -> tuple[float, float]:
        """The weight ``v / 2`` of the deviance, and the Fisher information on the shape."""
        n, excess = self._n, math.exp(shape)
        half = (n - 1 + excess) / 2
        return half, (polygamma(1, excess / 2 + self._offsets).sum() - n / half) * excess**2 / 4

    def initial_shape(self, deviance: float) -> float:
        """From the mean Stein loss, which is about ``n (n + 1) / 2v`` under the model."""
        stein = max(deviance - self._log_determinant - self._n, 1e-6)
        return math.log(max(self._n * (self._n + 1) / (2 * stein) - self._n / 2, 1.0))


Density = Gaussian | Wishart
