"""Estimates ρ, the correlation between one period's contrasts in successive windows."""

import functools

import numpy as np

from outsample.evaluation.scheme import Scheme
from outsample.numerics.arrays import Array

#: A limit of 1 would make the working covariance singular, so it stands for this.
LARGEST_RHO = 0.99999
_GRID_POINTS = 129


def _shift_correlations(values: Array, scheme: Scheme) -> Array:
    """The correlation of same-period contrasts x = 1, 2, ... windows apart."""
    windows, width, step = scheme.windows, scheme.width, scheme.step
    observed = scheme.observed()
    count = observed.sum()
    centred = (values - values.sum(axis=(-2, -1), keepdims=True) / count) * observed
    # Rescaled, so that squares neither overflow nor vanish.
    size = np.abs(centred).max(axis=(-2, -1), keepdims=True)
    centred /= np.where(size > 0, size, 1.0)
    squares = np.cumsum(np.square(centred), axis=-1)
    variance = squares[..., -1].sum(axis=-1, keepdims=True) / (count - 1)

    shifts = np.arange(1, min(windows - 1, (width - 1) // step) + 1)
    available = scheme.length - np.arange(windows) * step
    gaps = np.empty((*values.shape[:-2], len(shifts)))
    for x in shifts:
        skip = x * step
        cross = np.vecdot(centred[..., :-x, skip:], centred[..., x:, :-skip])
        earlier = squares[..., :-x, -1] - squares[..., :-x, skip - 1]
        distance = earlier + squares[..., x:, -skip - 1] - 2 * cross
        gaps[..., x - 1] = distance @ (1 / np.minimum(width - skip, available[x:]))
    return 1 - gaps / (windows - shifts) / np.where(variance > 0, 2 * variance, 1.0)


@functools.lru_cache(maxsize=32)
def _grid(bound: float, signed: bool, shifts: int) -> tuple[Array, Array]:
    """Trial values that crowd towards ±1, where high powers change fast, and their powers."""
    edge = np.arctanh(bound)
    points = np.tanh(np.linspace(-edge * signed, edge, _GRID_POINTS))
    points[[0, -1]] = -bound * signed, bound
    return points, points ** np.arange(1, shifts + 1)[:, None]


def _fit_geometric(correlations: Array, weights: Array, bound: float, signed: bool) -> Array:
    """Minimise Σ w(x)·(correlation(x) − r^x)²: on a grid, then by Newton's method in a bracket."""
    x = np.arange(1, len(weights) + 1)
    points, powers = _grid(bound, signed, len(weights))
    best = np.argmin(weights @ np.square(powers) - 2 * (correlations * weights) @ powers, axis=-1)
    r = points[best]
    low, high = points[np.maximum(best - 1, 0)], points[np.minimum(best + 1, len(points) - 1)]
    for _ in range(60):
        lower_power = r[..., None] ** np.maximum(x - 2, 0)
        power = np.where(x > 1, lower_power * r[..., None], 1.0)
        error, first = power * r[..., None] - correlations, x * power
        slope = (error * first) @ weights
        curvature = (np.square(first) + error * x * (x - 1) * lower_power) @ weights
        low, high = np.where(slope < 0, r, low), np.where(slope > 0, r, high)
        newton = r - slope / np.where(curvature > 0, curvature, np.nan)
        r, previous = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2), r
        if np.abs(r - previous).max() <= 1e-13 * bound:
            break
    return r


def window_correlation(values: Array, scheme: Scheme, limit: float) -> Array:
    """The fitted correlation of one period's contrasts in successive windows, within ±``limit``.

    This is what the weights take ρ to be. At step 1 it is :func:`estimate_rho`; at a larger step
    that returns its step-th root, which is too near 1.
    """
    return estimate_rho(values, scheme, limit ** (1 / scheme.step)) ** scheme.step


def estimate_rho(values: Array, scheme: Scheme, limit: float) -> Array:
    """The method-of-moments ρ of Staněk (2023, appendix B), within ±``limit``.

    As in the author's software, the correlation x windows apart is fitted by ρ^(step·x), where
    eq. 109 prints ρ^x. It is 0 where no two windows share a period.
    """
    return rho_from_correlations(_shift_correlations(values, scheme), scheme, limit)


def rho_from_correlations(correlations: Array, scheme: Scheme, limit: float) -> Array:
    """Fit ρ to the correlations 1, 2, ... windows apart, each weighted by its number of pairs."""
    shifts = np.arange(1.0, correlations.shape[-1] + 1)
    weights = (scheme.width - shifts * scheme.step) * (scheme.windows - shifts)
    limit = min(limit, LARGEST_RHO)
    if not len(weights) or limit == 0:
        return np.zeros(correlations.shape[:-1])
    bound = max(limit**scheme.step, 1e-300)
    r = _fit_geometric(correlations, weights, bound, signed=scheme.step % 2 == 1)
    return np.sign(r) * np.where(np.abs(r) >= bound, limit, np.abs(r) ** (1 / scheme.step))
