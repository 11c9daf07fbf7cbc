"""Numbers as people write them: 1,234.5 and 1.234,5 and (1 234) and $5."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.source import DecimalMark, Source, quoted

# Workbooks and Parquet files hold true numbers; every other cell is text, without outer spaces.
Cell = str | float

# Squares of differences, and their variances, must not overflow.
LARGEST = 1e70

_MISSING = frozenset(
    {"", ".", "..", "...", ":", "-", "--", "–", "—"}
    | {"na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "nat", "nd", "none", "null"}
)
_MARKED = re.compile(r":[ @|a-zA-Z]+")
_INFINITE = re.compile(r"[-+]?(inf|infinity|∞)", re.IGNORECASE)
# A statistician's mark after a value: Eurostat's letters, which come in order, or a footnote's.
_FLAG = re.compile(
    r"(?<=\d)(?: (?!bn$|$)b?c?d?e?f?i?n?p?r?s?u?z?(?:[@|][A-Z])?| ?[(\[][a-zA-Z][)\]]| ?[*†]+)$"
)
_UNIT = re.compile(r"^([-+(]?) ?([$€£¥₹]) ?| ?([$€£¥₹%])(\)?)$")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+,\d{{3}}"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?")


_PATTERNS = {DecimalMark.POINT: _pattern(".", ","), DecimalMark.COMMA: _pattern(",", ".")}
_TO_PYTHON = {
    DecimalMark.POINT: str.maketrans("", "", ", '’"),
    DecimalMark.COMMA: str.maketrans(",", ".", ". '’"),
}


def is_missing(cell: Cell) -> bool:
    """Whether the cell is empty, or one of the usual marks for no value."""
    if not isinstance(cell, str):
        return math.isnan(cell)
    return cell.lower() in _MISSING or (cell[0] == ":" and bool(_MARKED.fullmatch(cell)))


def _undecorated(text: str) -> str:
    """Without a flag, currency or per cent sign, and with an accountant's minus put in front."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    text = _UNIT.sub(r"\1\4", _FLAG.sub("", text))
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1]
    return "-" + text[:-1] if text.endswith("-") else text


def to_number(cell: Cell, mark: DecimalMark) -> float | None:
    """The cell's value under this decimal mark, or None if it is no number."""
    if not isinstance(cell, str):
        return cell
    pattern = _PATTERNS[mark]
    if pattern.fullmatch(cell) or pattern.fullmatch(cell := _undecorated(cell)):
        return float(cell.translate(_TO_PYTHON[mark]))
    return float(cell.replace("∞", "inf")) if _INFINITE.fullmatch(cell) else None


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return any(to_number(cell, mark) is not None for mark in _PATTERNS)


def decimal_mark(
    runs: Iterable[Sequence[Cell]], separator: str | None, source: Source
) -> DecimalMark:
    """The decimal mark of a file, from its columns or rows of numbers.

    Any cell such as 1.5 or 1.234,5 settles it. If all are like 1,234, the separator's custom does.
    """
    if source.decimal:
        return DecimalMark(source.decimal)
    votes: Counter[DecimalMark] = Counter()
    doubtful, beside_whole_numbers = "", False
    for run in runs:
        has_whole = has_doubtful = False
        for cell in run:
            if not isinstance(cell, str):
                continue
            if "." not in cell and "," not in cell:
                has_whole = has_whole or cell.isdigit()
                continue
            marks = [mark for mark in _PATTERNS if to_number(cell, mark) is not None]
            if len(marks) == 2:
                doubtful, has_doubtful = cell, True
            elif marks:
                votes[marks[0]] += 1
                if votes[marks[0]] == 100:
                    return marks[0]
        beside_whole_numbers |= has_whole and has_doubtful
    if votes:
        return votes.most_common(1)[0][0]
    if not doubtful or (separator == "," and "." in doubtful):
        return DecimalMark.POINT
    return _customary_mark(doubtful, beside_whole_numbers, separator, source)


def _customary_mark(
    cell: str, beside_whole_numbers: bool, separator: str | None, source: Source
) -> DecimalMark:
    custom, other = DecimalMark.POINT, DecimalMark.COMMA
    if separator == ";":
        custom, other = other, custom
    shows_custom = ("," if custom is DecimalMark.COMMA else ".") in cell
    if separator != "," and (beside_whole_numbers or not shows_custom):
        raise InputError(
            f"{quoted(cell)} in {source.name} could be {to_number(cell, custom):g} or "
            f"{to_number(cell, other):g}, and no other number settles it. Pass --decimal {custom} "
            f"for the first, or --decimal {other} for the second."
        )
    source.notify(
        f"Read {quoted(cell)} as {to_number(cell, custom):g}. If it means "
        f"{to_number(cell, other):g}, pass --decimal {other}."
    )
    return custom


def parse_numbers(
    cells: Any,
    mark: DecimalMark,
    place: Callable[[int], str],
    source: Source,
    faults: dict[int, str] | None = None,
) -> Array:
    """The values of cells or of an array, NaN where missing. ``place(i)`` says where cell ``i`` is.

    A faulty cell is refused; or, given ``faults``, it is entered there and counts as missing.
    """

    def refuse(i: int, message: str) -> float:
        if faults is None:
            raise InputError(message)
        faults.setdefault(i, message)
        return math.nan

    is_typed = isinstance(cells, np.ndarray)
    values = _plain_numbers(cells) if is_typed or mark is DecimalMark.POINT else None
    if values is None:
        values = np.full(len(cells), np.nan)
        for i, cell in enumerate(cells):
            if not is_missing(cell):
                value = to_number(cell, mark)
                values[i] = (
                    refuse(i, _not_a_number(cell, mark, place(i))) if value is None else value
                )
        _report_signs(cells, place, source)
    for i in np.flatnonzero(np.abs(values) > LARGEST).tolist():
        fault = "infinite" if np.isinf(values[i]) else f"too large (over {LARGEST:g})"
        values[i] = refuse(
            i, f"{quoted(cells[i])} in {place(i)} is {fault}. Correct it, or empty the cell."
        )
    return values


def _plain_numbers(cells: Sequence[Cell]) -> Array | None:
    if isinstance(cells, np.ndarray):
        return cells.astype(np.float64)
    try:
        return np.array([cell if cell != "" else "nan" for cell in cells], dtype=np.float64)
    except ValueError:
        return None


def _not_a_number(cell: Cell, mark: DecimalMark, place: str) -> str:
    if is_number(cell):
        return (
            f"{quoted(cell)} in {place} is not a number with a decimal {mark}, which the file was "
            "taken to have. Correct it, or pass --decimal."
        )
    return f"{quoted(cell)} in {place} is not a number. Correct it, or empty the cell."


def _report_signs(cells: Sequence[Cell], place: Callable[[int], str], source: Source) -> None:
    if any(isinstance(cell, str) and _FLAG.search(cell) for cell in cells):
        source.notify("Ignored the flags after some numbers, such as p for provisional.")
    first_with: dict[str, int] = {}
    for i, cell in enumerate(cells):
        if isinstance(cell, str) and (match := _UNIT.search(cell)):
            first_with.setdefault(match[2] or match[3], i)
    if len(first_with) > 1:
        one, another, *_ = first_with.values()
        raise InputError(
            f"{quoted(cells[one])} in {place(one)} and {quoted(cells[another])} in "
            f"{place(another)} have different units. Convert them to one."
        )
    for unit, i in first_with.items():
        source.notify(f"Ignored the sign {unit} in {place(i)} and after; no value was rescaled.")
