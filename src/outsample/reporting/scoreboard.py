"""The counts of verdicts by study, for the terminal, Markdown and HTML alike."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from outsample.reporting.audit import CLAIM_VERDICTS, VERDICTS
from outsample.reporting.results import StudyResult
from outsample.reporting.table_files import markdown_table

HEADER = ("study", "scale", "data", *VERDICTS, "claims: hold", "fail", "inconclusive")
LABELS = 3


@dataclass(frozen=True)
class Score:
    """One study's line. ``counts`` has the verdicts on numbers and on claims."""

    study: str
    scale: str
    data: str
    counts: Mapping[str, int]

    @classmethod
    def of(cls, study: StudyResult) -> "Score":
        counts = Counter([f.verdict for f in study.findings] + [c.verdict for c in study.claims])
        data = "FAILED" if study.failed else data_status(study.data)
        return cls(study.id, study.scale, data, counts)


def data_status(data: Mapping[str, Mapping[str, Any]]) -> str:
    """The statuses among the data sets ``data``, best first."""
    found = {origin["status"] for origin in data.values()}
    return ", ".join(s for s in ("original", "substitute", "stand-in") if s in found) or "simulated"


def rows(scores: Sequence[Score]) -> list[list[str]]:
    """The lines below ``HEADER``, with a total if there are several."""
    if len(scores) > 1:
        total = sum((Counter(score.counts) for score in scores), Counter[str]())
        scores = [*scores, Score("all", "", "", total)]
    return [
        [s.study, s.scale, s.data, *(f"{s.counts.get(v, 0):,}" for v in VERDICTS + CLAIM_VERDICTS)]
        for s in scores
    ]


def as_text(scores: Sequence[Score]) -> str:
    lines = [list(HEADER), *rows(scores)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if i < LABELS else cell.rjust(width)
            for i, (cell, width) in enumerate(zip(line, widths, strict=True))
        )
        for line in lines
    )


def as_markdown(scores: Sequence[Score], snapshot: str | None = None) -> str:
    """With the relative address of a ``snapshot``, each study links to its page there."""
    lines = rows(scores)
    if snapshot is not None:
        for line in lines[: len(scores)]:
            line[0] = f"[{line[0]}]({snapshot}{line[0]}/README.md)"
    return markdown_table(HEADER, lines, LABELS)
