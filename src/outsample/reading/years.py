"""The layout with a row a year and a column a month or quarter, as statistical offices print it."""

import re
from dataclasses import replace

import numpy as np

from outsample.reading.cells import Kind
from outsample.reading.dates import MONTHS
from outsample.reading.source import named
from outsample.reading.table import Column, InputTable

_QUARTER = re.compile(r"(?:q|qtr|quarter)([1-4])")
_YEAR = re.compile(r"[12]\d{3}")


def _seasons(table: InputTable) -> dict[int, Column]:
    """Each column by its first month, if there is just one for every month or every quarter."""
    months = [(MONTHS[c.key], c) for c in table.columns if c.key in MONTHS]
    quarters = [(3 * int(q[1]) - 2, c) for c in table.columns if (q := _QUARTER.fullmatch(c.key))]
    for found, count in ((months, 12), (quarters, 4)):
        if len(found) == len(dict(found)) == count:
            return dict(found)
    return {}


def unfold_years(table: InputTable) -> InputTable:
    """A table in this layout as a column of dates and one of values; any other as it is."""
    source = table.source
    if source.layout or table.header is None or len(table.all_columns) > 30:
        return table
    seasons = _seasons(table)
    years = table.columns[0]
    if not seasons or not all(map(_YEAR.fullmatch, years.texts)):
        return table
    source.notify("Read the rows as the years of one series; --layout columns reads each column.")
    others = [c for c in table.columns[1:] if c not in seasons.values() and c.kind != Kind.MISSING]
    if others:
        source.notify(f"Ignored {named([column.name for column in others])}.")
    rows = [
        (f"{year}-{month:02}-01", seasons[month].cells[i])
        for i, year in enumerate(years.texts)
        for month in sorted(seasons)
    ]
    numbers = np.repeat(table.numbers, len(seasons))
    return replace(
        table.having(date_column=None), header=("date", "value"), rows=rows, numbers=numbers
    )
