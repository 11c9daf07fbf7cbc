"""Writes the audit, the claims, the page and the provenance of one study or of all."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from outsample.files.atomic import write_text
from outsample.pipeline.gather import Setup, gather
from outsample.pipeline.provenance import describe_build, describe_study, write_provenance
from outsample.reporting.audit_files import write_audit
from outsample.reporting.pages import html_page
from outsample.reporting.results import StudyResult
from outsample.reporting.summary import summarise, write_summary


def write_report(folder: Path, studies: Sequence[StudyResult]) -> None:
    """A report with a failed study gets no provenance, so that the next run writes it again."""
    write_audit(folder, studies)
    if [study.id for study in studies] == [folder.name]:
        write_summary(folder, summarise(studies[0]))
    write_text(folder / "index.html", html_page(studies, describe_build(studies)))
    if not any(study.failed for study in studies):
        write_provenance(folder, {study.id: describe_study(study) for study in studies})


def report(setups: Mapping[str, Setup], folder: str) -> None:
    """The workflow's audit and report steps."""
    write_report(Path(folder), [gather(study, setup) for study, setup in setups.items()])
