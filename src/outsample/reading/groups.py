"""Rows in groups, by whole numbers that stand for the values of their keys."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from outsample.numerics.arrays import Array
from outsample.reading.frequency import Indices, Mask


def coded(first: NDArray[Any], *others: NDArray[Any] | None) -> Indices:
    """A number from 0 for each combination of the keys, rising with them in turn."""
    codes = np.unique(first, return_inverse=True)[1]
    for key in others:
        if key is not None:
            distinct, own = np.unique(key, return_inverse=True)
            codes = np.unique(codes * distinct.size + own, return_inverse=True)[1]
    return codes


def first_rows(codes: Indices) -> Indices:
    """The first row of each group."""
    return np.unique(codes, return_index=True)[1]


def as_they_come(codes: Indices) -> Indices:
    """The same groups, numbered in the order of their first rows."""
    return coded(first_rows(codes)[codes])


def repeated(codes: Indices) -> Mask:
    """Whether each row comes after another of its group."""
    return first_rows(codes)[codes] != np.arange(codes.size)


def members(codes: Indices, count: int = 0) -> list[Indices]:
    """The rows of each group, of which there are at least ``count``."""
    ends = np.cumsum(np.bincount(codes, minlength=count))
    return np.split(np.argsort(codes, kind="stable"), ends[:-1])


def running_count(codes: Indices) -> Indices:
    """Each row's place in its group, from 1."""
    order = np.argsort(codes, kind="stable")
    counts = np.empty_like(codes)
    counts[order] = np.arange(codes.size) - np.searchsorted(codes[order], codes[order]) + 1
    return counts


def agreement(codes: Indices, values: Array) -> float | None:
    """The share of later rows that repeat their group's first value; None if there are none.

    Pairs of zeros are no evidence, since unrelated series of rare events are full of them.
    """
    filled = ~np.isnan(values)
    codes, values = coded(codes[filled]), values[filled]
    first = values[first_rows(codes)][codes]
    telling = repeated(codes) & ((values != 0) | (first != 0))
    return float(np.isclose(values, first, 1e-6, 0)[telling].mean()) if telling.any() else None
