"""Where a grid's table is: its header and body, without titles, units, totals and footnotes."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

from outsample.errors import InputError
from outsample.reading.body import at_one_frequency, first_table_end
from outsample.reading.cells import Kind, Row, as_text, kind_of, name_key, period_label, usual_kind
from outsample.reading.names import ID_NAMES, TIME_NAMES, VALUE_NAMES
from outsample.reading.raw_rows import RawRows
from outsample.reading.source import Source, listed, quoted

_ROWS_SEARCHED, _COLUMNS_SEARCHED = 120, 20
_KNOWN_NAMES = frozenset((*TIME_NAMES, *ID_NAMES, *VALUE_NAMES, "title"))
_DATA = (Kind.NUMBER, Kind.DATE)
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|average|mean)\W*", re.IGNORECASE)
# Units, a spreadsheet's error value, or a number with something stuck to it.
_UNLIKE_A_NAME = re.compile(r"^[(\[%]|^#[A-Z].*[!?]$|(^| )[-+~<>]?\d+[.,]\d")
_FOOTNOTE = re.compile(r"(source|note)s?\b|[*©]|# ", re.IGNORECASE)
_MISSING_MARK = re.compile(r"-9{2,}(?:\.9+)?")


def _kinds(row: Row) -> list[Kind]:
    return [kind_of(cell) for cell in row[:_COLUMNS_SEARCHED]]


def _is_comment(row: Row) -> bool:
    return isinstance(row[0], str) and row[0].startswith("# ")


def _numbers_its_columns(row: Row) -> bool:
    """Whether the row is a header such as ``,0,1`` or ``country,2001,2002,2003``."""
    texts = [as_text(cell) for cell in row]
    labels = texts if texts[0].isdecimal() else texts[1:]
    if not labels or not all(label.isdecimal() and len(label) < 5 for label in labels):
        return False
    first = int(labels[0])
    if [int(label) for label in labels] != list(range(first, first + len(labels))):
        return False
    if texts[0] == "":
        return first <= 1 or len(labels) >= 3
    return len(labels) >= 3 and (first == 0 or 1800 <= first <= 2100)


def _ends_in_years(row: Row) -> bool:
    """Whether the row is a header with any number of names, and then a run of years."""
    labels = [period_label(as_text(cell)) for cell in row[-5:]]
    if len(labels) < 5 or not all(re.fullmatch(r"(1[89]|2[01])\d\d", label) for label in labels):
        return False
    return {int(b) - int(a) for a, b in pairwise(labels)} in ({1}, {-1})


def _is_unlike_data(row: Row, body: Sequence[Kind]) -> bool:
    pairs = [
        (kind, usual) for kind, usual in zip(_kinds(row), body, strict=False) if usual in _DATA
    ]
    if (Kind.DATE, Kind.DATE) in pairs:
        return False
    if (Kind.TEXT, Kind.DATE) in pairs or _numbers_its_columns(row):
        return True
    agreeing = sum(kind is usual for kind, usual in pairs)
    clashing = sum(kind not in (usual, Kind.MISSING) for kind, usual in pairs)
    return clashing > agreeing or not pairs or name_key(row[0]) in _KNOWN_NAMES - {"t", "y"}


def _likeness_to_header(row: Row) -> float:
    cells = row[:_COLUMNS_SEARCHED]
    names = {cell for cell in cells if kind_of(cell) is not Kind.MISSING}
    words = sum(kind_of(name) is Kind.TEXT for name in names)
    odd = sum(bool(_UNLIKE_A_NAME.search(as_text(name))) for name in names)
    known = sum(name_key(name) in _KNOWN_NAMES for name in names)
    return len(names) + (words + known) / 2 - odd - 0.75 * _is_comment(row)


def _find_header(rows: Sequence[Row]) -> int | None:
    """The likeliest header above the first run of rows that are like the table's body."""
    head = rows[:_ROWS_SEARCHED]
    widest = max(map(len, head))
    first_wide = next(i for i, row in enumerate(head) if 2 * len(row) > widest)
    if _ends_in_years(head[first_wide]):
        return first_wide
    lower = head[len(head) // 2 :]
    width = min(max(map(len, lower)), _COLUMNS_SEARCHED)
    body = [usual_kind(row[i] for row in lower if i < len(row)) for i in range(width)]
    filled = sum(kind is not Kind.MISSING for kind in body)
    candidates, run = [], 0
    for i, row in enumerate(head):
        kinds = _kinds(row)
        if _is_unlike_data(row, body):
            run = 0
            if 2 * sum(kind is not Kind.MISSING for kind in kinds) >= filled:
                candidates.append(i)
        elif any(kind in _DATA for kind in kinds):
            run += 1
            if run == 3 or kinds[:width] == body:
                break
    if not any(kind in _DATA for kind in body):
        return 0
    return max(reversed(candidates), key=lambda i: _likeness_to_header(rows[i]), default=None)


def _starts_with_periods(rows: Sequence[Row]) -> bool:
    firsts = [as_text(row[0]) for row in rows]
    dated = [
        kind_of(text) is Kind.DATE or re.fullmatch(r"[12]\d{3}(\d\d)?", text) for text in firsts
    ]
    return 2 * sum(map(bool, dated)) > len(rows)


def _is_subheading(row: Row, header: Row, *, dated: bool) -> bool:
    """Whether a row under the header gives units or the like, and no observation.

    If the table is ``dated`` in its first column, so does any row that has a word there.
    """
    if dated and len(header) > 1 and re.fullmatch(r"[^\W\d]\D+", as_text(row[0])):
        return True
    if as_text(row[0]).endswith(":") and len(as_text(row[0])) > 1:
        return True
    if len(header) == 1:
        return kind_of(row[0]) is Kind.TEXT and as_text(row[0])[0] in "([%"
    return not any(kind_of(cell) in _DATA for cell in row)


def _own_or_left(left: str, own: str) -> str:
    return own or left


def _joined(header: Row, others: Sequence[Row]) -> Row:
    """A header whose names repeat, with those of the nearest other rows that tell them apart."""
    width = max(map(len, (header, *others)))

    def spread(row: Row) -> list[str]:
        """A merged cell's text stands only in its first column."""
        texts = [as_text(cell) for cell in row[1:]] + [""] * (width - len(row))
        return list(accumulate(texts, _own_or_left))

    levels = [spread(row) for row in (header, *others) if len(row) > 1]
    for count in range(1, len(levels) + 1):
        names = [" ".join(parts).strip() for parts in zip(*levels[:count], strict=True)]
        if len(set(names)) == len(names):
            return (header[0], *names)
    return header


def _full_header(rows: Sequence[Row], at: int, start: int) -> Row:
    """The names of the columns, from the header and the rows of text next to it."""
    header, below = rows[at], rows[at + 1 : start]
    names = [cell for cell in header[1:] if cell != ""]
    if len(set(names)) < len(names):
        if at and len(rows[at - 1]) > 2 and 2 * len(rows[at - 1]) > len(header):
            header, below = rows[at - 1], [header, *below]
        joined = _joined(header, below)
        header = rows[at] if joined is header else joined
    if below and len(below[-1]) == 1 and name_key(below[-1][0]) in _KNOWN_NAMES:
        return (below[-1][0], *header[1:])  # pandas gives the name of the index a row of its own
    return header


def missing_marks(grid: RawRows, body: Sequence[int]) -> set[str]:
    """Numbers such as -99.99 that the text above the table declares to mean no value."""
    lines = (" ".join(map(as_text, row)) for row in grid.rows[: body[0]])
    return {
        mark for line in lines if "missing" in line.lower() for mark in _MISSING_MARK.findall(line)
    }


def _is_footer(row: Row, above: Row) -> bool:
    kinds = _kinds(row)
    texts = [str(cell) for cell, kind in zip(row, kinds, strict=False) if kind is Kind.TEXT]
    if not texts or (Kind.DATE in kinds and not _FOOTNOTE.match(texts[0])):
        return False
    if _FOOTNOTE.match(texts[0]) or _TOTAL.fullmatch(texts[0]):
        return texts[0] not in above  # or else it is the name of a series
    return len(above) > 1 and len(row) == 1


def split_header(grid: RawRows, source: Source) -> tuple[Row | None, list[int]]:
    """The header, if there is one, and the positions in the grid of the rows of data."""
    rows = grid.rows

    def leave_out(positions: Sequence[int], what: str) -> None:
        if positions:
            first = next(cell for cell in rows[positions[0]] if cell != "")
            unit = "rows" if len(positions) > 1 else "row"
            numbers = listed([grid.numbers[i] for i in positions])
            source.notify(f"Skipped {unit} {numbers} ({quoted(first)}) as {what}.")

    if source.header_row is None:
        at = _find_header(rows)
        if at is None:
            source.notify(f"Found no header. If row {grid.numbers[0]} is one, pass --header-row.")
    elif source.header_row in grid.numbers:
        at = grid.numbers.index(source.header_row)
    elif source.header_row == 0:
        at = None
    else:
        raise InputError(f"--header-row {source.header_row}: {source.name} has nothing there.")

    start = first = 0 if at is None else at + 1
    end = len(rows)
    header = None
    if at is not None:
        dated = _starts_with_periods(rows[start : start + _ROWS_SEARCHED])
        last = min(end - 1, first + (20 if dated else 5))
        while start < last and _is_subheading(rows[start], rows[at], dated=dated):
            start += 1
        header = _full_header(rows, at, start)
        if header[1:] == rows[at][1:]:
            leave_out(range(at), "text above the header")
            leave_out(range(first, start), "part of the header")
        else:
            source.notify(f"Joined the rows of the header into names such as {quoted(header[1])}.")
        end = first_table_end(grid, rows[at], start, source)
    stop = end
    while end - start > 1 and stop - end < 20:
        above = next((row for row in reversed(rows[start : end - 1][-20:]) if len(row) > 1), ())
        if not _is_footer(rows[end - 1], above):
            break
        end -= 1
    leave_out(range(end, stop), "totals or footnotes")
    comments = [i for i in range(start, end) if _is_comment(rows[i])]
    leave_out(comments, "comments")
    copies = [] if at is None else [i for i in range(start, end) if rows[i] == rows[at]]
    copies = copies if header and Kind.TEXT in _kinds(header) else []
    leave_out(copies, "copies of the header")
    unwanted = {*comments, *copies}
    body = [i for i in range(start, end) if i not in unwanted]
    if not body:
        raise InputError(f"{source.name} has a header but no rows of data.")
    return header, at_one_frequency(rows, body, source)
