"""A file of any format as rows of cells."""

import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from outsample.errors import InputError, OutsampleError
from outsample.reading import limits, monash
from outsample.reading.archives import ZIP, read_bounded, unpacked
from outsample.reading.cells import Row
from outsample.reading.frames import frame_rows
from outsample.reading.numbers import Cell
from outsample.reading.source import Source, quoted
from outsample.reading.text import decode, split_text
from outsample.reading.workbooks import read_workbook

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "is an old (.xls) or password-protected workbook. Save it as xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "is compressed with zstd. Unpack it first",
    b"%PDF": "is a PDF document. Save the table as CSV or xlsx",
}


@dataclass(frozen=True)
class Format:
    """What a file declares, or its kind implies, beside its cells."""

    separator: str | None = None
    day_zero: str = "1899-12-30"
    frequency: tuple[str, int] | None = None


@dataclass(frozen=True)
class RawRows:
    """The rows that hold anything, each cut after its last filled cell, and their row numbers.

    ``names`` is set if the format stores them.
    """

    rows: Sequence[Row]
    numbers: list[int]
    format: Format = Format()
    names: Row | None = None


def read_raw_rows(source: Source) -> RawRows:
    """Read the file, telling its format from its content and not from its name."""
    if source.in_memory:
        return _read_frame(source.path, source)
    content = unpacked(_read_bytes(source), source)
    is_workbook = content.startswith(ZIP)
    if source.sheet is not None and not is_workbook:
        raise InputError(f"{source.name} is not an xlsx workbook, so leave out --sheet.")
    for signature, advice in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"{source.name} {advice}.")
    if not is_workbook and not content.startswith(b"PAR1"):
        text = decode(content, source)
        if monash.is_tsf(text):
            declared = Format(",", frequency=monash.frequency(text))
            return RawRows(
                *_collect(monash.tsf_records(text, source), source), declared, monash.NAMES
            )
        separator, records = split_text(text, source)
        return RawRows(*_collect(records, source), Format(separator))
    try:
        return _read_workbook(content, source) if is_workbook else _read_parquet(content, source)
    except (OutsampleError, MemoryError):
        raise
    except Exception as error:  # what a damaged file makes these libraries raise is unbounded
        raise InputError(
            f"{source.name} is not a readable {'xlsx workbook' if is_workbook else 'Parquet file'} "
            f"({error}). Save it again, or as CSV."
        ) from None


def _read_bytes(source: Source) -> bytes:
    if source.path == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("Nothing is piped into standard input. Give the name of a file.")
        return read_bounded(sys.stdin.buffer, source)
    if re.match(r"(https?|ftp)://|$", str(source.path)):
        raise InputError(f"{quoted(source.path)} is not a file. Save the data, and give its name.")
    path = Path(source.path)
    try:
        limits.check_size(source.name, size=path.stat().st_size)
        with path.open("rb") as stream:
            return read_bounded(stream, source)
    except OSError as error:
        raise InputError(f"Cannot read {source.name}: {error.strerror}.") from None


def _collect(
    records: Iterable[tuple[int, Sequence[Cell]]], source: Source
) -> tuple[list[Row], list[int]]:
    rows, numbers, cells = [], [], 0
    for number, record in records:
        end = len(record)
        while end and record[end - 1] == "":
            end -= 1
        if end:
            cells += end
            if cells > limits.MAX_CELLS:
                limits.check_size(source.name, cells=cells)
            rows.append(tuple(record[:end]))
            numbers.append(number)
    return rows, numbers


def _read_workbook(content: bytes, source: Source) -> RawRows:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        records, day_zero = read_workbook(content, source)
        return RawRows(*_collect(records, source), Format(day_zero=day_zero))


def _read_parquet(content: bytes, source: Source) -> RawRows:
    import pandas as pd
    import pyarrow.parquet

    shape = pyarrow.parquet.read_metadata(pyarrow.BufferReader(content))
    limits.check_size(
        source.name,
        size=sum(shape.row_group(i).total_byte_size for i in range(shape.num_row_groups)),
        rows=shape.num_rows,
        cells=shape.num_rows * shape.num_columns,
    )
    # pandas teaches pyarrow its own types, such as periods.
    return _read_frame(pd.read_parquet(pyarrow.BufferReader(content), use_threads=False), source)


def _read_frame(data: Any, source: Source) -> RawRows:
    names, rows, numbers = frame_rows(data, source)
    return RawRows(rows, numbers, names=names)
