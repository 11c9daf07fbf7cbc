"""The Lasso on a Gaussian design with thousands of columns, few of which are ever drawn.

A column outside the true model is noise that is independent of the outcome. The Lasso looks at it
only through its products with residuals, so only those are drawn: its coordinates in an
orthonormal basis of the residuals seen so far. If they break the optimality conditions, the rest
of the column is drawn given them, and it joins the working set. When no column breaks them, the
solution has exactly the distribution that it has on a design drawn in full.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from outsample.numerics.arrays import Array

Indices = NDArray[np.intp]
_MOST_ENTRANTS = 40
_MOST_FOR_NNLS = 150  # its cost grows with the cube of this


class Columns(Protocol):
    """A matrix that shows its products with a vector, and whole columns on request."""

    def products(self, vector: Array) -> Array:
        """The inner product of each column with ``vector``."""

    def take(self, indices: Indices) -> Array:
        """These columns, one in each row. A column is taken at most once."""


class LazyNoise:
    """Independent standard normal columns, drawn as far as they are looked at.

    The products of a column that has been taken are no longer kept consistent with it.
    """

    def __init__(self, length: int, count: int, rng: np.random.Generator) -> None:
        self._rng = rng
        self._basis = np.empty((0, length))
        self._coordinates = np.empty((count, 0))

    def products(self, vector: Array) -> Array:
        new = self._orthogonal_part(self._orthogonal_part(vector))  # twice, against rounding
        if (norm := np.linalg.norm(new)) > 1e-12 * np.linalg.norm(vector):
            self._basis = np.vstack([self._basis, new / norm])
            fresh = self._rng.standard_normal(len(self._coordinates))
            self._coordinates = np.column_stack([self._coordinates, fresh])
        return self._coordinates @ (self._basis @ vector)

    def take(self, indices: Indices) -> Array:
        fresh = self._rng.standard_normal((indices.size, self._basis.shape[1]))
        return fresh + (self._coordinates[indices] - fresh @ self._basis.T) @ self._basis

    def _orthogonal_part(self, vector: Array) -> Array:
        return vector - (self._basis @ vector) @ self._basis


@dataclass(frozen=True)
class NoisyCopies:
    """Columns that each equal ``common`` plus ``spread`` times a column of ``noise``."""

    common: Array
    spread: float
    noise: Columns

    def products(self, vector: Array) -> Array:
        return self.common @ vector + self.spread * self.noise.products(vector)

    def take(self, indices: Indices) -> Array:
        return self.common + self.spread * self.noise.take(indices)


def lasso(known: Array, others: Columns, y: Array, penalty: float) -> Array:
    """Minimise ‖y − Xθ‖²/(2n) + penalty·‖θ‖₁ exactly, with no intercept.

    The columns of X are the rows of ``known``, followed by ``others``.
    """
    working, taken = known, np.empty(0, dtype=np.intp)
    gram = known @ known.T
    while True:
        if len(working) <= _MOST_FOR_NNLS:
            solution = _small_lasso(gram / y.size, working @ y / y.size, penalty)
        else:
            solution = _large_lasso(working, gram, y, penalty)
        slopes = np.abs(others.products(y - solution @ working)) / y.size
        slopes[taken] = 0
        entrants = np.flatnonzero(slopes > penalty)
        if not entrants.size:
            rest = np.zeros(slopes.size)
            rest[taken] = solution[len(known) :]
            return np.concatenate([solution[: len(known)], rest])
        entrants = entrants[np.argsort(-slopes[entrants])[:_MOST_ENTRANTS]]
        columns = others.take(entrants)
        across = working @ columns.T
        gram = np.block([[gram, across], [across.T, columns @ columns.T]])
        working, taken = np.vstack([working, columns]), np.concatenate([taken, entrants])


def _large_lasso(working: Array, gram: Array, y: Array, penalty: float) -> Array:
    """The Lasso by coordinate descent, for the hundreds of columns that a small penalty admits."""
    from sklearn.linear_model import Lasso

    model = Lasso(penalty, fit_intercept=False, precompute=gram, copy_X=False, tol=1e-12)
    return np.asarray(model.fit(working.T, y, check_input=False).coef_)


def _small_lasso(gram: Array, moments: Array, penalty: float) -> Array:
    """Minimise θ′·gram·θ/2 − moments′θ + penalty·‖θ‖₁ by non-negative least squares.

    With θ = u − v and b = (u, v) ≥ 0 the problem is to minimise ‖Ab‖²/2 − h′b. If g ≥ 0 minimises
    ‖Ag‖² + (h′g − 1)², then b = g/(1 − h′g) meets its optimality conditions. Unlike coordinate
    descent, this is not slowed by columns that are nearly equal.
    """
    root = np.linalg.cholesky(gram).T
    gains = np.concatenate([moments - penalty, -moments - penalty])
    target = np.append(np.zeros(moments.size), 1.0)
    weights = nnls(np.vstack([np.hstack([root, -root]), gains]), target)[0]
    positive, negative = np.split(weights / (1 - gains @ weights), 2)
    return positive - negative
