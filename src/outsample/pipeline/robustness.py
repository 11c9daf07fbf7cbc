"""Collects the results of a study's specifications into its table, curves and record."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from outsample.files.atomic import write_text
from outsample.pipeline.robustness_record import record_file, write_record
from outsample.reporting.audit import audit_claims
from outsample.reporting.exhibit import Plot
from outsample.reporting.figure_files import write_figure
from outsample.reporting.record import Record
from outsample.reporting.robustness import COLUMNS, TABLE, Curve, Outcome, Robustness, claim_key
from outsample.reporting.specification_curve import specification_curve
from outsample.reporting.stamps import Stamps
from outsample.reporting.style import styled
from outsample.reporting.table_files import csv_text

_LEGEND = (
    "Lines are 95% intervals, and the paper's side is shaded. Squares mark each specification's "
    "choices, in the colour of its verdict on the whole claim."
)


def _draw(found: Robustness, data: Mapping[str, Any], changes: Sequence[str]) -> None:
    """``data`` has the origins of the data sets of each experiment."""
    for earlier in found.folder.glob("robustness_*.p[nd][gf]"):
        earlier.unlink()
    for curve in found.curves:
        used = {name: v for o in curve.outcomes for name, v in data[o.experiment].items()}
        stamps = Stamps.of(curve.size, used, changes)
        stamps = Stamps(stamps.warnings, [curve.summary, _LEGEND, *stamps.facts])
        with styled():
            plot = Plot(specification_curve(curve), None, curve.size)
            write_figure(plot, (found.folder / curve.file).with_suffix(""), stamps)


def summarise(
    study: str,
    setup: Mapping[str, Any],
    specifications: Sequence[tuple[str, Mapping[str, str], str]],
    own_grid: bool,
) -> None:
    """Each of the ``specifications`` is its experiment, its changed choices and its result."""
    records: list[Record] = []
    outcomes: dict[str, list[Outcome]] = {}
    data: dict[str, dict[str, Any]] = {}
    for experiment, changed, path in specifications:
        records.append(record := Record.from_json(json.loads(Path(path).read_bytes())))
        data.setdefault(experiment, {}).update(record.data)
        for claim in audit_claims(record):
            outcome = Outcome(experiment, changed, claim, record.size)
            outcomes.setdefault(claim_key(claim), []).append(outcome)
    curves = tuple(Curve(tuple(found)) for found in outcomes.values())
    found = Robustness(study, curves, record_file(setup["scale"], study).parent, own_grid)
    write_text(found.folder / TABLE, csv_text([COLUMNS, *found.rows()]))
    _draw(found, data, setup["changes"])
    write_record(found, setup, records)


def join_tables(tables: Sequence[str], output: str) -> None:
    """Write the studies' ``tables`` as one."""
    bodies = (Path(table).read_text(encoding="utf-8").partition("\n")[2] for table in tables)
    write_text(Path(output), csv_text([COLUMNS]) + "".join(bodies))
