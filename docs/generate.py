"""Fills in the generated parts of README.md and docs/, and records each paper's settings.

Run: make docs

A part stands between ``<!-- begin NAME -->`` and ``<!-- end -->``. With ``--check``, nothing is
written, and the status is 1 if a page is out of date.
"""

import re
import sys
from pathlib import Path

import yaml

from outsample import paths
from outsample.datasets.catalogue import catalogue
from outsample.pipeline.departures import specification, specification_file
from outsample.pipeline.provenance import read_provenance
from outsample.reporting.escaping import markdown
from outsample.reporting.materiality import MATERIAL
from outsample.reporting.summary import read_summary
from outsample.reporting.table_files import markdown_table
from outsample.studies.manifest import STUDY_IDS, load_study

SNAPSHOT = paths.PROJECT / paths.SNAPSHOT
FINDINGS = Path(__file__).with_name("findings.yaml")
PART = re.compile(r"^(<!-- begin ([a-z ]+) -->\n).*?(?=^<!-- end -->)", re.MULTILINE | re.DOTALL)


def verdicts(page: Path) -> str:
    """The snapshot's verdicts, with the sentence on each paper from findings.yaml."""
    findings, rows = yaml.safe_load(FINDINGS.read_text(encoding="utf-8")), []
    for study in STUDY_IDS:
        summary, finding = read_summary(SNAPSHOT / study), findings[study]
        if summary.tally != finding["headlines"]:
            sys.exit(f"{study} now has: {summary.tally}. Rewrite its entry in {FINDINGS}.")
        paper = f"[{study}]({paths.SNAPSHOT.as_posix()}/{study}/README.md): {finding['subject']}"
        rows.append((paper, f"**{summary.verdict}**<br>{summary.tally}", finding["sentence"]))
    return markdown_table(("Paper", "Verdict and headline claims", "In short"), rows, labels=3)


def materiality(page: Path) -> str:
    rows = [(kind, rule.examples, rule.words) for kind, rule in MATERIAL.items()]
    return markdown_table(("Kind", "For example", "A material gap is"), rows, labels=3)


def readings_and_errata(page: Path) -> str:
    study = load_study(page.stem)
    sections = {"Our readings": study.readings, "Errata": study.errata}
    return "\n".join(
        f"## {heading}\n\n" + "".join(f"- {markdown(item)}\n" for item in items)
        for heading, items in sections.items()
        if items
    )


def papers(page: Path) -> str:
    rows = [
        (f"[{s.id}](studies/{s.id}.md)", markdown(s.citation)) for s in map(load_study, STUDY_IDS)
    ]
    return markdown_table(("Study", "Paper"), rows, labels=2)


def data_sets(page: Path) -> str:
    rows, credited = [], ""
    for name, (_, dataset) in catalogue().items():
        credit = markdown(f"{dataset.citation}. {dataset.terms}.")
        sources = "<br>".join(f"*{s.status}*: {markdown(s.note)}" for s in dataset.sources)
        title = f"`{name}`: {markdown(dataset.title)}"
        rows.append((title, "As above" if credit == credited else credit, sources))
        credited = credit
    return markdown_table(("Data set", "Credit and terms", "Sources, best first"), rows, labels=3)


def exhibits(page: Path) -> str:
    rows = []
    for study in map(load_study, STUDY_IDS):
        by_module: dict[str, list[str]] = {}
        for exhibit in study.exhibits:
            by_module.setdefault(exhibit.function.split(":")[0], []).append(f"`{exhibit.name}`")
        programs = (
            f"[{module}.py](../src/outsample/studies/{study.id}/{module}.py): {', '.join(names)}"
            for module, names in by_module.items()
        )
        rows.append((study.id, "<br>".join(programs)))
    return markdown_table(("Study", "Programs and their exhibits"), rows, labels=2)


def versions(page: Path) -> str:
    used = read_provenance(SNAPSHOT)["versions"]
    return ", ".join(f"{name} {version}" for name, version in used.items()) + ".\n"


PARTS = {
    "verdicts": verdicts,
    "materiality": materiality,
    "readings and errata": readings_and_errata,
    "papers": papers,
    "data sets": data_sets,
    "exhibits": exhibits,
    "versions": versions,
}


def filled(page: Path) -> str:
    text = page.read_text(encoding="utf-8")
    return PART.sub(lambda part: part[1] + PARTS[part[2]](page), text)


def main() -> None:
    pages = [paths.PROJECT / "README.md", *sorted((paths.PROJECT / "docs").rglob("*.md"))]
    wanted = {page: filled(page) for page in pages}
    wanted |= {specification_file(study): specification(study) for study in STUDY_IDS}
    stale = [p for p, text in wanted.items() if not p.is_file() or p.read_text("utf-8") != text]
    if stale and "--check" in sys.argv:
        names = ", ".join(path.relative_to(paths.PROJECT).as_posix() for path in stale)
        sys.exit(f"Out of date: {names}. Run: make docs")
    for path in stale:
        path.write_text(wanted[path], encoding="utf-8")


if __name__ == "__main__":
    main()
