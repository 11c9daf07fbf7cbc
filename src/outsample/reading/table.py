"""A user's file as named columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading import limits
from outsample.reading.cells import Kind, Row, as_text, kind_of, name_key, usual_kind
from outsample.reading.frames import TypedRows
from outsample.reading.frequency import Indices, Mask
from outsample.reading.groups import as_they_come, coded
from outsample.reading.header import missing_marks, split_header
from outsample.reading.names import DATE_NAMES, TIME_NAMES, match_name, split_names, unknown_name
from outsample.reading.numbers import Cell, decimal_mark, is_missing, parse_numbers
from outsample.reading.raw_rows import Format, RawRows, read_raw_rows
from outsample.reading.source import Source, named, quoted

_WHOLE = re.compile(r"[-+]?\d{1,15}(\.0+)?")
_plain = partial(unicodedata.normalize, "NFKC")


@dataclass(frozen=True, eq=False)
class Column:
    """A column by its position, counted from 1, and its header, which may be empty."""

    position: int
    header: str
    rows: Sequence[Row]

    @property
    def name(self) -> str:
        return self.header or f"column {self.position}"

    @property
    def title(self) -> str:
        """What messages call the column."""
        return f"column {quoted(self.header)}" if self.header else self.name

    @cached_property
    def key(self) -> str:
        return name_key(self.header)

    @cached_property
    def typed(self) -> NDArray[Any] | None:
        """The numbers or dates, if a frame gave them as such."""
        values = self.rows.arrays[self.position - 1] if isinstance(self.rows, TypedRows) else None
        return None if values is None or values.dtype == object else values

    @cached_property
    def cells(self) -> list[Cell]:
        i = self.position - 1
        if isinstance(self.rows, TypedRows):
            return self.rows.cells(i)
        return [row[i] if i < len(row) else "" for row in self.rows]

    @cached_property
    def misspelt(self) -> dict[str, str]:
        """Labels typed once in a while in capitals or with a full stop, and their usual form."""
        counts = Counter[str]()
        for cell, count in Counter(self.cells if self.kind is Kind.TEXT else ()).items():
            counts[as_text(cell)] += count
        if 2 * len(counts) > len(self.rows):
            return {}
        usual, odd = dict[str, str](), {}
        for text, count in counts.most_common():
            key = _plain(text).casefold().rstrip(".")
            if 5 * count < counts[usual.setdefault(key, text)]:
                odd[text] = usual[key]
        return odd

    @cached_property
    def texts(self) -> list[str]:
        """The cells as names: shop 7 stays 7 if a spreadsheet has made it 7.0."""
        cleaned = {cell: self.misspelt.get(text := as_text(cell), text) for cell in set(self.cells)}
        if self.is_whole:
            cleaned = {cell: _plain(text).partition(".")[0] for cell, text in cleaned.items()}
        return [cleaned[cell] for cell in self.cells]

    @cached_property
    def codes(self) -> Indices:
        """A number for each distinct text, from 0 in the order of their first rows."""
        if self.typed is not None:
            return as_they_come(coded(self.typed))
        seen: dict[str, int] = {}
        return np.array([seen.setdefault(text, len(seen)) for text in self.texts], dtype=np.intp)

    @cached_property
    def distinct(self) -> int:
        return int(self.codes.max()) + 1

    @cached_property
    def is_whole(self) -> bool:
        """Whether every cell is a whole number."""
        if (values := self.typed) is not None:
            return values.dtype.kind != "M" and all(
                (values == values.round()) & (abs(values) < 1e15)
            )
        samples = (map(as_text, self.cells[:20]), map(as_text, set(self.cells)))
        return all(_WHOLE.fullmatch(text) for sample in samples for text in sample)

    @cached_property
    def whole_numbers(self) -> Array:
        """The values of a column that ``is_whole``."""
        return np.array(self.texts if self.typed is None else self.typed, dtype=np.float64)

    @cached_property
    def kind(self) -> Kind:
        if self.typed is not None:
            kind = Kind.DATE if self.typed.dtype.kind == "M" else Kind.NUMBER
            return Kind.MISSING if np.isnan(self.typed).all() else kind
        kind = usual_kind(self.cells[:: len(self.cells) // 30 + 1])
        if kind in (Kind.NUMBER, Kind.DATE):
            return kind
        filled = [cell for cell in self.cells if not is_missing(cell)]
        return usual_kind(filled[:: len(filled) // 200 + 1])


@dataclass(frozen=True)
class InputTable:
    """The rows of data under their header. ``numbers`` are their row numbers in the file."""

    source: Source
    header: tuple[str, ...] | None
    rows: Sequence[Row]
    numbers: Indices
    format: Format = field(default_factory=Format)

    @cached_property
    def all_columns(self) -> list[Column]:
        headers = self.header or ()
        width = 0 if isinstance(self.rows, TypedRows) else max(map(len, self.rows))
        names = [*headers, *[""] * (width - len(headers))]
        return [Column(i, name, self.rows) for i, name in enumerate(names, start=1)]

    @cached_property
    def columns(self) -> list[Column]:
        """The columns that have a header or a value."""
        name, width = self.source.name, len(self.all_columns)
        cure = "If each row is a series, pass --layout rows; or else keep fewer."
        limits.check_count(name, width, limits.MAX_COLUMNS, "columns", cure)
        limits.check_size(name, cells=len(self.rows) * width)
        return [c for c in self.all_columns if c.header or c.kind is not Kind.MISSING]

    def having(self, **choices: Any) -> "InputTable":
        """The table with other reading choices."""
        return replace(self, source=replace(self.source, **choices))

    def place(self, column: Column) -> Callable[[int], str]:
        """A function that tells the user where a cell of this column is."""
        return lambda i: f"row {self.numbers[i]}, {column.title}"

    def find(self, name: str, flag: str) -> Column:
        """The column that the user means by ``name``: its header, loosely, or its position."""
        columns = self.all_columns
        if (i := match_name(name, [column.name for column in columns], flag)) is not None:
            return columns[i]
        if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(columns):
            return columns[int(name) - 1]
        raise unknown_name(name, [column.name for column in self.columns], flag, "column")

    def find_all(self, names: str | Sequence[str], flag: str) -> list[Column]:
        """The columns that the user means by a list of names, or by names with commas between."""
        known = [column.name for column in self.columns]
        return [self.find(name, flag) for name in split_names(names, known)]

    def only(self, kept: Mask) -> "InputTable":
        """The table of some rows."""
        if isinstance(self.rows, TypedRows):
            rows: Sequence[Row] = TypedRows([values[kept] for values in self.rows.arrays])
        else:
            rows = list(compress(self.rows, kept))
        return replace(self, rows=rows, numbers=self.numbers[kept])

    def first_named(self, keys: Sequence[str], among: Sequence[Column]) -> Column | None:
        """The column that has the earliest of these names."""
        return next((column for key in keys for column in among if column.key == key), None)

    def values(
        self, columns: Sequence[Column], faults: Sequence[dict[int, str]] | None = None
    ) -> list[Array]:
        """The columns' numbers, NaN where missing. ``faults`` collects each one's faulty cells."""
        seen: dict[str, Column] = {}
        for column in columns:
            if (twin := seen.setdefault(column.name, column)) is not column:
                raise InputError(
                    f"Columns {twin.position} and {column.position} are both named "
                    f"{quoted(column.name)}. Rename one."
                )
        others = (c for c in self.columns if seen.get(c.name) is not c and c.kind is Kind.NUMBER)
        evidence = [*columns, *(c for c in others if c.key not in TIME_NAMES)]
        texts = (column.cells for column in evidence if column.typed is None)
        mark = decimal_mark(texts, self.format.separator, self.source)
        given = [c.cells if c.typed is None or c.kind is Kind.DATE else c.typed for c in columns]
        return [
            parse_numbers(cells, mark, self.place(c), self.source, faults[i] if faults else None)
            for i, (c, cells) in enumerate(zip(columns, given, strict=True))
        ]


def _has_row_names(header: Sequence[str], rows: Sequence[Row]) -> bool:
    """Whether the header lacks a cell for the first column, as R's ``write.table`` leaves it."""
    if not header[0] or max(map(len, rows)) != len(header) + 1:
        return False
    counts = all(row[0] == str(i) for i, row in enumerate(rows, start=1))
    return counts and name_key(header[0]) not in {*TIME_NAMES, "index"} - {*DATE_NAMES[1:]}


def _without_flags(row: Row) -> Row:
    """In Eurostat's own tables, any letters after a value are flags, never units."""
    return (row[0], *(re.sub(r"(?<=\d) [a-zA-Z@|]+$", "", str(cell)) for cell in row[1:]))


def _under_header(grid: RawRows, source: Source) -> InputTable:
    header_cells, body = split_header(grid, source)
    rows = [grid.rows[i] for i in body]
    numbers = np.array(grid.numbers)[body]
    if marks := missing_marks(grid, body):
        source.notify(f"Took {named(sorted(marks))} for missing values, as the file says.")
        marks |= {f"{float(mark):.2f}" for mark in marks}
        rows = [tuple("NA" if cell in marks else cell for cell in row) for row in rows]
    if header_cells is None:
        return InputTable(source, None, rows, numbers, grid.format)

    header = [as_text(cell) for cell in header_cells]
    header[0] = header[0].removeprefix("# ")
    if "\\time" in header[0].lower() and rows != (rows := list(map(_without_flags, rows))):
        source.notify("Ignored the flags after some numbers, such as p for provisional.")
    if _has_row_names(header, rows):
        header.insert(0, "")
    if grid.format.separator is not None:
        for row, number in zip(rows, numbers, strict=True):
            if len(row) > len(header) and Kind.NUMBER in map(kind_of, row[len(header) :]):
                raise InputError(
                    f"Row {number} of {source.name} has {len(row)} cells, but the header names "
                    f"{len(header)}. Name every column, put quotes around numbers that contain "
                    "the separator, or pass --header-row or --separator."
                )
    return InputTable(source, tuple(header), rows, numbers, grid.format)


def read_table(source: Source) -> InputTable:
    """Read the file and find its table."""
    grid = read_raw_rows(source)
    if not grid.rows:
        raise InputError(f"{source.name} is empty.")
    if grid.names is None:
        table = _under_header(grid, source)
    else:
        names = tuple(map(as_text, grid.names))
        table = InputTable(source, names, grid.rows, np.array(grid.numbers), grid.format)
    for column in table.all_columns:
        if len(table.all_columns) <= 50 and (odd := column.misspelt):
            source.notify(f"Took {named(list(odd))} for {named(list(odd.values()))}.")
    return table
