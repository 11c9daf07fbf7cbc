"""The numbers that the papers print. Only the audit and quoted cells read them."""

import csv
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

_NUMBER = re.compile(r"\(?([-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)%?\)?\s*([^\w\s.]*)")


@dataclass(frozen=True)
class Printed:
    """A printed entry. ``value`` is None for a word; ``rounding`` is half the last digit's unit."""

    text: str
    value: float | None = None
    rounding: float = 0.0
    stars: str = ""

    @classmethod
    def parse(cls, text: str) -> "Printed":
        found = _NUMBER.fullmatch(text)
        if not found:
            return cls(text)
        exponent = int(Decimal(found[1]).as_tuple().exponent)
        return cls(text, float(found[1]), 0.5 * 10.0**exponent, found[2])


def read_published(path: Path) -> dict[tuple[str, str], Printed]:
    """The entries of one exhibit by row and column key.

    The file is laid out as the table is: column keys in the header, row keys in the first column.
    Empty cells, and lines that start with #, are passed over. Without a file there are none.
    """
    if not path.is_file():
        return {}
    lines = path.read_text(encoding="utf-8").splitlines()
    header, *rows = csv.reader(line for line in lines if line and not line.startswith("#"))
    return {
        (row[0], column): Printed.parse(text.strip())
        for row in rows
        for column, text in zip(header[1:], row[1:], strict=True)
        if text.strip()
    }
