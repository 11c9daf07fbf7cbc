"""How long and how fast to train, and the early stopping that both MtMs models share."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Generic, TypeVar

from outsample.arrays import as_count, as_series
from outsample.errors import FitError, InputError

P = TypeVar("P")

#: A training has stalled if its patience ends before the loss has fallen by this share.
_LEAST_GAIN = 0.02


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """One run of Adam for each of ``rates``, each from the best parameters found so far.

    A run ends after ``epochs`` passes over the data, or after ``patience`` passes in a row that
    do not lower the monitored loss. The starting point counts as a candidate.
    """

    batch_size: int
    rates: tuple[float, ...] = (0.001,)
    epochs: int = 99
    patience: int = 10

    def __post_init__(self) -> None:
        rates = as_series(self.rates, "rates")
        if (rates <= 0).any():
            raise InputError(f"rates must be positive, not {self.rates!r}.")
        object.__setattr__(self, "rates", tuple(rates.tolist()))
        as_count(self.batch_size, "batch_size")
        as_count(self.epochs, "epochs", minimum=0)
        as_count(self.patience, "patience")


@dataclass(frozen=True)
class Trained(Generic[P]):
    """The best parameters, and the monitored loss at the start and after each epoch."""

    parameters: P
    losses: tuple[float, ...]


def train(
    start: P,
    schedule: Schedule,
    epochs: Callable[[P, float], Iterator[P]],
    monitor: Callable[[P], float],
) -> Trained[P]:
    """Follow ``schedule``; ``epochs(parameters, rate)`` yields the parameters after each pass."""
    best, lowest = start, monitor(start)
    if not math.isfinite(lowest):
        raise FitError("The loss overflows before training. Rescale the data to a size near 1.")
    losses = [lowest]
    for rate in schedule.rates:
        waited = 0
        for parameters in islice(epochs(best, rate), schedule.epochs):
            losses.append(monitor(parameters))
            waited += 1
            if losses[-1] < lowest:
                best, lowest, waited = parameters, losses[-1], 0
            if waited == schedule.patience:
                break
    return Trained(best, tuple(losses))


def _stalled(trained: Trained[P], schedule: Schedule) -> bool:
    gave_up = len(trained.losses) - 1 < schedule.epochs * len(schedule.rates)
    return gave_up and min(trained.losses) > (1 - _LEAST_GAIN) * trained.losses[0]


def with_restarts(
    attempt: Callable[[Schedule], Trained[P]], schedule: Schedule, most: int
) -> tuple[Trained[P], int]:
    """The best attempt, and the number of restarts: one after each stall, with twice the patience.

    The monitored loss of MtMs can rise for a dozen epochs before it falls.
    """
    attempts = [attempt(schedule)]
    while len(attempts) <= most and _stalled(attempts[-1], schedule):
        schedule = replace(schedule, patience=2 * schedule.patience)
        attempts.append(attempt(schedule))
    best = min(attempts, key=lambda trained: min(trained.losses))
    if len(attempts) > 1 and min(best.losses) > (1 - _LEAST_GAIN) * best.losses[0]:
        warnings.warn(
            f"In {len(attempts)} attempts, MtMs gained less than {_LEAST_GAIN:.0%} on the pooled "
            "network. The tasks may hardly differ: compare with predict_pooled, try other rates, "
            "or pass restarts=0.",
            RuntimeWarning,
            stacklevel=3,
        )
    return best, len(attempts) - 1
