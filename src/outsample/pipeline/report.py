"""Writes the audit, the claims, the page and the provenance of one study or of all."""

import csv
import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path

from outsample.atomic import write_text
from outsample.pipeline.gather import Setup, gather
from outsample.pipeline.provenance import describe_build, describe_study, write_provenance
from outsample.reporting.audit import Finding
from outsample.reporting.pages import html_page
from outsample.reporting.results import StudyResult
from outsample.reporting.table_files import csv_text

COLUMNS = {
    "audit.csv": tuple(field.name for field in dataclasses.fields(Finding)),
    "claims.csv": ("study", "exhibit", "claim", "verdict", "evidence"),
}


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def write_report(folder: Path, studies: Sequence[StudyResult]) -> None:
    """A report with a failed study gets no provenance, so that the next run writes it again."""
    rows = {
        "audit.csv": [dataclasses.astuple(f) for study in studies for f in study.findings],
        "claims.csv": [
            (study.id, exhibit.name, claim.statement, claim.verdict, claim.evidence)
            for study in studies
            for exhibit in study.exhibits
            for claim in exhibit.claims
        ],
    }
    for name, columns in COLUMNS.items():
        write_text(folder / name, csv_text([columns, *rows[name]]))
    write_text(folder / "index.html", html_page(studies, describe_build()))
    if not any(study.failed for study in studies):
        write_provenance(folder, {study.id: describe_study(study) for study in studies})


def report(setups: Mapping[str, Setup], folder: str) -> None:
    """The workflow's audit and report steps."""
    write_report(Path(folder), [gather(study, setup) for study, setup in setups.items()])
