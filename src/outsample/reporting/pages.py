"""The pages of a report: one self-contained HTML file, and Markdown for a git host."""

import base64
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2

from outsample.reporting import scoreboard
from outsample.reporting.audit import MEANINGS, SYMBOLS
from outsample.reporting.escaping import markdown
from outsample.reporting.exhibit import key
from outsample.reporting.grid import Grid
from outsample.reporting.headline_plot import headline_plot
from outsample.reporting.materiality import MATERIAL
from outsample.reporting.record import data_stamps
from outsample.reporting.results import ExhibitResult, StudyResult
from outsample.reporting.summary import FITTED, Summary, summarise

#: The class of each verdict on a paper or a trial, among those on claims.
TONES = {
    **dict.fromkeys(("reproduced", "holds"), "holds"),
    **dict.fromkeys(("reproduced in part", "is weaker"), "partly"),
    **dict.fromkeys(("not reproduced", "not reproduced where testable", "fails"), "fails"),
    "not built": "fails",
}
METHOD = (
    "The authors were not contacted. Of their code, only the R package ACV was run, for comparison."
)


def duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:.0f} min"


def _remarks(exhibit: ExhibitResult) -> list[tuple[str, str, int]]:
    """The audit's distinct notes on the exhibit, each with its verdict and how often it stands."""
    counts = Counter((f.verdict, f.note) for f in exhibit.findings if f.note)
    return [(verdict, note, count) for (verdict, note), count in counts.items()]


def _render(template: str, **context: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "base64": lambda content: base64.b64encode(content).decode(),
        "duration": duration,
        "key": key,
        "md": markdown,
        "places": lambda findings: {(f.row, f.column): f for f in findings},
        "remarks": _remarks,
        "stamps": data_stamps,
        "status": scoreboard.data_status,
        "tone": lambda verdict: TONES.get(verdict, "inconclusive"),
    }
    shared = {"symbols": SYMBOLS, "meanings": MEANINGS, "scoreboard": scoreboard, "Grid": Grid}
    shared |= {"material": MATERIAL, "method": METHOD, "fitted": FITTED}
    return environment.get_template(template).render(shared | context)


def html_page(studies: Sequence[StudyResult], build: Mapping[str, Any]) -> str:
    """The report on ``studies``; ``build`` names the commit and the versions."""
    scores = [scoreboard.Score.of(study) for study in studies]
    summaries = [summarise(study) for study in studies]
    plot = headline_plot(summaries)
    return _render(
        "report.html", studies=studies, summaries=summaries, plot=plot, scores=scores, build=build
    )


def study_page(study: StudyResult) -> str:
    """A study's page in the snapshot."""
    scores = [scoreboard.Score.of(study)]
    return _render("study.md", study=study, summary=summarise(study), scores=scores)


def verdicts_part(summaries: Mapping[str, Summary | None], snapshot: str, *, plot: bool) -> str:
    """Markdown on each paper of the snapshot at the relative address ``snapshot``."""
    return _render("verdicts.md", summaries=summaries, snapshot=snapshot, plot=plot)


def snapshot_index(
    studies: Mapping[str, Any], verdicts: str, scores: Sequence[scoreboard.Score]
) -> str:
    """The snapshot's first page; ``studies`` has each study's provenance."""
    return _render("snapshot.md", studies=studies, verdicts=verdicts, scores=scores)
