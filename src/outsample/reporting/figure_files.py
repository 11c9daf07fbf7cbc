"""Writes a figure as PDF and PNG with its plotted values as CSV, or restyled, with SVG too."""

import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import Bbox, offset_copy

from outsample.files.atomic import atomic_path, write_text
from outsample.reporting.exhibit import Plot
from outsample.reporting.stamps import Stamps
from outsample.reporting.style import read_style, styled

#: Without a date, the same figure gives the same bytes.
_METADATA: dict[str, Any] = {"pdf": {"CreationDate": None}, "png": {}, "svg": {"Date": None}}
#: The mean width of a character, as a share of the font's size.
_CHARACTER = 0.57
#: The margin, in inches.
_PAD = 0.06


def _add_footer(figure: Figure, stamps: Stamps) -> float:
    """Write ``stamps`` below the figure's lower edge, and return the inches that they take."""
    depth = _PAD
    for sentences, size, colour in (
        (stamps.warnings, "medium", "#A03C00"),
        (stamps.facts, "small", "#555555"),
    ):
        if not sentences:
            continue
        character = _CHARACTER * FontProperties(size=size).get_size_in_points() / 72
        lines = textwrap.fill(" ".join(sentences), max(1, int(figure.get_figwidth() / character)))
        place = offset_copy(figure.transFigure, figure, x=_PAD, y=-depth)
        text = figure.text(
            0, 0, lines, transform=place, va="top", size=size, color=colour, parse_math=False
        )
        depth += text.get_window_extent().height / figure.dpi + _PAD
    return depth


def _hold_layout(figure: Figure) -> None:
    """Solve the layout once and hold it, rather than once for each format."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)  # "none" would still cost a trial drawing for each
    for legend in figure.legends:  # or it would move with the edge that the footer pushes out
        if legend.get_bbox_to_anchor() is figure.bbox:
            legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)


def _save(figure: Figure, stem: Path, extent: Bbox, endings: Sequence[str]) -> None:
    for ending in endings:
        with atomic_path(stem.with_name(f"{stem.name}.{ending}")) as partial:
            figure.savefig(partial, format=ending, bbox_inches=extent, metadata=_METADATA[ending])


def write_figure(plot: Plot, stem: Path, stamps: Stamps) -> None:
    """Write ``stem`` with the endings pdf, png and csv, with ``stamps`` below the figure."""
    _hold_layout(plot.figure)
    _add_footer(plot.figure, stamps)
    _save(plot.figure, stem, plot.figure.get_tightbbox().padded(_PAD), ("pdf", "png"))
    if plot.values is not None:
        text = plot.values.to_csv(index=False, float_format="%.8g", lineterminator="\n")
        write_text(stem.with_suffix(".csv"), text)


def write_restyled(
    make: Callable[[], Plot],
    stem: Path,
    stamps: Stamps,
    style: str | None = None,
    size: Sequence[float] | None = None,
) -> None:
    """Draw a figure under ``style``, and write ``stem`` with the endings pdf, png and svg.

    ``style`` is a preset's name or a Matplotlib style file. ``size`` is the width and the height in
    inches, stamps included; without it, the style's ``figure.figsize`` or the figure's own serves.
    """
    settings = read_style(style) if style else {}
    size = size or settings.get("figure.figsize")
    with styled(), mpl.rc_context(settings):
        figure = make().figure
        if size:
            figure.set_figwidth(size[0])
        footer = _add_footer(figure, stamps)
        if size:  # stamps that would leave the figure less than half are added to the height
            figure.set_figheight(max(size[1] - footer, size[1] / 2))
        _hold_layout(figure)
        extent = Bbox.from_extents(0, -footer, *figure.get_size_inches())
        _save(figure, stem, extent, ("pdf", "png", "svg"))
