"""What a cell holds."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from enum import Enum, auto

from outsample.reading.dates import is_date
from outsample.reading.numbers import Cell, is_missing, is_number

Row = tuple[Cell, ...]


class Kind(Enum):
    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    TEXT = auto()


def kind_of(cell: Cell) -> Kind:
    """What one cell holds."""
    if is_missing(cell):
        return Kind.MISSING
    if is_number(cell):
        return Kind.NUMBER
    return Kind.DATE if is_date(str(cell)) else Kind.TEXT


def usual_kind(cells: Iterable[Cell]) -> Kind:
    """What most of the filled cells hold; a tie goes to numbers, then to dates."""
    counts = Counter(map(kind_of, cells))
    kind = max((Kind.NUMBER, Kind.DATE, Kind.TEXT), key=lambda kind: counts[kind])
    return kind if counts[kind] else Kind.MISSING


def as_text(cell: Cell) -> str:
    """A cell as a name: on one line, with single spaces, and 7 rather than 7.0."""
    if isinstance(cell, str):
        return " ".join(unicodedata.normalize("NFC", cell).split())
    return f"{cell:.15g}"


def period_label(header: str) -> str:
    """A year without what programs add to make it a name: X1960, YR1960, 1960 [YR1960]."""
    match = re.fullmatch(r"(?:X|YR)?([12]\d{3})(?: \[\w+\])?", header)
    return match[1] if match else header


def name_key(name: Cell) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", as_text(name)).casefold())
