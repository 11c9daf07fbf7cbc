"""Lays cells out in rows and columns, for every format alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from outsample.reporting.exhibit import Cell, key, levels

Levels = tuple[str, ...]


@dataclass(frozen=True)
class Grid:
    """Row and column labels, each padded to one depth, and the cells by their keys."""

    row_headers: Levels
    rows: list[Levels]
    columns: list[Levels]
    cells: dict[tuple[str, str], Cell]

    @classmethod
    def of(cls, cells: Sequence[Cell], row_headers: Sequence[str]) -> "Grid":
        placed = {(key(cell.row), key(cell.column)): cell for cell in cells}
        if len(placed) < len(cells):
            twice = next(c for c in cells if placed[key(c.row), key(c.column)] is not c)
            raise ValueError(f"Two cells are at {key(twice.row)!r}, {key(twice.column)!r}.")
        rows = list(dict.fromkeys(levels(cell.row) for cell in cells))
        columns = list(dict.fromkeys(levels(cell.column) for cell in cells))
        width = max([len(row_headers), *map(len, rows)])
        depth = max(map(len, columns), default=1)
        return cls(
            (*row_headers, *[""] * (width - len(row_headers))),
            [(*row, *[""] * (width - len(row))) for row in rows],
            [(*[""] * (depth - len(column)), *column) for column in columns],
            placed,
        )

    def header_rows(self) -> list[list[tuple[str, int]]]:
        """For each level of the column labels, its headings with the columns that each spans."""
        depth = max(map(len, self.columns), default=1)
        return [
            [
                (prefix[-1], len(list(group)))
                for prefix, group in groupby(column[: level + 1] for column in self.columns)
            ]
            for level in range(depth)
        ]

    def body(self) -> list[tuple[Levels, Levels, list[Cell | None]]]:
        """Each row's label, that label without what repeats the row above, and its cells."""
        lines = []
        for above, row in zip([(), *self.rows], self.rows, strict=False):
            shown = tuple("" if row[: i + 1] == above[: i + 1] else v for i, v in enumerate(row))
            lines.append((row, shown, [self.cells.get((key(row), key(c))) for c in self.columns]))
        return lines
