"""Turns what an exhibit's function returns into its files, and into its record for the audit."""

import dataclasses
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from outsample.paths import PUBLISHED
from outsample.reporting.exhibit import Cell, Table, key
from outsample.reporting.published import Printed, read_published
from outsample.reporting.record import Record, data_stamps


def _with_quotes(table: Table, printed: Mapping[tuple[str, str], Printed]) -> Table:
    """Fill the quoted cells that have no value of ours with what the paper prints."""

    def fill(cell: Cell) -> Cell:
        entry = printed.get((key(cell.row), key(cell.column)))
        quotes = entry is not None and cell.quoted and cell.missing
        return dataclasses.replace(cell, value=entry.text) if entry and quotes else cell

    return dataclasses.replace(table, cells=[fill(cell) for cell in table.cells])


def present(
    make: Callable[[], Any], data: Mapping[str, Any], stem: str, label: str, caption: str
) -> dict[str, Any]:
    """Call ``make``, write the table or figure to ``stem``, and return its record's content."""
    path = Path(stem)
    if path.name.startswith("table"):
        from outsample.reporting.audit import audit_exhibit
        from outsample.reporting.table_files import write_table

        exhibit = make()
        printed = read_published(PUBLISHED / path.parent.name / f"{path.name}.csv")
        record = Record(exhibit.size, [], [], list(exhibit.cells), [], dict(data), {})
        findings = audit_exhibit(path.parent.name, path.name, record, printed)
        stamps = [f"Size: {exhibit.size}.", *data_stamps(data)]
        write_table(_with_quotes(exhibit, printed), path, label, caption, stamps, findings)
    else:
        from outsample.reporting.figure_files import write_figure
        from outsample.reporting.style import styled

        with styled():
            exhibit = make()
            write_figure(exhibit, path, [f"Size: {exhibit.size}.", *data_stamps(data)])
    return {
        "size": exhibit.size,
        "notes": list(exhibit.notes),
        "row_headers": getattr(exhibit, "row_headers", ()),
        "cells": [vars(cell) for cell in exhibit.cells],
        "claims": [dataclasses.asdict(claim) for claim in exhibit.claims],
        "trial": dataclasses.asdict(trial) if (trial := getattr(exhibit, "trial", None)) else None,
    }
