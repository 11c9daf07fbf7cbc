"""The cells of a sheet in an xlsx workbook."""

import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from outsample.reading.frames import as_cell
from outsample.reading.limits import check_size
from outsample.reading.names import find_name
from outsample.reading.numbers import Cell, is_number
from outsample.reading.source import Source, named, quoted

Records = Iterator[tuple[int, list[Cell]]]

_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


def _records(sheet: Any, merged: Sequence[tuple[int, int, int, int]] = ()) -> Records:
    """A merged cell's value holds for all its rows, in its first column."""
    sheet.reset_dimensions()  # some programs store wrong ones
    waiting = sorted(merged, key=lambda bounds: -bounds[1])
    held: dict[int, tuple[int, Cell]] = {}
    for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells = [as_cell(value) for value in values]
        for i, (last, cell) in held.items():
            if number <= last and i < len(cells):
                cells[i] = cell
        while waiting and waiting[-1][1] <= number:
            column, _, _, last = waiting.pop()
            held[column - 1] = last, cells[column - 1] if column <= len(cells) else ""
        yield number, cells


def _holds_numbers(sheet: Any) -> bool:
    return sum(any(map(is_number, row)) for _, row in islice(_records(sheet), 200)) >= 3


def _choose_sheet(sheets: Sequence[Any], source: Source) -> Any:
    if source.sheet is not None:
        titles = [sheet.title for sheet in sheets]
        return sheets[find_name(str(source.sheet), titles, "--sheet", "sheet")]
    if len(sheets) == 1:
        return sheets[0]
    filled = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _holds_numbers(sheet)]
    chosen = (filled or sheets)[0]
    others = named([sheet.title for sheet in sheets if sheet is not chosen])
    source.notify(f"Read the sheet {quoted(chosen.title)}, not {others}; --sheet picks another.")
    return chosen


def read_workbook(content: bytes, source: Source) -> tuple[Records, str]:
    """The sheet's rows with their numbers, and the date from which the workbook counts days."""
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.utils import range_boundaries

    reader: Any = ExcelReader(io.BytesIO(content), read_only=True, data_only=True)
    check_size(source.name, size=sum(item.file_size for item in reader.archive.infolist()))
    reader.read()
    sheet = _choose_sheet(reader.wb.worksheets, source)
    # A sheet that is read row by row does not tell of its merged cells.
    part = {own.name: link.target for own, link in reader.parser.find_sheets()}[sheet.title]
    ranges = _MERGED.findall(reader.archive.read(part))
    merged: Any = [range_boundaries(text.decode()) for text in ranges]
    return _records(sheet, merged), f"{reader.wb.epoch:%Y-%m-%d}"
