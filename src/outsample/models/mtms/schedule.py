"""How long and how fast to train, and the early stopping that both MtMs models share."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Generic, TypeVar

from outsample.errors import FitError, InputError
from outsample.numerics.arrays import as_count, as_series

P = TypeVar("P")

#: A training may have stalled if its patience ends with more than this share of the loss left.
_SUSPECT = 0.5
#: One loss is clearly lower than another if it is below this share of it.
_CLEARLY = 0.98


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


def with_restarts(
    attempt: Callable[[Schedule], Trained[P]], schedule: Schedule, most: int
) -> tuple[Trained[P], int]:
    """The attempt to keep, and the number of restarts, each of which doubles the patience.

    The monitored loss of MtMs can rise or rest for a dozen epochs before it falls. From one attempt
    that cannot be told from a minimum, so restarts decide: one is kept if it is clearly better.
    """
    kept, restarts = attempt(schedule), 0
    start, longest = kept.losses[0], schedule.epochs * len(schedule.rates)
    while restarts < most and len(kept.losses) <= longest and min(kept.losses) > _SUSPECT * start:
        restarts += 1
        again = attempt(replace(schedule, patience=schedule.patience * 2**restarts))
        if min(again.losses) < _CLEARLY * min(kept.losses):
            kept = again
    if restarts and min(kept.losses) >= _CLEARLY * start:
        warnings.warn(
            f"In {restarts + 1} attempts, MtMs gained less than {1 - _CLEARLY:.0%} on the pooled "
            "network. The tasks may hardly differ: compare with predict_pooled, try other rates, "
            "or pass restarts=0.",
            RuntimeWarning,
            stacklevel=3,
        )
    return kept, restarts
