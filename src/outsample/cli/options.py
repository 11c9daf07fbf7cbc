"""The arguments and options that several commands share."""

import functools
import inspect
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from outsample.cli.destinations import check_destinations
from outsample.cli.output import held_back, note
from outsample.cli.plotting import check_plot_file
from outsample.errors import OutsampleError
from outsample.reading.source import DateOrder, DecimalMark, Input, Layout, Source


def count_option(placeholder: str, text: str, *, most: int | None = None) -> Any:
    """An option that takes a whole number from 1, and is named after its parameter."""
    return typer.Option(metavar=placeholder, min=1, max=most, help=text)


def _check_share(value: float) -> float:
    if not 0 < value < 1:
        raise typer.BadParameter(f"it must lie strictly between 0 and 1, not {value:g}.")
    return value


def _check_level(value: float) -> float:
    if _check_share(value) > 0.5:
        raise typer.BadParameter(
            f"it is a significance level: {1 - value:g} rather than {value:g}."
        )
    return value


def share_option(placeholder: str, text: str) -> Any:
    """An option that takes a number strictly between 0 and 1."""
    return typer.Option(metavar=placeholder, callback=_check_share, help=text)


JsonFlag = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
PlotOption = Annotated[
    Path | None,
    typer.Option(
        "--plot", metavar="FILE", callback=check_plot_file, help="Save a plot (png, pdf or svg)."
    ),
]
ColumnOption = Annotated[
    str | None,
    typer.Option("--column", metavar="COL", help="The column of values, by name or position."),
]
LevelOption = Annotated[
    float,
    typer.Option(metavar="P", callback=_check_level, help="The significance level of the verdict."),
]

_FILE = Annotated[
    str,
    typer.Argument(metavar="FILE", help="A CSV, TSV, xlsx or Parquet file; - for standard input."),
]

# field of Source: (type, placeholder, help)
_READING_FLAGS: dict[str, tuple[Any, str | None, str]] = {
    "sheet": (str | None, "NAME", "the sheet of a workbook."),
    "encoding": (str | None, "NAME", "the text encoding, such as cp1250."),
    "separator": (str | None, "CHAR", "what parts the cells: a character, tab or space."),
    "decimal": (DecimalMark | None, None, "the decimal mark."),
    "header_row": (int | None, "N", "the row with the column names; 0 if there is none."),
    "date_column": (str | None, "COL", "the column of dates; none keeps the rows' order."),
    "date_order": (DateOrder | None, None, "whether 01/02/2024 has the day or the month first."),
    "id_column": (str | None, "COL", "the column that names each row's series, or several: A,B."),
    "series": (str | None, "NAME", "use only this series of a panel."),
    "layout": (Layout | None, None, "whether each series runs down a column or along a row."),
    "skip_gaps": (bool, None, "leave out missing values and dates, and join up the rest."),
    "fill_gaps": (bool, None, "keep the place of missing values, but never score them."),
    "vintage": (
        str | None,
        "WHICH",
        "of revised values: the latest, the first, or those of a date.",
    ),
    "forecasts": (str | None, "A,B", "compare only these columns or models."),
    "origin_column": (str | None, "COL", "when each forecast was made, or its fold; or none."),
    "horizon_column": (str | None, "COL", "how many periods ahead each row looks; names; or none."),
    "model_column": (str | None, "COL", "the column that names each row's model, or none."),
    "input": (Input | None, None, "what the columns hold."),
    "actuals": (str | None, "FILE", "a second file, with the actual values."),
}
_OF_FORECASTS = ("forecasts", "origin_column", "horizon_column", "model_column", "input", "actuals")


def _reading_flag(field: str) -> inspect.Parameter:
    kind, placeholder, text = _READING_FLAGS[field]
    flag = "--" + field.replace("_", "-")
    option = typer.Option(flag, metavar=placeholder, help=f"Reading: {text}", case_sensitive=False)
    return inspect.Parameter(
        field,
        inspect.Parameter.KEYWORD_ONLY,
        default=getattr(Source, field),
        annotation=Annotated[kind, option],
    )


def _reading(command: Callable[..., None], *, without: Sequence[str]) -> Callable[..., None]:
    """Turn a command's first parameter, a ``Source``, into FILE and the reading flags.

    What the reader assumes or leaves out goes to standard error as notes. Each option that is a
    ``Path`` is a file to be saved, and is checked first. The result is printed last.
    """
    fields = [field for field in _READING_FLAGS if field not in without]
    _, *own = inspect.signature(command, eval_str=True).parameters.values()
    parameters = [
        inspect.Parameter("file", inspect.Parameter.KEYWORD_ONLY, annotation=_FILE),
        *(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in own),
        *map(_reading_flag, fields),
    ]

    @functools.wraps(command)
    def run(*, file: str, **options: Any) -> None:
        reading: dict[str, Any] = {field: options.pop(field, None) for field in _READING_FLAGS}
        saved = {f"--{name}": path for name, path in options.items() if isinstance(path, Path)}
        check_destinations(saved, [name for name in (file, reading["actuals"]) if name])
        try:
            with held_back():
                command(Source(file, notify=note, **reading), **options)
        except SystemExit as stop:
            raise OutsampleError(
                f"A model called sys.exit({stop.code!r}), which ended the work. Have it raise an "
                "exception where it fails, and keep its script under if __name__ == '__main__'."
            ) from None

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


# For a command that reads forecasts; series, whose gaps it can fill; or series as they are.
reads_forecasts = functools.partial(_reading, without=())
reads_series = functools.partial(_reading, without=_OF_FORECASTS)
reads_file = functools.partial(_reading, without=("fill_gaps", "vintage", *_OF_FORECASTS))
