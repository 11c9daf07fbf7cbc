"""The look of every figure."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from outsample.errors import InputError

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

#: Font sizes are named, such as "small", here and in the studies, so that all follow ``font.size``.
RC: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 9,
    "axes.titlesize": "medium",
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
    "legend.fontsize": "small",
    "figure.labelsize": "medium",
    "figure.titlesize": "large",
    "xtick.labelsize": "small",
    "ytick.labelsize": "small",
    "image.cmap": SEQUENTIAL,
    "figure.dpi": 130,  # as saved: text is hinted, so a layout solved at another would clip it
    "savefig.dpi": 130,
    "pdf.fonttype": 42,
    "svg.hashsalt": "outsample",
}
PRESETS: dict[str, dict[Any, Any]] = {
    "slides": {
        "figure.figsize": (12.8, 7.2),
        "font.size": 16,
        "axes.linewidth": 1.0,
        "grid.linewidth": 0.8,
        "lines.linewidth": 2.4,
        "lines.markersize": 6,
        "figure.dpi": 150,
        "savefig.dpi": 150,
    },
}


def read_style(style: str) -> dict[Any, Any]:
    """The settings of the preset, or of the Matplotlib style file, that ``style`` names."""
    if style in PRESETS:
        return PRESETS[style]
    if not Path(style).is_file():
        raise InputError(
            f"The style {style} is no file. Name a Matplotlib style file, or a preset: "
            f"{', '.join(PRESETS)}."
        )
    try:
        settings = mpl.rc_params_from_file(style, fail_on_error=True, use_default_template=False)
    except ValueError as error:
        raise InputError(f"The style file {style} cannot be read. Mend it: {error}") from None
    if not settings:
        raise InputError(f"The style file {style} sets nothing. Write lines like font.size: 14.")
    return dict(settings)


def styled() -> Any:
    """A context in which figures take our look; the workflow calls exhibits inside it."""
    return mpl.rc_context(RC)


def new_figure(
    rows: int = 1, columns: int = 1, *, height: float = 3.2, width: float = WIDTH, **subplots: Any
) -> tuple[Figure, Any]:
    """A figure and its axes as from ``plt.subplots``, with sizes in inches and without pyplot."""
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **subplots)
