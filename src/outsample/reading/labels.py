"""The columns that tell apart rows of the same date: the names of series, shops or models."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from outsample.errors import InputError
from outsample.reading.cells import Kind
from outsample.reading.frequency import Indices
from outsample.reading.groups import as_they_come, coded, first_rows
from outsample.reading.names import ID_NAMES, VALUE_NAMES, says_forecast, says_label
from outsample.reading.numbers import is_missing
from outsample.reading.source import named
from outsample.reading.table import Column, InputTable

_MOST_TRIED, _MOST_JOINED = 10, 4


def given_ids(table: InputTable) -> list[Column]:
    """The columns of ``--id-column``."""
    given = table.source.id_column
    return table.find_all(given, "--id-column") if given else []


def named_ids(table: InputTable, free: Sequence[Column]) -> list[Column]:
    """The column, if there is one, that has a name such as ``unique_id`` and repeats itself."""
    named_so = [c for c in free if c.key in ID_NAMES and c.kind is not Kind.MISSING]
    column = table.first_named(ID_NAMES, [c for c in named_so if c.distinct < len(table.rows)])
    return [column] if column and (column.kind is not Kind.NUMBER or column.key != "series") else []


def _could_label(column: Column, most_a_date: int) -> bool:
    """Texts could, and so could a few codes, such as 01, 02 and ALL."""
    rows, is_named = len(column.rows), says_label(column.header)
    if column.kind is Kind.TEXT:
        return 1 < column.distinct < rows + (is_named or most_a_date == rows)
    if column.key in VALUE_NAMES or says_forecast(column.header):
        return column.key == "model" and column.is_whole
    if not 1 < column.distinct <= (rows if is_named else 2 * most_a_date):
        return False
    codes = (re.fullmatch(r"\w+", text) and not is_missing(text) for text in set(column.texts))
    return column.is_whole or (column.kind is Kind.NUMBER and all(codes))


def find_labels(free: Sequence[Column], keys: Indices) -> list[Column]:
    """The fewest columns that part the rows which share their ``keys``. Some may stay faulty."""

    def clashes(columns: Sequence[Column]) -> int:
        return keys.size - 1 - int(coded(keys, *(column.codes for column in columns)).max())

    def groups(columns: Sequence[Column]) -> int:
        return int(coded(*(column.codes for column in columns)).max()) + 1

    if (before := clashes([])) < max(1, keys.size / 20):
        return []
    most_a_date = int(np.bincount(keys).max())
    numeric = [c for c in free if c.kind is Kind.NUMBER and not says_label(c.header)]
    candidates = [c for c in free if _could_label(c, most_a_date) and [c] != numeric]
    candidates = sorted(candidates, key=lambda c: c.kind is Kind.NUMBER)[:_MOST_TRIED]
    # Texts are trusted as names. Numbers might be values, and must part nearly all rows to count.
    texts = [column for column in candidates if column.kind is Kind.TEXT]
    if clashes(candidates) > before / 10 or clashes(texts) <= before / 100:
        candidates = texts
    if (fewest := clashes(candidates)) == before:
        return []
    for count in range(1, _MOST_JOINED + 1):
        if enough := [set_ for set_ in combinations(candidates, count) if clashes(set_) == fewest]:
            best = min(enough, key=groups)
            rivals = [set_ for set_ in enough if groups(set_) == groups(best) < groups(set_ + best)]
            if rivals:
                raise InputError(
                    f"Dates repeat, and any of {named([c.name for c in {*best, *rivals[0]}])} "
                    "could name the series. Pass --id-column with one, or with several joined by "
                    "commas."
                )
            return sorted(best, key=lambda column: column.position)
    return []


def names_of(table: InputTable, columns: Sequence[Column], what: str) -> tuple[list[str], Indices]:
    """The names that the columns give together, as they first come, and each row's among them."""
    for column in columns:
        if "" in column.texts:
            place = table.place(column)(column.texts.index(""))
            raise InputError(f"No {what} is named in {place}. Fill it in.")
    codes = as_they_come(coded(np.zeros(len(table.rows)), *(c.codes for c in columns)))
    labels = [column.texts for column in columns]
    return [" / ".join(own[i] for own in labels) for i in first_rows(codes).tolist()], codes
