"""Forecast averaging for one series: the function ``combine`` and the forecaster ``AveragedAR``."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import FitError, InputError
from outsample.models.averaging.submodels import FittedSet, ModelSet, SubModel
from outsample.models.averaging.weights import METHOD_NAMES, METHODS, method_weights, weighted
from outsample.numerics.arrays import Array, as_count, as_series

_PAPER_LAGS = 12
# With 12 lags and a trend there are 15 coefficients, so this gives the paper's m_h of 20 rows.
_SPARE_ROWS = 5
# Weights chosen on fewer forecast errors than this are mostly noise.
_FEWEST_ERRORS = 5
# The running sums take 8 bytes for each value and pair of variables.
_MOST_BYTES = 2**31


@dataclass(frozen=True, kw_only=True, eq=False)
class Combination:
    """Combined forecasts, and what they are made of.

    Attributes:
        forecasts: For horizons 1 to H.
        weights: A row for each horizon and a column for each of ``models``; rows sum to one.
        model_forecasts: The forecasts of ``models``, in the same shape.
        longest_judged: The last horizon with weights of its own. The series has too few past
            errors at later ones, which reuse them.
    """

    method: str
    trend: bool
    models: tuple[SubModel, ...]
    forecasts: Array
    weights: Array
    model_forecasts: Array
    longest_judged: int

    @property
    def unit_root_weight(self) -> Array:
        """At each horizon, the total weight on the models that impose a unit root."""
        return self.weights[:, [model.unit_root for model in self.models]].sum(axis=1)

    def named_weights(self, horizon: int = 1) -> dict[str, float]:
        """The weights at one horizon, under names such as ``restricted(2)``."""
        if as_count(horizon, "horizon") > len(self.weights):
            raise InputError(f"There are weights up to horizon {len(self.weights)}, not {horizon}.")
        return dict(zip(map(str, self.models), self.weights[horizon - 1].tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class AveragedFit:
    """The sub-models fitted to the window ``y``. Prediction errors count from ``first_origin``."""

    y: Array
    method: str
    fits: FittedSet
    first_origin: int

    def _longest_judged(self, horizon: int) -> int:
        models, length = self.fits.models, len(self.y)
        criterion = METHODS[self.method].criterion if self.method in METHODS else None
        if criterion == "ape":
            longest = length - self.first_origin - _FEWEST_ERRORS + 1
        elif criterion == "cv":
            longest = length - models.presample - models.coefficients - _SPARE_ROWS
        else:
            longest = horizon
        return max(1, min(horizon, longest))

    def _weights(self, horizon: int) -> Array:
        judged = range(1, self._longest_judged(horizon) + 1)
        weights = method_weights(self.fits, [self.method], judged, self.first_origin)[0, 0]
        return weights[np.minimum(np.arange(horizon), len(judged) - 1)]

    def combination(self, horizon: int) -> Combination:
        """The forecasts for horizons 1 to ``horizon``, with their weights."""
        horizon = as_count(horizon, "horizon")
        weights = self._weights(horizon)
        model_forecasts = self.fits.forecasts(range(1, horizon + 1))[0]
        forecasts = weighted(weights, model_forecasts)
        if not np.isfinite(forecasts).all():
            raise FitError(
                "The fitted autoregressions are explosive, and their forecasts overflow at horizon "
                f"{np.isfinite(forecasts).argmin() + 1}. Shorten the horizon, or take logarithms."
            )
        return Combination(
            method=self.method,
            trend=self.fits.models.trend,
            models=self.fits.models.members,
            forecasts=forecasts,
            weights=weights,
            model_forecasts=model_forecasts,
            longest_judged=self._longest_judged(horizon),
        )

    def forecast(self, horizon: int) -> Array:
        """Forecasts for the 1st to the ``horizon``-th period after the window."""
        return self.combination(horizon).forecasts

    @cached_property
    def fitted(self) -> Array:
        """In-sample one-step forecasts.

        Values used up as lags are forecast by the value before, and the first by itself.
        """
        naive = self.y[np.maximum(np.arange(self.fits.models.presample) - 1, 0)]
        return np.concatenate((naive, weighted(self._weights(1), self.fits.in_sample()[0])))

    def one_step(self, later: ArrayLike) -> Array:
        """Forecast each value after the window from those before it, with all parameters held."""
        values = as_series(later, "later")
        whole = np.concatenate((self.y, values))[None]
        extended = FittedSet(whole, self.fits.models, fit_length=len(self.y))
        return weighted(self._weights(1), extended.in_sample()[0, -len(values) :])


@dataclass(frozen=True)
class AveragedAR:
    """A forecaster that averages autoregressions over the lag order and the unit root.

    The sub-models have 0 to ``max_lags`` lagged differences, each with and without a unit root.
    The default method gives them the weights w ≥ 0, summing to one, that minimise the accumulated
    prediction errors Σ_i (Σ_m w_m e_m(i, h))², where e_m(i, h) is the error that model m would have
    made h steps ahead from the first i values (Kejriwal, Nguyen and Yu 2023, equation 9).

    Args:
        method: Partial averaging (``mpa``, ``cpa``, ``apa``; unrestricted models only), general
            averaging (``mga``, ``cga``, ``aga``) or selection (``ms``, ``cvhs``, ``apes``), by
            Mallows's criterion, leave-h-out cross-validation or accumulated prediction errors.
            ``ar`` is the largest unrestricted model alone.
        max_lags: By default 12, or fewer in a window of under 66 values, so that half of the
            window is left for prediction errors.
        lags: The lag order, if it is known. Only its two models are then combined.
        trend: Whether the series has a linear trend, and so a drift under a unit root.
        start_rows: The rows in the first fit whose error counts (the paper's m_h). By default
            five more than the largest model has coefficients, if the window allows.
        common_sample: Whether all sub-models are fitted to the rows that the largest can use.

    >>> y = np.random.default_rng(0).normal(size=30).cumsum()
    >>> AveragedAR().fit(y).forecast(3).shape
    (3,)
    """

    method: str = "aga"
    max_lags: int | None = None
    lags: int | None = None
    trend: bool = True
    start_rows: int | None = None
    common_sample: bool = True

    def __post_init__(self) -> None:
        if self.method not in METHOD_NAMES:
            raise InputError(
                f"method must be one of {', '.join(METHOD_NAMES)}, not {self.method!r}."
            )
        for name, minimum in (("max_lags", 0), ("lags", 0), ("start_rows", 1)):
            if getattr(self, name) is not None:
                as_count(getattr(self, name), name, minimum=minimum)
        for name in ("trend", "common_sample"):
            if not isinstance(getattr(self, name), bool | np.bool_):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}.")
        if self.lags is not None and self.max_lags is not None:
            raise InputError(
                "Give lags for a known order or max_lags for an unknown one, not both."
            )

    def _models(self, length: int) -> ModelSet:
        largest = self.max_lags if self.lags is None else self.lags
        if largest is None:
            # Each lag costs a value and a coefficient.
            room = length // 2 - _SPARE_ROWS - 3 - self.trend
            largest = min(_PAPER_LAGS, max(0, room // 2))
        return ModelSet(
            max_lags=int(largest),
            min_lags=int(self.lags or 0),
            trend=bool(self.trend),
            common_sample=bool(self.common_sample),
        )

    def fit(self, y: ArrayLike) -> AveragedFit:
        """Fit all sub-models to the window ``y``; the weights are chosen for each horizon asked."""
        series = as_series(y)
        length, models = len(series), self._models(len(series))
        if self.start_rows is not None and self.start_rows < models.coefficients:
            raise InputError(
                f"start_rows must be at least {models.coefficients}, the number of coefficients "
                f"with {models.max_lags} lags, not {self.start_rows}."
            )
        earliest = models.presample + (self.start_rows or models.coefficients + 1)
        if length <= earliest:
            or_fewer = ", or allow fewer lags" if models.max_lags > 0 else ""
            raise FitError(
                f"Averaging with {models.max_lags} lags needs {earliest + 1} observations, and "
                f"there are {length}. Supply more{or_fewer}."
            )
        samples = 1 if models.common_sample else len(models.orders)
        if 4 * length * (models.coefficients + 2) ** 2 * samples > _MOST_BYTES:
            raise InputError(
                f"{length:,} observations with {models.max_lags} lags would take over 2 GB of "
                "memory. Use the latest part of the series, or allow fewer lags."
            )
        usual = models.presample + models.coefficients + _SPARE_ROWS
        first_origin = earliest if self.start_rows else max(earliest, min(usual, length // 2))
        return AveragedFit(series, self.method, FittedSet(series[None], models), first_origin)


def combine(
    y: ArrayLike,
    horizon: int,
    *,
    method: str = "aga",
    max_lags: int | None = None,
    lags: int | None = None,
    trend: bool = True,
    start_rows: int | None = None,
    common_sample: bool = True,
) -> Combination:
    """Forecast the levels ``y`` for horizons 1 to ``horizon``; see :class:`AveragedAR`.

    >>> y = np.random.default_rng(0).normal(size=120).cumsum()
    >>> result = combine(y, 6)
    >>> result.forecasts.shape, result.weights.shape
    ((6,), (6, 26))
    """
    forecaster = AveragedAR(method, max_lags, lags, trend, start_rows, common_sample)
    try:
        return forecaster.fit(y).combination(horizon)
    except FitError as error:
        raise InputError(str(error)) from None
