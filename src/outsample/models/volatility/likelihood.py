"""The log-likelihood of a sample, with its gradient by the adjoint method, and its curvature.

The parameters ``theta`` are the entries of ``C``, ``A`` and ``B``, row by row, and then the shape
of the density.
"""

import numpy as np

from outsample.models.volatility import kernels
from outsample.models.volatility.densities import Density
from outsample.models.volatility.matrices import Indices, stack, unstack
from outsample.models.volatility.recursion import Sandwich, backcast, recurse
from outsample.numerics.arrays import Array

# The information matrix only guides the optimiser, so this many evenly spaced days are enough.
_INFORMATION_DAYS = 128


def split(theta: Array) -> Array:
    """A view of ``C``, ``A`` and ``B`` in ``theta``, of shape (3, n, n)."""
    n = round((len(theta) // 3) ** 0.5)
    return theta[:-1].reshape(3, n, n)


class Likelihood:
    """Minus the mean log-likelihood of the matrices ``observed``, of shape (days, n, n)."""

    def __init__(self, observed: Array, density: type[Density]) -> None:
        self.days, self.n = observed.shape[:2]
        self.density = density(observed)
        self.mean = observed.mean(axis=0)
        self.presample = backcast(observed)
        self._lagged = stack(np.concatenate([self.presample[None], observed[:-1]]))
        padded = np.pad(observed, [(0, -self.days % kernels.BLOCK), (0, 0), (0, 0)])
        blocks = padded.reshape(-1, kernels.BLOCK, self.n, self.n)
        self._blocks = np.ascontiguousarray(blocks.transpose(0, 2, 3, 1))

    def _filter(self, theta: Array, diagonal: bool) -> tuple[Sandwich, Sandwich, Array]:
        root, a, b = split(theta)
        shock, memory = Sandwich(a, diagonal=diagonal), Sandwich(b, diagonal=diagonal)
        return shock, memory, recurse(root, shock, memory, self._lagged, self._lagged[0])

    def deviance(self, theta: Array, *, diagonal: bool = False) -> float:
        """The mean of ``log det S_t + tr(S_t^-1 R_t)``."""
        rows = self._filter(theta, diagonal)[2]
        return kernels.deviance(rows, self._blocks, np.empty_like(rows)) / self.days

    def value(self, theta: Array) -> float:
        return self.density.evaluate(self.deviance(theta), theta[-1])[0]

    def value_and_gradient(self, theta: Array, *, diagonal: bool = False) -> tuple[float, Array]:
        """The value, which is not finite if some ``S_t`` is singular, and the gradient.

        With ``G_t`` the derivative of day ``t``'s term by ``S_t``, the adjoint
        ``L_t = G_t + B' L_{t+1} B`` is the derivative of the whole sum. The gradient by ``C``,
        ``A`` and ``B`` is twice the sum of ``L_t C``, ``L_t A R_{t-1}`` and ``L_t B S_{t-1}``.
        If ``diagonal``, the other entries of ``A`` and ``B`` must be zero, and get no gradient.
        """
        shock, memory, rows = self._filter(theta, diagonal)
        adjoint = np.empty_like(rows)
        deviance = kernels.deviance(rows, self._blocks, adjoint) / self.days
        memory.accumulate_adjoint(adjoint)
        gradient = np.empty_like(theta)
        by_root, by_a, by_b = split(gradient)
        by_intercept = unstack(np.ones(self.days) @ adjoint)
        by_intercept.flat[:: self.n + 1] *= 2
        by_root[:] = by_intercept @ split(theta)[0]
        by_a[:] = shock.gradient(adjoint, self._lagged)
        rows[1:] = rows[:-1]
        rows[0] = self._lagged[0]
        by_b[:] = memory.gradient(adjoint, rows)
        value, weight, by_shape = self.density.evaluate(deviance, theta[-1])
        gradient *= weight / self.days
        gradient[-1] = by_shape
        return value, gradient

    def curvature(self, theta: Array, entries: Indices, *, diagonal: bool = False) -> Array:
        """The Fisher information on ``theta[entries]``: exact if ``B = b I``, else a near guess.

        For such a ``B``, a change ``X`` in ``[C A B]`` changes ``S_t`` by ``X M_t + M_t' X'``,
        where ``M_t`` sums the past ``[C, A R, B S]'`` with weights that fall by ``b^2``.
        """
        n = self.n
        root, a, b = split(theta)
        fitted = self._filter(theta, diagonal)[2]
        before = np.concatenate([self._lagged[:1], fitted[:-1]])
        sums = np.hstack([self._lagged, before, np.ones((self.days, 1))])
        decay = np.full(sums.shape[1], min(np.trace(b @ b) / n, 0.995))
        kernels.accumulate_diagonal(sums, decay, False)
        step = max(1, self.days // max(_INFORMATION_DAYS, 4 * n))
        shocks, memories = (unstack(part) for part in np.hsplit(sums[::step, :-1], 2))
        drivers = np.hstack([sums[::step, -1:, None] * root.T, shocks @ a.T, memories @ b.T])
        precision = np.linalg.inv(unstack(fitted[::step]))
        mixed = drivers @ precision
        outer = mixed @ drivers.transpose(0, 2, 1)
        weight, on_shape = self.density.information(theta[-1])
        matrix, row, column = np.unravel_index(entries[entries < 3 * n * n], (3, n, n))
        precision, mixed, outer = (
            np.ascontiguousarray(part.transpose(1, 2, 0), dtype=np.float64)
            for part in (precision, mixed, outer)
        )
        curvature = np.zeros((len(entries), len(entries)))
        kernels.information(precision, mixed, outer, row.copy(), matrix * n + column, curvature)
        curvature *= weight
        if self.density.has_shape:
            curvature[-1, -1] = on_shape
        return curvature
