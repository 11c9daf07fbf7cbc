"""The report's HTML pages, which link to each other and to its files, and need no server."""

import struct
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from outsample.reporting import scoreboard, stamps
from outsample.reporting.dossier import Dossier, material_differences
from outsample.reporting.listing import listings
from outsample.reporting.rendering import render
from outsample.reporting.results import ExhibitResult
from outsample.reporting.sheet import Entry

#: What each of an exhibit's files holds, by its ending.
FILES = {
    "pdf": "PDF",
    "png": "PNG",
    "csv": "values (CSV)",
    "tex": "LaTeX",
    "tabular.tex": "bare tabular",
    "published.tex": "LaTeX with the published numbers",
}


def _files(exhibit: ExhibitResult) -> dict[str, str]:
    """The exhibit's files by name, with words for each. A table's PDF is the report's appendix."""
    names = {f"{exhibit.name}.{ending}": words for ending, words in FILES.items()}
    files = {name: words for name, words in names.items() if (exhibit.stem.parent / name).is_file()}
    return {f"report.pdf#nameddest={exhibit.name}": "PDF", **files} if exhibit.is_table else files


def _pixels(png: Path) -> tuple[int, ...]:
    """A picture's width and height, from its header, so that its loading moves no anchor."""
    return struct.unpack_from(">II", png.read_bytes(), 16)


def _remarks(exhibit: ExhibitResult) -> Counter[tuple[str, str]]:
    """How often each verdict has each of the audit's notes."""
    return Counter((f.verdict, f.note) for f in exhibit.findings if f.note)


def _by_provider(data: stamps.Origins) -> dict[str, dict[str, Mapping[str, Any]]]:
    groups: dict[str, dict[str, Mapping[str, Any]]] = {}
    for name, origin in data.items():
        groups.setdefault(stamps.provider(origin), {})[name] = origin
    return groups


def _differences(dossier: Dossier) -> dict[str, dict[str, list[Entry]]]:
    """The entries that differ, by exhibit and cause, largest gap first."""
    found: dict[str, dict[str, list[Entry]]] = {}
    for name, sheet in dossier.sheets.items():
        pairs = [(e.finding, e) for e in sheet.entries.values() if e.finding and e.differs]
        for finding, entry in sorted(pairs, key=lambda pair: -pair[0].size):
            found.setdefault(name, {}).setdefault(finding.cause, []).append(entry)
    return found


def study_pages(dossier: Dossier) -> dict[str, str]:
    """A study's pages, by the names of their files."""
    study = dossier.study

    def page(template: str, home: str, **context: Any) -> str:
        links = {
            phrase: (f"{home}#{study.id}_{exhibit.name}", words)
            for phrase, (exhibit, words) in dossier.mentions.items()
        }
        return render(
            template, dossier=dossier, study=study, summary=dossier.summary, links=links, **context
        )

    helpers = {"files": _files, "pixels": _pixels, "remarks": _remarks, "by_provider": _by_provider}
    return {
        "index.html": page("study.html", "", stamps=stamps, **helpers),
        "differences.html": page("differences.html", "index.html", found=_differences(dossier)),
        "source.html": page("source.html", "index.html", listings=listings(study)),
    }


def overview_page(dossiers: Sequence[Dossier], build: Mapping[str, Any]) -> str:
    """The first page, on all studies of a run; ``build`` names the commit and the versions."""
    from outsample.reporting.headline_plot import headline_plot  # Matplotlib is slow to import

    data = {name: origin["status"] for d in dossiers for name, origin in d.study.data.items()}
    return render(
        "overview.html",
        dossiers=dossiers,
        build=build,
        other_data={name: status for name, status in data.items() if status != "original"},
        plot=headline_plot([dossier.summary for dossier in dossiers]),
        scoreboard=scoreboard,
        scores=[scoreboard.Score.of(dossier.study) for dossier in dossiers],
        material_differences=material_differences,
    )


def interim_page(studies: Sequence[str]) -> str:
    """What stands in the overview's place while only single ``studies`` have been built."""
    return render("interim.html", studies=studies)
