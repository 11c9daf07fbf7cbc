"""Small routines on arrays, and on arrays of lanes, for the compiled ARIMA code.

The lanes hold `WIDTH` trial values of one model's parameters. An *array of lanes* is a flat array
whose i-th entry is the i-th run of `WIDTH` floats.
"""

import math
from typing import Any

import numpy as np

from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import of_width, select_less, split, store

Lanes = Any
WIDTH = 8
load, repeat, unit = of_width(WIDTH)

# Sums may be reordered, so that loops vectorise, but infinities and NaN keep their meaning.
# Functions that never allocate need no reference counts, which would dominate on short series.
kernel = compiled(fastmath={"contract", "reassoc", "arcp"}, _nrt=False)
ordered_kernel = compiled(_nrt=False)
inlined = compiled(_nrt=False, forceinline=True)


@kernel
def dot(x: Array, y: Array) -> float:
    """Σ xₜyₜ over the length of ``x``."""
    result = 0.0
    for t in range(x.size):
        result += x[t] * y[t]
    return result


@kernel
def total(x: Array) -> float:
    """Σ xₜ."""
    result = 0.0
    for t in range(x.size):
        result += x[t]
    return result


@kernel
def fill(out: Array, value: float) -> None:
    """Set all of ``out`` to ``value``."""
    for t in range(out.size):
        out[t] = value


@kernel
def copy(out: Array, x: Array) -> None:
    """Fill ``out`` from the start of ``x``."""
    for t in range(out.size):
        out[t] = x[t]


@kernel
def add_multiple(out: Array, factor: float, x: Array) -> None:
    """Add ``factor`` times the start of ``x`` to ``out``."""
    for t in range(out.size):
        out[t] += factor * x[t]


@inlined
def get(array: Array, i: int) -> Lanes:
    """Entry ``i`` of an array of lanes."""
    return load(array, i * WIDTH)


@inlined
def put(array: Array, i: int, value: Lanes) -> None:
    """Set entry ``i`` of an array of lanes."""
    store(array, i * WIDTH, value)


@inlined
def logarithm(x: Lanes) -> Lanes:
    """The natural logarithm of each lane, and NaN unless that is finite."""
    mantissa, exponent = split(x)
    ratio = (mantissa - math.sqrt(2.0)) / (mantissa + math.sqrt(2.0))
    square, series = ratio * ratio, repeat(0.0)
    for power in range(19, 0, -2):  # The series of 2·artanh, to rounding error.
        series = series * square + 2.0 / power
    value = (exponent + 0.5) * math.log(2.0) + ratio * series
    return select_less(0.0 * x, x, value, repeat(math.nan))


@inlined
def element(array: Array, i: int) -> float:
    """``array[i]``, without the test for a negative index."""
    return array[np.uint64(i)]
