"""The look of every figure."""

from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

# Okabe and Ito's colours, which are told apart under colour blindness.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, YELLOW, BLACK = "#CC79A7", "#56B4E9", "#F0E442", "#222222"
GREY, LIGHT_GREY = "#808080", "#E3E3E3"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK, YELLOW)
SEQUENTIAL, DIVERGING = "cividis", "RdBu_r"

#: Methods that appear in more than one study or command keep their colour.
METHOD_COLOURS = {
    "conventional": BLUE,
    "optimal": VERMILION,
    "ETS": GREEN,
    "ARIMA": ORANGE,
    "OLS": SKY,
}

WIDTH = 7.0

RC: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": LIGHT_GREY,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "figure.labelsize": 9,
    "figure.titlesize": 10,
    "xtick.labelsize": 7.5,
    "ytick.labelsize": 7.5,
    "image.cmap": SEQUENTIAL,
    "figure.dpi": 130,  # as saved: text is hinted, so a layout solved at another would clip it
    "savefig.dpi": 130,
    "pdf.fonttype": 42,
}


def styled() -> Any:
    """A context in which figures take our look; the workflow calls exhibits inside it."""
    return mpl.rc_context(RC)


def new_figure(
    rows: int = 1, columns: int = 1, *, height: float = 3.2, width: float = WIDTH, **subplots: Any
) -> tuple[Figure, Any]:
    """A figure and its axes as from ``plt.subplots``, with sizes in inches and without pyplot."""
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **subplots)
