"""Fills in the generated parts of README.md and docs/. Run: make docs

A part stands between ``<!-- begin NAME -->`` and ``<!-- end -->``. With ``--check``, nothing is
written, and the status is 1 if a page is out of date.
"""

import re
import sys
from pathlib import Path

from outsample import paths
from outsample.datasets.catalogue import catalogue
from outsample.pipeline.provenance import read_provenance
from outsample.pipeline.snapshot import read_scores, read_verdicts
from outsample.reporting import scoreboard
from outsample.reporting.escaping import markdown
from outsample.reporting.materiality import MATERIAL
from outsample.reporting.table_files import markdown_table
from outsample.studies.manifest import STUDY_IDS, load_study

SNAPSHOT = paths.PROJECT / paths.SNAPSHOT
PART = re.compile(r"^(<!-- begin ([a-z ]+) -->\n).*?(?=^<!-- end -->)", re.MULTILINE | re.DOTALL)


def verdicts(page: Path) -> str:
    return read_verdicts(SNAPSHOT, f"{paths.SNAPSHOT.as_posix()}/")


def materiality(page: Path) -> str:
    rows = [(kind, rule.examples, rule.words) for kind, rule in MATERIAL.items()]
    return markdown_table(("Kind", "For example", "A material gap is"), rows, labels=3)


def scores(page: Path) -> str:
    return scoreboard.as_markdown(read_scores(SNAPSHOT), f"{paths.SNAPSHOT.as_posix()}/")


def readings_and_errata(page: Path) -> str:
    study = load_study(page.stem)
    explained: dict[str, list[str]] = {}
    for exhibit in study.exhibits:
        label = study.label(exhibit) if exhibit.in_paper else exhibit.name
        for cause in exhibit.causes:
            explained.setdefault(cause.text, []).append(label)
    sections = {
        "What differs at paper scale": [
            f"**{', '.join(v)}.** {markdown(text)}" for text, v in explained.items()
        ],
        "Our readings": list(map(markdown, study.readings)),
        "Errata": list(map(markdown, study.errata)),
    }
    return "\n".join(
        f"## {heading}\n\n" + "".join(f"- {item}\n" for item in items)
        for heading, items in sections.items()
        if items
    )


def papers(page: Path) -> str:
    rows = [
        (f"[{s.id}](studies/{s.id}.md)", markdown(s.citation)) for s in map(load_study, STUDY_IDS)
    ]
    return markdown_table(("Study", "Paper"), rows, labels=2)


def data_sets(page: Path) -> str:
    rows = [
        (
            f"`{name}`: {markdown(dataset.title)}",
            markdown(f"{dataset.citation}. {dataset.terms}."),
            "<br>".join(f"*{s.status}*: {markdown(s.note)}" for s in dataset.sources),
        )
        for name, (_, dataset) in catalogue().items()
    ]
    return markdown_table(("Data set", "Credit and terms", "Sources, best first"), rows, labels=3)


def exhibits(page: Path) -> str:
    rows = []
    for study in map(load_study, STUDY_IDS):
        for exhibit in study.exhibits:
            module, function = exhibit.function.split(":")
            source = f"../src/outsample/studies/{study.id}/{module}.py"
            rows.append(
                (
                    f"`{study.target(exhibit)}`",
                    f"{study.label(exhibit)}. {markdown(exhibit.caption)}",
                    f"[`{module}.{function}`]({source})",
                )
            )
    return markdown_table(("Target", "Exhibit", "Function"), rows, labels=3)


def versions(page: Path) -> str:
    used = read_provenance(SNAPSHOT)["versions"]
    return ", ".join(f"{name} {version}" for name, version in used.items()) + ".\n"


PARTS = {
    "verdicts": verdicts,
    "materiality": materiality,
    "scoreboard": scores,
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
    stale = [page for page in pages if filled(page) != page.read_text(encoding="utf-8")]
    if stale and "--check" in sys.argv:
        sys.exit(f"Out of date: {', '.join(page.name for page in stale)}. Run: make docs")
    for page in stale:
        page.write_text(filled(page), encoding="utf-8")


if __name__ == "__main__":
    main()
