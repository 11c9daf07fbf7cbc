"""All the columns of numbers in a file, a row a period."""

from dataclasses import dataclass

import numpy as np

from outsample.arrays import Array
from outsample.datasets.userfiles.roles import assign_roles
from outsample.datasets.userfiles.source import Source, briefly
from outsample.datasets.userfiles.table import read_table
from outsample.datasets.userfiles.timeline import Observations
from outsample.errors import InputError


@dataclass(frozen=True, kw_only=True, eq=False)
class Matrix(Observations):
    """Finite ``values`` of shape (periods, columns), oldest first."""

    columns: tuple[str, ...]
    values: Array


def read_matrix(source: Source, *, min_length: int = 1) -> Matrix:
    """The periods, at least ``min_length``, in which every column of numbers has a value."""
    with briefly(source) as brief:
        table = read_table(brief)
        roles = assign_roles(table)
        positions, *others = (roles.groups or {"": np.arange(len(table.rows))}).values()
        if others:
            raise InputError(
                f"{source.name} stacks {len(others) + 1:,} series in a long table. Give each a "
                "column of its own, with a row a period."
            )
        columns = roles.numeric
        values = table.values(columns)
        timeline = roles.timeline(columns)
        kept, found = timeline.usable(positions, values, "The table", lambda j: columns[j].title)
    if kept.size < min_length:
        raise InputError(
            f"{source.name} is too short: it has {kept.size:,} complete rows, and {min_length:,} "
            "are needed."
        )
    return Matrix(
        columns=tuple(column.name for column in columns),
        values=np.column_stack([column[kept] for column in values]),
        times=timeline.times_at(kept),
        rows=table.numbers[kept],
        frequency=found.frequency,
        season=found.season,
    )
