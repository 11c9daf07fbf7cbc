"""What is kept of a table or a figure for the audit."""

import dataclasses
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from outsample.reporting.exhibit import Plot, Table


def record_content(exhibit: Table | Plot) -> dict[str, Any]:
    """The ``content`` that ``Record.from_json`` reads."""
    return {
        "size": exhibit.size,
        "notes": list(exhibit.notes),
        "row_headers": getattr(exhibit, "row_headers", ()),
        "cells": [vars(cell) for cell in exhibit.cells],
        "claims": [dataclasses.asdict(claim) for claim in exhibit.claims],
        "trial": dataclasses.asdict(trial) if (trial := getattr(exhibit, "trial", None)) else None,
    }


def present(
    make: Callable[[], Any], data: Mapping[str, Any], stem: str, label: str, caption: str
) -> dict[str, Any]:
    """Write a table or a figure, as the name of ``stem`` says."""
    if Path(stem).name.startswith("table"):
        from outsample.pipeline import present_table

        return present_table.present(make, data, stem, label, caption)
    from outsample.pipeline import present_figure

    return present_figure.present(make, data, stem, label, caption)
