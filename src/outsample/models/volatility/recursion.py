"""The law of motion that CAW and BEKK share: ``S_t = C C' + A R_{t-1} A' + B S_{t-1} B'``."""

import math
from dataclasses import dataclass

import numpy as np

from outsample.models.volatility import kernels
from outsample.models.volatility.matrices import stack, triangle, unstack
from outsample.numerics.arrays import Array

_BACKCAST_DECAY = 0.94


def backcast(observed: Array) -> Array:
    """The value taken for both ``R_0`` and ``S_0``: a weighted mean of the first ``sqrt(T)`` days.

    The weights fall by 0.94 a day, as in Anatolyev and Staněk's own estimator.
    """
    weights = _BACKCAST_DECAY ** np.arange(math.ceil(math.sqrt(len(observed))))
    return np.average(observed[: len(weights)], axis=0, weights=weights)


class Sandwich:
    """The map ``X -> M X M'`` on stacked matrices; elementwise if ``M`` is ``diagonal``."""

    def __init__(self, matrix: Array, *, diagonal: bool) -> None:
        self._matrix, self._diagonal = matrix, diagonal
        if diagonal:
            i, j = triangle(len(matrix))
            self.operator = matrix[i, i] * matrix[j, j]
        else:
            self.operator = kernels.sandwich_operator(matrix)

    def __call__(self, rows: Array) -> Array:
        return rows * self.operator if self._diagonal else rows @ self.operator.T

    def accumulate(self, rows: Array) -> None:
        """In place, ``X_t += M X_{t-1} M'`` from the first day to the last."""
        run = kernels.accumulate_diagonal if self._diagonal else kernels.accumulate
        run(rows, self.operator, False)

    def accumulate_adjoint(self, rows: Array) -> None:
        """The transpose of :meth:`accumulate`, which runs from the last day to the first."""
        if self._diagonal:
            kernels.accumulate_diagonal(rows, self.operator, True)
        else:
            kernels.accumulate(rows, self.operator.T.copy(), True)

    def gradient(self, adjoint: Array, rows: Array) -> Array:
        """The gradient of ``sum(adjoint * self(rows))`` with respect to ``M``, or its diagonal."""
        if self._diagonal:
            operator_gradient = np.diag(np.einsum("ti,ti->i", adjoint, rows))
        else:
            operator_gradient = adjoint.T @ rows
        return kernels.sandwich_gradient(self._matrix, operator_gradient)


def recurse(root: Array, shock: Sandwich, memory: Sandwich, lagged: Array, last: Array) -> Array:
    """Stacked ``S_1..S_T``, given ``R_0..R_{T-1}`` as ``lagged`` and ``S_0`` as ``last``."""
    rows = shock(lagged)
    rows += stack(root @ root.T)
    rows[0] += memory(last)
    memory.accumulate(rows)
    return rows


@dataclass(frozen=True, eq=False)
class Dynamics:
    """The matrices of ``S_t = C C' + A R_{t-1} A' + B S_{t-1} B'``."""

    c: Array
    a: Array
    b: Array

    @property
    def _diagonal(self) -> bool:
        return not (np.abs(self.a) + np.abs(self.b))[~np.eye(len(self.a), dtype=bool)].any()

    @property
    def persistence(self) -> float:
        """The spectral radius of ``A (x) A + B (x) B``; below one, forecasts settle at a mean."""
        if self._diagonal:
            return float((self.a**2 + self.b**2).max())
        operator = kernels.sandwich_operator(self.a) + kernels.sandwich_operator(self.b)
        return float(np.abs(np.linalg.eigvals(operator)).max())

    def step(self, observed: Array, expected: Array) -> Array:
        """``S_{t+1}`` from ``R_t`` and ``S_t``."""
        following = self.c @ self.c.T + self.a @ observed @ self.a.T + self.b @ expected @ self.b.T
        return (following + following.T) / 2

    def filter(self, observed: Array, first: Array | None = None) -> Array:
        """``S_1..S_{T+1}`` for ``R_1..R_T``. ``first`` is ``S_1``; by default it is backcast."""
        if first is None:
            first = self.step(backcast(observed), backcast(observed))
        shock, memory = (Sandwich(m, diagonal=self._diagonal) for m in (self.a, self.b))
        rows = recurse(self.c, shock, memory, stack(observed), stack(first))
        return np.concatenate([first[None], unstack(rows)])

    def forecast(self, first: Array, horizon: int) -> Array:
        """``E[R_1], ..., E[R_horizon]`` given ``S_1``."""
        forecasts = [first]
        for _ in range(horizon - 1):
            forecasts.append(self.step(forecasts[-1], forecasts[-1]))
        return np.array(forecasts)

    def simulate(self, first: Array, shocks: Array) -> Array:
        """Return each ``F_t = chol(S_t) @ shocks[t]``, where ``R_t = F_t F_t'``, given ``S_1``."""
        factors, expected = np.empty_like(shocks), first
        for period, shock in enumerate(shocks):
            factors[period] = np.linalg.cholesky(expected) @ shock
            expected = self.step(factors[period] @ factors[period].T, expected)
        return factors
