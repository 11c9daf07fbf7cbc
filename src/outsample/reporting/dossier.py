"""What a study's pages and its PDF both say, beyond its results."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from outsample.reporting import legend, stamps
from outsample.reporting.rendering import duration
from outsample.reporting.results import ExhibitResult, StudyResult
from outsample.reporting.sheet import Sheet
from outsample.reporting.summary import Conclusion, Difference, Summary, summarise
from outsample.words import counted

#: These two are true of the studies that come with outsample, and of no other.
METHOD = (
    "The authors were not contacted. Of their code, only the R package ACV was run, for comparison."
)
TRANSCRIBED = "The published numbers are model-made transcriptions."


def material_differences(summary: Summary) -> str:
    count = sum(difference.count for difference in summary.differences)
    return counted(count, "material difference")


@dataclass(frozen=True)
class FullSize:
    """What the snapshot found of a study at paper scale, and the size of each exhibit there."""

    summary: Summary
    sizes: Mapping[str, str]


@dataclass(frozen=True)
class Dossier:
    """A study's results, with the ``build`` that made them.

    It is ``shipped`` if it comes with outsample. ``full_size`` is for a run at a lesser scale.
    """

    study: StudyResult
    build: Mapping[str, Any]
    shipped: bool = False
    full_size: FullSize | None = None

    @cached_property
    def summary(self) -> Summary:
        return summarise(self.study)

    @cached_property
    def sheets(self) -> dict[str, Sheet]:
        return {exhibit.name: Sheet.of(exhibit) for exhibit in self.study.exhibits}

    @cached_property
    def sizes(self) -> list[tuple[list[ExhibitResult], str, str]]:
        """The exhibits that a reduced run affects, grouped by their size here and in the snapshot.

        Without a snapshot to tell them by, all are listed.
        """
        full = self.full_size.sizes if self.full_size else {}
        groups: dict[tuple[str, str], list[ExhibitResult]] = {}
        for exhibit in self.study.exhibits if self.study.reduced else ():
            if exhibit.record and exhibit.record.size != full.get(exhibit.name):
                sizes = (exhibit.record.size, full.get(exhibit.name, ""))
                groups.setdefault(sizes, []).append(exhibit)
        return [(exhibits, *sizes) for sizes, exhibits in groups.items()]

    @property
    def causes(self) -> dict[str, list[Difference]]:
        """The material differences by their cause, largest first."""
        groups: dict[str, list[Difference]] = {}
        for difference in self.summary.differences:
            groups.setdefault(difference.cause, []).append(difference)
        return groups

    @property
    def smaller(self) -> list[ExhibitResult]:
        """The exhibits of ``sizes``, in the study's order."""
        names = {exhibit.name for exhibits, _, _ in self.sizes for exhibit in exhibits}
        return [exhibit for exhibit in self.study.exhibits if exhibit.name in names]

    @property
    def reduction(self) -> str:
        """That the run is reduced, if it is, and what the full-size run found."""
        study, full = self.study, self.full_size
        if not study.reduced:
            return ""
        opening = f"This is a reduced run, at {study.scale} scale"
        if full is None:
            return f"{opening}: its experiments are smaller than the paper's."
        data = sorted({name for e in self.smaller if e.record for name in e.record.data})
        among = f" They draw on {', '.join(data)}." if data else ""
        return (
            f"{opening}: {len(self.smaller)} of its {len(study.exhibits)} exhibits do not have "
            f"the size that the full-size snapshot records.{among} The snapshot found the paper "
            f"“{full.summary.verdict}” (headline claims: {full.summary.tally}), with "
            f"{material_differences(full.summary)}."
        )

    @property
    def robustness(self) -> list[Conclusion]:
        """The headlines that were tried under other choices, here or else in the snapshot."""
        summary = self.summary
        if self.full_size and not (self.study.robustness or self.study.changes):
            summary = self.full_size.summary
        return [headline for headline in summary.headlines if headline.robustness]

    @property
    def robustness_note(self) -> str:
        """What the reader must know of where ``robustness`` comes from."""
        if self.study.robustness or not self.robustness:
            return ""
        return "This run did not try other choices. These results are the full-size snapshot's."

    @property
    def warnings(self) -> list[str]:
        """How the run's settings, data and published numbers depart from the paper's."""
        study = self.study
        warnings = stamps.warnings(study.data, study.changes)
        if revised := ", ".join(study.revised):
            warnings.append(
                f"Audited against the transcriptions in {study.revised_folder} for: {revised}."
            )
        return warnings

    @property
    def published(self) -> str:
        """Where the published numbers come from."""
        if not self.shipped:
            return "The published numbers are those in the study's own folder."
        if self.study.revised:
            return f"{TRANSCRIBED[:-1]}, but for your own of: {', '.join(self.study.revised)}."
        return TRANSCRIBED

    @property
    def method(self) -> str:
        return METHOD if self.shipped else ""

    @property
    def data(self) -> list[dict[str, str]]:
        """Each data set: what was used, whom to credit, and on what terms."""
        return [
            {
                "name": name,
                "title": origin.get("title", name),
                "status": origin["status"],
                "used": "; ".join(filter(None, (origin["note"], origin["period"]))),
                "provider": stamps.provider(origin),
                "terms": origin.get("terms", "") if stamps.provider(origin) else "",
            }
            for name, origin in self.study.data.items()
        ]

    @property
    def run(self) -> dict[str, str]:
        """The software, the hardware and the time behind the results."""
        study, build = self.study, self.build
        seconds = sum(step["cpu_seconds"] for step in study.steps.values())
        facts = {
            "Run": f"{study.scale} scale, seed {study.seed}",
            "Commit": build["commit"],
            "Software": ", ".join(f"{name} {v}" for name, v in build["versions"].items()),
            "Hardware": "; ".join(filter(None, (build.get("hardware"), build.get("system")))),
            "Time": f"{duration(seconds)} of CPU in {counted(len(study.steps), 'job')}",
        }
        return {name: fact for name, fact in facts.items() if fact}

    def is_adverse(self, exhibit: ExhibitResult) -> bool:
        """Whether more than single numbers are amiss: a job, a claim, a trial or a shift."""
        trials = [trial for trial in self.summary.new_data if trial.exhibit == exhibit.name]
        verdicts = [claim.verdict for claim in exhibit.claims] + [t.verdict for t in trials]
        return not exhibit.record or bool(exhibit.shifts) or any(map(legend.is_adverse, verdicts))

    @property
    def mentions(self) -> dict[str, tuple[ExhibitResult, str]]:
        """Each way in which a text may name an exhibit, with the words to show for it."""
        return dict(
            (e.label, (e, e.label)) if e.in_paper else (e.name, (e, f"“{e.label}”"))
            for e in self.study.exhibits
        )
