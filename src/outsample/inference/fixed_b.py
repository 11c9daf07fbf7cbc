"""The fixed-b distribution of a t statistic with a Bartlett variance (Kiefer and Vogelsang 2005).

For Gaussian white noise the statistic is Z/√Q, where Q = Σ λ(j) χ²(j) is independent of Z and the
λ are the eigenvalues of the demeaned matrix of Bartlett weights over n. As n grows with
b = bandwidth/n held, this is the fixed-b limit for any weakly dependent series. Craig's formula
for the normal tail turns the p-value into one integral of a positive function,

    P(|Z/√Q| > x) = (1/π) ∫ Π (1 + x² λ(j) (1 + e^(2s)))^(−1/2) / cosh(s) ds,

so small p-values keep their relative precision.
"""

import functools
from dataclasses import dataclass

import numpy as np

from outsample.numerics.arrays import Array

# A longer sample is replaced by one of this length with the same b.
_LARGEST_MATRIX = 500
# Below this b, that would leave too few lags; but Q is then very nearly a scaled χ².
_SMALLEST_MATRIX_B = 0.02

# The integrand is analytic and decays exponentially, so the trapezoid rule gives ten digits.
_STEP = 0.2
_NODES = _STEP * np.arange(-150, 101)

# Kiefer and Vogelsang's cubics in b, constant first, by two-sided level.
_CUBICS = {0.10: (1.6449, 2.1859, 0.3142, -0.3427), 0.05: (1.9600, 2.9694, 0.4160, -0.5324)}


@dataclass(frozen=True)
class ScaledT:
    """Student's t times ``scale``; the normal distribution if ``df`` is infinite."""

    df: float
    scale: float = 1.0

    def pvalue(self, statistic: float) -> float:
        """The two-sided p-value."""
        from scipy.special import stdtr

        return float(2 * stdtr(self.df, -abs(statistic) / self.scale))

    def critical_value(self, level: float) -> float:
        """The value that the statistic's size exceeds with probability ``level``."""
        from scipy.special import stdtrit

        return float(-self.scale * stdtrit(self.df, level / 2))


class _QuadraticRatio:
    """Z/√(Σ λ(j) χ²(j)), with the methods of :class:`ScaledT`."""

    def __init__(self, eigenvalues: Array) -> None:
        self._eigenvalues = eigenvalues
        self._critical_values: dict[float, float] = {}

    def pvalue(self, statistic: float) -> float:
        terms = np.outer(statistic**2 * (1 + np.exp(2 * _NODES)), self._eigenvalues)
        integrand = np.exp(-0.5 * np.log1p(terms).sum(axis=1)) / np.cosh(_NODES)
        return float(integrand.sum() / np.sum(1 / np.cosh(_NODES)))

    def critical_value(self, level: float) -> float:
        from scipy.optimize import brentq

        if level not in self._critical_values:
            # Q is at least its first term, whose ratio is a scaled t with one degree of freedom.
            bound = ScaledT(1, self._eigenvalues.max() ** -0.5).critical_value(level)
            self._critical_values[level] = brentq(lambda x: self.pvalue(x) - level, 0, 2 * bound)
        return self._critical_values[level]


Distribution = ScaledT | _QuadraticRatio


@functools.lru_cache(maxsize=256)
def fixed_b_distribution(nobs: int, bandwidth: int) -> Distribution:
    """The null distribution of √n·mean/√(Bartlett variance), for 1 ≤ ``bandwidth`` ≤ ``nobs``.

    >>> round(fixed_b_distribution(1000, 1000).critical_value(0.05), 2)
    4.77
    """
    b = bandwidth / nobs
    if nobs > _LARGEST_MATRIX and b < _SMALLEST_MATRIX_B:
        mean = 1 - b + b**2 / 3
        half_variance = (2 * bandwidth + 1 / bandwidth) / (3 * nobs) - 7 * b**2 / 6
        return ScaledT(df=mean**2 / half_variance, scale=mean**-0.5)
    size = min(nobs, _LARGEST_MATRIX)
    periods = np.arange(size)
    weights = np.maximum(1 - np.abs(periods[:, None] - periods) / (b * size), 0)
    weights -= weights.mean(axis=0)
    weights -= weights.mean(axis=1, keepdims=True)
    return _QuadraticRatio(np.maximum(np.linalg.eigvalsh(weights / size), 0))


def kiefer_vogelsang_critical_value(b: float, level: float) -> float:
    """Their published approximation to the two-sided critical value, at level 0.05 or 0.10."""
    return sum(coefficient * b**power for power, coefficient in enumerate(_CUBICS[level]))
