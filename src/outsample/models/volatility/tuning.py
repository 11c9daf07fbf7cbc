"""The choice of the two penalties on held-out data, one after the other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from outsample.errors import InputError
from outsample.models.volatility.estimation import Estimator, Penalties
from outsample.models.volatility.losses import qlike_loss

#: The grid of Anatolyev and Staněk (2023): 0, 0.64, 5.4, 40, 298, 2203, 16275 and infinity.
PENALTY_GRID = (*(math.expm1(2 * i) / 10 for i in range(7)), math.inf)


@dataclass(frozen=True)
class Candidate:
    """A pair of penalties, and the mean QLIKE loss of its one-step forecasts when held out."""

    penalties: Penalties
    loss: float
    converged: bool


@dataclass(frozen=True)
class Tuning:
    """The chosen penalties, and each candidate in the order in which it was fitted."""

    chosen: Penalties
    candidates: tuple[Candidate, ...]


def tune(
    estimator: Estimator, diagonal: Sequence[float], off_diagonal: Sequence[float], validation: int
) -> Tuning:
    """Choose from two grids by the one-step forecasts of the last ``validation`` periods.

    First ``lambda_d`` is chosen among diagonal models, then ``lambda_f`` with ``lambda_d`` held.
    Each path runs from the restricted model to the freest, and a tie goes to the smaller penalty.
    """
    observed = estimator.observed
    training = Estimator(observed[:-validation], estimator.density, estimator.stopping)
    first = training.likelihood.presample
    candidates: dict[Penalties, Candidate] = {}

    def best_of(path: list[Penalties]) -> Penalties:
        if len(path) == 1:
            return path[0]
        for estimate in training.path(path):
            dynamics = estimate.dynamics
            forecasts = dynamics.filter(observed[:-1], dynamics.step(first, first))[-validation:]
            try:
                loss = float(qlike_loss(observed[-validation:], forecasts).mean())
            except InputError:  # forecasts that overflow or collapse lose to any others
                loss = math.inf
            candidates[estimate.penalties] = Candidate(estimate.penalties, loss, estimate.converged)
        return min(reversed(path), key=lambda pair: candidates[pair].loss)

    held = best_of([Penalties(each, math.inf) for each in sorted(set(diagonal), reverse=True)])
    chosen = best_of(
        [Penalties(held.diagonal, each) for each in sorted(set(off_diagonal), reverse=True)]
    )
    return Tuning(chosen, tuple(candidates.values()))
