"""The table by horizon that ``--table`` saves, as CSV, Markdown or LaTeX."""

import csv
import io
from pathlib import Path
from typing import Annotated

import typer

from outsample.analysis.display import inert, printable
from outsample.analysis.horizons import HorizonTable
from outsample.cli.plotting import check_ending, save
from outsample.reporting.escaping import latex, markdown


def _rows(table: HorizonTable) -> list[list[tuple[str, str]]]:
    return [table.cells(row, table.models) for row in table.rows]


def _as_csv(table: HorizonTable) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(inert, table.header(table.models)))
    for row in _rows(table):
        writer.writerow("" if number == "-" else number + marks for number, marks in row)
    return text.getvalue()


def _as_markdown(table: HorizonTable) -> str:
    header = [markdown(printable(name)) for name in table.header(table.models)]
    rows = [[markdown(number + marks) for number, marks in row] for row in _rows(table)]
    lines = [f"| {' | '.join(row)} |" for row in (header, ["--:"] * len(header), *rows)]
    return "\n".join([markdown(printable(table.title)), "", *lines, "", markdown(table.note), ""])


def _as_latex(table: HorizonTable) -> str:
    """A float that needs booktabs. The marks take no room, so that the digits line up."""

    def text(words: str) -> str:
        return latex(printable(" ".join(words.split())))

    def cell(number: str, marks: str) -> str:
        return rf"{number}\rlap{{\textsuperscript{{{latex(marks)}}}}}" if marks else number

    header = table.header(table.models)
    rows = [" & ".join(cell(*one) for one in row) + r" \\" for row in _rows(table)]
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{text(table.title)}}}\smallskip",
        rf"\begin{{tabular}}{{l*{{{len(header) - 1}}}{{r@{{\hspace{{2.5em}}}}}}}}",
        r"\toprule",
        " & ".join(map(text, header)) + r" \\",
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}",
        rf"\par\smallskip{{\footnotesize {text(table.note)}}}",
        r"\end{table}",
    ]
    return "\n".join([*lines, ""])


_WRITERS = {".csv": _as_csv, ".md": _as_markdown, ".tex": _as_latex}


def _check(path: Path | None) -> Path | None:
    return check_ending(path, "--table", tuple(_WRITERS))


TableOption = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        callback=_check,
        help="Save the relative RMSE by model and horizon, with stars (csv, md or tex).",
    ),
]


def save_table(table: HorizonTable, path: Path) -> None:
    save(_WRITERS[path.suffix.lower()](table).encode(), path, "--table", "the table")
