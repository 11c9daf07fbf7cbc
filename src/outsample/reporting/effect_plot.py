"""Effects with their intervals, in panels."""

from collections.abc import Mapping, Sequence

import pandas as pd

from outsample.reporting.exhibit import Effect, Plot
from outsample.reporting.style import BLACK, BLUE, new_figure


def effect_plot(
    panels: Mapping[str, Mapping[str, Effect]], size: str, notes: Sequence[str] = ()
) -> Plot:
    """A panel for each measure, named with its unit, and in it a line for each labelled effect.

    The effects of a panel share their boundary; the paper's side of it is shaded.
    """
    heights = [len(effects) + 0.6 for effects in panels.values()]
    figure, axes = new_figure(
        len(panels),
        height=0.2 * sum(heights) + 0.55 * len(panels),
        height_ratios=heights,
        squeeze=False,
    )
    rows = []
    for ax, (measure, effects) in zip(axes[:, 0], panels.items(), strict=True):
        for line, (label, effect) in enumerate(effects.items()):
            ax.plot(effect.interval, (line, line), color=BLUE)
            ax.plot(effect.value, line, "o", color=BLUE)
            rows.append((measure, label, effect.value, *effect.interval))
        first = next(iter(effects.values()))
        ax.axvline(first.boundary, color=BLACK, linewidth=0.8)
        limits = ax.get_xlim()
        ax.axvspan(first.boundary, limits[first.side == "above"], color=BLUE, alpha=0.07, lw=0)
        ax.set(xlim=limits, ylim=(len(effects) - 0.4, -0.6), xlabel=measure)
        ax.set_yticks(range(len(effects)), list(effects))
        ax.grid(axis="y", visible=False)
    values = pd.DataFrame(rows, columns=["measure", "effect", "estimate", "low", "high"])
    return Plot(
        figure, values, size, ["Lines are 95% intervals; the paper's side is shaded.", *notes]
    )
