"""The automatic ETS forecaster and its fit."""

import functools
import math
import warnings
from collections.abc import Sequence
from dataclasses import astuple, dataclass, field

import numpy as np
from numpy.typing import NDArray

from outsample.errors import FitError
from outsample.models.ets import short
from outsample.models.ets.estimation import MODERATE, THOROUGH
from outsample.models.ets.like_r import choose, expect
from outsample.models.ets.recursion import (
    FITTED,
    LEVEL,
    SEASONS,
    SLOPE,
    extrapolate,
    smooth,
    smoothing,
)
from outsample.models.ets.search import search
from outsample.models.ets.specification import (
    DAMPED,
    LONGEST_SEASON,
    MULTIPLICATIVE,
    Specification,
    candidates,
    family,
    parse,
)
from outsample.numerics.arrays import Array, as_count, as_series


@dataclass(frozen=True, eq=False, repr=False)
class ETSFit:
    """One ETS model fitted to a window.

    As in R's ``ets``, ``loglikelihood`` is -(n log sum(e^2) + 2 sum(log f)) / 2, with relative
    errors e and the last term for multiplicative errors only. It exceeds the full Gaussian
    log-likelihood by n (log(2 pi / n) + 1) / 2, so its criteria do not compare with ARIMA's.
    """

    loglikelihood: float
    _model: Specification
    _window: Array
    _point: Array
    _path: Array
    _like_r: bool = False

    def __repr__(self) -> str:
        return f"<{self.specification} on {self._window.size} observations, AICc {self.aicc:.2f}>"

    @property
    def specification(self) -> str:
        """The error, trend and season, such as ``"ETS(M,Ad,N)"``."""
        return str(self._model)

    @property
    def aic(self) -> float:
        """-2 loglikelihood + 2k, where k counts the initial states and the variance too."""
        return self._model.aic_penalty() - 2 * self.loglikelihood

    @property
    def aicc(self) -> float:
        """AIC + 2k (k + 1) / (n - k - 1); infinite if n <= k + 1."""
        return self._model.aicc_penalty(self._window.size) - 2 * self.loglikelihood

    @property
    def coefficients(self) -> dict[str, float]:
        """Smoothing parameters and initial states; ``season1`` is that of the first observation."""
        alpha, beta, gamma, phi = smoothing(self._point)
        values = {"alpha": alpha, "level": self._point[LEVEL]}
        if self._model.trend:
            values |= {"beta": beta, "slope": self._point[SLOPE]}
        if self._model.trend == DAMPED:
            values["phi"] = phi
        if self._model.seasonal:
            values["gamma"] = gamma
            values |= {f"season{i}": value for i, value in enumerate(self._point[SEASONS:], 1)}
        return {name: float(value) for name, value in values.items()}

    @property
    def fitted(self) -> Array:
        """In-sample one-step forecasts."""
        return self._path[FITTED, : self._window.size].copy()

    def forecast(self, horizon: int) -> Array:
        """Forecasts for the 1st to the ``horizon``-th period after the window."""
        forecasts = np.empty(as_count(horizon, "horizon"))
        if self._like_r and self._model.error == self._model.seasonal == MULTIPLICATIVE:
            freedom = self._window.size + 1 - self._model.parameter_count
            expect(self._window, freedom, self._point, self._path, forecasts)
        else:
            extrapolate(self._model.seasonal, self._point, self._path, forecasts)
        return forecasts

    def one_step(self, later: Array) -> Array:
        """Forecast each of the values after the window from those before it."""
        y = np.concatenate([self._window, as_series(later, "later", min_length=0)])
        path = np.empty((len(self._path), y.size + self._model.period))
        smooth(y, self._model.seasonal, self._point, path)
        forecasts = path[FITTED, self._window.size : y.size]
        if not np.isfinite(forecasts).all():
            raise FitError(f"{self.specification} breaks down on the later values. Fit it anew.")
        return forecasts


@dataclass(frozen=True)
class AutoETS:
    """Exponential smoothing by maximum likelihood, with the model chosen by AICc.

    The models and bounds are those of Hyndman, Koehler, Snyder and Grose (2002) and Hyndman and
    Khandakar (2008), without multiplicative trends. ``season`` is the number of observations in a
    cycle. ``specification``, such as ``"MAdM"``, fixes the error, trend and season instead.

    ``like_r`` gives the numbers of ``ets`` in R's forecast 8.20, whose search often stops short of
    the maximum. Use it to reproduce work that was done in R.

    >>> fit = AutoETS().fit([2.0, 4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0])
    >>> fit.specification, fit.forecast(2).round(6).tolist()
    ('ETS(A,A,N)', [18.0, 20.0])
    """

    season: int = 1
    specification: str | None = field(default=None, kw_only=True)
    like_r: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        as_count(self.season, "season")
        if self.specification is not None:
            parse(self.specification, self.season)
        elif self.season > LONGEST_SEASON:
            warnings.warn(
                f"AutoETS tries no seasonal model for a season above {LONGEST_SEASON}. To fit one, "
                f"name it, as in AutoETS({self.season}, specification='ANA').",
                stacklevel=3,
            )

    def fit(self, y: Array) -> ETSFit:
        """Fit to the window ``y``, or raise :class:`~outsample.errors.FitError`."""
        (fit,) = self.fit_many([y])
        if isinstance(fit, FitError):
            raise fit
        return fit

    def fit_many(self, windows: Sequence[Array]) -> list[ETSFit | FitError]:
        """What :meth:`fit` returns or raises for each window; much sooner with ``like_r``."""
        series = [as_series(y, min_length=0) for y in windows]
        fits: dict[int, ETSFit | FitError] = {}
        for index, y in enumerate(series):
            try:
                if fit := self._fit_briefly(y) if self.like_r else self._search(y):
                    fits[index] = fit
            except FitError as error:
                fits[index] = error
        if rest := [index for index in range(len(series)) if index not in fits]:
            fixed = self.specification
            models = family(self.season) if fixed is None else [parse(fixed, self.season)]
            for index, choice in zip(rest, choose([series[i] for i in rest], models), strict=True):
                fits[index] = self._failure() if choice is None else _run(series[index], *choice)
        return [fits[index] for index in range(len(series))]

    def _search(self, y: Array) -> ETSFit:
        positive = y.size > 0 and bool(y.min() > 0)
        models, table, penalties = _contest(y.size, self.season, positive, self.specification)
        starts = MODERATE if self.specification is None else THOROUGH
        chosen, deviance, point, path = search(y, table, penalties, starts)
        if not math.isfinite(deviance):
            raise self._failure()
        return ETSFit(-deviance / 2, models[chosen], y, point, path)

    def _fit_briefly(self, y: Array) -> ETSFit | None:
        """R's fit if it needs no search. A window that cannot have one is refused here."""
        if not y.size:
            raise FitError("ETS needs at least 1 observation, not 0.")
        if self.specification is None:
            brief = y.size <= short.LONGEST or short.is_constant(y)
            return _run(y, *short.smooth_simply(y, self.season)) if brief else None
        (model,), _, _ = _contest(y.size, self.season, bool(y.min() > 0), self.specification)
        if y.size < (needed := model.parameter_count + 4):
            raise FitError(f"With like_r, {model} needs {needed} observations, not {y.size}.")
        return None

    def _failure(self) -> FitError:
        return FitError(
            f"This window gives no finite likelihood for {self.specification or 'any ETS model'}. "
            "Rescale it, or use a specification with additive terms."
        )


def _run(y: Array, model: Specification, deviance: float, point: Array) -> ETSFit:
    path = np.empty((4, y.size + model.period))
    smooth(y, model.seasonal, point, path)
    return ETSFit(-deviance / 2, model, y, point, path, _like_r=True)


@functools.lru_cache(maxsize=4096)
def _contest(
    length: int, season: int, positive: bool, fixed: str | None
) -> tuple[tuple[Specification, ...], NDArray[np.int64], Array]:
    """The competing models, the same as a table for compiled code, and their penalties."""
    if fixed is None:
        models = candidates(length, season, positive)
    else:
        models = (model := parse(fixed, season),)
        if model.needs_positive_data and not positive:
            raise FitError(f"{model} needs positive values. Use additive terms, as in 'AAN'.")
        if length < model.shortest_window:
            raise FitError(f"{model} needs {model.shortest_window} observations, not {length}.")
    penalties = [model.aicc_penalty(length) for model in models] if len(models) > 1 else [0.0]
    return models, np.array([astuple(model) for model in models], np.int64), np.array(penalties)
