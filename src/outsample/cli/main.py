"""The ``outsample`` command."""

import io
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from outsample.cli import output
from outsample.errors import OutsampleError
from outsample.pipeline.collector import spare_the_collector

# name: (module in this package, function, summary)
COMMANDS = {
    "compare": ("compare", "compare", "Test which of your forecasts is the most accurate."),
    "evaluate": ("evaluate", "evaluate", "Backtest models on your series, and choose one."),
    "combine": ("combine", "combine", "Forecast a series by averaging autoregressions."),
    "mdh": ("mdh", "mdh", "Test whether a series can be predicted from its past."),
    "volatility": ("volatility", "volatility", "Forecast a covariance matrix by CAW or BEKK."),
    "reproduce": ("reproduce", "reproduce", "Rebuild and audit the studies' figures and tables."),
    "list": ("listing", "list_exhibits", "Show each figure and table with its target."),
    "diff": ("diff", "diff", "Show what differs between two runs of the studies."),
    "trace": ("trace", "trace", "Show where a figure, a table or a number came from."),
    "new-study": ("new_study", "new_study", "Start the audit of another paper."),
}


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"outsample {version('outsample')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Evaluate, compare and combine forecasts, and reproduce six studies on how to do so."""


def _not_chosen() -> None:
    """Stands in the list of commands for one whose module this run has no need to import."""


def _application(arguments: Sequence[str]) -> typer.Typer:
    application = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    application.callback()(_root)
    chosen = next((argument for argument in arguments if not argument.startswith("-")), None)
    for name, (module, function, summary) in COMMANDS.items():
        command = _not_chosen
        if name == chosen:
            command = getattr(import_module(f"outsample.cli.{module}"), function)
        application.command(name, short_help=summary)(command)
    return application


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: with 0 on success, 1 on a failure and 2 on a misused option."""
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    spare_the_collector()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: output.warn(str(message))
            _application(arguments)(args=arguments, prog_name="outsample")
    except OutsampleError as error:
        output.report_error(str(error))
        sys.exit(1)
    except MemoryError:
        output.report_error("The memory ran out. Give fewer rows or series at a time.")
        sys.exit(1)
