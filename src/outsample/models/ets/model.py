"""The automatic ETS forecaster and its fit."""

import functools
import math
import warnings
from dataclasses import astuple, dataclass, field

import numpy as np
from numpy.typing import NDArray

from outsample.errors import FitError
from outsample.models.ets.estimation import MODERATE, THOROUGH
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
    Specification,
    candidates,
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

    >>> fit = AutoETS().fit([2.0, 4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0])
    >>> fit.specification, fit.forecast(2).round(6).tolist()
    ('ETS(A,A,N)', [18.0, 20.0])
    """

    season: int = 1
    specification: str | None = field(default=None, kw_only=True)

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
        y = as_series(y, min_length=0)
        positive = y.size > 0 and bool(y.min() > 0)
        models, table, penalties = _contest(y.size, self.season, positive, self.specification)
        starts = MODERATE if self.specification is None else THOROUGH
        chosen, deviance, point, path = search(y, table, penalties, starts)
        if not math.isfinite(deviance):
            name = self.specification or "any ETS model"
            raise FitError(
                f"This window gives no finite likelihood for {name}. Rescale it, or use a "
                "specification with additive terms."
            )
        return ETSFit(-deviance / 2, models[chosen], y, point, path)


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
