"""Turns what a figure's function returns into its files, and into its record for the audit."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from outsample.pipeline.present import record_content
from outsample.reporting.exhibit import Plot
from outsample.reporting.figure_files import write_figure, write_restyled
from outsample.reporting.stamps import Stamps
from outsample.reporting.style import styled


def present(
    make: Callable[[], Plot],
    data: Mapping[str, Any],
    stem: str,
    label: str,
    caption: str,
    *,
    changes: Sequence[str] = (),
    restyle: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """Call ``make``, write the figure to ``stem``, and return its record's content.

    ``changes`` are the settings that are not the paper's, in words. With ``restyle``, which may
    have a ``style`` and a ``size``, the figure is drawn a second time, as ``<stem>.restyled``.
    A figure does not show its ``label`` and ``caption``.
    """
    with styled():
        plot = make()
        stamps = Stamps.of(plot.size, data, changes)
        write_figure(plot, Path(stem), stamps)
    if restyle:
        write_restyled(make, Path(f"{stem}.restyled"), stamps, **restyle)
    return record_content(plot)
