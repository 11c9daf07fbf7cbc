"""Prints the result of ``evaluate`` or ``compare``, and saves its plot and table."""

from pathlib import Path

from outsample.analysis.result import Result
from outsample.cli import output
from outsample.cli.plotting import saved_figure
from outsample.cli.tables import save_table


def show(result: Result, as_json: bool, plot: Path | None, table: Path | None) -> None:
    """What is printed is held back until the command ends, so a failed save loses no result."""
    if as_json:
        output.print_json(result.to_dict())
    else:
        output.print_blocks(result.blocks())
    for warning in result.warnings:
        output.warn(warning)
    if table:
        save_table(result.horizons, table)
    if plot:
        with saved_figure(plot) as figure:
            result.plot(figure)
