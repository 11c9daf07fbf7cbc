"""The library's fitted weights, compiled for the many short windows of the simulated tests."""

import numpy as np

from outsample.evaluation.correlation import rho_from_correlations
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.weights import AffineWeights, affine_weights
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import of_width, store

_LANES = 16
load, fill, _ = of_width(_LANES)


@compiled()
def _mean_gaps(flat: Array, windows: int, width: int, out: Array) -> None:
    """Fill ``out[path, x − 1]`` with the mean squared gap in a period between windows x apart.

    ``flat`` has the paths' contrasts, window after window, and ``_LANES`` entries to spare.
    """
    sums = np.empty(width + _LANES)
    for path in range(len(out)):
        for x in range(1, out.shape[1] + 1):
            for position in range(0, width - x, _LANES):
                squares = fill(0.0)
                for k in range(path * windows, (path + 1) * windows - x):
                    at = k * width + position
                    gap = load(flat, at + x) - load(flat, at + x * width)
                    squares = squares + gap * gap
                store(sums, position, squares)
            total = 0.0
            for position in range(width - x):
                total += sums[position]
            out[path, x - 1] = total / ((width - x) * (windows - x))


def rolling_weights(values: Array, scheme: Scheme, rho_limit: float) -> AffineWeights:
    """``fitted_weights`` for a batch of backtests with horizon and step 1, whose contrasts vary."""
    gaps = np.empty((len(values), min(scheme.windows, scheme.width) - 1))
    _mean_gaps(np.append(values, np.zeros(_LANES)), scheme.windows, scheme.width, gaps)
    # The last window forecasts nothing.
    variance = values.reshape(len(values), -1)[:, :-1].var(axis=1, ddof=1, keepdims=True)
    rho = rho_from_correlations(1 - gaps / (2 * variance), scheme, rho_limit)
    return affine_weights(scheme, rho)
