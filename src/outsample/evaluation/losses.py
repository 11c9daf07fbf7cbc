"""Loss functions, each called as ``loss(actual, forecast)`` on arrays."""

from collections.abc import Callable

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array

Loss = Callable[[Array, Array], Array]


def squared(actual: Array, forecast: Array) -> Array:
    return np.square(actual - forecast)


def absolute(actual: Array, forecast: Array) -> Array:
    return np.abs(actual - forecast)


def smape(actual: Array, forecast: Array) -> Array:
    """200 |actual − forecast| / (|actual| + |forecast|), and 0 where both are 0."""
    size = np.abs(actual) + np.abs(forecast)
    return 200 * np.abs(actual - forecast) / np.where(size > 0, size, 1.0)


LOSSES: dict[str, Loss] = {"squared": squared, "absolute": absolute, "smape": smape}


def resolve_loss(loss: str | Loss) -> Loss:
    """The loss of that name, or ``loss`` itself if it is a function."""
    if callable(loss):
        return loss
    if str(loss).lower() not in LOSSES:
        raise InputError(
            f"Unknown loss {loss!r}. Use {', '.join(LOSSES)}, or a function loss(actual, forecast)."
        )
    return LOSSES[loss.lower()]


def score(loss: Loss, actual: Array, forecasts: Array) -> Array:
    """Call a loss function, and check that it gives a loss for each period."""
    try:
        losses = np.asarray(loss(actual, forecasts), dtype=np.float64)
        if losses.shape != actual.shape:
            raise ValueError(f"it gave shape {losses.shape} for {len(actual)} periods")
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(
            f"loss(actual, forecast) must take two arrays, and give a loss a period: {error}"
        ) from None
    return losses
