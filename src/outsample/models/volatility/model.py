"""CAW and BEKK models of order (1,1): scalar, diagonal, full or regularised."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.models.volatility.densities import Density, Gaussian, Wishart
from outsample.models.volatility.estimation import (
    DIAGONAL,
    FULL,
    SCALAR,
    Estimate,
    Estimator,
    Penalties,
    Stopping,
)
from outsample.models.volatility.fits import BEKKFit, CAWFit
from outsample.models.volatility.matrices import (
    Order,
    as_covariances,
    as_returns,
    outer_products,
    positive_definite,
)
from outsample.models.volatility.tuning import PENALTY_GRID, tune
from outsample.numerics.arrays import Array, as_count

Form = Literal["scalar", "diagonal", "full", "regularized"]

_RESTRICTIONS = {"scalar": SCALAR, "diagonal": DIAGONAL, "full": FULL}
_HALF_YEAR = 126
# The full model has 2.5 n^2 parameters, and a day of its likelihood costs n^4.
_MOST_ASSETS_UNRESTRICTED = 40


class ConvergenceWarning(RuntimeWarning):
    """The optimiser stopped before it reached a maximum."""


def _as_grid(penalty: float | Sequence[float] | None, name: str) -> tuple[float, ...]:
    if penalty is None:
        return PENALTY_GRID
    grid = np.ravel(np.array(penalty, dtype=object))
    if not len(grid) or not all(isinstance(each, Real) and float(each) >= 0 for each in grid):
        raise InputError(
            f"{name} must be a number from 0 to infinity, or a list of such to choose from, "
            f"not {penalty!r}."
        )
    return tuple({float(each) for each in grid})


def _check_sample(observed: Array, what: str) -> None:
    periods, n = observed.shape[:2]
    if periods < (needed := max(20, 3 * n)):
        raise InputError(f"{what} has {periods} periods; {needed} are needed for {n} assets.")
    if not np.isfinite(observed.sum()):
        raise InputError(f"{what} has values so large that they overflow. Rescale them.")
    if not positive_definite(observed.mean(axis=0)):
        raise InputError(
            f"{what} has a singular covariance matrix: an asset never moves, or is a combination "
            "of others. Leave it out."
        )
    if np.allclose(observed, observed[0], rtol=1e-9, atol=0):
        raise InputError(f"{what} has the same matrix in every period, so there is nothing to fit.")


@dataclass(frozen=True)
class _Model:
    form: Form = "diagonal"
    _: KW_ONLY
    diagonal_penalty: float | Sequence[float] | None = None
    off_diagonal_penalty: float | Sequence[float] | None = None
    validation: int | None = None
    tolerance: float = Stopping.tolerance
    max_iterations: int = Stopping.max_iterations

    def __post_init__(self) -> None:
        if self.form not in get_args(Form):
            raise InputError(f"form must be one of {', '.join(get_args(Form))}, not {self.form!r}.")
        for name in ("diagonal_penalty", "off_diagonal_penalty", "validation"):
            if self.form != "regularized" and getattr(self, name) is not None:
                raise InputError(f"{name} applies to the regularized form, not the {self.form}.")
        self._grids()
        if self.validation is not None:
            as_count(self.validation, "validation")
        as_count(self.max_iterations, "max_iterations")
        if not (isinstance(self.tolerance, Real) and 0 < self.tolerance < math.inf):
            raise InputError(f"tolerance must be a positive number, not {self.tolerance!r}.")

    def _grids(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        diagonal, off_diagonal = _RESTRICTIONS.get(
            self.form, (self.diagonal_penalty, self.off_diagonal_penalty)
        )
        return (
            _as_grid(diagonal, "diagonal_penalty"),
            _as_grid(off_diagonal, "off_diagonal_penalty"),
        )

    def _fit(self, observed: Array, density: type[Density]) -> tuple[Estimate, dict[str, Any]]:
        """The estimate, and the fields that every :class:`VolatilityFit` has."""
        _check_sample(observed, "The sample")
        diagonal, off_diagonal = self._grids()
        if min(off_diagonal) < math.inf and observed.shape[1] > _MOST_ASSETS_UNRESTRICTED:
            raise InputError(
                f"The {self.form} form takes at most {_MOST_ASSETS_UNRESTRICTED} assets, not "
                f"{observed.shape[1]}. Use the diagonal or the scalar form."
            )
        estimator = Estimator(observed, density, Stopping(self.tolerance, self.max_iterations))
        penalties, tuning = Penalties(diagonal[0], off_diagonal[0]), None
        if len(diagonal) > 1 or len(off_diagonal) > 1:
            validation = self.validation or min(_HALF_YEAR, len(observed) // 4)
            _check_sample(observed[:-validation], f"Without the {validation} held out, the sample")
            tuning = tune(estimator, diagonal, off_diagonal, validation)
            penalties = tuning.chosen
        estimate = estimator.estimate(penalties)
        if not estimate.converged:
            warnings.warn(f"The {self.form} model did not converge.", ConvergenceWarning, 3)
        return estimate, {
            "form": self.form,
            "dynamics": estimate.dynamics,
            "penalties": penalties,
            "loglikelihood": estimate.loglikelihood,
            "converged": estimate.converged,
            "iterations": estimate.iterations,
            "tuning": tuning,
            "observed": observed,
            "fitted": estimate.dynamics.filter(observed)[:-1],
        }


@dataclass(frozen=True)
class CAW(_Model):
    """The conditional autoregressive Wishart model of realised covariance matrices.

    ``R_t ~ W(v, S_t / v)``, with ``S_t = C C' + A R_{t-1} A' + B S_{t-1} B'``. ``C``, ``A``, ``B``
    and ``v`` are estimated together by maximum likelihood.

    ``form`` makes ``A`` and ``B`` multiples of the identity (``"scalar"``), ``"diagonal"``, or
    ``"full"``. The ``"regularized"`` form (Anatolyev and Staněk 2023) lies between them: from the
    mean log-likelihood it subtracts ``diagonal_penalty`` times the squared deviations of each
    diagonal from its mean, and ``off_diagonal_penalty`` times the squares of the other entries.
    Each is a number, or a grid to choose from (by default the paper's) by the forecasts of the
    last ``validation`` periods (by default 126, but at most a quarter of the sample).

    >>> draws = np.random.default_rng(0).standard_normal((200, 2, 10))
    >>> CAW("scalar").fit(draws @ draws.transpose(0, 2, 1)).forecast(5).shape
    (5, 2, 2)
    """

    def fit(self, covariances: ArrayLike, *, order: Order = "columns") -> CAWFit:
        """Fit to matrices of shape (periods, n, n), or to lower triangles stacked in ``order``."""
        observed = as_covariances(covariances, order=order)
        estimate, shared = self._fit(observed, Wishart)
        degrees = Wishart.degrees_of_freedom(observed.shape[1], estimate.theta[-1])
        return CAWFit(**shared, degrees_of_freedom=degrees)


@dataclass(frozen=True)
class BEKK(_Model):
    """The BEKK model of the conditional covariance of returns, by Gaussian (quasi-)likelihood.

    It is :class:`CAW`, and takes its arguments, with ``R_t = (r_t - m)(r_t - m)'`` and
    ``r_t ~ N(m, S_t)``. ``m`` is the sample mean, or zero if ``demean`` is false.

    >>> returns = np.random.default_rng(0).standard_normal((200, 3))
    >>> BEKK("scalar").fit(returns).forecast().shape
    (1, 3, 3)
    """

    _: KW_ONLY
    demean: bool = True

    def fit(self, returns: ArrayLike) -> BEKKFit:
        """Fit to returns of shape (periods, n)."""
        values = as_returns(returns)
        # Taking out the first row leaves an asset that never moves at exactly zero.
        mean = values[0] + (values - values[0]).mean(axis=0)
        mean = mean if self.demean else np.zeros_like(mean)
        _, shared = self._fit(outer_products(values - mean), Gaussian)
        return BEKKFit(**shared, mean=mean, deviations=values - mean)
