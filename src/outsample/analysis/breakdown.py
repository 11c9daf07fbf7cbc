"""Mean losses by horizon and by series, and the familiar measures beside them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from outsample.analysis.display import Block, TextTable, format_share
from outsample.analysis.losses import Losses, scales
from outsample.analysis.style import colour, short
from outsample.numerics.arrays import Array
from outsample.reading.source import quoted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_COLUMNS = 8
_MOST_ROWS = 18


def skill(loss: float, benchmark: float) -> float:
    """The share of the benchmark's loss that is saved."""
    return 1 - loss / benchmark if benchmark > 0 else math.nan


@dataclass(frozen=True)
class Breakdown:
    """Each of the ``models``' mean loss at each step ahead, where that is known, and by series."""

    models: list[str]
    by_horizon: dict[float, Array]
    by_series: dict[str, Array]

    @classmethod
    def of(cls, losses: Losses) -> "Breakdown":
        names = [losses.table.series_names[losses.table.series[own[0]]] for own in losses.entries]
        by_horizon = {h: np.array([*part.means.values()]) for h, part in losses.by_horizon()}
        return cls(losses.names, by_horizon, dict(zip(names, losses.by_series.T, strict=True)))

    @property
    def is_panel(self) -> bool:
        return len(self.by_series) > 1

    def _losses(self) -> Array:
        return np.array(list(self.by_series.values())).T

    def win_rates(self) -> dict[str, float]:
        """The share of the series in which each model has the lowest loss; ties are split."""
        losses = self._losses()
        wins = losses == losses.min(axis=0)
        return dict(zip(self.models, (wins / wins.sum(axis=0)).mean(axis=1).tolist(), strict=True))

    def win_rate(self, first: str, second: str) -> float:
        """The share of the series in which ``first`` beats ``second``; a tie counts as half."""
        i, j = self.models.index(first), self.models.index(second)
        return float(np.mean([np.sign(x[j] - x[i]) for x in self.by_series.values()]) + 1) / 2

    def dominant(self) -> str | None:
        """A warning, if one series is far larger than most."""
        sizes = self._losses().min(axis=0)
        if not sizes.max() > 100 * np.quantile(sizes, 0.5, method="lower") > 0:
            return None
        return (
            f"Series {quoted(list(self.by_series)[int(sizes.argmax())])} has over 100 times the "
            "median loss, so large series decide the result."
        )

    def fields(self) -> dict[str, Any]:
        by_series = [
            {"series": name, "mean_losses": dict(zip(self.models, own.tolist(), strict=True))}
            for name, own in self.by_series.items()
        ]
        return {"by_series": by_series, "win_rates": self.win_rates()}

    def blocks(self, shown: Sequence[str]) -> list[Block]:
        """For a panel, the losses of the models ``shown`` in a few series, and their wins."""
        names = [name for name in self.models if name in shown]
        columns = [self.models.index(name) for name in names]
        few = self.by_series if len(self.by_series) <= _MOST_ROWS else {}
        rows = [[name, *own[columns].tolist()] for name, own in few.items()]
        if len(self.models) > 1:
            rates = self.win_rates()
            rows.append(["share of series won", *(format_share(rates[name]) for name in names)])
        if not (self.is_panel and rows):
            return []
        return ["", TextTable(["mean loss in series" if few else "", *names], rows)]

    @property
    def panels(self) -> int:
        """How many axes :meth:`draw` needs."""
        return (len(self.by_horizon) > 1) + (self.is_panel and len(self.models) > 1)

    def draw(self, axes: Sequence["Axes"], ranking: Sequence[str], loss: str) -> None:
        """The losses against the horizon, and their spread over the series."""
        shown = [i for i, name in enumerate(self.models) if name in ranking[:MOST_COLUMNS]]
        labels = [short(self.models[i]) for i in shown]
        if len(self.by_horizon) > 1:
            losses = np.array(list(self.by_horizon.values()))
            for i in shown:
                axes[0].plot(list(self.by_horizon), losses[:, i], ".-", color=colour(i))
            if not self.is_panel:  # else the plot by series names the colours
                axes[0].legend(axes[0].lines, labels, loc="upper left", bbox_to_anchor=(1, 1))
            axes[0].locator_params("x", integer=True)
            axes[0].set(xlabel="Horizon", ylabel=f"Mean {loss} loss")
            axes[0].set_title("By horizon", loc="left")
        if self.is_panel and len(self.models) > 1:
            relative = self._losses() / scales(self._losses())
            count = relative.shape[1]
            for row, i in enumerate(shown):
                heights = row + np.linspace(-0.25, 0.25, count)
                alpha = min(1, 6 / count**0.5)
                axes[-1].plot(relative[i], heights, ".", color=colour(i), alpha=alpha, mew=0)
                axes[-1].plot([np.median(relative[i])] * 2, [row - 0.35, row + 0.35], "k")
            axes[-1].set_yticks(range(len(shown)), labels)
            axes[-1].set(ylim=(len(shown) - 0.5, -0.5), xlabel="Loss over the models' mean loss")
            axes[-1].set_title("By series, with the median", loc="left")
