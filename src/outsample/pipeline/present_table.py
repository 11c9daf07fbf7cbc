"""Turns what a table's function returns into its files, and into its record for the audit."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from outsample.paths import PUBLISHED
from outsample.pipeline.present import record_content
from outsample.reporting.audit import audit_exhibit
from outsample.reporting.exhibit import Cell, Table, key
from outsample.reporting.published import Printed, read_published
from outsample.reporting.record import Record
from outsample.reporting.stamps import Stamps
from outsample.reporting.table_files import write_table


def _with_quotes(table: Table, printed: Mapping[tuple[str, str], Printed]) -> Table:
    """Fill the quoted cells that have no value of ours with what the paper prints."""

    def fill(cell: Cell) -> Cell:
        entry = printed.get((key(cell.row), key(cell.column)))
        quotes = entry is not None and cell.quoted and cell.missing
        return dataclasses.replace(cell, value=entry.text) if entry and quotes else cell

    return dataclasses.replace(table, cells=[fill(cell) for cell in table.cells])


def present(
    make: Callable[[], Table],
    data: Mapping[str, Any],
    stem: str,
    label: str,
    caption: str,
    *,
    changes: Sequence[str] = (),
    published: str | None = None,
) -> dict[str, Any]:
    """Call ``make``, write the table to ``stem``, and return its record's content.

    ``changes`` are the settings that are not the paper's, in words. ``published`` is the file with
    the published numbers, if not the one in ``data/published``.
    """
    path, table = Path(stem), make()
    study, name = path.parent.name, path.name
    printed = read_published(Path(published) if published else PUBLISHED / study / f"{name}.csv")
    record = Record(table.size, [], [], list(table.cells), [], dict(data), {})
    findings = audit_exhibit(study, name, record, printed)
    stamps = Stamps.of(table.size, data, changes)
    write_table(_with_quotes(table, printed), path, label, caption, stamps, findings)
    return record_content(table)
