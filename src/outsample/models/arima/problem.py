"""What the compiled routines pass around: a model's orders, its data, and room to work in."""

from typing import NamedTuple

import numpy as np

from outsample.models.arima.kernels import WIDTH, fill
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import aligned

#: (p, q, P, Q, constant, s). A model's parameters are φ, θ, Φ, Θ and the constant, in that order.
Orders = tuple[int, int, int, int, int, int]


class Series(NamedTuple):
    """A differenced series, less what the constant is expected to explain.

    With R's prior, ``differencing`` has the coefficients of (1 − B)ᵈ(1 − Bˢ)ᴰ, and the series
    starts with the d + D·s differences that take the values before the sample as zero. Without
    it those are left out, and ``differencing`` is the number 1.
    """

    values: Array
    regressor: Array  # What the constant multiplies, differenced likewise.
    differencing: Array
    cutoff: float  # Periods whose error variance is this many σ² are not in the likelihood.


@compiled()
def centre(
    differences: Array, differencing: Array, mean: float, scale: float, cutoff: float
) -> Series:
    """Take ``mean`` from the differences, and give the constant ``scale`` as its unit."""
    values, regressor = np.empty(differences.size), np.empty(differences.size)
    for t in range(differences.size):
        # A drift has only part of its effect on the differences that reach before the sample.
        share = (t + 1) / (differencing.size - 1) if t + 1 < differencing.size else 1.0
        values[t], regressor[t] = differences[t] - mean * share, scale * share
    return Series(values, regressor, differencing, cutoff)


class Work(NamedTuple):
    """Scratch space. The lanes ``beta`` have the parameters to evaluate."""

    beta: Array
    rows: Array  # Each row is an array of lanes, for the recursions.
    vectors: Array  # Each row has room for the parameters, in whole lanes.
    matrix: Array
    criteria: Array


@compiled()
def terms(orders: Orders) -> int:
    """The number of AR and MA coefficients."""
    return orders[0] + orders[1] + orders[2] + orders[3]


@compiled()
def workspace(length: int, largest: Orders) -> Work:
    """Room for models up to the ``largest`` orders, on ``length`` values."""
    p, q, seasonal_p, seasonal_q, _, season = largest
    size = terms(largest) + 1
    padded = (size + WIDTH - 1) // WIDTH * WIDTH
    # An odd number of entries keeps the rows from competing for the same lines of the cache.
    entries = (length + 2 * (p + q + season * (seasonal_p + seasonal_q)) + 4) | 1
    small = aligned((8 + size) * padded)
    fill(small, 0.0)
    return Work(
        aligned(size * WIDTH),
        aligned(6 * entries * WIDTH).reshape(6, entries * WIDTH),
        small[: 8 * padded].reshape(8, padded),
        small[8 * padded :].reshape(size, padded),
        np.empty(2 * size + 2 * WIDTH),
    )
