"""The compiled loops of the CAW and BEKK likelihoods.

A series of symmetric matrices is *stacked*: one row a day, holding the lower triangle column by
column. In that form ``M X M'`` is linear in the row of ``X``, so all that is not sequential in
the recursion is a matrix product, which is left to BLAS.
"""

from typing import Any

import numpy as np

from outsample.models.volatility.matrices import Indices
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled
from outsample.numerics.lanes import aligned, of_width, square_root, store

# Reordered sums and fused multiply-adds, but NaN and infinity keep their meaning.
_FAST = {"reassoc", "contract", "arcp"}
#: Days that are factorised side by side, one to a lane.
BLOCK = 32
load, fill, _ = of_width(BLOCK)
# Entries of a row that are summed side by side.
_STRIP = 16
_load_strip, _fill_strip, _ = of_width(_STRIP)


@compiled()
def sandwich_operator(matrix: Array) -> Array:
    """Return ``K`` such that ``stack(M X M') = K @ stack(X)`` for every symmetric ``X``."""
    n = len(matrix)
    operator = np.empty((n * (n + 1) // 2, n * (n + 1) // 2))
    row = 0
    for i in range(n):
        for j in range(i, n):
            column = 0
            for k in range(n):
                operator[row, column] = matrix[i, k] * matrix[j, k]
                column += 1
                for m in range(k + 1, n):
                    operator[row, column] = (
                        matrix[i, k] * matrix[j, m] + matrix[i, m] * matrix[j, k]
                    )
                    column += 1
            row += 1
    return operator


@compiled()
def sandwich_gradient(matrix: Array, operator_gradient: Array) -> Array:
    """Turn a gradient with respect to ``sandwich_operator(M)`` into one with respect to ``M``."""
    n = len(matrix)
    gradient = np.empty((n, n))
    gradient[:] = 0.0
    row = 0
    for i in range(n):
        for j in range(i, n):
            column = 0
            for k in range(n):
                for m in range(k, n):
                    weight = operator_gradient[row, column]
                    gradient[i, k] += weight * matrix[j, m]
                    gradient[j, m] += weight * matrix[i, k]
                    if m != k:
                        gradient[i, m] += weight * matrix[j, k]
                        gradient[j, k] += weight * matrix[i, m]
                    column += 1
            row += 1
    return gradient


@compiled(fastmath=_FAST)
def accumulate(rows: Array, operator: Array, backward: bool) -> None:
    """In place, add to each row ``operator @`` the finished row before it, or after it."""
    days, size = rows.shape
    padded = -(-size // _STRIP) * _STRIP
    columns, carried = aligned(size * padded), aligned(padded)
    for k in range(size):
        for i in range(padded):
            columns[k * padded + i] = operator[i, k] if i < size else 0.0
    for step in range(1, days):
        day = days - 1 - step if backward else step
        previous = day + 1 if backward else day - 1
        for start in range(0, padded, _STRIP):
            # Three sums at once, as each must wait for its own last term.
            a = b = c = _fill_strip(0.0)
            for k in range(0, size - 2, 3):
                at = k * padded + start
                a = a + rows[previous, k] * _load_strip(columns, at)
                b = b + rows[previous, k + 1] * _load_strip(columns, at + padded)
                c = c + rows[previous, k + 2] * _load_strip(columns, at + 2 * padded)
            for k in range(size - size % 3, size):
                a = a + rows[previous, k] * _load_strip(columns, k * padded + start)
            store(carried, start, a + b + c)
        for i in range(size):
            rows[day, i] += carried[i]


@compiled(fastmath=_FAST)
def accumulate_diagonal(rows: Array, decay: Array, backward: bool) -> None:
    """:func:`accumulate` for the operator ``diag(decay)``."""
    days, size = rows.shape
    for step in range(1, days):
        day = days - 1 - step if backward else step
        current, previous = rows[day], rows[day + 1 if backward else day - 1]
        for i in range(size):
            current[i] += decay[i] * previous[i]


@compiled(forceinline=True, _nrt=False)
def _inner(left: Array, i: int, right: Array, j: int, start: int, stop: int) -> Any:
    """The sum of ``left[i, k] * right[j, k]`` from ``start`` to before ``stop``, for a block."""
    total = fill(0.0)
    for k in range(start, stop):
        total = total + load(left, (i, k, 0)) * load(right, (j, k, 0))
    return total


@compiled(fastmath=_FAST, _nrt=False)
def _invert(matrices: Array, upper: Array, pivots: Array, days: int) -> float:
    """Invert a block in place; return the log-determinants' sum over ``days``, NaN if singular.

    Only the lower triangles are read. ``upper`` gets ``L'^-1`` for the Cholesky factor ``L``.
    """
    n = len(matrices)
    log_determinant, product = 0.0, fill(1.0)
    for j in range(n):
        pivot = load(matrices, (j, j, 0)) - _inner(matrices, j, matrices, j, 0, j)
        reciprocal = fill(1.0) / square_root(pivot)
        store(upper, (j, j, 0), reciprocal)
        for i in range(j + 1, n):
            entry = load(matrices, (i, j, 0)) - _inner(matrices, i, matrices, j, 0, j)
            store(matrices, (i, j, 0), entry * reciprocal)
        product = product * reciprocal
        if j % 10 == 9 or j == n - 1:  # one logarithm for ten pivots, which cannot yet overflow
            store(pivots, 0, product)
            product = fill(1.0)
            for day in range(days):
                log_determinant -= 2.0 * np.log(pivots[day])
    for j in range(n):
        for i in range(j + 1, n):
            entry = _inner(matrices, i, upper, j, j, i) * load(upper, (i, i, 0))
            store(upper, (j, i, 0), -1.0 * entry)
    for i in range(n):
        for j in range(i + 1):
            entry = _inner(upper, i, upper, j, i, n)
            store(matrices, (i, j, 0), entry)
            store(matrices, (j, i, 0), entry)
    return log_determinant


@compiled(fastmath=_FAST)
def deviance(rows: Array, observed: Array, gradient: Array) -> float:
    """Return the sum of ``log det S + tr(S^-1 R)``, and fill ``gradient`` for the stacked ``S``.

    ``rows`` holds ``S``, and ``observed[b, :, :, d]`` is ``R`` of day ``b * BLOCK + d``.
    """
    n = observed.shape[1]
    room = aligned(3 * n * n * BLOCK).reshape((3, n, n, BLOCK))
    inverse, upper, ratio, lanes = room[0], room[1], room[2], aligned(BLOCK)
    value = 0.0
    for block in range(len(observed)):
        first, realized = block * BLOCK, observed[block]
        days = min(BLOCK, len(rows) - first)
        column = 0
        for j in range(n):
            for i in range(j, n):
                for day in range(BLOCK):
                    inverse[i, j, day] = rows[first + min(day, days - 1), column]
                column += 1
        value += _invert(inverse, upper, lanes, days)
        column = 0
        for i in range(n):
            for j in range(n):
                store(ratio, (0, j, 0), _inner(inverse, i, realized, j, 0, n))
            for day in range(days):
                value += ratio[0, i, day]
            for j in range(i, n):
                entry = load(inverse, (i, j, 0)) - _inner(ratio, 0, inverse, j, 0, n)
                store(lanes, 0, (1.0 if i == j else 2.0) * entry)
                for day in range(days):
                    gradient[first + day, column] = lanes[day]
                column += 1
    return value


@compiled(fastmath=_FAST)
def information(
    precision: Array, mixed: Array, outer: Array, rows: Indices, columns: Indices, out: Array
) -> None:
    """Fill ``out`` with the mean ``tr(P dS P dS)`` for ``dS = X M + M' X'``, by entries of ``X``.

    The first three arguments are ``P``, ``M P`` and ``M P M'``, with days on the last axis.
    """
    days = precision.shape[2]
    for p in range(len(rows)):
        i, k = rows[p], columns[p]
        for q in range(p + 1):
            j, m = rows[q], columns[q]
            total = 0.0
            for day in range(days):
                total += precision[i, j, day] * outer[k, m, day]
                total += mixed[k, j, day] * mixed[m, i, day]
            out[p, q] = out[q, p] = 2.0 * total / days
