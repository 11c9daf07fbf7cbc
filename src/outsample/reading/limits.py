"""The largest files that the reader takes. The largest M4 file has 96 MB and 11 million values."""

from outsample.errors import InputError

MAX_BYTES = 1_000_000_000
MAX_ROWS = 10_000_000
MAX_CELLS = 50_000_000


def check_size(name: str, *, size: int = 0, rows: int = 0, cells: int = 0) -> None:
    """Refuse a file of more bytes (unpacked), rows or cells than the limits."""
    for count, limit, unit in (
        (size, MAX_BYTES, "bytes"),
        (rows, MAX_ROWS, "rows"),
        (cells, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"{name} is over the limit of {limit:,} {unit}. Split it, or keep only the rows "
                "and columns that you need."
            )
