"""The pages of a snapshot, in Markdown for a git host."""

from collections.abc import Mapping, Sequence
from typing import Any

from outsample.reporting import scoreboard
from outsample.reporting.audit import SYMBOLS
from outsample.reporting.dossier import METHOD, Dossier
from outsample.reporting.rendering import render
from outsample.reporting.summary import FITTED, Summary

_SHARED = {"symbols": SYMBOLS, "scoreboard": scoreboard, "fitted": FITTED}


def study_page(dossier: Dossier) -> str:
    """A study's page."""
    study, summary = dossier.study, dossier.summary
    scores = [scoreboard.Score.of(study)]
    return render(
        "study.md", dossier=dossier, study=study, summary=summary, scores=scores, **_SHARED
    )


def verdicts_part(
    summaries: Mapping[str, Summary | None], *, plot: bool, shipped: bool = False
) -> str:
    """Markdown on each paper of a snapshot. They are ``shipped`` if all come with outsample."""
    method = METHOD if shipped else ""
    return render("verdicts.md", summaries=summaries, plot=plot, method=method, **_SHARED)


def snapshot_index(
    studies: Mapping[str, Any], verdicts: str, scores: Sequence[scoreboard.Score]
) -> str:
    """The first page; ``studies`` has each study's provenance."""
    return render("snapshot.md", studies=studies, verdicts=verdicts, scores=scores, **_SHARED)
