"""Scores the models' backtests on one series, leaving out the values that were filled in."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from outsample.analysis.losses import Losses
from outsample.analysis.selecting.design import Design
from outsample.analysis.selecting.forecasting import Forecasted, average, expanding, moving
from outsample.analysis.selecting.models import build_forecaster, members
from outsample.errors import InputError
from outsample.evaluation.contrasts import Contrasts
from outsample.evaluation.losses import absolute, resolve_loss, score
from outsample.evaluation.scheme import Scheme
from outsample.numerics.arrays import Array
from outsample.reading.forecasts import Forecasts
from outsample.reading.timeline import Series

_ROUNDING = 1e-14  # or else it would pick the winner on a constant series


class Scorer:
    """The windows and the loss of one series. ``on_fit`` is called after each fit."""

    def __init__(self, series: Series, design: Design, on_fit: Callable[[], None]) -> None:
        self._series, self._design, self._on_fit = series, design, on_fit
        window = design.window_of(series)
        self.left_out = (series.values.size - window) % design.step
        span = series.values.size - window - self.left_out
        self.scheme = Scheme(window, design.horizon, design.step, span)
        self._y = series.values[self.left_out :]
        ahead = self.scheme.periods()[:, window:]
        self._scored = np.pad(~series.filled[self.left_out :], (0, design.horizon))[ahead]
        if not self._scored.any():
            raise InputError("All the values that would be forecast were filled in.")
        self._steps = np.nonzero(self._scored)[1] + 1
        self._targets = self.left_out + ahead[self._scored]
        is_mase = design.loss == "mase"
        self._scale = self._mase_scale() if is_mase else 1.0
        self._function = absolute if is_mase else resolve_loss(design.loss)
        self._made: dict[str | int, Forecasted] = {}

    def _mase_scale(self) -> float:
        """The seasonal naive forecast's mean absolute error in the first window."""
        series, first = self._series, slice(self.left_out, self.left_out + self.scheme.window)
        season = self._design.season_of(series)
        lag = season if season < self.scheme.window else 1
        y = np.where(series.filled, np.nan, series.values)[first]
        errors = np.abs(y[lag:] - y[:-lag])
        if not np.nansum(errors) > 0:
            raise InputError(
                "It never changes in its first window, so mase has no scale. Use another loss."
            )
        return float(np.nanmean(errors))

    def _loss(self, actual: Array, forecast: Array) -> Array:
        exact = np.abs(forecast - actual) <= _ROUNDING * np.abs(actual)
        return score(self._function, actual, np.where(exact, actual, forecast)) / self._scale

    def _forecasts_of(self, member: Any) -> Forecasted:
        """A model that is also part of a mean is fitted only once."""
        if (key := member if isinstance(member, str) else id(member)) not in self._made:
            forecaster = build_forecaster(member, self._design.season_of(self._series))
            run = expanding if self._design.expanding else moving
            self._made[key] = found = run(self._y, forecaster, self.scheme, self._on_fit)
            if all(k in found.fallbacks for k in range(self.scheme.windows - 1)):
                raise InputError(f"It fits no window: {found.fallbacks[0]}")
        return self._made[key]

    def _without_filled(self, contrasts: Contrasts) -> Contrasts:
        """The loss at a filled value becomes the mean of the others, in or out of sample."""
        if not self._series.filled.any():
            return contrasts
        scheme, values = self.scheme, contrasts.values.copy()
        filled = np.pad(self._series.filled[self.left_out :], (0, scheme.horizon))[scheme.periods()]
        real = scheme.observed() & ~filled
        for part in (np.s_[:, : scheme.window], np.s_[:, scheme.window :]):
            values[part][filled[part]] = values[part][real[part]].mean()
        return replace(contrasts, values=values)

    def _contrasts(self, forecasted: Forecasted) -> Contrasts:
        """The in-sample losses are 0 if there are no fitted values."""
        scheme, values = self.scheme, np.zeros_like(forecasted.values)
        first = 0 if forecasted.has_fitted else scheme.window
        for k, forecasts in enumerate(forecasted.values):
            if (actual := self._y[k * scheme.step :][first : scheme.width]).size:
                own = slice(first, first + actual.size)
                values[k, own] = self._loss(actual, forecasts[own])
        return self._without_filled(Contrasts(values, scheme, forecasted.fallbacks, self.left_out))

    def backtest(self, model: str) -> tuple[Forecasted, Contrasts]:
        try:
            forecasted = average(list(map(self._forecasts_of, members(self._design.models[model]))))
            return forecasted, self._contrasts(forecasted)
        except InputError as error:
            raise InputError(f"Model {model}: {error}") from None

    def losses(self, runs: dict[str, tuple[Forecasted, Contrasts]]) -> Losses:
        """The forecasts that were scored, as ``compare`` would read them, and their losses."""
        series, targets = self._series, self._targets

        def scored(values: Array) -> Array:
            return values[:, self.scheme.window :][self._scored]

        table = Forecasts(
            times=series.times[targets],
            rows=targets,
            actual_name=series.name,
            actual=series.values[targets],
            forecasts={model: scored(made.values) for model, (made, _) in runs.items()},
            series_names=(series.name,),
            series=np.zeros_like(targets),
            cutoffs=series.times[targets - self._steps],
            steps=self._steps,
            horizon_reason="as given",
        )
        values = np.array([scored(contrasts.values) for _, contrasts in runs.values()])
        return Losses(table, self._design.loss_name, values)

    def naive_loss(self) -> float:
        """The mean loss of the last value known, on the same forecasts."""
        y = self._series.values
        return float(self._loss(y[self._targets], y[self._targets - self._steps]).mean())
