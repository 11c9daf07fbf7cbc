"""Small vector and polynomial routines for the compiled ARIMA code. None of them allocates.

Polynomials keep the signs of the model: AR is 1 − φ₁B − …, and MA is 1 + θ₁B + ….
"""

import math

from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

# Sums may be reordered, so that loops vectorise, but infinities and NaN keep their meaning.
# Functions that never allocate need no reference counts, which would dominate on short series.
kernel = compiled(fastmath={"contract", "reassoc", "arcp"}, _nrt=False)
# In a recursion the order of a sum is chosen so that the newest value is needed last.
ordered_kernel = compiled(fastmath={"contract"}, _nrt=False)


@kernel
def dot(x: Array, y: Array) -> float:
    """Σ xₜyₜ over the length of ``x``."""
    result = 0.0
    for t in range(x.size):
        result += x[t] * y[t]
    return result


@kernel
def total(x: Array) -> float:
    """Σ xₜ."""
    result = 0.0
    for t in range(x.size):
        result += x[t]
    return result


@kernel
def fill(out: Array, value: float) -> None:
    """Set all of ``out`` to ``value``."""
    for t in range(out.size):
        out[t] = value


@kernel
def copy(out: Array, x: Array) -> None:
    """Fill ``out`` from the start of ``x``."""
    for t in range(out.size):
        out[t] = x[t]


@kernel
def add_multiple(out: Array, factor: float, x: Array) -> None:
    """Add ``factor`` times the start of ``x`` to ``out``."""
    for t in range(out.size):
        out[t] += factor * x[t]


@kernel
def apply_ar(out: Array, x: Array, ar: Array, stride: int) -> None:
    """Fill ``out`` with φ(B^stride)x, from the first period of ``x`` that has all its lags."""
    first = ar.size * stride
    copy(out, x[first:])
    for j in range(ar.size):
        add_multiple(out, -ar[j], x[first - (j + 1) * stride :])


@ordered_kernel
def divide_by_ma(x: Array, ma: Array, stride: int) -> None:
    """Replace ``x`` by x / θ(B^stride), with zeros before the start."""
    q = ma.size
    if q == 0:
        return
    if stride == 1 and q <= 5:
        # The usual case keeps its lags in registers, not in memory.
        c1 = ma[0]
        c2 = ma[1] if q > 1 else 0.0
        c3 = ma[2] if q > 2 else 0.0
        c4 = ma[3] if q > 3 else 0.0
        c5 = ma[4] if q > 4 else 0.0
        x1 = x2 = x3 = x4 = x5 = 0.0
        for t in range(x.size):
            x[t] = x[t] - c5 * x5 - c4 * x4 - c3 * x3 - c2 * x2 - c1 * x1
            x1, x2, x3, x4, x5 = x[t], x1, x2, x3, x4
    elif q == 1:
        later, c1 = x[stride:], ma[0]
        for t in range(later.size):
            later[t] -= c1 * x[t]
    else:
        for t in range(x.size):
            for j in range(min(q, t // stride)):
                x[t] -= ma[j] * x[t - (j + 1) * stride]


@kernel
def multiply_out(out: Array, regular: Array, seasonal: Array, season: int, sign: float) -> None:
    """Fill ``out`` with the coefficients of a product of factors; ``sign`` is −1 for AR."""
    fill(out, 0.0)
    for i in range(regular.size):
        out[i] = regular[i]
    for j in range(seasonal.size):
        lag = (j + 1) * season
        out[lag - 1] += seasonal[j]
        for i in range(regular.size):
            out[lag + i] += sign * seasonal[j] * regular[i]


@kernel
def to_partial_autocorrelations(ar: Array) -> bool:
    """Run Durbin-Levinson backwards, in place. False if a root is in or on the unit circle."""
    for k in range(ar.size - 1, -1, -1):
        last = ar[k]
        if not abs(last) < 1.0:
            return False
        scale = 1.0 / (1.0 - last * last)
        for i in range((k + 1) // 2):
            low, high = ar[i], ar[k - 1 - i]
            ar[i] = (low + last * high) * scale
            ar[k - 1 - i] = (high + last * low) * scale
    return True


@kernel
def roots_beyond(coefficients: Array, sign: float, radius: float, scratch: Array) -> bool:
    """Whether all roots of the polynomial exceed ``radius`` in modulus; ``sign`` is −1 for AR."""
    power = -sign
    for j in range(coefficients.size):
        power *= radius
        scratch[j] = power * coefficients[j]
    return to_partial_autocorrelations(scratch[: coefficients.size])


@kernel
def solve_damped(matrix: Array, damping: float, right: Array, out: Array, factor: Array) -> None:
    """Solve (matrix + damping·I) out = right by Cholesky, from the lower triangle.

    ``out`` gets NaN if the matrix is not positive definite.
    """
    size = right.size
    for i in range(size):
        for j in range(i + 1):
            value = matrix[i, j]
            for k in range(j):
                value -= factor[i, k] * factor[j, k]
            # The diagonal of the factor is stored inverted.
            factor[i, j] = value * factor[j, j] if j < i else 1.0 / math.sqrt(value + damping)
        value = right[i]
        for k in range(i):
            value -= factor[i, k] * out[k]
        out[i] = value * factor[i, i]
    for i in range(size - 1, -1, -1):
        out[i] *= factor[i, i]
        for k in range(i):
            out[k] -= factor[i, k] * out[i]
