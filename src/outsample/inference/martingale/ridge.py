"""Ridge regression and least squares on runs of consecutive rows, for a whole grid of penalties.

The objective is ‖y − b − Xθ‖² + penalty·‖θ‖², as in scikit-learn: the intercept b is free. Cross
products are accumulated once and shared by all runs, and one reduction to tridiagonal form serves
every penalty, at a quarter of the cost of an eigendecomposition.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from outsample.inference.fixed_scheme import training_size
from outsample.numerics.arrays import Array

# Normal equations worse conditioned than this would keep fewer than five digits.
_SMALLEST_RECIPROCAL_CONDITION = 1e-11
_LAPACK_BLOCK = 32


def blocked_splits(rows: int, blocks: int, validation_share: float) -> list[tuple[slice, slice]]:
    """Cut ``rows`` into consecutive blocks, and each into a part to fit and a later to validate.

    >>> [(fit.start, fit.stop, check.stop) for fit, check in blocked_splits(20, 2, 0.2)]
    [(0, 8, 10), (10, 18, 20)]
    """
    splits = []
    for block in range(blocks):
        start, stop = block * rows // blocks, (block + 1) * rows // blocks
        cut = start + training_size(stop - start, validation_share, "validation_share")
        splits.append((slice(start, cut), slice(cut, stop)))
    return splits


@dataclass(frozen=True)
class _Equations:
    """(matrix + penalty·I) a = right. The coefficients are a, or wide′a if ``wide`` is given."""

    matrix: Array
    right: Array
    wide: Array | None
    feature_means: Array
    target_mean: float
    scale: Array

    def predict(self, features: Array, coefficients: Array) -> Array:
        """Predictions in a column for each column of coefficients on the scaled features."""
        slopes = coefficients / self.scale[:, None]
        return features @ slopes + (self.target_mean - self.feature_means @ slopes)


class Regressions:
    """The regressions of ``target`` on ``features`` that are trained on their first rows.

    With ``standardise``, each feature is divided by its standard deviation over the training rows.
    The features are shifted in place, since a copy would double the memory.
    """

    def __init__(self, features: Array, target: Array, *, standardise: bool) -> None:
        # Measuring from the first row keeps large means from cancelling in the cross products,
        # and makes a constant column exactly zero.
        features -= features[0].copy()
        self._features = features
        self._target = target
        self._standardise = standardise
        self._products: dict[int, Array] = {}
        self._training: dict[int, _Equations] = {}

    def validation_errors(
        self, train: int, penalties: Sequence[float], blocks: int, validation_share: float
    ) -> Array:
        """Each penalty's mean squared error over the :func:`blocked_splits` of ``train`` rows."""
        scale = self._scale(train)
        errors = []
        for fit, check in blocked_splits(train, blocks, validation_share):
            equations = self._equations(fit, scale)
            path = _solve_for_all(equations.matrix, equations.right, penalties)
            if equations.wide is not None:
                path = equations.wide.T @ path
            predictions = equations.predict(self._features[check], path)
            errors.append(np.mean((self._target[check, None] - predictions) ** 2, axis=0))
        return np.mean(errors, axis=0)

    def predict(self, train: int, penalty: float) -> Array:
        """Fit to the first ``train`` rows and predict the rest.

        A penalty of zero is least squares, with the solution of smallest norm if there are many.
        """
        equations = self._training_equations(train)
        coefficients = _solve_by_cholesky(equations.matrix, equations.right, penalty)
        if coefficients is None:
            features = (self._features[:train] - equations.feature_means) / equations.scale
            target = self._target[:train] - equations.target_mean
            coefficients = _solve_by_svd(features, target, penalty)
        elif equations.wide is not None:
            coefficients = equations.wide.T @ coefficients
        return equations.predict(self._features[train:], coefficients[:, None])[:, 0]

    def _training_equations(self, train: int) -> _Equations:
        if train not in self._training:
            self._training[train] = self._equations(slice(0, train), self._scale(train))
        return self._training[train]

    def _scale(self, train: int) -> Array:
        rows = self._features[:train]
        if not self._standardise:
            return np.ones(rows.shape[1])
        variance = np.vecdot(rows.T, rows.T) / train - _column_means(rows) ** 2
        return np.sqrt(np.where(variance > 0, variance, 1.0))

    def _equations(self, fit: slice, scale: Array) -> _Equations:
        features, target_mean = self._features[fit], float(self._target[fit].mean())
        target, means = self._target[fit] - target_mean, _column_means(features)
        count = len(features)
        if count <= scale.size:
            wide = features - means
            wide /= scale
            kernel = wide @ wide.T
            # Centring makes the kernel singular along the constant. The target has no part in
            # that direction, so filling it in changes no solution.
            kernel += np.trace(kernel) / count**2
            return _Equations(kernel, target, wide, means, target_mean, scale)
        earlier = self._products_before(fit.start) if fit.start else 0.0
        matrix = self._products_before(fit.stop) - earlier
        matrix = blas.dger(-count, means, means, a=matrix.T, overwrite_a=True).T
        matrix *= 1 / scale
        matrix *= 1 / scale[:, None]
        return _Equations(matrix, target @ features / scale, None, means, target_mean, scale)

    def _products_before(self, stop: int) -> Array:
        if stop not in self._products:
            start = max((known for known in self._products if known < stop), default=0)
            products = self._features[start:stop].T @ self._features[start:stop]
            if start:
                products += self._products[start]
            self._products[stop] = products
        return self._products[stop]


def _column_means(rows: Array) -> Array:
    return np.ones(len(rows)) @ rows / len(rows)  # several times faster than rows.mean(axis=0)


def _solve_for_all(matrix: Array, right: Array, penalties: Sequence[float]) -> Array:
    """A column (matrix + penalty·I)⁻¹ right for each penalty, by matrix = Q·tridiagonal·Q′."""
    size = right.size
    if size == 1:
        return right / (matrix + np.asarray(penalties))
    packed, diagonal, beside, tau, _ = lapack.dsytrd(matrix.T, lower=1, lwork=_LAPACK_BLOCK * size)
    # The reflectors start in the second row. LAPACK ignores the spare row of this view.
    reflectors = packed.ravel("F")[1 : 1 + size * (size - 1)].reshape(size - 1, size).T

    def rotate(columns: Array, transpose: str) -> Array:
        rest = lapack.dormqr("L", transpose, reflectors, tau, columns[1:], columns.shape[1])[0]
        return np.vstack([columns[:1], rest])

    rotated = rotate(right[:, None], "T")
    # A penalty lost in the rounding of the matrix would leave it singular.
    shifts = np.maximum(penalties, np.finfo(float).eps * diagonal.max())
    solutions = [lapack.dgtsv(beside, diagonal + shift, beside, rotated)[3] for shift in shifts]
    return rotate(np.hstack(solutions), "N")


def _solve_by_cholesky(matrix: Array, right: Array, penalty: float) -> Array | None:
    """(matrix + penalty·I)⁻¹ right, or None if that is too badly conditioned to trust."""
    shifted = np.array(matrix.T, order="F")
    shifted[np.diag_indices_from(shifted)] += penalty
    trace = np.trace(shifted)  # bounds the largest eigenvalue, as the penalty does the smallest
    factor, failed = lapack.dpotrf(shifted, lower=1, clean=0, overwrite_a=1)
    if failed:
        return None
    if (
        penalty < _SMALLEST_RECIPROCAL_CONDITION * trace
        and lapack.dpocon(factor, trace, uplo="L")[0] < _SMALLEST_RECIPROCAL_CONDITION
    ):
        return None
    return lapack.dpotrs(factor, right, lower=1)[0]


def _solve_by_svd(features: Array, target: Array, penalty: float) -> Array:
    left, values, right = np.linalg.svd(features, full_matrices=False)
    kept = values > values[0] * max(features.shape) * np.finfo(float).eps
    return (target @ left[:, kept] * values[kept] / (values[kept] ** 2 + penalty)) @ right[kept]
