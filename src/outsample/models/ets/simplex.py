"""Nelder-Mead by the rules of R's ``optim``: algorithm 19 of Nash, Compact Numerical Methods.

A search here does not call its function. It proposes a trial point and is told the value, so that
the trials of many searches can be evaluated together. Its *rows* hold the size + 1 vertices, then
the trial point, the centroid and the last reflection; they are padded with zeros to whole vectors.
"""

import math
from typing import Any

import numpy as np

from outsample.models.ets.recursion import INLINED, WIDTH, fill, load
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import store

#: The value of a point where the function is undefined.
INVALID = 1e35
#: The rows that follow the vertices, as offsets from the size.
TRIAL, _CENTROID, _REFLECTION, EXTRA_ROWS = range(1, 5)
#: What a search remembers beside its rows and their values.
SEARCH = np.dtype(
    [(name, np.int64) for name in ("dimension", "stage", "vertex", "best", "worst", "evaluations")]
    + [(name, np.float64) for name in ("tolerance", "extent", "reflected")]
)

# The stages, by what the trial point is.
_START, _VERTEX, _REFLECTED, _EXTENDED, _CONTRACTED = range(5)
_TOLERANCE = math.sqrt(np.finfo(np.float64).eps)
_EVALUATIONS = 2000


@compiled(**INLINED)
def _copy(rows: Array, target: int, source: int) -> None:
    for i in range(0, rows.shape[1], WIDTH):
        store(rows, (target, i), load(rows, (source, i)))


@compiled(**INLINED)
def _blend(rows: Array, target: int, weight: float, one: int, other: int) -> None:
    for i in range(0, rows.shape[1], WIDTH):
        blend = weight * load(rows, (one, i)) + (1 - weight) * load(rows, (other, i))
        store(rows, (target, i), blend)


@compiled(**INLINED)
def begin(search: Any, rows: Array, start: Array) -> None:
    """Lay out the simplex around ``start``, which is the first trial."""
    size, step = start.size, 0.0
    for i in range(rows.shape[1]):
        rows[0, i] = start[i] if i < size else 0.0
        step = max(step, 0.1 * abs(rows[0, i]))
    for i in range(size):
        _copy(rows, i + 1, 0)
        rows[i + 1, i] += step
    _copy(rows, size + TRIAL, 0)
    search.dimension, search.stage, search.vertex = size, _START, 0
    search.best, search.evaluations, search.extent = 0, 0, 10 * size * step


@compiled(**INLINED)
def _reflect(search: Any, rows: Array, values: Array) -> bool:
    """Start a round by reflecting the worst vertex, unless the values have converged."""
    size, best, worst = search.dimension, search.best, search.best
    least = most = values[best]
    for vertex in range(size + 1):
        value = values[vertex]
        best, least = vertex if value < least else best, min(least, value)
        worst, most = vertex if value > most else worst, max(most, value)
    search.best, search.worst, search.stage = best, worst, _REFLECTED
    for i in range(0, rows.shape[1], WIDTH):
        total = -load(rows, (worst, i))
        for vertex in range(size + 1):
            total = total + load(rows, (vertex, i))
        store(rows, (size + _CENTROID, i), total / fill(size))
    _blend(rows, size + TRIAL, 2.0, size + _CENTROID, worst)
    return bool(most > least + search.tolerance)


@compiled(**INLINED)
def _shrink(search: Any, rows: Array) -> bool:
    """Move the vertices halfway to the best; say whether that is the smallest simplex so far."""
    extent = 0.0
    for vertex in range(search.dimension + 1):
        for i in range(search.dimension):
            centre = rows[search.best, i]
            rows[vertex, i] = 0.5 * (rows[vertex, i] - centre) + centre
            extent += abs(rows[vertex, i] - centre)
    smaller, search.extent = extent < search.extent, extent
    return bool(smaller)


@compiled(**INLINED)
def _next_vertex(search: Any, rows: Array, vertex: int) -> bool:
    """Try the first vertex from this one on whose value is unknown, if there is one."""
    search.stage, search.vertex = _VERTEX, vertex + (vertex == search.best)
    _copy(rows, search.dimension + TRIAL, search.vertex)
    return bool(search.vertex <= search.dimension)


@compiled(**INLINED)
def proceed(search: Any, rows: Array, values: Array, value: float) -> bool:
    """Take the trial's ``value``, and propose the next trial; or end, at vertex ``search.best``."""
    stage, size, worst = search.stage, search.dimension, search.worst
    trial, centroid, reflection = size + TRIAL, size + _CENTROID, size + _REFLECTION
    search.evaluations += 1
    if stage == _REFLECTED:
        search.reflected = value
        if value < values[search.best]:
            _copy(rows, reflection, trial)
            _blend(rows, trial, 2.0, reflection, centroid)
            search.stage = _EXTENDED
        else:
            _blend(rows, reflection, 0.5, trial if value < values[worst] else worst, centroid)
            _copy(rows, worst, trial if value < values[worst] else worst)
            _copy(rows, trial, reflection)
            search.stage = _CONTRACTED
        return True
    if stage <= _VERTEX:
        if stage == _START:
            search.tolerance = _TOLERANCE * (abs(value) + _TOLERANCE)
        values[search.vertex] = value
        return _next_vertex(search, rows, search.vertex + 1) or _reflect(search, rows, values)
    to_beat = min(search.reflected, values[worst])
    if value < to_beat:
        _copy(rows, worst, trial)
    elif stage == _EXTENDED:
        _copy(rows, worst, reflection)
    elif search.reflected >= values[worst]:
        shrunk = _shrink(search, rows)
        return shrunk and search.evaluations <= _EVALUATIONS and _next_vertex(search, rows, 0)
    values[worst] = min(value, to_beat)
    return search.evaluations <= _EVALUATIONS and _reflect(search, rows, values)
