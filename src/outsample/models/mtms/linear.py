"""The linear MtMs model: a global autoregression that each series adjusts in a few directions."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from outsample.errors import FitError, InputError
from outsample.models.mtms import storage
from outsample.models.mtms.least_squares import alternate, best_mesa, fine_tune
from outsample.models.mtms.panel import LaggedPanel, recursive_forecasts, seasonal_scale
from outsample.models.mtms.schedule import Schedule
from outsample.numerics.arrays import Array, as_count, as_series
from outsample.seeding import generator


@dataclass(frozen=True, kw_only=True)
class LinearMtMs:
    """y_t = (y_{t-1}, ..., y_{t-lags}) (centre + loadings θ_m) for each series m of a panel.

    This is eq. 3.16 of Staněk (2024). Each series is divided by its mean absolute seasonal
    difference. With N rows in M series, alternating least squares minimises

        sum of squared errors + ridge N |loadings|² + ridge (N / M) sum_m |θ_m|²,

    and Adam then lowers the mean absolute error from there, without the penalty.

    Args:
        lags: By default one less than the length of the shortest series.
        mesa_size: The length of θ; 0 gives one pooled regression.
        season: The lag of the differences that scale each series.
        ridge: The penalty above. It must be positive: it fixes the scale of θ.
        tolerance: Least squares stops when both blocks move by less than this on average...
        max_rounds: ...or after this many rounds.
        fine_tuning: Adam's schedule, in batches of series; ``None`` keeps least squares.

    Example:
        >>> panel = np.random.default_rng(0).normal(size=(30, 80)).cumsum(axis=1)
        >>> LinearMtMs(lags=4).fit(panel).forecast(6).shape
        (30, 6)
    """

    lags: int | None = None
    mesa_size: int = 2
    season: int = 1
    ridge: float = 0.1
    tolerance: float = 1e-5
    max_rounds: int = 1000
    fine_tuning: Schedule | None = field(default=Schedule(batch_size=1000, epochs=29))

    def __post_init__(self) -> None:
        if self.lags is not None:
            as_count(self.lags, "lags")
        as_count(self.mesa_size, "mesa_size", minimum=0)
        as_count(self.season, "season")
        as_count(self.max_rounds, "max_rounds")
        for name in ("ridge", "tolerance"):
            value = getattr(self, name)
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                raise InputError(f"{name} must be a positive number, not {value!r}.")
        if not isinstance(self.fine_tuning, Schedule | None):
            raise InputError("Give fine_tuning as, say, Schedule(batch_size=1000), or as None.")

    def fit(self, panel: Any, *, seed: int | np.random.Generator = 0) -> "LinearMtMsFit":
        """Fit to a list or dict of series, the rows of a matrix, or the columns of a DataFrame.

        Columns may start late and end early; each is forecast from its own last value. Series with
        no more than ``mesa_size`` rows of regression sit out least squares, and receive the mean θ.
        """
        series = _as_panel(panel, max(self.lags or 1, self.season) + 1)
        if not isinstance(seed, np.random.Generator):
            seed = generator(as_count(seed, "seed", minimum=0), "linear mtms")
        scales = np.array([_scale(y, self.season) for y in series])
        lags = self.lags or min(map(len, series)) - 1
        lagged = LaggedPanel([y / scale for y, scale in zip(series, scales, strict=True)], lags)
        included = (lagged.sizes > self.mesa_size).astype(np.float64)
        if lagged.sizes @ included < lags:
            raise InputError(
                f"{lags} lags leave {lagged.sizes @ included:.0f} usable rows, too few to estimate "
                "them. Choose fewer lags, or give more or longer series."
            )
        penalty = self.ridge * float(lagged.sizes.sum())
        penalties = penalty, penalty / included.sum()
        start = seed.standard_normal((len(series), self.mesa_size))
        try:
            factors, rounds, converged = alternate(
                lagged, start, included, penalties, self.tolerance, self.max_rounds
            )
        except np.linalg.LinAlgError:
            raise FitError(
                f"The {lags} lags are collinear, as in constant or exactly periodic series. "
                "Choose fewer lags."
            ) from None
        losses: tuple[float, ...] = ()
        if self.fine_tuning:
            tuned = fine_tune(lagged, factors, self.fine_tuning, seed)
            factors, losses = tuned.parameters, tuned.losses
        return LinearMtMsFit(
            centre=factors.meta[:, 0],
            loadings=factors.meta[:, 1:],
            mesa=factors.mesa,
            latest=lagged.latest * scales[:, None],
            season=int(self.season),
            mesa_penalty=float(penalties[1]),
            rounds=rounds,
            converged=converged,
            fine_tuning_losses=losses,
        )


def _as_panel(panel: Any, min_length: int) -> list[Array]:
    if not isinstance(panel, Iterable):
        raise InputError(f"panel must be a collection of series, not {type(panel).__name__}.")
    items = list(panel.items() if hasattr(panel, "items") else enumerate(panel))
    if not items or any(np.isscalar(y) for _, y in items):
        raise InputError("panel must hold one or more series. For a single series y, pass [y].")
    return [as_series(_span(y), f"series {name!r}", min_length=min_length) for name, y in items]


def _span(y: Any) -> Any:
    """A pandas column from its first value to its last; anything else as it is."""
    known = np.flatnonzero(y.notna() if hasattr(y, "notna") else [])
    return y.iloc[known[0] : known[-1] + 1] if len(known) else y


def _scale(y: Array, season: int) -> float:
    """The MASE scale, or for a series that repeats exactly its mean size, or else 1."""
    return seasonal_scale(y, season) or float(np.abs(y).mean()) or 1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class LinearMtMsFit:
    """A fitted :class:`LinearMtMs`. Rows of arrays follow the panel's order; lag 1 comes first.

    It is itself a forecaster for further series: :meth:`fit` estimates only their θ.
    """

    centre: Array = field(repr=False)
    loadings: Array = field(repr=False)
    mesa: Array = field(repr=False)
    latest: Array = field(repr=False)
    season: int
    mesa_penalty: float
    rounds: int
    converged: bool
    fine_tuning_losses: tuple[float, ...] = field(repr=False)

    @property
    def coefficients(self) -> Array:
        """Each series' autoregressive coefficients."""
        return self.centre + self.mesa @ self.loadings.T

    def forecast(self, horizon: int) -> Array:
        """Recursive forecasts in the series' own units, a row for each series."""
        return recursive_forecasts(self.coefficients, self.latest, as_count(horizon, "horizon"))

    def fit(self, y: ArrayLike) -> "AdaptedAutoregression":
        """Adapt to one new series, by the ridge regression that gave the panel's θ."""
        series, lags = as_series(y), len(self.centre)
        if len(series) <= max(lags, self.season):
            raise FitError(
                f"y has {len(series)} observations; {max(lags, self.season) + 1} are needed."
            )
        lagged = LaggedPanel([series / _scale(series, self.season)], lags)
        meta = np.column_stack([self.centre, self.loadings])
        mesa = best_mesa(lagged, meta, self.mesa_penalty)[0]
        return AdaptedAutoregression(series, mesa, self.centre + self.loadings @ mesa)

    def save(self, path: str | Path) -> None:
        """Write the model to an npz file."""
        parts = {part.name: getattr(self, part.name) for part in fields(self)}
        arrays = {name: parts.pop(name) for name in ("centre", "loadings", "mesa", "latest")}
        storage.save(path, "LinearMtMsFit", {"fit": parts}, arrays)

    @classmethod
    def load(cls, path: str | Path) -> "LinearMtMsFit":
        """Read a model written by :meth:`save`."""

        def build(description: dict[str, Any], arrays: dict[str, Any]) -> "LinearMtMsFit":
            losses = tuple(description["fit"].pop("fine_tuning_losses"))
            return cls(**description["fit"], **arrays, fine_tuning_losses=losses)

        return storage.load(path, "LinearMtMsFit", build)


@dataclass(frozen=True, eq=False)
class AdaptedAutoregression:
    """One series' autoregression within a fitted :class:`LinearMtMs`."""

    y: Array = field(repr=False)
    mesa: Array
    coefficients: Array

    @property
    def fitted(self) -> Array:
        """One-step forecasts, with the first observation standing in for those before it."""
        return self._one_step(np.concatenate([np.full(len(self.coefficients), self.y[0]), self.y]))

    def forecast(self, horizon: int) -> Array:
        """Recursive forecasts for the next ``horizon`` periods."""
        latest = self.y[None, ::-1][:, : len(self.coefficients)]
        return recursive_forecasts(self.coefficients, latest, as_count(horizon, "horizon"))[0]

    def one_step(self, later: Array) -> Array:
        """Forecast each of the values after the window from those before it."""
        later = as_series(later, "later", min_length=0)
        return self._one_step(np.concatenate([self.y[-len(self.coefficients) :], later]))

    def _one_step(self, values: Array) -> Array:
        return sliding_window_view(values, len(self.coefficients))[:-1] @ self.coefficients[::-1]
