"""The array type of the methods, and the checks on arguments that they share."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

from outsample.errors import InputError
from outsample.numerics.indexes import in_time_order

Array = NDArray[np.float64]


def as_finite(values: ArrayLike, name: str) -> Array:
    """Return ``values`` as a contiguous float array, or name its first entry that is no number."""
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers only ({error}).") from None
    if not np.isfinite(array).all():
        index = tuple(int(i) for i in np.argwhere(~np.isfinite(np.atleast_1d(array)))[0])
        raise InputError(
            f"{name} has {np.atleast_1d(array)[index]} at index "
            f"{index[0] if len(index) == 1 else index}. Fill in or cut off the missing and "
            "infinite values."
        )
    return array


def as_periods(values: ArrayLike, name: str) -> Array:
    """Return finite ``values`` that have a row a period, oldest first if an index tells."""
    return as_finite(in_time_order(values, name), name)


def as_series(values: ArrayLike, name: str = "y", *, min_length: int = 1) -> Array:
    """Return ``values`` as one finite series of at least ``min_length`` observations."""
    series = as_periods(values, name)
    if series.ndim != 1:
        raise InputError(f"{name} must be one series, but has shape {series.shape}.")
    if series.size < min_length:
        raise InputError(f"{name} has {series.size} observations; {min_length} are needed.")
    return series


def as_count(value: object, name: str, *, minimum: int = 1) -> int:
    """Return ``value`` as a whole number of at least ``minimum``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value)
