"""What commands print: results on standard output, everything else on standard error.

Nothing here interprets markup, and control characters are shown escaped, so a name from a user's
file cannot restyle the terminal.
"""

import atexit
import json
import os
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout, suppress
from functools import partial
from typing import Any

from outsample.analysis.display import Block, TextTable, jsonable, printable
from outsample.analysis.display import format_number as format_number
from outsample.analysis.display import format_pvalue as format_pvalue

# What waits to be printed, in a list for each ``held_back`` block that is open.
_waiting: list[list[Callable[[], None]]] = []


def _print(printer: Callable[[], None]) -> None:
    if _waiting:
        _waiting[-1].append(printer)
    else:
        printer()


def _divert_standard_output() -> None:
    with suppress(OSError, ValueError):  # it is closed
        sys.stdout.flush()
    os.dup2(2, 1)


@contextmanager
def held_back() -> Iterator[None]:
    """Print the result and its warnings only as the block ends, even if it ends in an error.

    So a closed pipe cannot stop a file from being saved. Whatever else is written to standard
    output, by a user's model, its compiled code or its child processes, goes to standard error.
    """
    real = os.dup(1)
    _divert_standard_output()
    _waiting.append([])
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _divert_standard_output()
        os.dup2(real, 1)
        os.close(real)
        atexit.register(_divert_standard_output)  # C libraries empty their buffers at exit
        for printer in _waiting.pop():
            printer()
        sys.stdout.flush()


def _wrapped(text: str) -> None:
    for line in printable(text).split("\n"):
        if sys.stdout.isatty():
            line = textwrap.fill(line, min(100, shutil.get_terminal_size().columns))
        print(line)


def _remark(kind: str, text: str) -> None:
    with suppress(BrokenPipeError):  # nobody is reading, but the work goes on
        print(f"{kind}: {printable(text)}", file=sys.stderr)


def say(text: str = "") -> None:
    """Print part of the result; in a terminal, long lines are wrapped between words."""
    _print(partial(_wrapped, text))


def note(text: str) -> None:
    """Tell the user of something that was assumed or left out."""
    _remark("note", text)


def warn(text: str) -> None:
    """Tell the user of a reason to doubt the result."""
    _print(partial(_remark, "warning", text))


def report_error(text: str) -> None:
    """Tell the user why there is no result. Commands raise an ``OutsampleError`` instead."""
    _remark("error", text)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1) -> None:
    """Print a table whose first ``left`` columns are flush left. No cell is ever cut short."""
    print_blocks([TextTable(header, list(rows), left)])


def print_blocks(blocks: Iterable[Block]) -> None:
    """Print a result's paragraphs and tables."""
    for block in blocks:
        if isinstance(block, str):
            say(block)
        else:
            _print(partial(print, block))


def print_json(result: Mapping[str, Any]) -> None:
    """Print strict JSON. Arrays and dataclasses are unpacked; NaN and infinity become null."""
    text = json.dumps(jsonable({"format_version": 1, **result}), indent=2, allow_nan=False)
    _print(partial(print, text))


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
