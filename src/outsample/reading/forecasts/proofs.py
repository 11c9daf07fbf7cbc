"""What the numbers in a column prove it to be: a counter, a copy or an error."""

from typing import Literal

import numpy as np

from outsample.numerics.arrays import Array
from outsample.reading.frequency import Indices
from outsample.reading.groups import members

FEWEST_ROWS = 8
_ROWS_PROBED = 200
# The pairs of more columns than this would take long to try.
_MOST_SEARCHED = 100


def counter_kind(values: Array, groups: Indices) -> Literal["rows", "runs", "cycles"] | None:
    """How whole numbers count in each group: 1 2 3 4, 1 1 2 2, or 1 2 1 2."""
    steps = np.concatenate([np.diff(values[rows]) for rows in members(groups)])
    if steps.size < FEWEST_ROWS - 1:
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


def follows(values: Array, actual: Array, centre: float = 0) -> bool:
    """Whether the values are less than half as far from the actual ones as ``centre`` is."""
    both = ~np.isnan(values + actual)
    return bool(np.abs(values - actual)[both].sum() < np.abs(actual[both] - centre).sum() / 2)


def is_copy(values: Array, actual: Array) -> bool:
    """Whether the values equal the actual ones wherever both are given, and these vary."""
    both = ~np.isnan(values + actual)
    return np.allclose(values[both], actual[both], 1e-7, 0) and np.unique(actual[both]).size > 3


def _last_place(values: Array) -> float:
    """The unit to which the values were rounded."""
    known = values[~np.isnan(values)]
    return next((10.0**-d for d in range(7) if np.allclose(known, known.round(d), 1e-12, 0)), 0)


def errors_of(values: dict[str, Array], actual: Array) -> dict[str, str]:
    """Each column that is another's error (plain, absolute, squared or relative), with that other.

    It must be so in every row tried, up to rounding. A forecast is its plain error's error too.
    """
    rows = np.flatnonzero(~np.isnan(actual))
    rows = rows[:: rows.size // _ROWS_PROBED + 1]
    if rows.size < FEWEST_ROWS or len(values) > _MOST_SEARCHED or np.ptp(y := actual[rows]) == 0:
        return {}

    def forms(error: Array) -> Array:
        relative = error / np.where(y == 0, np.nan, y)
        signed = np.array([error, relative, 100 * relative])
        return np.concatenate([signed, -signed, np.abs(signed), [error**2]])

    columns, found = np.array([own[rows] for own in values.values()]), {}
    units = np.array([[_last_place(own)] for own in columns])
    sizes, exact = np.abs(y - columns), forms(y - columns)
    slack = np.abs(forms(sizes + units + _last_place(y) + 1e-6 * np.abs(y)) - forms(sizes))
    for i, (name, column) in enumerate(zip(values, columns, strict=True)):
        misfit = np.abs(exact - column)
        both = ~np.isnan(misfit)
        fits = ~(misfit > slack + units[i] + 1e-3 * np.abs(column)).any(axis=2)
        # Among small whole numbers, rounding could explain anything.
        size = np.minimum(*(np.where(both, np.abs(x), 0).sum(axis=2) for x in (exact, sizes[i])))
        fits &= (np.nansum(misfit, axis=2) < 0.03 * size) & (both.sum(axis=2) >= FEWEST_ROWS)
        fits[:, i] = False
        if fits.any() and np.nanmax(column) > np.nanmin(column):
            found[name] = list(values)[int(fits.any(axis=0).argmax())]
    return found
