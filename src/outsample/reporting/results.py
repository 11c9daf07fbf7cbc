"""What the reports show of a run: each study's exhibits with their audit."""

import statistics
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from outsample.reporting.audit import SEVERITIES, VERDICTS, Finding
from outsample.reporting.exhibit import Claim
from outsample.reporting.record import Record
from outsample.reporting.robustness import Robustness
from outsample.reporting.shifts import common_shifts, significant


@dataclass(frozen=True)
class ExhibitResult:
    """One exhibit, whose files are ``stem`` with an ending; without a ``record`` it failed.

    ``differences`` is the study's account of what differs here, as far as it applies to this run.
    """

    name: str
    label: str
    caption: str
    differences: str
    command: str
    function: str
    stem: Path
    record: Record | None
    findings: list[Finding]
    claims: list[Claim]
    in_paper: bool = True

    @property
    def is_table(self) -> bool:
        return self.name.startswith("table")

    @property
    def verdicts(self) -> dict[str, int]:
        """How often each verdict was given, if at all."""
        counts = Counter(finding.verdict for finding in self.findings)
        return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}

    @property
    def disagrees(self) -> bool:
        unmet = any(claim.is_unmet for claim in self.claims)
        return unmet or "differs" in self.verdicts or bool(self.shifts)

    @property
    def shifts(self) -> list[str]:
        return common_shifts(self.findings)

    @property
    def tally(self) -> dict[str, str]:
        """Each verdict's count in words, with the classes of the differences."""
        words = {verdict: f"{count} {verdict}" for verdict, count in self.verdicts.items()}
        classes = Counter(f.severity for f in self.findings if f.verdict == "differs")
        if classes:
            parts = (f"{classes[name]} {name}" for name in reversed(SEVERITIES) if classes[name])
            words["differs"] += f" ({', '.join(parts)})"
        return words

    @property
    def fitted(self) -> int:
        return sum(finding.fitted for finding in self.findings)

    @property
    def gaps(self) -> str:
        """The median and the largest gap to the published numbers, in words."""
        gaps = [abs(gap) for finding in self.findings if (gap := finding.gap) is not None]
        if not gaps:
            return ""
        median, largest = (significant(gap, 3) for gap in (statistics.median(gaps), max(gaps)))
        return f"median gap {median}, largest {largest}"

    @property
    def cpu_seconds(self) -> float:
        """The time of all the jobs behind the exhibit, those that it shares included."""
        steps = self.record.steps.values() if self.record else ()
        return round(sum(step["cpu_seconds"] for step in steps), 1)


@dataclass(frozen=True)
class StudyResult:
    """One study at one scale. ``failures`` holds the text of each failed job's log, by its path.

    ``published_effects`` has what the paper prints for each effect, by its name. ``changes`` says
    how the run departs from the paper's settings or data; with any, the paper gets no verdict.
    ``revised`` names the transcriptions that were taken from the user's ``revised_folder``.
    A ``reduced`` run has smaller experiments than paper scale has.
    ``robustness`` is there only if that target was run on the same code, settings and data.
    """

    id: str
    title: str
    citation: str
    readings: tuple[str, ...]
    errata: tuple[str, ...]
    scale: str
    seed: int
    settings: dict[str, Any]
    exhibits: list[ExhibitResult]
    failures: dict[str, str]
    published_effects: dict[str, str]
    misprints: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    questions: tuple[str, ...] = ()
    changes: tuple[str, ...] = ()
    revised: tuple[str, ...] = ()
    revised_folder: str = ""
    reduced: bool = False
    robustness: Robustness | None = None

    @property
    def failed(self) -> bool:
        return any(exhibit.record is None for exhibit in self.exhibits)

    @property
    def findings(self) -> list[Finding]:
        return [finding for exhibit in self.exhibits for finding in exhibit.findings]

    @property
    def claims(self) -> list[Claim]:
        return [claim for exhibit in self.exhibits for claim in exhibit.claims]

    @property
    def data(self) -> dict[str, dict[str, Any]]:
        """The origin of each data set that the study used."""
        return {n: v for e in self.exhibits if e.record for n, v in e.record.data.items()}

    @property
    def steps(self) -> dict[str, dict[str, Any]]:
        """Each job behind the study, by its output."""
        return {n: v for e in self.exhibits if e.record for n, v in e.record.steps.items()}
