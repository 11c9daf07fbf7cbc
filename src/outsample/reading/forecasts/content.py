"""What the numbers in a column show it to be: a counter, an error, a bound, or unrelated."""

from collections.abc import Mapping
from typing import Literal, TypeVar

import numpy as np

from outsample.numerics.arrays import Array
from outsample.reading.frequency import Indices
from outsample.reading.groups import members

Key = TypeVar("Key")

_FEWEST_ROWS, _ROWS_PROBED = 8, 200
# Pairs and triples of more columns than this would take long; they are then judged by name.
_MOST_SEARCHED = 100


def counter_kind(values: Array, groups: Indices) -> Literal["rows", "runs", "cycles"] | None:
    """How whole numbers count in each group: 1 2 3 4, 1 1 2 2, or 1 2 1 2."""
    steps = np.concatenate([np.diff(values[rows]) for rows in members(groups)])
    if steps.size < _FEWEST_ROWS - 1:
        return None
    if (steps == 1).all() or (steps == -1).all():
        return "rows"
    if values.min() not in (0, 1) or not steps.any():
        return None
    if np.isin(steps, (1, -np.ptp(values))).all():
        return "cycles"
    lengths = np.unique(values, return_counts=True)[1]
    in_runs = np.isin(steps, (0, 1)).all() or np.isin(steps, (0, -1)).all()
    return (
        "runs" if in_runs and np.ptp(lengths[1:-1] if lengths.size > 2 else lengths) == 0 else None
    )


def follows(values: Array, actual: Array) -> bool:
    """Whether the values are nearer to the actual ones than half their size, as errors are not."""
    both = ~np.isnan(values + actual)
    return bool(np.abs(values - actual)[both].sum() < np.abs(actual[both]).sum() / 2)


def _probe(values: Mapping[Key, Array], actual: Array) -> tuple[Array, Array] | None:
    """Some rows with an actual value: the columns' values, a row each, and the actual ones."""
    rows = np.flatnonzero(~np.isnan(actual))
    if rows.size < _FEWEST_ROWS or not 1 < len(values) <= _MOST_SEARCHED:
        return None
    rows = rows[np.linspace(0, rows.size - 1, min(rows.size, _ROWS_PROBED)).astype(np.intp)]
    return np.array([column[rows] for column in values.values()]), actual[rows]


def errors_of(values: Mapping[Key, Array], actual: Array) -> dict[Key, Key]:
    """Each column that is another's error (plain, absolute, squared or relative), with that other.

    If e is y − f, then f is y − e, so both are found.
    """
    if (probe := _probe(values, actual)) is None or np.ptp(probe[1]) == 0:
        return {}
    (columns, y), keys, found = probe, list(values), {}
    error = y - columns
    relative = error / np.where(y == 0, np.nan, y)
    signed = np.array([error, relative, 100 * relative])
    forms = np.concatenate([signed, -signed, np.abs(signed), [error**2]])
    for i, column in enumerate(columns):
        misfit = np.abs(forms - column)
        both = ~np.isnan(misfit)
        size = np.minimum(*(np.where(both, np.abs(x), 0).sum(axis=2) for x in (forms, error[i])))
        fits = (np.nansum(misfit, axis=2) < 0.03 * size) & (both.sum(axis=2) >= _FEWEST_ROWS)
        fits[:, i] = False
        if fits.any() and np.nanmax(column) > np.nanmin(column):
            found[keys[i]] = keys[int(fits.any(axis=0).argmax())]
    return found


def _is_symmetric(low: Array, middle: Array, high: Array) -> bool:
    """Whether the middle lies half way, in levels or in logarithms."""
    scales = [(low, middle, high)]
    if np.nanmin(low) > 0:
        scales.append((np.log(low), np.log(middle), np.log(high)))
    return any(np.nansum(np.abs(a + c - 2 * b)) < 0.05 * np.nansum(c - a) for a, b, c in scales)


def brackets(values: Mapping[Key, Array], actual: Array, exempt: set[Key]) -> list[Key]:
    """The pairs that always bracket a third column: evenly, or with most actual values inside."""
    if (probe := _probe(values, actual)) is None:
        return []
    (columns, y), keys = probe, list(values)
    gaps = columns[None] - columns[:, None]
    below = ~(gaps < 0).any(axis=2) & ((gaps > 0).sum(axis=2) >= max(12, y.size / 2))
    suspects = np.array([key not in exempt and np.unique(values[key]).size > 1 for key in keys])
    left, bounds = np.ones(len(keys), dtype=bool), []
    pairs = np.argwhere(below & suspects & suspects[:, None]).tolist()
    pairs.sort(key=lambda pair: -np.nanmean(gaps[pair[0], pair[1]]))
    for evenly in (True, False):
        for i, j in pairs:
            middles = np.flatnonzero(below[i] & below[:, j] & left)
            if not (left[i] and left[j] and middles.size):
                continue
            if evenly:
                nearest = np.nansum(np.abs(columns[i] + columns[j] - 2 * columns[middles]), axis=1)
                found = _is_symmetric(columns[i], columns[middles[nearest.argmin()]], columns[j])
            else:
                found = bool(np.mean((columns[i] <= y) & (y <= columns[j])) >= 0.6)
            if found:
                left[[i, j]] = False
                bounds += [keys[i], keys[j]]
    return bounds


def unrelated(values: Mapping[Key, Array], actual: Array) -> list[Key]:
    """The columns that lie apart from the actual values: much further than another, or all."""
    misses, apart = {}, []
    for key, column in values.items():
        if (both := ~np.isnan(column + actual)).sum() >= _FEWEST_ROWS:
            own, y = column[both], actual[both]
            misses[key] = np.median(np.abs(own - y))
            if misses[key] > np.median(np.abs(y)) / 2:
                (low, high), (least, most) = np.quantile([own, y], [0.1, 0.9], axis=1).T
                apart += [key] if high < least or low > most else []
    if len(apart) == len(values) and not any(follows(own, actual) for own in values.values()):
        return apart if np.nanmin(actual) > 0 else []
    return [key for key in apart if misses[key] > 5 * min(misses.values())]
