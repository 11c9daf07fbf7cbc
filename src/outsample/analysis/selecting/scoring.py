"""Scores a model's backtest on one series, leaving out the values that were filled in."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from outsample.analysis.selecting.design import Design
from outsample.analysis.selecting.models import build_forecaster
from outsample.errors import InputError
from outsample.evaluation.backtest import backtest, window_losses
from outsample.evaluation.contrasts import Contrasts
from outsample.evaluation.losses import absolute, resolve_loss, score
from outsample.evaluation.scheme import Scheme
from outsample.models.simple import Naive
from outsample.numerics.arrays import Array
from outsample.reading.timeline import Series

_ROUNDING = 1e-14  # or else it would pick the winner on a constant series


@dataclass(frozen=True)
class Accuracy:
    """Out of sample. ``by_horizon`` is the mean loss at each step, NaN where none was scored."""

    rmse: float
    mae: float
    by_horizon: Array


class Scorer:
    """The windows and the loss of one series. ``share`` of its forecasts are scored."""

    def __init__(self, series: Series, design: Design) -> None:
        self._series, self._design = series, design
        window = design.window_of(series)
        self.left_out = (series.values.size - window) % design.step
        span = series.values.size - window - self.left_out
        self.scheme = Scheme(window, design.horizon, design.step, span)
        ahead = np.arange(self.scheme.windows)[:, None] * design.step + np.arange(design.horizon)
        real = np.pad(~series.filled[-span:], (0, design.horizon))
        self._scored = real[ahead]
        if not self._scored.any():
            raise InputError("All the values that would be forecast were filled in.")
        self.share = float(self._scored.sum() / np.sum(ahead < span))
        is_mase = design.loss == "mase"
        self._scale = self._mase_scale() if is_mase else 1.0
        self._function = absolute if is_mase else resolve_loss(design.loss)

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

    def backtest(self, model: str, on_fit: Callable[[], None] | None) -> tuple[Contrasts, Accuracy]:
        scheme, series = self.scheme, self._series
        errors: list[Array] = []

        def loss(actual: Array, forecast: Array) -> Array:
            if on_fit:  # a backtest scores each window once, in order
                on_fit()
            errors.append(np.abs(actual[scheme.window :] - forecast[scheme.window :]))
            return self._loss(actual, forecast)

        try:
            contrasts = backtest(
                series.values,
                build_forecaster(self._design.models[model], self._design.season_of(series)),
                window=scheme.window,
                horizon=scheme.horizon,
                step=scheme.step,
                loss=loss,
            )
        except InputError as error:
            raise InputError(f"Model {model}: {error}") from None
        if all(k in contrasts.fallbacks for k in range(scheme.windows - 1)):
            raise InputError(f"Model {model} fits no window: {contrasts.fallbacks[0]}")
        sizes = np.concatenate(
            [e[real[: e.size]] for e, real in zip(errors, self._scored, strict=True)]
        )
        counts = self._scored.sum(axis=0)
        sums = (contrasts.values[:, scheme.window :] * self._scored).sum(axis=0)
        accuracy = Accuracy(
            rmse=float(np.hypot.reduce(sizes) / sizes.size**0.5),
            mae=float(sizes.mean()),
            by_horizon=sums / np.where(counts > 0, counts, np.nan),
        )
        return self._without_filled(contrasts), accuracy

    def naive_loss(self) -> float:
        """The mean loss of the last value known, on the same forecasts."""
        scheme = replace(self.scheme, window=1)
        y = self._series.values[-scheme.length :]
        losses, _ = window_losses(y, Naive(), scheme, self._loss, windows=range(scheme.windows))
        return float(losses[:, 1:][self._scored].mean())
