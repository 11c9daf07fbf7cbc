"""The audit step: one study's records and published numbers in, two CSV files out."""

import dataclasses
import json
import sys
from collections.abc import Iterable
from pathlib import Path

from outsample import paths
from outsample.atomic import write_text
from outsample.reporting.audit import Finding, audit_claims, audit_exhibit
from outsample.reporting.published import read_published
from outsample.reporting.record import Record
from outsample.reporting.table_files import csv_text
from outsample.studies.manifest import Study, load_study

CLAIM_COLUMNS = ("study", "exhibit", "claim", "verdict", "evidence")


def read_records(study: Study, scale: str) -> dict[str, Record]:
    """The record of each exhibit of ``study``, by the exhibit's name."""
    folder = paths.DERIVED / scale / study.id / "exhibits"
    return {
        exhibit.name: Record.from_json(json.loads((folder / f"{exhibit.name}.json").read_bytes()))
        for exhibit in study.exhibits
    }


def write_audit(folder: Path, findings: Iterable[Finding], claims: Iterable[Iterable[str]]) -> None:
    header = [field.name for field in dataclasses.fields(Finding)]
    write_text(folder / "audit.csv", csv_text([header, *map(dataclasses.astuple, findings)]))
    write_text(folder / "claims.csv", csv_text([CLAIM_COLUMNS, *map(list, claims)]))


def audit_study(study: Study, scale: str) -> None:
    findings, claims = [], []
    for name, record in read_records(study, scale).items():
        published = paths.PUBLISHED / study.id / f"{name}.csv"
        if published.is_file():
            findings += audit_exhibit(study.id, name, record, read_published(published))
        claims += [
            (study.id, name, c.statement, c.verdict, c.evidence) for c in audit_claims(record)
        ]
    write_audit(paths.REPORTS / scale / study.id, findings, claims)


if __name__ == "__main__":
    audit_study(load_study(sys.argv[1]), sys.argv[2])
