"""The compiled loops of the CAW and BEKK likelihoods.

A series of symmetric matrices is *stacked*: one row a day, holding the lower triangle column by
column. In that form ``M X M'`` is linear in the row of ``X``, so all that is not sequential in
the recursion is a matrix product, which is left to BLAS.
"""

import numpy as np

from outsample.arrays import Array
from outsample.models.volatility.matrices import Indices
from outsample.numerics.jit import compiled

# Reordered sums and fused multiply-adds, but NaN and infinity keep their meaning.
_FAST = {"reassoc", "contract", "arcp"}
# Days factorised side by side, as the innermost axis, so that each instruction serves several.
BLOCK = 64
# The shortest row for which a call to BLAS beats a plain loop.
_BLAS_ROW = 10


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
    carried = np.empty(size)
    for step in range(1, days):
        day = days - 1 - step if backward else step
        current, previous = rows[day], rows[day + 1 if backward else day - 1]
        if size >= _BLAS_ROW:
            np.dot(operator, previous, carried)
            for i in range(size):
                current[i] += carried[i]
        else:
            for i in range(size):
                total = current[i]
                for k in range(size):
                    total += operator[i, k] * previous[k]
                current[i] = total


@compiled(fastmath=_FAST)
def accumulate_diagonal(rows: Array, decay: Array, backward: bool) -> None:
    """:func:`accumulate` for the operator ``diag(decay)``."""
    days, size = rows.shape
    for step in range(1, days):
        day = days - 1 - step if backward else step
        current, previous = rows[day], rows[day + 1 if backward else day - 1]
        for i in range(size):
            current[i] += decay[i] * previous[i]


@compiled(fastmath=_FAST, forceinline=True)
def _inner(left: Array, right: Array, start: int, stop: int, out: Array) -> None:
    """``out = sum(left[k] * right[k] for k in range(start, stop))``, for a block of days."""
    days = len(out)
    for day in range(days):
        out[day] = 0.0
    while start + 3 <= stop:
        for day in range(days):
            out[day] += (
                left[start, day] * right[start, day]
                + left[start + 1, day] * right[start + 1, day]
                + left[start + 2, day] * right[start + 2, day]
            )
        start += 3
    for k in range(start, stop):
        for day in range(days):
            out[day] += left[k, day] * right[k, day]


@compiled(fastmath=_FAST)
def _invert(rows: Array, root: Array, upper: Array, inverse: Array, work: Array) -> float:
    """Invert a block of stacked matrices; return their summed log-determinants, NaN if singular.

    ``root`` receives the Cholesky factor ``L`` below its diagonal, and ``upper`` gets ``L'^-1``.
    """
    n, days = len(root), len(rows)
    total, pivots = work[0, :days], work[1, :days]
    log_determinant, column = 0.0, 0
    for day in range(days):
        pivots[day] = 1.0
    for j in range(n):
        _inner(root[j], root[j], 0, j, total)
        for day in range(days):
            total[day] = rows[day, column] - total[day]
        for day in range(days):
            upper[j, j, day] = 1.0 / np.sqrt(total[day])
            pivots[day] *= upper[j, j, day]
        for i in range(j + 1, n):
            _inner(root[i], root[j], 0, j, total)
            for day in range(days):
                root[i, j, day] = (rows[day, column + i - j] - total[day]) * upper[j, j, day]
        column += n - j
        if j % 10 == 9 or j == n - 1:  # one logarithm for ten pivots, which cannot yet overflow
            for day in range(days):
                log_determinant -= 2.0 * np.log(pivots[day])
                pivots[day] = 1.0
    for j in range(n):
        for i in range(j + 1, n):
            _inner(root[i], upper[j], j, i, total)
            for day in range(days):
                upper[j, i, day] = -total[day] * upper[i, i, day]
    for i in range(n):
        for j in range(i + 1):
            _inner(upper[i], upper[j], i, n, total)
            for day in range(days):
                inverse[i, j, day] = total[day]
            for day in range(days):
                inverse[j, i, day] = total[day]
    return log_determinant


@compiled(fastmath=_FAST)
def deviance(rows: Array, observed: Array, gradient: Array) -> float:
    """Return the sum of ``log det S + tr(S^-1 R)``, and fill ``gradient`` for the stacked ``S``.

    ``rows`` holds ``S``, and ``observed[b, :, :, d]`` is ``R`` of day ``b * BLOCK + d``.
    """
    n = observed.shape[1]
    root, upper = np.empty((n, n, BLOCK)), np.empty((n, n, BLOCK))
    inverse, ratio = np.empty((n, n, BLOCK)), np.empty((n, BLOCK))
    work = np.empty((2, BLOCK))
    value = 0.0
    for block in range(len(observed)):
        first = block * BLOCK
        days = min(BLOCK, len(rows) - first)
        value += _invert(rows[first : first + days], root, upper, inverse, work)
        total, out, column = work[0, :days], gradient[first : first + days], 0
        for i in range(n):
            for j in range(n):
                _inner(inverse[i], observed[block, j], 0, n, ratio[j, :days])
            for day in range(days):
                value += ratio[i, day]
            for j in range(i, n):
                _inner(ratio, inverse[j], 0, n, total)
                copies = 1.0 if i == j else 2.0
                for day in range(days):
                    out[day, column] = copies * (inverse[i, j, day] - total[day])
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
