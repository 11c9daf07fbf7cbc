"""An exhibit's cells with their audit, laid out for the pages and the PDF alike."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby

from outsample.reporting import legend
from outsample.reporting.audit import Finding
from outsample.reporting.exhibit import Cell, key
from outsample.reporting.grid import Grid, Levels
from outsample.reporting.results import ExhibitResult

#: Widths are counted in digits. A printed line holds so many, and a longer entry or label wraps.
LINE, LONGEST = 116, 28
_PADDING = 1.4
#: The signs that are narrower or wider than a digit, in a wide font such as DejaVu Sans.
_SIGNS = dict.fromkeys(" .,()-", 0.55) | dict.fromkeys("†*", 0.8) | dict.fromkeys("✓✗≈○❝±", 1.35)


def _breadth(text: str) -> float:
    return sum(_SIGNS.get(character, 1) for character in text)


@dataclass(frozen=True)
class Entry:
    """One cell. ``anchor`` names it in links; without a ``finding`` nothing is published for it."""

    anchor: str
    cell: Cell
    finding: Finding | None

    @property
    def grade(self) -> str:
        return legend.grade(self.finding) if self.finding else ""

    @property
    def differs(self) -> bool:
        return self.grade in legend.SEVERITY_MARKS

    @property
    def error(self) -> str:
        """The standard error of the difference, to two digits and with no exponent."""
        if self.finding is None or self.grade == "not comparable":
            return ""
        error = float(self.finding.std_error or 0)
        return f"{Decimal(f'{error:.2g}'):f}" if error else ""

    @property
    def theirs(self) -> str:
        """The line below our number: the audit's mark, the published number and the error."""
        if self.finding is None:
            return ""
        error = f" ±{self.error}" if self.error else ""
        return f"{legend.mark(self.finding)} {self.finding.published}{error}"

    @property
    def wraps(self) -> bool:
        return max(len(self.cell.text), len(self.theirs)) > LONGEST

    @property
    def remark(self) -> str:
        """All that is known of the cell beyond its numbers."""
        if self.finding is None:
            return self.cell.note
        found = self.finding
        return "; ".join(filter(None, (found.verdict, found.severity, found.note, found.cause)))


@dataclass(frozen=True)
class Sheet:
    """A grid, and an entry for each of its cells by the keys of its row and column."""

    grid: Grid
    entries: Mapping[tuple[str, str], Entry]

    @classmethod
    def of(cls, exhibit: ExhibitResult) -> "Sheet":
        record = exhibit.record
        grid = Grid.of(record.cells, record.row_headers) if record else Grid.of((), ())
        findings = {(finding.row, finding.column): finding for finding in exhibit.findings}
        entries = {
            place: Entry(f"{exhibit.name}-{i}-{j}", grid.cells[place], findings.get(place))
            for i, row in enumerate(grid.rows, start=1)
            for j, column in enumerate(grid.columns, start=1)
            if (place := (key(row), key(column))) in grid.cells
        }
        return cls(grid, entries)

    def body(self) -> Iterator[tuple[Levels, Levels, list[Entry | None]]]:
        """As ``Grid.body``, with entries for cells."""
        for label, shown, _ in self.grid.body():
            yield label, shown, [self.entries.get((key(label), key(c))) for c in self.grid.columns]

    @property
    def audited(self) -> bool:
        return any(entry.finding for entry in self.entries.values())

    @property
    def label_widths(self) -> list[int]:
        """The width of each level of the row labels."""
        levels = zip(self.grid.row_headers, *self.grid.rows, strict=True)
        return [min(max(map(len, level)), LONGEST) for level in levels]

    def _width(self, column: Levels) -> float:
        entries = filter(None, (self.entries.get((key(r), key(column))) for r in self.grid.rows))
        widths = [max(_breadth(e.cell.text), 0.9 * _breadth(e.theirs)) for e in entries]
        headings = [1.1 * _breadth(word) for word in column[-1].split()]
        return min(max(widths + headings), LONGEST) + _PADDING

    def blocks(self) -> list["Sheet"]:
        """The sheet in parts that each fit a printed line, and each have the row labels.

        Columns under one outer heading stay together if they can.
        """
        room = LINE - sum(width + _PADDING for width in self.label_widths)
        widths = {column: self._width(column) for column in self.grid.columns}

        def width(columns: list[Levels]) -> float:
            return sum(widths[column] for column in columns)

        pieces = []
        for _, columns in groupby(self.grid.columns, key=lambda column: column[0]):
            group = list(columns)
            pieces += [group] if width(group) <= room else [[column] for column in group]
        total = sum(widths.values())
        even = total / math.ceil(total / room) if total and room > 0 else 0
        parts: list[list[Levels]] = []
        for piece in pieces:
            if parts and width(parts[-1]) < even and width(parts[-1] + piece) <= room:
                parts[-1] += piece
            else:
                parts.append(piece)
        return [replace(self, grid=replace(self.grid, columns=part)) for part in parts]
