"""The numbers that the papers print. Only the audit and quoted cells read them."""

import codecs
import csv
import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from outsample.errors import InputError
from outsample.files.study_folders import study_folders
from outsample.paths import PUBLISHED

#: A row's key and a column's.
Place = tuple[str, str]

_NUMBER = re.compile(r"[(\[]?([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)%?[)\]]?([^\w\s.,]*)")
#: Signs that typesetting puts for a minus and for a star.
_TYPESET = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("∗⋆⁎", "*"))
_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:[, ']\d{3})+(?![\d,])")
#: A number whose comma cannot part thousands.
_DECIMAL_COMMA = re.compile(r"[^\w.,]*(0,\d+|\d+,(\d{1,2}|\d{4,}))[^\w.,]*")


def _plain(text: str, *, decimal_comma: bool) -> str:
    """A number as Python reads it, if ``text`` is one, as a PDF or a spreadsheet gives it."""
    text = unicodedata.normalize("NFKC", text).translate(_TYPESET).lstrip("'")
    if decimal_comma and "," in text:
        text = text.replace(".", "").replace(",", ".")
    text = _THOUSANDS.sub(lambda groups: re.sub(r"\D", "", groups[0]), text)
    text = re.sub(r"(?<!\d)\s+|\s+(?!\d)", "", text)
    return re.sub(r"[×x]10\^?(?=[-+]?\d)", "e", text)


@dataclass(frozen=True)
class Printed:
    """A printed entry. ``value`` is None for a word; ``rounding`` is half the last digit's unit."""

    text: str
    value: float | None = None
    rounding: float = 0.0
    stars: str = ""

    @classmethod
    def parse(cls, text: str, *, decimal_comma: bool = False) -> "Printed":
        found = _NUMBER.fullmatch(_plain(text, decimal_comma=decimal_comma))
        if not found:
            return cls(text)
        exponent = int(Decimal(found[1]).as_tuple().exponent)
        return cls(found[0], float(found[1]), 0.5 * 10.0**exponent, found[2])


def published_folder(study: str) -> Path:
    """Where the study's own transcriptions are."""
    return study_folders()[study] / "published" if study in study_folders() else PUBLISHED / study


def published_path(study: str, name: str, revised: str | Path | None = None) -> Path:
    """The transcription ``name``: the one in the folder ``revised``, if any, else the study's."""
    if revised and Path(revised, f"{name}.csv").is_file():
        return Path(revised, f"{name}.csv")
    return published_folder(study) / f"{name}.csv"


def _text(path: Path) -> str:
    content = path.read_bytes()
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\0" in content:
        raise InputError(f"{path} is no text file. Save the table as CSV.")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def read_published(path: Path) -> dict[Place, Printed]:
    """The entries of one exhibit by row and column key.

    The file is laid out as the table is: column keys in the header, row keys in the first column.
    Empty cells, and lines that start with #, are passed over. Without a file there are none.
    A comma is the decimal mark if semicolons part the cells, or if a number such as 0,7 shows it.
    """
    if not path.is_file():
        return {}
    lines = _text(path).splitlines()
    notes = ("#", "sep=")
    lines = [
        line for line in lines if line.strip(",;\t ") and not line.lstrip('"').startswith(notes)
    ]
    if not lines:
        raise InputError(f"{path} has no table. Give it a header and rows, or delete it.")
    separator = next(iter(re.findall("[,;\t]", lines[0])), ",")
    header, *rows = ([c.strip() for c in row] for row in csv.reader(lines, delimiter=separator))
    commas = (_DECIMAL_COMMA.fullmatch(text) for row in rows for text in row[1:])
    decimal_comma = separator == ";" or any(commas)
    entries: dict[Place, Printed] = {}
    for label, *texts in rows:
        if any(texts[len(header) - 1 :]):
            raise InputError(
                f"{path}: the row {label!r} has more cells than the header. Put a key or a number "
                "that has a comma between double quotes."
            )
        for column, text in ((c, t) for c, t in zip(header[1:], texts, strict=False) if t):
            if (label, column) in entries:
                raise InputError(f"{path} has two entries for {label}, {column}. Delete one.")
            entries[label, column] = Printed.parse(text, decimal_comma=decimal_comma)
    return entries


def _loosely(key: str) -> str:
    return "".join(unicodedata.normalize("NFKC", key).translate(_TYPESET).split())


def check_keys(
    path: Path, places: Iterable[Place], cells: Collection[Place], *, complete: bool
) -> None:
    """Refuse a key in the transcription ``path`` that names none of ``cells``.

    Unless those are ``complete``, a key may stand for a cell that this run has left out, and only
    another spelling of a known key is refused.
    """
    for place in (place for place in places if place not in cells):
        for axis, kind in enumerate(("row", "column")):
            known = {_loosely(cell[axis]): cell[axis] for cell in cells}
            key, loose = place[axis], _loosely(place[axis])
            if all(cell[axis] != key for cell in cells) and (complete or loose in known):
                nearest = difflib.get_close_matches(loose, known, n=1, cutoff=0)
                hint = f" Did you mean {known[nearest[0]]!r}?" if nearest else ""
                raise InputError(
                    f"{path}: the exhibit has no {kind} {key!r}.{hint} Mend the key, or take out "
                    "an entry that the study does not compute."
                )
        if complete:
            raise InputError(f"{path}: the exhibit has no cell at {', '.join(place)}. Empty it.")
