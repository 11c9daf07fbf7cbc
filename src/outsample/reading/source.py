"""A user's table, with the choices that settle how to read it."""

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, replace
from enum import StrEnum
from os import PathLike
from typing import Any

from outsample.errors import InputError


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class DateOrder(StrEnum):
    DAY_FIRST = "dmy"
    MONTH_FIRST = "mdy"


class Layout(StrEnum):
    COLUMNS = "columns"
    ROWS = "rows"


class Input(StrEnum):
    FORECASTS = "forecasts"
    ERRORS = "errors"
    LOSSES = "losses"


_CHOICES = {"decimal": DecimalMark, "date_order": DateOrder, "layout": Layout, "input": Input}
_SWITCHES = ("skip-gaps", "fill-gaps")
_VALUES = "|".join(
    ["none", "names", "first", *(choice for kind in _CHOICES.values() for choice in kind)]
)
_FLAG = re.compile(rf"(?<![\w'-])--([a-z]+(?:-[a-z]+)*)(?: ({_VALUES})\b| (?=['\"]))?")


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=2)


@dataclass(frozen=True, eq=False)
class Source:
    """A path, ``"-"`` for standard input, or data in memory: an array, a Series or a frame.

    Each choice is the command-line flag of the same name, and whatever is left as None is worked
    out from the table. ``fill_gaps`` is None where the caller cannot use filled values. ``notify``
    is told of everything that the reader assumes or leaves out.
    """

    path: Any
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
    fill_gaps: bool | None = False
    vintage: str | None = None
    forecasts: str | Sequence[str] | None = None
    origin_column: str | None = None
    horizon_column: str | None = None
    model_column: str | None = None
    input: Input | None = None
    actuals: Any = None
    notify: Callable[[str], None] = _warn

    def __post_init__(self) -> None:
        for field, kind in _CHOICES.items():
            if (value := getattr(self, field)) is not None and value not in list(kind):
                raise InputError(f"{field} must be one of {', '.join(kind)}, not {value!r}.")
        if self.skip_gaps and self.fill_gaps:
            raise InputError(self.worded("Pass --skip-gaps or --fill-gaps, not both."))

    def worded(self, message: str) -> str:
        """The message with keywords in place of flags, if the data are in memory."""
        return in_keywords(message) if self.in_memory else message

    @property
    def in_memory(self) -> bool:
        return not isinstance(self.path, str | PathLike)

    @property
    def has_scores(self) -> bool:
        """Whether the table holds errors or losses, and so no actual values."""
        return self.input in (Input.ERRORS, Input.LOSSES)

    @property
    def name(self) -> str:
        """What messages call the table."""
        if self.in_memory:
            return "the data"
        return "standard input" if self.path == "-" else str(self.path)


def in_keywords(message: str) -> str:
    """A message for a caller of the library: ``id_column=`` in place of ``--id-column``."""

    def keyword(match: re.Match[str]) -> str:
        value = f'"{match[2]}"' if match[2] else "True" if match[1] in _SWITCHES else ""
        return f"{match[1].replace('-', '_')}={value}"

    return re.sub(r"^the data", "The data", _FLAG.sub(keyword, message))


@contextmanager
def briefly(source: Source, *, most: int = 25) -> Iterator[Source]:
    """The source with each note given once, and with only a count of those beyond the ``most``.

    If the data are in memory, notes and errors name keywords rather than flags.
    """
    seen: set[str] = set()
    worded = source.worded

    def notify(message: str) -> None:
        if message not in seen and len(seen) < most:
            source.notify(worded(message))
        seen.add(message)

    try:
        yield replace(source, notify=notify)
    except InputError as error:
        raise InputError(worded(str(error))) from None
    if len(seen) > most:
        source.notify(
            worded(f"{len(seen) - most:,} more notes are not shown; --series gives those of one.")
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
