"""Lag polynomials: products and quotients in lanes, partial autocorrelations, and roots.

Coefficients keep the signs of the model: AR is 1 − φ₁B − …, and MA is 1 + θ₁B + …. So a ``sign``
is −1 for AR, and 1 for MA.
"""

import math

import numpy as np

from outsample.models.arima.kernels import (
    WIDTH,
    Lanes,
    get,
    inlined,
    ordered_kernel,
    put,
    repeat,
)
from outsample.models.arima.problem import Orders
from outsample.numerics.arrays import Array
from outsample.numerics.jit import compiled

#: The polynomials φ, θ, Φ and Θ, as they are numbered here. The seasonal one is 2 further on.
AR, MA = 0, 1


@inlined
def factor(orders: Orders, which: int) -> tuple[int, int, int]:
    """Where polynomial ``which`` starts among the parameters, its order, and its unit of lag."""
    p, q, seasonal_p, _, _, season = orders
    return (0, p, p + q, p + q + seasonal_p)[which], orders[which], 1 if which < 2 else season


@ordered_kernel
def multiply(x: Array, length: int, beta: Array, orders: Orders, side: int) -> None:
    """Apply φ(B)Φ(Bˢ) or θ(B)Θ(Bˢ) to the lanes ``x``, with zeros before the start."""
    sign = -1.0 if side == AR else 1.0
    for which in (side, side + 2):
        first, order, stride = factor(orders, which)
        for t in range(length - 1 if order else 0, stride - 1, -1):
            terms, j = repeat(0.0), 0
            while j < order and (j + 1) * stride <= t:
                terms = terms + get(beta, first + j) * get(x, t - (j + 1) * stride)
                j += 1
            put(x, t, get(x, t) + sign * terms)


@ordered_kernel
def divide_by_ma(x: Array, length: int, beta: Array, orders: Orders) -> None:
    """Undo `multiply` by θ(B)Θ(Bˢ)."""
    for which in (MA, MA + 2):
        first, order, stride = factor(orders, which)
        for t in range(length):
            value = get(x, t)
            for j in range(min(order, t // stride)):
                value = value - get(beta, first + j) * get(x, t - (j + 1) * stride)
            put(x, t, value)


@ordered_kernel
def expand(out: Array, length: int, beta: Array, orders: Orders, side: int) -> None:
    """Fill the lanes ``out`` with the coefficients of φ(B)Φ(Bˢ) or θ(B)Θ(Bˢ), from lag 0."""
    for j in range(length):
        put(out, j, repeat(j == 0))
    multiply(out, length, beta, orders, side)


@inlined
def levinson_step(ar: Array, k: int, partial: Lanes, scale: Lanes) -> None:
    """Take from each of the first ``k`` lanes ``partial`` times its mirror image, and scale it."""
    for i in range((k + 1) // 2):
        low, high = get(ar, i), get(ar, k - 1 - i)
        put(ar, i, (low - partial * high) * scale)
        put(ar, k - 1 - i, (high - partial * low) * scale)


@ordered_kernel
def to_partial_autocorrelations(ar: Array, order: int) -> None:
    """Run Durbin-Levinson backwards on the lanes ``ar``."""
    for k in range(order - 1, 0, -1):
        partial = get(ar, k)
        levinson_step(ar, k, -partial, 1.0 / (1.0 - partial * partial))


@ordered_kernel
def constrain(beta: Array, orders: Orders) -> None:
    """Turn artanh of the partial autocorrelations, in the lanes ``beta``, into φ and Φ."""
    for which in (AR, AR + 2):
        first, order, _ = factor(orders, which)
        ar = beta[first * WIDTH :]
        for i in range(order * WIDTH):
            ar[i] = math.tanh(ar[i])
        for k in range(order):
            levinson_step(ar, k, get(ar, k), repeat(1.0))


@ordered_kernel
def roots_beyond(x: Array, orders: Orders, which: int, radius: float, scratch: Array) -> bool:
    """Whether all roots of one polynomial of the parameters ``x`` exceed ``radius`` in modulus.

    At a radius of 1, the lanes ``scratch`` are left with its partial autocorrelations.
    """
    first, order, stride = factor(orders, which)
    power = 1.0 if which % 2 == AR else -1.0
    for j in range(order):
        power *= radius**stride
        put(scratch, j, repeat(power * x[first + j]))
    to_partial_autocorrelations(scratch, order)
    beyond = True
    for j in range(order):
        beyond &= abs(scratch[j * WIDTH]) < 1.0
    return beyond


@compiled()
def reflect_roots(ma: Array) -> None:
    """Move the roots of ``ma`` out of the unit circle, which leaves the likelihood unchanged.

    Their reciprocals are found together, by the iteration of Durand and Kerner.
    """
    q = ma.size
    roots, product = np.empty(q, np.complex128), np.empty(q + 1, np.complex128)
    for i in range(q):
        roots[i] = (roots[i - 1] if i else 1.0) * (0.4 + 0.9j)
    for _ in range(500):
        moved = 0.0
        for i in range(q):
            value = slope = 1.0 + 0.0j
            for j in range(q):
                value = value * roots[i] + ma[j]
                if j != i:
                    slope *= roots[i] - roots[j]
            step = value * slope.conjugate() * (1.0 / abs(slope) ** 2)
            roots[i] -= step
            moved += abs(step)
        if not moved > 1e-13:
            break
    product[0] = 1.0
    for i in range(q):
        root = roots[i] * (1.0 / max(1.0, abs(roots[i]) ** 2))
        product[i + 1] = 0.0
        for j in range(i, -1, -1):
            product[j + 1] -= root * product[j]
    for i in range(q):
        ma[i] = product[i + 1].real
