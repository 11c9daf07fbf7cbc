"""The minimum of a quadratic form over weights that are not negative and sum to one.

The forms here are nearly singular, and Mallows's is exactly so: 26 residual vectors differ in only
14 directions. The active-set method below therefore never inverts a matrix that includes the
entering model. It moves weight to that model along the line that keeps the others optimal among
themselves, and where the line is flat it goes on until one of them reaches zero.
"""

import math

import numpy as np
from numpy.typing import NDArray

from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

_TOLERANCE = 1e-13
# A model this many times worse than the best could only earn a weight that rounding would decide.
HOPELESS = 1e12


@compiled()
def _exchange(
    form: Array, active: NDArray[np.int64], count: int, entering: int, work: Array, shift: Array
) -> float:
    """Set ``shift`` to the best change in the active weights per unit of the entering one.

    Returns the form's curvature along that line. The first active model absorbs the constraint.
    """
    base = active[0]
    active[count] = entering
    for i in range(1, count + 1):
        for j in range(1, i + 1):
            a, b = active[i], active[j]
            entry = form[a, b] - form[a, base] - form[base, b] + form[base, base]
            for k in range(1, j):
                entry -= work[i, k] * work[j, k] * work[k, k]
            if i == j:
                work[i, j] = entry
            else:
                work[i, j] = entry / work[j, j] if work[j, j] > 0.0 else 0.0
    shift[0] = -1.0
    for i in range(count - 1, 0, -1):
        shift[i] = -work[count, i]
        for k in range(i + 1, count):
            shift[i] -= work[k, i] * shift[k]
        shift[0] -= shift[i]
    return work[count, count]


@compiled()
def _slope(form: Array, weights: Array, active: NDArray[np.int64], count: int, model: int) -> float:
    """Half the derivative of the form with respect to one model's weight."""
    slope = 0.0
    for i in range(count):
        slope += form[model, active[i]] * weights[active[i]]
    return slope


@compiled()
def _lead_with_heaviest(weights: Array, active: NDArray[np.int64], count: int) -> None:
    """Put first a model with moderate errors, since the others are measured from it."""
    for i in range(1, count):
        if weights[active[i]] > weights[active[0]]:
            active[0], active[i] = active[i], active[0]


@compiled()
def minimise_on_simplex(forms: Array, starts: NDArray[np.int64]) -> Array:
    """For each matrix A of ``forms``, the w that minimises w'Aw, from the vertex in ``starts``.

    A must be symmetric, and convex on the simplex. A model whose diagonal entry is NaN, or
    ``HOPELESS`` times that of the start, gets no weight.
    """
    problems, size, _ = forms.shape
    solutions = np.zeros((problems, size))
    active = np.empty(size + 1, np.int64)
    work = np.empty((size + 1, size + 1))
    shift = np.empty(size)
    for problem in range(problems):
        form, weights = forms[problem], solutions[problem]
        active[0] = starts[problem]
        weights[active[0]] = 1.0
        count = 1
        ceiling = HOPELESS * form[active[0], active[0]]
        # Each round lowers the form, so only rounding could make the search cycle.
        for _ in range(20 * size):
            value = _slope(form, weights, active, count, active[0])
            entering, steepest = -1, _TOLERANCE * math.sqrt(abs(value))
            for model in range(size):
                if weights[model] == 0.0 and 0.0 < form[model, model] < ceiling:
                    descent = value - _slope(form, weights, active, count, model)
                    if descent > 0.0 and descent / math.sqrt(form[model, model]) > steepest:
                        entering, steepest = model, descent / math.sqrt(form[model, model])
            if entering < 0:
                break
            descent = value - _slope(form, weights, active, count, entering)
            while count > 0:
                curvature = _exchange(form, active, count, entering, work, shift)
                step = descent / curvature if curvature > 0.0 else math.inf
                leaving = -1
                for i in range(count):
                    if shift[i] < 0.0 and weights[active[i]] <= -shift[i] * step:
                        step, leaving = -weights[active[i]] / shift[i], i
                for i in range(count):
                    weights[active[i]] = max(weights[active[i]] + step * shift[i], 0.0)
                weights[entering] += step
                if leaving < 0:
                    break
                descent = max(descent - step * curvature, 0.0)
                weights[active[leaving]] = 0.0
                count -= 1
                for i in range(leaving, count):
                    active[i] = active[i + 1]
            active[count] = entering
            count += 1
            _lead_with_heaviest(weights, active, count)
    return solutions
