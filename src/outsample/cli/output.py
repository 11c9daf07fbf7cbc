"""What commands print: results on standard output, everything else on standard error.

Nothing here interprets markup, and control characters are shown escaped, so a name from a user's
file cannot restyle the terminal.
"""

import dataclasses
import json
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def _printable(text: str) -> str:
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def say(text: str = "") -> None:
    """Print part of the result; in a terminal, long lines are wrapped between words."""
    for line in _printable(text).split("\n"):
        if sys.stdout.isatty():
            line = textwrap.fill(line, min(100, shutil.get_terminal_size().columns))
        print(line)


def note(text: str) -> None:
    """Tell the user of something that was assumed or left out."""
    print(f"note: {_printable(text)}", file=sys.stderr)


def warn(text: str) -> None:
    """Tell the user of a reason to doubt the result."""
    print(f"warning: {_printable(text)}", file=sys.stderr)


def report_error(text: str) -> None:
    """Tell the user why there is no result. Commands raise an ``OutsampleError`` instead."""
    print(f"error: {_printable(text)}", file=sys.stderr)


def format_number(value: float | None, digits: int = 4) -> str:
    """``value`` to ``digits`` significant digits or more, or a dash if there is none."""
    if value is None or math.isnan(value):
        return "-"
    if 10 ** (digits - 1) <= abs(value) + 0.5 < 1e12:
        return f"{value:.0f}"
    return f"{value:#.{digits}g}" if value else "0"


def format_pvalue(value: float | None) -> str:
    """A p-value to four decimals, or a dash if there is none."""
    if value is None or math.isnan(value):
        return "-"
    return "<0.0001" if value < 0.0001 else f"{value:.4f}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1) -> None:
    """Print a table whose first ``left`` columns are flush left. No cell is ever cut short."""
    from rich.cells import cell_len

    def text(cell: object) -> str:
        if cell is None or isinstance(cell, float):
            return format_number(cell)
        return _printable(" ".join(str(cell).split()))

    lines = [[text(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        pads = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        cells = [cell + pads[i] if i < left else pads[i] + cell for i, cell in enumerate(line)]
        print("  ".join(cells).rstrip())


def _jsonable(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def print_json(result: Mapping[str, Any]) -> None:
    """Print strict JSON. Arrays and dataclasses are unpacked; NaN and infinity become null."""
    print(json.dumps(_jsonable({"format_version": 1, **result}), indent=2, allow_nan=False))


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
        task = bar.add_task(_printable(description), total=total)
        yield lambda: bar.advance(task)
