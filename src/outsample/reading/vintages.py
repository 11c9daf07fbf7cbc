"""Values that were published more than once, of which one vintage is used."""

from collections.abc import Sequence

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.cells import Kind
from outsample.reading.frequency import Indices, Mask
from outsample.reading.groups import agreement
from outsample.reading.names import VINTAGE, find_name
from outsample.reading.table import Column, InputTable
from outsample.reading.times import parse_times


def vintage_columns(table: InputTable, free: Sequence[Column], *, any_kind: bool) -> list[Column]:
    """The columns that are so named. Unless ``any_kind``, or --vintage is given, only dates."""
    found = [c for c in free if VINTAGE.fullmatch(c.key) and c.kind is not Kind.MISSING]
    if table.source.vintage and not found:
        raise InputError(
            f"--vintage: no column of {table.source.name} holds vintages of the values. Call that "
            "column 'vintage', or leave out --vintage."
        )
    return [c for c in found if any_kind or table.source.vintage or c.kind is Kind.DATE]


def preferred(periods: Indices, rank: Array) -> Mask:
    """The rows that have the lowest rank in their period."""
    lowest = np.full(periods.max() + 1, np.inf)
    np.minimum.at(lowest, periods, rank)
    return rank == lowest[periods]


def of_one_vintage(table: InputTable, column: Column, periods: Indices, values: Array) -> Mask:
    """Each period's rows of the latest vintage, the first, or the last up to the one named.

    Vintages that have names, not dates or numbers, count in the order in which they first come.
    """
    wanted = table.source.vintage or "latest"
    is_text = column.kind is Kind.TEXT
    order = (column.codes if is_text else parse_times(table, column)).astype(np.float64)
    known, which = np.ones(order.size, dtype=bool), f"the {wanted} vintage"
    if wanted.lower() not in ("latest", "first"):
        names = [text.removesuffix("T00:00:00") for text in dict.fromkeys(column.texts)]
        known = order <= order[column.codes == find_name(wanted, names, "--vintage", "vintage")][0]
        which = f"the latest vintage up to {wanted}"
    if agreement(periods, values) not in (None, 1):
        table.source.notify(
            f"The values were revised. Took {which} of each, by {column.title}; --vintage picks "
            "the first, the latest, or one by its name."
        )
    rank = order if wanted.lower() == "first" else -order
    return known & preferred(periods, np.where(known & ~np.isnan(values), rank, np.inf))
