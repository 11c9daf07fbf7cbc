"""The counts of verdicts by study, for the terminal, Markdown and HTML alike."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from outsample.reporting.audit import CLAIM_VERDICTS, VERDICTS
from outsample.reporting.results import StudyResult
from outsample.reporting.table_files import markdown_table

HEADER = ("study", "scale", "data", *VERDICTS, "claims: hold", "fail", *CLAIM_VERDICTS[2:])
LABELS = 3
FITTED = "+ tuned"


@dataclass(frozen=True)
class Score:
    """One study's counts of the verdicts on numbers and on claims.

    The numbers that rest on a tuned reading are in ``fitted``, and not in ``counts``. It
    is None for a snapshot under the first audit rule, which knew neither that nor ``imprecise``.
    """

    study: str
    scale: str
    data: str
    counts: Mapping[str, int]
    fitted: Mapping[str, int] | None

    @classmethod
    def of(cls, study: StudyResult) -> "Score":
        counts = Counter(f.verdict for f in study.findings if not f.fitted)
        counts.update(claim.verdict for claim in study.claims)
        fitted = Counter(f.verdict for f in study.findings if f.fitted)
        data = "FAILED" if study.failed else data_status(study.data)
        return cls(study.id, study.scale, data, counts, fitted)


def data_status(data: Mapping[str, Mapping[str, Any]]) -> str:
    """The statuses among the data sets ``data``, best first."""
    found = {origin["status"] for origin in data.values()}
    statuses = ("original", "substitute", "stand-in", "own")
    return ", ".join(status for status in statuses if status in found) or "simulated"


def _total(scores: Sequence[Score]) -> Score:
    counts = sum((Counter(score.counts) for score in scores), Counter[str]())
    fitted = [Counter(score.fitted) for score in scores if score.fitted is not None]
    return Score("all", "", "", counts, sum(fitted, Counter[str]()) if fitted else None)


def rows(scores: Sequence[Score]) -> list[list[str]]:
    """The lines below ``HEADER``: each study's, then its tuned numbers; a total for several."""
    lines = []
    for score in [*scores, _total(scores)] if len(scores) > 1 else scores:
        counts = {v: f"{score.counts.get(v, 0):,}" for v in VERDICTS + CLAIM_VERDICTS}
        if score.fitted is None:
            counts["imprecise"] = "–"
        lines.append([score.study, score.scale, score.data, *counts.values()])
        if score.fitted:
            fitted = [f"{score.fitted.get(verdict, 0):,}" for verdict in VERDICTS]
            lines.append([FITTED, "", "", *fitted, *[""] * len(CLAIM_VERDICTS)])
    return lines


def notes(scores: Sequence[Score]) -> str:
    """What a reader of ``rows`` must be told."""
    sentences = []
    if any(score.fitted for score in scores):
        sentences.append(
            f"The lines “{FITTED}” count, apart from the rest, the numbers that rest on a reading "
            "chosen because it gives the paper's numbers; their agreement is no independent check."
        )
    if any(score.fitted is None for score in scores):
        sentences.append(
            "Where “imprecise” has a dash, the counts are by the first audit rule: its "
            "“consistent” includes imprecise numbers, and tuned ones are not counted apart."
        )
    return " ".join(sentences)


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


def as_markdown(scores: Sequence[Score], linked: bool = False) -> str:
    """If ``linked``, each study links to its page in the snapshot."""
    lines = rows(scores)
    if linked:
        for line in (line for line in lines if line[0] in {score.study for score in scores}):
            line[0] = f"[{line[0]}]({line[0]}/README.md)"
    return markdown_table(HEADER, lines, LABELS) + (
        f"\n{text}\n" if (text := notes(scores)) else ""
    )
