"""Estimates of the long-run variance: the limit of n times the variance of a series' mean.

Time runs along the last axis, and any axes before it are a batch of series. The cost does not
grow with the bandwidth. Below, γ(l) is the autocovariance at lag l, about the mean and with
divisor n.
"""

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.numerics.arrays import Array, as_count


def bartlett_variance(x: ArrayLike, bandwidth: int) -> Array:
    """Newey and West's (1987) estimate, γ(0) + 2 Σ (1 − l/M) γ(l) over 0 < l < M.

    A ``bandwidth`` M thus means M − 1 Newey-West lags. It is computed as a sum of squared moving
    sums, so it is never negative.

    >>> float(bartlett_variance([1.0, 2.0, 3.0, 4.0], 2))
    1.5625
    """
    centred = _centred(x)
    sums = _moving_sums(centred, as_count(bandwidth, "bandwidth"))
    return np.sum(sums * sums, axis=-1) / (centred.shape[-1] * bandwidth)


def bartlett_covariance(x: ArrayLike, bandwidth: int, *, demean: bool = True) -> Array:
    """The matrix version of :func:`bartlett_variance`, for ``x`` of shape (..., series, time)."""
    values = _centred(x) if demean else np.asarray(x, dtype=np.float64)
    sums = _moving_sums(values, as_count(bandwidth, "bandwidth"))
    return sums @ np.swapaxes(sums, -1, -2) / (values.shape[-1] * bandwidth)


def daniell_variance(x: ArrayLike, bandwidth: int) -> Array:
    """2π times the mean of the periodogram at the first m = ``bandwidth`` Fourier frequencies.

    This is equation 4 of Coroneo and Iacone (2024). A smaller m allows for more dependence.
    """
    centred = _centred(x)
    n = centred.shape[-1]
    if 2 * as_count(bandwidth, "bandwidth") >= n:
        raise InputError(
            f"The Daniell bandwidth counts Fourier frequencies, and {n} observations have "
            f"{(n - 1) // 2}. Choose at most that, not {bandwidth}."
        )
    transform = np.fft.rfft(centred)[..., 1 : bandwidth + 1]
    return np.mean(transform.real**2 + transform.imag**2, axis=-1) / n


def rectangular_variance(x: ArrayLike, bandwidth: int) -> Array:
    """Diebold and Mariano's (1995) estimate, γ(0) + 2 Σ γ(l) over 0 < l < ``bandwidth``.

    It can be negative, and is then returned as it is.
    """
    centred = _centred(x)
    n = centred.shape[-1]
    lags = as_count(bandwidth, "bandwidth") - 1
    neighbours = _moving_sums(centred, 2 * lags + 1)[..., lags : lags + n]
    return np.sum(centred * neighbours, axis=-1) / n


def cosine_terms(x: ArrayLike, count: int) -> Array:
    """The mean, then the mean of x(t)·√2·cos(πj(t − ½)/n) for j = 1 to ``count``.

    The slow terms are nearly independent, with expectation 0 and the variance of the mean. Terms
    that a series of n values does not have, from j = n on, are 0.

    >>> cosine_terms([1.0, 3.0], 2).round(6).tolist()
    [2.0, -1.0, 0.0]
    """
    values = np.asarray(x, dtype=np.float64)
    n = values.shape[-1]
    j = np.arange(1, min(count, n - 1) + 1)
    transform = np.fft.rfft(_centred(values), 2 * n)[..., 1 : j.size + 1]
    terms = np.zeros((*values.shape[:-1], count + 1))
    terms[..., 0] = values.mean(axis=-1)
    terms[..., j] = np.sqrt(2) / n * (transform * np.exp(-0.5j * np.pi * j / n)).real
    return terms


def floor_power(n: int, numerator: int, denominator: int) -> int:
    """⌊n^(numerator/denominator)⌋ without rounding error, for bandwidth rules.

    >>> floor_power(1000, 1, 3), int(1000 ** (1 / 3))
    (10, 9)
    """
    nearest = round(n ** (numerator / denominator))
    return nearest if nearest**denominator <= int(n) ** numerator else nearest - 1


def _centred(x: ArrayLike) -> Array:
    values = np.asarray(x, dtype=np.float64)
    return values - values.mean(axis=-1, keepdims=True)


def _moving_sums(x: Array, width: int) -> Array:
    """The sums over all n + width − 1 windows that overlap the sample, with zeros outside it."""
    n = x.shape[-1]
    totals = np.cumsum(x, axis=-1)
    sums = np.empty((*x.shape[:-1], n + width - 1))
    sums[..., :n] = totals
    sums[..., n:] = totals[..., -1:]
    sums[..., width:] -= totals[..., :-1]
    return sums
