"""Writes a table or a figure, checks its published keys, and keeps its record for the audit."""

import dataclasses
import importlib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from outsample.files.study_folders import study_folders
from outsample.reporting.exhibit import Plot, Table, key
from outsample.reporting.published import check_keys, published_path, read_published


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
    make: Callable[[], Any],
    data: Mapping[str, Any],
    changes: Sequence[str],
    *,
    writer: str,
    stem: str,
    published: str,
    full_size: bool,
    **options: Any,
) -> dict[str, Any]:
    """Write an exhibit by the module ``writer``, and check the keys of its ``published`` file.

    The transcriptions that come with outsample are tested, and only their spelling is checked. In
    a revised one, each key must name a cell or an entry of the study's own. In that of an outside
    study, it must name a cell if the run has the paper's data, and its settings at ``full_size``.
    """
    study, name = Path(stem).parts[-2:]
    if name.startswith("table"):
        options["published"] = published
    content = importlib.import_module(writer).present(make, data, stem, changes=changes, **options)
    path, own = Path(published), published_path(study, name)
    cells = {(key(cell["row"]), key(cell["column"])) for cell in content["cells"]}
    original = all(origin["status"] == "original" for origin in data.values())
    complete = full_size and original and study in study_folders()
    if path != own:
        cells, complete = cells | read_published(own).keys(), True
    check_keys(path, read_published(path), cells, complete=complete)
    return {**content, "published": published}
