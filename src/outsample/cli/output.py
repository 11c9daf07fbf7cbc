"""What commands print: results on standard output, everything else on standard error.

Nothing here interprets markup, and control characters are shown escaped, so a name from a user's
file cannot restyle the terminal.
"""

import json
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from outsample.analysis.display import Block, TextTable, jsonable, printable
from outsample.analysis.display import format_number as format_number
from outsample.analysis.display import format_pvalue as format_pvalue


def say(text: str = "") -> None:
    """Print part of the result; in a terminal, long lines are wrapped between words."""
    for line in printable(text).split("\n"):
        if sys.stdout.isatty():
            line = textwrap.fill(line, min(100, shutil.get_terminal_size().columns))
        print(line)


def note(text: str) -> None:
    """Tell the user of something that was assumed or left out."""
    print(f"note: {printable(text)}", file=sys.stderr)


def warn(text: str) -> None:
    """Tell the user of a reason to doubt the result."""
    print(f"warning: {printable(text)}", file=sys.stderr)


def report_error(text: str) -> None:
    """Tell the user why there is no result. Commands raise an ``OutsampleError`` instead."""
    print(f"error: {printable(text)}", file=sys.stderr)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1) -> None:
    """Print a table whose first ``left`` columns are flush left. No cell is ever cut short."""
    print(TextTable(header, list(rows), left))


def print_blocks(blocks: Iterable[Block]) -> None:
    """Print a result's paragraphs and tables."""
    for block in blocks:
        if isinstance(block, str):
            say(block)
        else:
            print(block)


def print_json(result: Mapping[str, Any]) -> None:
    """Print strict JSON. Arrays and dataclasses are unpacked; NaN and infinity become null."""
    print(json.dumps(jsonable({"format_version": 1, **result}), indent=2, allow_nan=False))


@contextmanager
def progress(description: str, total: int) -> Iterator[Callable[[], None]]:
    """Show a bar on standard error, if that is a terminal; yield the function that advances it."""
    if not sys.stderr.isatty():
        yield lambda: None
        return

    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(printable(description), total=total)
        yield lambda: bar.advance(task)
