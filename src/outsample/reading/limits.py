"""The largest files that the reader takes. The largest M4 file has 96 MB and 11 million values."""

from outsample.errors import InputError

MAX_BYTES = 1_000_000_000
MAX_ROWS = 10_000_000
MAX_CELLS = 50_000_000
# Series that run along rows may be longer. Forecasts and assets cost by their square, or worse.
MAX_COLUMNS = 20_000
MAX_FORECASTS = 5_000
MAX_ASSETS = 100


def check_count(name: str, count: int, limit: int, unit: str, cure: str) -> None:
    """Refuse a table that has more of something than the limit."""
    if count > limit:
        raise InputError(f"{name} is over the limit of {limit:,} {unit}. {cure}")


def check_forecasts(name: str, count: int) -> None:
    """Refuse more forecasts than can be compared."""
    check_count(name, count, MAX_FORECASTS, "forecasts", "Pick some with --forecasts.")


def check_size(name: str, *, size: int = 0, rows: int = 0, cells: int = 0) -> None:
    """Refuse a file of more bytes (unpacked), rows or cells than the limits."""
    cure = "Split it, or keep only the rows and columns that you need."
    check_count(name, size, MAX_BYTES, "bytes", cure)
    check_count(name, rows, MAX_ROWS, "rows", cure)
    check_count(name, cells, MAX_CELLS, "cells", cure)
