"""A user's file, with the choices that settle how to read it."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, replace
from enum import StrEnum
from pathlib import Path


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class DateOrder(StrEnum):
    DAY_FIRST = "dmy"
    MONTH_FIRST = "mdy"


class Layout(StrEnum):
    COLUMNS = "columns"
    ROWS = "rows"


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=2)


@dataclass(frozen=True)
class Source:
    """A path, or ``"-"`` for standard input. Whatever is left as None is worked out from the file.

    Each choice is the command-line flag of the same name. ``notify`` is told of everything that
    the reader assumes or leaves out.
    """

    path: str | Path
    _: KW_ONLY
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: DecimalMark | None = None
    header_row: int | None = None
    date_column: str | None = None
    date_order: DateOrder | None = None
    id_column: str | None = None
    series: str | None = None
    layout: Layout | None = None
    skip_gaps: bool = False
    notify: Callable[[str], None] = _warn

    @property
    def name(self) -> str:
        """What messages call the file."""
        return "standard input" if self.path == "-" else str(self.path)


@contextmanager
def briefly(source: Source, *, most: int = 25) -> Iterator[Source]:
    """The source with each note given once, and with only a count of those beyond the ``most``."""
    seen: set[str] = set()

    def notify(message: str) -> None:
        if message not in seen and len(seen) < most:
            source.notify(message)
        seen.add(message)

    yield replace(source, notify=notify)
    if len(seen) > most:
        source.notify(
            f"{len(seen) - most:,} more notes are not shown; --series gives those of one."
        )


def quoted(cell: object) -> str:
    """A user's text for a message: in quotes, on one line and of bounded length."""
    text = " ".join(str(cell).split())
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def listed(items: Sequence[object], *, most: int = 8) -> str:
    """The first few items, and how many more there are."""
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def named(names: Sequence[object]) -> str:
    """The first few names, each in quotes."""
    return listed([quoted(name) for name in names])


def row_list(rows: Sequence[int]) -> str:
    """``row 4``, or ``rows 4, 9``."""
    return f"row{'s' if len(rows) > 1 else ''} {listed(rows)}"
