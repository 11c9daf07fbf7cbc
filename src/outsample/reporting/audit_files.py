"""Writes and reads ``audit.csv`` and ``claims.csv``. New columns go at the end."""

import csv
from collections.abc import Sequence
from pathlib import Path

from outsample.files.atomic import write_text
from outsample.reporting.audit import Finding
from outsample.reporting.exhibit import Claim
from outsample.reporting.results import StudyResult
from outsample.reporting.table_files import csv_text

COLUMNS = {
    "audit.csv": (
        "study", "exhibit", "row", "column", "published", "reproduced", "std_error", "verdict",
        "note", "severity", "fitted",
    ),
    "claims.csv": ("study", "exhibit", "claim", "verdict", "evidence", "headline", "where"),
}  # fmt: skip


def _flag(value: bool) -> str:
    return "true" if value else "false"


def _audit_row(finding: Finding) -> list[str]:
    note = "; ".join(filter(None, (finding.note, finding.cause)))
    fields = vars(finding) | {"note": note, "fitted": _flag(finding.fitted)}
    return [fields[column] for column in COLUMNS["audit.csv"]]


def _claim_row(study: str, exhibit: str, claim: Claim) -> list[str]:
    evidence = f"{claim.evidence} {claim.remark}".strip()
    headline = _flag(claim.headline)
    return [study, exhibit, claim.statement, claim.verdict, evidence, headline, claim.where]


def write_audit(folder: Path, studies: Sequence[StudyResult]) -> None:
    rows = {
        "audit.csv": [_audit_row(f) for study in studies for f in study.findings],
        "claims.csv": [
            _claim_row(study.id, exhibit.name, claim)
            for study in studies
            for exhibit in study.exhibits
            for claim in exhibit.claims
        ],
    }
    for name, columns in COLUMNS.items():
        write_text(folder / name, csv_text([columns, *rows[name]]))


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def is_first_format(folder: Path) -> bool:
    """Whether the audit in ``folder`` is by the first audit rule, which knew no ``imprecise``."""
    with (folder / "audit.csv").open(encoding="utf-8") as stream:
        return "severity" not in stream.readline()
