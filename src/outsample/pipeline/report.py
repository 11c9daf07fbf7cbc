"""Writes the audit, the claims, the pages and the provenance of one study or of all."""

import contextlib
from collections.abc import Mapping, Sequence
from pathlib import Path

from outsample.errors import DataError
from outsample.files.atomic import atomic_path, write_text
from outsample.pipeline.gather import Setup, gather
from outsample.pipeline.places import find_snapshot
from outsample.pipeline.provenance import (
    describe_build,
    describe_study,
    read_provenance,
    write_provenance,
)
from outsample.reporting.audit_files import write_audit
from outsample.reporting.document import report_pdf
from outsample.reporting.dossier import Dossier, FullSize
from outsample.reporting.results import StudyResult
from outsample.reporting.site import interim_page, overview_page, study_pages
from outsample.reporting.summary import read_summary, write_summary
from outsample.studies.manifest import STUDY_IDS


def _full_size(study: str) -> FullSize | None:
    """What the snapshot has of a study, if that is a run of the paper itself at its own size."""
    snapshot = find_snapshot()
    # A report is complete without a snapshot, so one that cannot be read does not stop it.
    with contextlib.suppress(DataError):
        entry = read_provenance(snapshot)["studies"].get(study)
        summary = read_summary(snapshot / study)
        if entry and summary and summary.scale == "paper" and not summary.changes:
            return FullSize(summary, {name: e["size"] for name, e in entry["exhibits"].items()})
    return None


def _dossier(study: StudyResult) -> Dossier:
    full_size = _full_size(study.id) if study.scale != "paper" else None
    return Dossier(study, describe_build([study]), study.id in STUDY_IDS, full_size)


def _write_study(folder: Path, dossier: Dossier) -> None:
    write_summary(folder, dossier.summary)
    for name, page in study_pages(dossier).items():
        write_text(folder / name, page)
    with atomic_path(folder / "report.pdf") as partial:
        partial.write_bytes(report_pdf(dossier, folder))


def list_studies(reports: Path) -> None:
    """List the studies in place of the overview that their pages link to, if no run wrote one."""
    if not (reports / "audit.csv").is_file():
        built = sorted(page.parent.name for page in reports.glob("*/index.html"))
        write_text(reports / "index.html", interim_page(built))


def write_report(folder: Path, studies: Sequence[StudyResult]) -> None:
    """Write a study's report if ``folder`` is that study's, and else the overview of ``studies``.

    A report with a failed study gets no provenance, so that the next run writes it again.
    """
    write_audit(folder, studies)
    dossiers = [_dossier(study) for study in studies]
    if [study.id for study in studies] == [folder.name]:
        _write_study(folder, dossiers[0])
    else:
        write_text(folder / "index.html", overview_page(dossiers, describe_build(studies)))
    if not any(study.failed for study in studies):
        write_provenance(folder, {study.id: describe_study(study) for study in studies})


def report(setups: Mapping[str, Setup], folder: str) -> None:
    """The workflow's audit and report steps."""
    write_report(Path(folder), [gather(study, setup) for study, setup in setups.items()])
