"""Prints and draws the result of ``evaluate`` or ``compare``."""

from pathlib import Path

from outsample.analysis.result import Result
from outsample.cli import output
from outsample.cli.plotting import saved_figure


def show(result: Result, as_json: bool, plot: Path | None) -> None:
    if plot:
        with saved_figure(plot) as figure:
            result.plot(figure)
    if as_json:
        output.print_json(result.to_dict())
    else:
        output.print_blocks(result.blocks())
    for warning in result.warnings:
        output.warn(warning)
