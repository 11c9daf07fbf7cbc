"""Numbers, tables and paragraphs as text, HTML or JSON. A user's names stay text in each."""

import dataclasses
import html
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_MOST_ROWS = 18

Item = TypeVar("Item")


def evenly(rows: Sequence[Item]) -> list[Item]:
    """As many of the rows as a printed table should have, from the first to the last."""
    if len(rows) <= _MOST_ROWS:
        return list(rows)
    return [rows[round(i * (len(rows) - 1) / (_MOST_ROWS - 1))] for i in range(_MOST_ROWS)]


def inert(name: str) -> str:
    """``name``, after an apostrophe if a spreadsheet would take it for a formula."""
    return re.sub(r"^(?=\s*[=+@-]|[\t\r])", "'", name)


def printable(text: str) -> str:
    """``text`` with its control characters escaped."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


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


def format_interval(interval: tuple[float, float]) -> str:
    """``low to high``, or a dash if there is none."""
    return "-" if math.isnan(interval[0]) else " to ".join(map(format_number, interval))


def format_share(share: float, decimals: int = 0) -> str:
    """A percentage, or a dash if there is none."""
    if math.isnan(share):
        return "-"
    return f"{share:z.{decimals}%}" if abs(share) < 100 else f"{100 * share:.1e}%"


def format_range(numbers: Sequence[int]) -> str:
    """The least and the greatest of some counts, or the one that all are."""
    low, high = min(numbers), max(numbers)
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


@dataclasses.dataclass(frozen=True)
class TextTable:
    """A table whose first ``left`` columns are flush left."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    left: int = 1

    def _cells(self) -> list[list[str]]:
        def text(cell: object) -> str:
            if cell is None or isinstance(cell, float):
                return format_number(cell)
            return printable(" ".join(str(cell).split()))

        return [[text(cell) for cell in row] for row in (self.header, *self.rows)]

    def __str__(self) -> str:
        from rich.cells import cell_len

        lines = self._cells()
        widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
        lines.insert(1, ["-" * width for width in widths])

        def padded(i: int, cell: str) -> str:
            pad = " " * (widths[i] - cell_len(cell))
            return cell + pad if i < self.left else pad + cell

        return "\n".join(
            "  ".join(padded(i, cell) for i, cell in enumerate(line)).rstrip() for line in lines
        )

    def as_html(self) -> str:
        def row(cells: list[str], tag: str) -> str:
            sides = ["left"] * self.left + ["right"] * len(cells)
            return "".join(
                f'<{tag} style="text-align:{side};padding:0.2em 0.6em">{html.escape(cell)}</{tag}>'
                for side, cell in zip(sides, cells, strict=False)
            )

        header, *rows = self._cells()
        body = "".join(f"<tr>{row(cells, 'td')}</tr>" for cells in rows)
        return (
            f'<table style="margin:1em 0"><thead><tr>{row(header, "th")}</tr></thead>'
            f"<tbody>{body}</tbody></table>"
        )


#: A table, or a paragraph; an empty one is a blank line.
Block = str | TextTable


def as_text(blocks: Iterable[Block]) -> str:
    return "\n".join(printable(str(block)) for block in blocks)


def as_html(blocks: Iterable[Block]) -> str:
    """HTML for a notebook, marked so that MathJax leaves a ``$`` in a name alone."""

    def element(block: Block) -> str:
        if isinstance(block, TextTable):
            return block.as_html()
        return "<p>" + html.escape(printable(block)).replace("\n", "<br>") + "</p>"

    body = "".join(element(block) for block in blocks if block)
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def jsonable(value: Any) -> Any:
    """Arrays and dataclasses unpacked, and NaN and infinity as None."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
