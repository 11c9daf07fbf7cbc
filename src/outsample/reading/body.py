"""The rows under a header that belong to its table: not a second table, nor another frequency."""

import re
from collections import Counter
from collections.abc import Sequence

from outsample.reading.cells import Kind, Row, as_text, kind_of
from outsample.reading.raw_rows import RawRows
from outsample.reading.source import Source, quoted

# From the longest period to the shortest.
_PERIODS = {
    "yearly": re.compile(r"[12]\d{3}"),
    "half-yearly": re.compile(r"(?i)[12]\d{3}\W?[hs][12]"),
    "quarterly": re.compile(r"(?i)[12]\d{3}\W?q[1-4]|q[1-4]\W[12]\d{3}"),
    "monthly": re.compile(r"(?i)[12]\d{3}\W?(m?\d\d|[a-z]{3,9})|[a-z]{3,9}\W[12]\d{3}"),
}


def _is_text(row: Row) -> bool:
    return {kind_of(cell) for cell in row[:20]} - {Kind.MISSING} == {Kind.TEXT}


def _is_heading(row: Row) -> bool:
    return _is_text(row) and sum(cell != "" for cell in row) >= min(len(row) - 1, 2)


def _starts_again(grid: RawRows, header: Row, above: Sequence[int], at: int) -> bool:
    """Whether the row is the header of another table, and not a page's copy of this one's."""
    rows, numbers = grid.rows, grid.numbers
    after_blank = numbers[at] > numbers[at - 1] + 1
    titled = (len(rows[at - 1]) == 1 or rows[at][:2] == header[:2]) and _is_text(rows[at - 1])
    if not (titled or after_blank):
        return False
    if len(rows[at]) == 1 or not _is_heading(rows[at]) or _is_heading(rows[at + 1]):
        return False
    if titled or rows[at] != header:
        return True
    first = as_text(rows[at + 1][0])
    earlier = {as_text(rows[i][0]) for i in above}
    is_period = kind_of(first) is Kind.DATE or first.isdecimal()
    return not is_period or first in earlier or len(first) not in set(map(len, earlier))


def first_table_end(grid: RawRows, header: Row, start: int, source: Source) -> int:
    """The position after the last row of the table that begins at ``start``."""
    rows = grid.rows
    if len(header) > 1:
        for at in range(start + 2, len(rows) - 1):
            if _starts_again(grid, header, range(start, at), at):
                end = at
                while end > start + 1 and _is_text(rows[end - 1]):
                    end -= 1
                title = quoted(next(cell for cell in rows[end] if cell != ""))
                source.notify(
                    f"Read the first table, and skipped the rest from row {grid.numbers[end]} "
                    f"({title}); --header-row {grid.numbers[at]} reads the next."
                )
                return end
    return len(rows)


def at_one_frequency(rows: Sequence[Row], body: list[int], source: Source) -> list[int]:
    """Where years, quarters and months share the first column, only the shortest periods."""
    texts = {as_text(cell) for cell in {rows[i][0] for i in body[:: len(body) // 5000 + 1]}}
    if len({_period(text) for text in texts} - {None}) < 2:
        return body
    periods = [_period(as_text(rows[i][0])) for i in body]
    counts = Counter(periods)
    *longer, shortest = (period for period in _PERIODS if counts[period])
    if counts[None] > len(body) / 10 or counts[shortest] < max(3, *map(counts.__getitem__, longer)):
        return body
    others = " and ".join(f"{counts[period]:,} {period}" for period in longer)
    source.notify(f"Took the {counts[shortest]:,} {shortest} rows, not the {others}.")
    return [i for i, period in zip(body, periods, strict=True) if period not in longer]


def _period(text: str) -> str | None:
    return next((period for period, form in _PERIODS.items() if form.fullmatch(text)), None)
