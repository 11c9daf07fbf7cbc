"""Writes a figure as PDF and PNG, and its plotted values as CSV."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

from outsample.files.atomic import atomic_path, write_text
from outsample.reporting.exhibit import Plot
from outsample.reporting.style import GREY

_CHARACTERS_AN_INCH = 20


def write_figure(plot: Plot, stem: Path, stamps: Sequence[str]) -> None:
    """Write ``stem`` with the endings pdf, png and csv, with ``stamps`` below the figure."""
    figure = plot.figure
    # Solve the layout once and hold it, rather than once for each format.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)  # "none" would still cost a trial drawing for each
    for legend in figure.legends:  # or it would move with the edge that the footer pushes out
        if legend.get_bbox_to_anchor() is figure.bbox:
            legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
    footer = textwrap.fill(" ".join(stamps), int(figure.get_figwidth() * _CHARACTERS_AN_INCH))
    figure.text(0.005, -0.005, footer, va="top", size=6, color=GREY, parse_math=False)
    extent = figure.get_tightbbox().padded(0.06)
    # Without a date, the same figure gives the same bytes.
    for ending, metadata in (("pdf", {"CreationDate": None}), ("png", {})):
        with atomic_path(stem.with_suffix(f".{ending}")) as partial:
            figure.savefig(partial, format=ending, bbox_inches=extent, metadata=metadata)
    if plot.values is not None:
        text = plot.values.to_csv(index=False, float_format="%.8g", lineterminator="\n")
        write_text(stem.with_suffix(".csv"), text)
