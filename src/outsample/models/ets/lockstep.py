"""R's search for one specification on many windows. A lane that is done takes the next window."""

import math

import numpy as np
from numpy.typing import NDArray

from outsample.models.ets.criterion import LANES, SUMS, criterion, evaluate, place
from outsample.models.ets.recursion import KERNEL, SEASONS, WIDTH
from outsample.models.ets.simplex import EXTRA_ROWS, INVALID, SEARCH, TRIAL, begin, proceed
from outsample.models.ets.specification import MULTIPLICATIVE, Specification
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import aligned

_LANE = np.dtype([*SEARCH.descr, ("window", np.int64), ("log_data", np.float64)])
_IDLE = -1


@compiled(**KERNEL)
def _run(
    data: Array,
    spans: NDArray[np.intp],
    model: NDArray[np.int64],
    starts: Array,
    lanes: np.recarray,
    room: tuple[Array, ...],
    simplexes: Array,
    found: Array,
) -> None:
    y, lengths, values, points, sums, scratch = room
    error, trend, seasonal, size = model[0], model[1], model[2], starts.shape[1]
    taken, longest = 0, 1
    while longest:
        longest = 0
        for index in range(LANES):
            lane, rows = lanes[index], simplexes[index]
            if lane.window != _IDLE:
                value = criterion(sums, index, error, lengths[0, index], lane.log_data)
                while proceed(lane, rows, values[index], value if value < math.inf else INVALID):
                    if place(rows[size + TRIAL], trend, seasonal, points, index):
                        break
                    value = INVALID
                else:
                    place(rows[lane.best], trend, seasonal, points, index)
                    for row in range(len(points)):
                        found[lane.window, row] = points[row, index]
                    found[lane.window, -1] = values[index, lane.best]
                    lane.window, lengths[0, index] = _IDLE, 0
            if lane.window == _IDLE and taken < len(spans):
                lane.window, lane.log_data, lengths[0, index] = taken, 0.0, spans[taken, 1]
                for t in range(spans[taken, 1]):
                    y[t, index] = data[spans[taken, 0] + t]
                    lane.log_data += math.log(y[t, index]) if error == MULTIPLICATIVE else 0.0
                begin(lane, rows, starts[taken])
                place(rows[size + TRIAL], trend, seasonal, points, index)
                taken += 1
            longest = max(longest, int(lengths[0, index]))
        evaluate(y[:longest], lengths, model, points, sums, scratch)


def _zeros(*shape: int) -> Array:
    array = aligned(math.prod(shape)).reshape(shape)
    array.fill(0.0)
    return array


def minimise(
    data: Array, spans: NDArray[np.intp], model: Specification, starts: Array
) -> tuple[Array, Array]:
    """The points and deviances at which the searches from the vectors ``starts`` end.

    A row of ``spans`` is a window's offset in ``data`` and its length; alike lengths should be
    neighbours, for speed alone. The points hold beta and gamma, not their shares.
    """
    size, period = starts.shape[1], model.period
    lanes = np.zeros(LANES, _LANE).view(np.recarray)
    lanes["window"] = _IDLE
    y, values = _zeros(int(spans[:, 1].max()), LANES), _zeros(LANES, size + 1)
    lengths, points, sums, scratch = (
        _zeros(rows, LANES) for rows in (1, SEASONS + period, SUMS, period + 2)
    )
    simplexes = _zeros(LANES, size + EXTRA_ROWS, -(-size // WIDTH) * WIDTH)
    found = np.empty((len(spans), SEASONS + period + 1))
    terms = np.array([model.error, model.trend, model.seasonal, period])
    room = y, lengths, values, points, sums, scratch
    _run(data, spans, terms, starts, lanes, room, simplexes, found)
    return found[:, :-1], np.where(found[:, -1] < INVALID, found[:, -1], math.inf)
