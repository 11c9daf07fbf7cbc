"""Figures 3.1 and 3.5: the model as two networks, of which the upper makes the lower's weights."""

from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from outsample.reporting.exhibit import Plot
from outsample.reporting.style import BLACK, BLUE, GREEN, GREY, VERMILION, new_figure
from outsample.studies.stanek2024.settings import Network

MOST_NODES = 7  # a wider layer is drawn with a gap
SPACING = 0.27
UPPER, LOWER = 4.55, 1.25  # the heights of the two networks' centres
LEFT, RIGHT = 1.0, 9.0


def _heights(size: int, centre: float) -> np.ndarray:
    shown = min(size, MOST_NODES)
    heights = centre + SPACING * (np.arange(shown) - (shown - 1) / 2)
    return np.delete(heights, shown // 2) if size > MOST_NODES else heights


def _network(
    ax: Any, centre: float, layers: Sequence[tuple[int, str]], colours: Sequence[str]
) -> np.ndarray:
    """Draw layers of (size, label), joined in ``colours``; return their horizontal places."""
    places = np.linspace(LEFT, RIGHT, len(layers))
    nodes = [
        [(x, y) for y in _heights(size, centre)]
        for x, (size, _) in zip(places, layers, strict=True)
    ]
    for (left, right), colour in zip(pairwise(nodes), colours, strict=True):
        ax.add_collection(
            LineCollection(list(product(left, right)), colors=colour, linewidths=0.45)
        )
    side = 1 if centre == UPPER else -1
    for x, points, (size, label) in zip(places, nodes, layers, strict=True):
        ax.scatter(*np.transpose(points), s=62, color="white", edgecolors=BLACK, lw=0.8, zorder=3)
        if size > MOST_NODES:
            ax.text(x, centre, "⋮", ha="center", va="center", bbox={"color": "white", "pad": 1})
        ax.text(x, centre + 1.05 * side, label, ha="center", va="bottom" if side > 0 else "top")
    return places


def _diagram(
    tasks: int,
    meta: Sequence[tuple[int, str]],
    base: Sequence[tuple[int, str]],
    adapted: int,
    shared: str = "",
) -> Figure:
    """``adapted`` counts the base network's last layers, whose weights the meta module makes."""
    figure, ax = new_figure(height=4.7)
    ax.set(xlim=(0, 10), ylim=(-0.45, 6.3))
    ax.set_axis_off()
    layers = [(tasks, f"Task indicator q\n({tasks:,} tasks)"), *meta]
    upper = _network(ax, UPPER, layers, [GREEN] + [BLUE] * (len(meta) - 1))
    ax.scatter(LEFT, _heights(tasks, UPPER)[-2], s=62, color=BLACK, zorder=4)
    colours = [GREY] * (len(base) - 1 - adapted) + [VERMILION] * adapted
    lower = _network(ax, LOWER, base, colours)

    below = {"y": UPPER - 1.1, "ha": "center", "va": "center"}
    ax.text(upper[:2].mean(), s="Mesa parameters of all tasks", color=GREEN, **below)
    ax.text(upper[[1, -1]].mean(), s="Meta module g(θ; ω)", color=BLUE, **below)
    ax.text(LEFT - 0.6, LOWER, "Base network f(x; β)", rotation=90, ha="center", va="center")
    start = lower[-1 - adapted]
    corner, width = (start + 0.25, LOWER - 0.9), RIGHT - start - 0.5
    style: dict[str, Any] = {"ec": VERMILION, "ls": "--", "lw": 0.8, "fill": False}
    ax.add_patch(FancyBboxPatch(corner, width, 1.8, "round,pad=0.06", **style))
    middle, turn = (start + RIGHT) / 2, LOWER + 1.6
    ax.plot([RIGHT, RIGHT, middle], [UPPER - 1, turn, turn], color=VERMILION, linewidth=1.2)
    arrow = {"arrowstyle": "-|>", "color": VERMILION, "linewidth": 1.2, "shrinkA": 0}
    ax.annotate("", (middle, LOWER + 0.96), (middle, turn), arrowprops=arrow)
    ax.text(middle - 0.15, turn - 0.3, "become these weights", color=VERMILION, ha="right")
    ax.text((LEFT + start) / 2, LOWER + 1.1, shared, color=GREY, ha="center")
    return figure


def _weights(sizes: Sequence[int]) -> int:
    return sum((inputs + 1) * outputs for inputs, outputs in pairwise(sizes))


def figure1() -> Plot:
    """A small example, with five tasks and six features."""
    base = [(6, "Features x"), (4, "Hidden layer"), (3, "Hidden layer"), (1, "Prediction ŷ")]
    count = _weights([size for size, _ in base])
    meta = [(2, "The task's θ"), (4, "Hidden layer"), (count, f"Weights β\n({count})")]
    return Plot(_diagram(5, meta, base, adapted=len(base) - 1), None, "an illustration")


def figure5(blocks: dict[str, Any], network: Network) -> Plot:
    """The network that forecasts M6, with the sizes that it was trained at."""
    sizes = [blocks["x"].shape[1], *network.hidden, blocks["y"].shape[1]]
    titles = ["Features x", *["Leaky ReLU"] * len(network.hidden), "Softmax: quintiles"]
    base = [(size, f"{title}\n({size})") for size, title in zip(sizes, titles, strict=True)]
    connected, assets = _weights(sizes[-2:]), len(set(blocks["symbol"].tolist()))
    meta = [
        (network.mesa_size, f"The asset's θ\n({network.mesa_size})"),
        (connected, f"Connected weights β\n({connected})"),
    ]
    shared = f"{_weights(sizes[:-1]):,} orphaned weights, the same for all assets"
    figure = _diagram(assets, meta, base, adapted=1, shared=shared)
    return Plot(figure, None, f"{assets:,} assets (the thesis has 1,000)")
