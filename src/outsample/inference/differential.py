"""Loss differentials: forming them, and recognising those that leave nothing to test."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.numerics.arrays import Array, as_count, as_periods, as_series
from outsample.numerics.indexes import in_step, require_same_index

FEWEST_OBSERVATIONS = 6

# Differences below this share of the losses are taken for rounding error. It is well above the
# machine's precision because an error is often far smaller than the values it is a difference of.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Differential:
    """The benchmark's loss minus the model's, and whether it is zero or constant up to rounding."""

    values: Array
    is_zero: bool
    is_constant: bool

    @classmethod
    def between(cls, benchmark: Array, model: Array) -> "Differential":
        """Subtract two series of losses."""
        values = benchmark - model
        size = np.maximum(np.abs(benchmark), np.abs(model))
        tolerance = _ROUNDING * (size + np.median(size))
        is_zero = bool(np.all(np.abs(values) <= tolerance))
        is_constant = is_zero or bool(np.all(np.abs(values - values[size.argmin()]) <= tolerance))
        return cls(values, is_zero, is_constant)

    @property
    def defect(self) -> str | None:
        """Why no test statistic exists, or None if one does."""
        if self.is_zero:
            return "the two forecasts have identical losses in every period"
        if self.is_constant:
            return (
                f"the loss differential is constant ({self.values.mean():.4g} in every period), "
                "so it has no variance"
            )
        return None


def loss_differential(benchmark_loss: ArrayLike, model_loss: ArrayLike | None) -> Differential:
    """Check a test's first two arguments: two series of losses, or a differential and None."""
    if model_loss is None:
        values = as_series(benchmark_loss, "the loss differential")
        return Differential.between(values, np.zeros_like(values))
    return Differential.between(*aligned(benchmark_loss=benchmark_loss, model_loss=model_loss))


def aligned(**series: ArrayLike) -> list[Array]:
    """Return the named series as arrays, having checked that they cover the same periods."""
    if len({np.shape(values)[:1] for values in series.values() if hasattr(values, "shape")}) == 1:
        require_same_index(**series)
        series = dict(zip(series, in_step(**series), strict=True))
    arrays = {name: as_series(values, name) for name, values in series.items()}
    if len({array.size for array in arrays.values()}) > 1:
        sizes = ", ".join(f"{name} has {array.size}" for name, array in arrays.items())
        raise InputError(f"The series differ in length: {sizes}. Cut them to the same periods.")
    return list(arrays.values())


def named_losses(losses: Any) -> tuple[list[Hashable], Array]:
    """The models' names and a column of losses for each, from a mapping, DataFrame or array."""
    if isinstance(losses, Mapping):
        names = list(losses)
        table = np.array(aligned(**{f"losses[{name!r}]": losses[name] for name in names})).T
    else:
        table = as_periods(losses, "losses")
        names = list(getattr(losses, "columns", range(table.shape[-1] if table.ndim else 0)))
    if table.ndim != 2 or table.shape[1] < 2:
        raise InputError(
            "losses needs a row for each period and a column for each of at least two models, "
            f"but has shape {table.shape}."
        )
    if len(set(names)) < len(names):
        raise InputError("Two columns of losses have the same name. Rename one.")
    return names, table


def require_observations(nobs: int, horizon: int = 1) -> None:
    """Refuse a sample that is tiny, or shorter than two forecast horizons."""
    needed = max(FEWEST_OBSERVATIONS, 2 * as_count(horizon, "horizon"))
    if nobs < needed:
        raise InputError(
            f"Too few observations: comparing forecasts at horizon {horizon} needs at least "
            f"{needed}, and there are {nobs}. Supply more forecast periods."
        )


def require_choice(value: object, name: str, choices: Collection[str]) -> None:
    """Refuse an option that is not among ``choices``."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")


def require_probability(value: object, name: str) -> None:
    """Refuse a level that is not strictly between 0 and 1."""
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise InputError(f"{name} must be a fraction between 0 and 1, not {value!r}.")
