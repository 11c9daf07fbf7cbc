"""What to backtest, and on which windows."""

from dataclasses import dataclass
from typing import Any

from outsample.analysis.judging import FEWEST_SERIES
from outsample.analysis.selecting.models import shortest_window
from outsample.errors import InputError
from outsample.evaluation.losses import Loss
from outsample.reading.timeline import Series

# The default window leaves a bounded number of origins, so the work grows linearly with the
# series. A panel needs fewer, because its series add to each other's evidence.
_ORIGINS_ALONE, _ORIGINS_IN_PANEL = 100, 24
# Forecasts that overlap say less, so each further step ahead gets more origins, up to a limit.
_ORIGINS_A_STEP, _MOST_ORIGINS = 30, 200
# A short series gets this many origins, if that leaves half of it and these seasons to fit.
FEWEST_ORIGINS, _SEASONS_KEPT = 10, 3
_DEFAULT_LOSSES_HELD = 10_000_000
_SHORTEST_DEFAULT_WINDOW = 8


@dataclass(frozen=True)
class Design:
    """What to run on ``series`` series. A ``window`` or ``season`` of None is chosen for each.

    If the window is ``expanding``, ``window`` is the length of the first.
    """

    models: dict[str, Any]
    loss: str | Loss
    horizon: int
    step: int
    window: int | None
    season: int | None
    series: int
    expanding: bool = False

    @property
    def loss_name(self) -> str:
        return self.loss if isinstance(self.loss, str) else "custom"

    def _whole_steps(self, periods: int) -> int:
        return -(-periods // self.step) * self.step

    def season_of(self, series: Series) -> int:
        return self.season or series.season

    def _default_span(self, length: int, season: int) -> int:
        """A quarter of the series; if series are few, up to half of one that needs more origins."""
        affordable = max(10, _DEFAULT_LOSSES_HELD // length)
        origins = min(_ORIGINS_IN_PANEL if self.series > 1 else _ORIGINS_ALONE, affordable)
        usual = min(length // 4, origins * self.step + self.horizon - 1)
        if self.series >= FEWEST_SERIES:
            return usual
        overlap = max(self.horizon - self.step, 0)
        wanted = max(_ORIGINS_A_STEP * overlap, FEWEST_ORIGINS)
        wanted = min(wanted, min(_MOST_ORIGINS, affordable) * self.step)
        return max(usual, min(wanted, length // 2, length - _SEASONS_KEPT * season))

    def window_of(self, series: Series) -> int:
        """The window given, or the default."""
        length, season = series.values.size, self.season_of(series)
        needs = {name: shortest_window(model, season) for name, model in self.models.items()}
        neediest = max(needs, key=needs.__getitem__)
        shortest = needs[neediest]
        if self.window is None:
            shortest = max(shortest, _SHORTEST_DEFAULT_WINDOW)
            least_span = self._whole_steps(self.horizon + self.step)
        elif self.window < shortest:
            raise InputError(f"{neediest} needs a --window of at least {shortest}.")
        else:
            shortest, least_span = self.window, self._whole_steps(self.horizon)
        if length < shortest + least_span:
            raise InputError(
                f"It is too short: it has {length:,} observations, and {shortest + least_span:,} "
                f"are needed ({shortest:,} for the window and {least_span:,} to forecast)."
            )
        span = min(self._default_span(length, season), length - shortest)
        return self.window or length - max(span - span % self.step, least_span)
