"""Fitted CAW and BEKK models: their filters, forecasts, simulations and residuals."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.models.volatility.bartlett import bartlett_factors, bartlett_residuals
from outsample.models.volatility.estimation import Penalties
from outsample.models.volatility.matrices import Order, as_covariances, as_returns, outer_products
from outsample.models.volatility.recursion import Dynamics
from outsample.models.volatility.tuning import Tuning
from outsample.numerics.arrays import Array, as_count
from outsample.seeding import generator
from outsample.words import counted


@dataclass(frozen=True, kw_only=True, eq=False)
class VolatilityFit(ABC):
    """What fitted CAW and BEKK models share.

    ``fitted`` holds ``S_t`` for each period of the sample, and ``observed`` holds ``R_t``.
    ``loglikelihood`` is summed over the sample and leaves out the penalty. ``converged`` is about
    the final fit; ``tuning`` reports on the fits that chose its penalties.
    """

    model: ClassVar[str]

    form: str
    dynamics: Dynamics
    penalties: Penalties
    loglikelihood: float
    converged: bool
    iterations: int
    tuning: Tuning | None = field(repr=False)
    observed: Array = field(repr=False)
    fitted: Array = field(repr=False)

    @property
    def _next(self) -> Array:
        return self.dynamics.step(self.observed[-1], self.fitted[-1])

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the fit."""
        found = []
        if not self.converged:
            found.append(
                f"The optimiser stopped after {self.iterations} iterations without converging. "
                "Try a more restricted form, a longer sample or more iterations."
            )
        candidates = self.tuning.candidates if self.tuning else ()
        if failures := sum(not candidate.converged for candidate in candidates):
            found.append(
                f"{failures} of the {len(candidates)} fits that chose the penalties did not "
                "converge."
            )
        if (persistence := self.dynamics.persistence) >= 1:
            found.append(
                f"The persistence is {persistence:.4f}, not below 1, so forecasts for distant "
                "periods grow without bound."
            )
        return tuple(found)

    def forecast(self, horizon: int = 1) -> Array:
        """The expected matrices of the next ``horizon`` periods, of shape (horizon, n, n)."""
        return self.dynamics.forecast(self._next, as_count(horizon, "horizon"))

    def _one_step(self, later: Array) -> Array:
        if later.shape[1:] != self.fitted.shape[1:]:
            raise InputError(
                f"The model was fitted to {self.fitted.shape[1]} assets, but the later data have "
                f"{later.shape[1]}."
            )
        return self.dynamics.filter(later, self._next)[:-1]

    @abstractmethod
    def one_step(self, later: ArrayLike) -> Array:
        """Filter on past the sample, with the parameters held: a forecast for each later period."""

    def _details(self) -> list[str]:
        return []

    def summary(self, *, warnings: bool = True) -> str:
        """The fit as a few lines of text."""
        periods, n = self.fitted.shape[:2]
        lines = [
            f"{self.form} {self.model}(1,1), {counted(n, 'asset')}, {periods} periods",
            f"log-likelihood {self.loglikelihood:.2f}, "
            f"{'converged' if self.converged else 'NOT converged'}",
            f"persistence {self.dynamics.persistence:.4f}",
            *self._details(),
        ]
        if self.form == "regularized":
            lines.append("penalties: diagonal {:.4g}, off-diagonal {:.4g}".format(*self.penalties))
        if warnings:
            lines += [f"warning: {warning}" for warning in self.warnings]
        return "\n  ".join(lines)

    def __str__(self) -> str:
        return self.summary()


@dataclass(frozen=True, kw_only=True, eq=False)
class CAWFit(VolatilityFit):
    """A fitted :class:`~outsample.CAW`."""

    model = "CAW"

    degrees_of_freedom: float

    def one_step(self, later: ArrayLike, *, order: Order = "columns") -> Array:
        """Forecast each of the matrices that follow the sample from those before it."""
        return self._one_step(as_covariances(later, order=order))

    def residuals(self) -> Array:
        """Bartlett residuals, of shape (periods, n (n + 1) / 2): IID N(0, 1) under the model."""
        return bartlett_residuals(self.observed, self.fitted, self.degrees_of_freedom)

    def simulate(self, periods: int, *, seed: int) -> Array:
        """Draw realised covariances that continue the sample, of shape (periods, n, n)."""
        n, rng = len(self._next), generator(as_count(seed, "seed", minimum=0), "CAW")
        shocks = bartlett_factors(n, self.degrees_of_freedom, as_count(periods, "periods"), rng)
        factors = self.dynamics.simulate(self._next, shocks)
        return factors @ factors.transpose(0, 2, 1)

    def _details(self) -> list[str]:
        return [f"degrees of freedom {self.degrees_of_freedom:.2f}"]


@dataclass(frozen=True, kw_only=True, eq=False)
class BEKKFit(VolatilityFit):
    """A fitted :class:`~outsample.BEKK`. ``mean`` is what was subtracted from the returns."""

    model = "BEKK"

    mean: Array
    deviations: Array = field(repr=False)

    def one_step(self, later: ArrayLike) -> Array:
        """Forecast the covariance of each later row of returns from the rows before it."""
        returns = as_returns(later)
        if returns.shape[1] == len(self.mean):
            returns -= self.mean
        return self._one_step(outer_products(returns))

    def residuals(self) -> Array:
        """``chol(S_t)^-1 (r_t - mean)``, of shape (periods, n): IID N(0, 1) under the model."""
        return np.linalg.solve(np.linalg.cholesky(self.fitted), self.deviations[..., None])[..., 0]

    def simulate(self, periods: int, *, seed: int) -> Array:
        """Draw returns that continue the sample, of shape (periods, n)."""
        rng = generator(as_count(seed, "seed", minimum=0), "BEKK")
        shocks = rng.standard_normal((as_count(periods, "periods"), len(self.mean), 1))
        return self.mean + self.dynamics.simulate(self._next, shocks)[..., 0]
