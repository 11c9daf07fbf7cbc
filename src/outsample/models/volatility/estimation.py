"""Penalised maximum likelihood. Scalar, diagonal and full models are its limiting cases."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import helmert

from outsample.errors import FitError
from outsample.models.volatility.densities import Density
from outsample.models.volatility.likelihood import Likelihood, split
from outsample.models.volatility.optimizer import minimize
from outsample.models.volatility.recursion import Dynamics
from outsample.numerics.arrays import Array

# Weights on the last R and the last S; the rest is on the sample mean.
_STARTS = ((0.02, 0.97), (0.08, 0.88), (0.25, 0.72), (0.4, 0.4), (0.1, 0.3))
# A column of C that has reached zero has no gradient and could never leave it. Each fit therefore
# starts with this share of the sample mean added to C C'.
_LIFT = 1e-7
# Nor has A a gradient at zero, where the scalar fit ends if the data show no clustering. A search
# that fails from an A below the first size starts again from the second.
_VANISHED, _REVIVED = 1e-3, 0.03


class Penalties(NamedTuple):
    """Ridge intensities per observation, ``lambda_d`` and ``lambda_f``; infinity restricts.

    ``diagonal`` draws the diagonals of ``A`` and of ``B`` towards their means, and
    ``off_diagonal`` draws their other entries towards zero.
    """

    diagonal: float
    off_diagonal: float


SCALAR = Penalties(math.inf, math.inf)
DIAGONAL = Penalties(0.0, math.inf)
FULL = Penalties(0.0, 0.0)


@dataclass(frozen=True)
class Stopping:
    """A fit ends when it expects to gain less than ``tolerance`` in mean log-likelihood."""

    tolerance: float = 1e-9
    max_iterations: int = 5000


@dataclass(frozen=True, eq=False)
class Estimate:
    """A local maximum. ``loglikelihood`` is summed over the sample, and leaves out the penalty."""

    theta: Array
    penalties: Penalties
    loglikelihood: float
    converged: bool
    iterations: int

    @property
    def dynamics(self) -> Dynamics:
        """``C``, ``A`` and ``B``, with the signs, which are arbitrary, made positive."""
        root, a, b = split(self.theta)
        return Dynamics(
            root * np.copysign(1.0, root.diagonal()) + 0.0,
            a * math.copysign(1.0, a.trace()) + 0.0,
            b * math.copysign(1.0, b.trace()) + 0.0,
        )


class _Coordinates:
    """The free parameters, in a basis in which the penalty is a weighted sum of squares.

    Each diagonal is rotated into its mean and ``n - 1`` contrasts. An infinite penalty then
    removes coordinates, and a huge one only rescales them, at no cost to the conditioning.
    """

    def __init__(self, n: int, penalties: Penalties, has_shape: bool) -> None:
        weights = np.empty(3 * n * n + 1)
        on_root, on_a, on_b = split(weights)
        on_root[:] = np.where(np.tri(n), 0.0, math.inf)
        on_a[:] = penalties.off_diagonal
        np.fill_diagonal(on_a, penalties.diagonal)
        on_a[0, 0] = 0.0  # the place of the diagonal's mean
        on_b[:] = on_a
        weights[-1] = 0.0 if has_shape else math.inf
        diagonals = np.add.outer([n * n, 2 * n * n], (n + 1) * np.arange(n))
        self.size = len(weights)
        #: The entries of theta that may differ from zero.
        self.entries = np.union1d(np.flatnonzero(np.isfinite(weights)), diagonals)
        self._diagonals = np.searchsorted(self.entries, diagonals)
        self._rotation = helmert(n, full=True)
        self._free = np.flatnonzero(np.isfinite(weights[self.entries]))
        self.weights = weights[self.entries][self._free]

    def rotate(self, by_entry: Array) -> Array:
        """Express a vector over ``entries``, or each column of a matrix, in free coordinates."""
        rotated = by_entry.copy()
        for diagonal in self._diagonals:
            rotated[diagonal] = self._rotation @ by_entry[diagonal]
        return rotated[self._free]

    def theta(self, point: Array) -> Array:
        by_entry, theta = np.zeros(len(self.entries)), np.zeros(self.size)
        by_entry[self._free] = point
        by_entry[self._diagonals] = by_entry[self._diagonals] @ self._rotation
        theta[self.entries] = by_entry
        return theta


def _first_guess(likelihood: Likelihood) -> Array:
    """The best of a few scalar models."""
    root, identity = np.linalg.cholesky(likelihood.mean), np.eye(likelihood.n)
    guesses = [
        np.append(np.sqrt([1 - a - b, a, b])[:, None, None] * [root, identity, identity], 0.0)
        for a, b in _STARTS
    ]
    deviances = [likelihood.deviance(guess, diagonal=True) for guess in guesses]
    best = int(np.argmin(np.nan_to_num(deviances, nan=math.inf)))
    guesses[best][-1] = likelihood.density.initial_shape(deviances[best])
    return guesses[best]


def _lifted(theta: Array, mean: Array) -> Array:
    """``theta`` with ``C C' + _LIFT * mean`` in place of ``C C'``."""
    lifted = theta.copy()
    root = split(lifted)[0]
    factors = np.hstack([root, math.sqrt(_LIFT) * np.linalg.cholesky(mean)])
    root[:] = np.linalg.qr(factors.T).R.T
    return lifted


class Estimator:
    """Fits to one sample, which maximise ``mean(loglik) - lambda_d tau_d - lambda_f tau_f``."""

    def __init__(self, observed: Array, density: type[Density], stopping: Stopping) -> None:
        self.observed, self.density, self.stopping = observed, density, stopping
        self.likelihood = Likelihood(observed, density)
        self._estimates: dict[Penalties, Estimate] = {}

    def estimate(self, penalties: Penalties) -> Estimate:
        """Fit the scalar model, then free its diagonals, then the rest, each from the last fit.

        A model thus never fits worse than one that it nests along the way.
        """
        if penalties not in self._estimates:
            if penalties == SCALAR:
                start = _first_guess(self.likelihood)
            elif math.isinf(penalties.off_diagonal):
                start = self.estimate(SCALAR).theta
            else:
                start = self.estimate(Penalties(penalties.diagonal, math.inf)).theta
            self._estimates[penalties] = self._maximise(penalties, start)
        return self._estimates[penalties]

    def path(self, penalties: Iterable[Penalties]) -> list[Estimate]:
        """Fit for each of the falling ``penalties``, starting from the fit before."""
        first, *others = penalties
        estimates = [self.estimate(first)]
        for pair in others:
            estimates.append(self._maximise(pair, estimates[-1].theta))
        return estimates

    def _maximise(self, penalties: Penalties, start: Array) -> Estimate:
        estimate = self._climb(penalties, start)
        if estimate.converged or np.abs(split(start)[1]).max() > _VANISHED:
            return estimate
        revived = start.copy()
        np.fill_diagonal(split(revived)[1], _REVIVED)
        again = self._climb(penalties, revived)
        return again if again.loglikelihood >= estimate.loglikelihood else estimate

    def _climb(self, penalties: Penalties, start: Array) -> Estimate:
        likelihood = self.likelihood
        coordinates = _Coordinates(likelihood.n, penalties, likelihood.density.has_shape)
        entries, weights = coordinates.entries, coordinates.weights
        diagonal = math.isinf(penalties.off_diagonal)

        def objective(point: Array) -> tuple[float, Array]:
            theta, pull = coordinates.theta(point), weights * point
            value, gradient = likelihood.value_and_gradient(theta, diagonal=diagonal)
            return value + float(pull @ point), coordinates.rotate(gradient[entries]) + 2 * pull

        def curvature(point: Array) -> Array:
            by_entry = likelihood.curvature(coordinates.theta(point), entries, diagonal=diagonal)
            return coordinates.rotate(coordinates.rotate(by_entry).T) + np.diag(2 * weights)

        with np.errstate(all="ignore"):  # the line search backs away from what overflows
            minimum = minimize(
                objective,
                curvature,
                coordinates.rotate(_lifted(start, likelihood.mean)[entries]),
                tolerance=self.stopping.tolerance,
                max_iterations=self.stopping.max_iterations,
            )
        if not math.isfinite(minimum.value):
            raise FitError(
                "The likelihood overflows. Rescale the data, and look for a value that is wrong "
                "by many orders of magnitude."
            )
        loglikelihood = -likelihood.days * float(minimum.value - weights @ minimum.point**2)
        theta = coordinates.theta(minimum.point)
        return Estimate(theta, penalties, loglikelihood, minimum.converged, minimum.iterations)
