"""What happens when a run starts, succeeds or fails."""

import sys
import time
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from outsample import paths
from outsample.datasets import receipts
from outsample.datasets.catalogue import catalogue
from outsample.pipeline import storage
from outsample.pipeline.gather import gather, gather_exhibit
from outsample.pipeline.plan import Plan
from outsample.pipeline.progress import Progress
from outsample.pipeline.robustness_record import read_current
from outsample.pipeline.snakemake_internals import Job, Snakemake
from outsample.pipeline.startup import plain_errors
from outsample.reporting import scoreboard, summary
from outsample.reporting.record import data_stamps
from outsample.reporting.results import StudyResult
from outsample.reporting.stamps import warnings

LOG_LINES = 60


def _say(*paragraphs: str) -> None:
    print("\n" + "\n\n".join(filter(None, paragraphs)) + "\n", file=sys.stderr)


def _summarise(studies: Sequence[StudyResult], pages: Iterable[Path]) -> None:
    data = {name: origin for study in studies for name, origin in study.data.items()}
    _say(
        "\n".join(data_stamps(data)),
        scoreboard.as_text([scoreboard.Score.of(study) for study in studies]),
        summary.as_text(studies),
        "\n".join(f"{s.id} failed: see {log}" for s in studies for log in s.failures),
        "\n".join(f"The report is {page.resolve()}" for page in pages),
    )


def _tell_of_data(rules: Collection[str]) -> None:
    """Say which downloads failed; and where data were the target, what was obtained."""
    failures, origins = [], {}
    for name, (_, dataset) in catalogue().items():
        if f"download_{name}" in rules and paths.receipt(name).is_file():
            receipt, _ = storage.load(paths.receipt(name))
            origins[name] = receipts.describe(dataset, receipt)
            failures += [f"A download for {name} failed. {f}." for f in receipt.get("failures", ())]
    if failures:
        _say("\n".join(failures))
    if "data" in rules or "mirror" in rules:
        originals = sum(origin["status"] == "original" for origin in origins.values())
        count = f"{originals} of {len(origins)} data sets are the originals."
        _say("\n".join([count, *data_stamps(origins)]))


def _tail(log: Path) -> str:
    return "\n".join(log.read_text(encoding="utf-8", errors="replace").splitlines()[-LOG_LINES:])


class Hooks:
    def __init__(self, plan: Plan, snakemake: Snakemake) -> None:
        self.plan, self._snakemake = plan, snakemake
        self.started = time.time()
        if plan.config.progress and snakemake.is_main and not snakemake.dry_run:
            snakemake.replace_terminal(lambda screen: Progress(snakemake, screen, self.succeed))

    def _audited(self, rules: Iterable[str]) -> list[str]:
        return [study.id for study in self.plan.studies if f"{study.id}_audit" in rules]

    def _pages(self, rules: Iterable[str]) -> list[Path]:
        if "report" in rules:
            return [self.plan.reports / "index.html"]
        return [self.plan.reports / study / "index.html" for study in self._audited(rules)]

    def _list_studies(self, rules: Collection[str]) -> None:
        # No job may do this: it would write an output of the rule `report`.
        if self._audited(rules) and "report" not in rules and self.plan.reports.is_dir():
            from outsample.pipeline.report import list_studies

            list_studies(self.plan.reports)

    @plain_errors()
    def succeed(self) -> None:
        """Print the audit of what was asked for, and where to find it."""
        rules = {job.rule for job in self._snakemake.jobs()}
        self._list_studies(rules)
        if "verify" in rules:
            return
        _tell_of_data(rules)
        audited = self._audited(rules)
        for study in (study for study in self.plan.studies if study.id not in audited):
            for exhibit in (e for e in study.exhibits if study.target(e) in rules):
                built = gather_exhibit(study, exhibit, self.plan.setup(study.id), built=True)
                counts = ", ".join(built.tally.values())
                endings = ",".join(self.plan.formats(exhibit))
                changes = storage.load_header(Path(self.plan.record(study, exhibit)))["changes"]
                lines = [
                    f"{built.label} is {built.stem.resolve()}.{{{endings}}}",
                    f"Audit: {counts}. {built.gaps.capitalize()}".strip() if counts else "",
                    *built.shifts,
                    *(f"Claim {c.verdict}: {c.statement} {c.remark}".strip() for c in built.claims),
                    *warnings(built.record.data if built.record else {}, changes),
                ]
                _say("\n".join(filter(None, lines)))
        if audited:
            _summarise([gather(s, self.plan.setup(s)) for s in audited], self._pages(rules))
        for study in (s for s in self.plan.studies if f"{s.id}_robustness_curves" in rules):
            if found := read_current(study.id, self.plan.setup(study.id)):
                told = "" if study.id in audited else found.as_text()
                _say(told, f"The table and the curves are {found.folder.resolve()}/robustness*")

    def _failed(self, unfinished: Iterable[Job]) -> dict[Job, Path]:
        """Those of the ``unfinished`` jobs that started in this run, with their logs."""
        logs = {job: job.logs[0] for job in unfinished if job.logs}
        return {j: p for j, p in logs.items() if p.is_file() and p.stat().st_mtime >= self.started}

    @plain_errors()
    def fail(self) -> None:
        """Withdraw what rests on a failed job, and report on the rest."""
        from outsample.pipeline.report import write_report

        logs: dict[str, dict[str, str]] = {}
        unfinished = self._snakemake.unfinished()
        unbuilt = {job.rule for job in unfinished}
        for job, log in self._failed(unfinished).items():
            for unread in (s for s in self.plan.studies if job.rule == f"{s.id}_audit"):
                unbuilt |= set(map(unread.target, unread.exhibits))  # they fail here too
            tail = _tail(log)
            # Left in place, an old result would pass for up to date in the next run.
            for later in self._snakemake.resting_on(job.id):
                logs.setdefault(later.rule, {})[log.as_posix()] = tail
                for output in later.outputs:
                    output.unlink(missing_ok=True)
        rules = {job.rule for job in self._snakemake.jobs()}
        studies = [
            gather(study, self.plan.setup(study), unbuilt, logs.get(f"{study}_audit"))
            for study in self._audited(rules)
        ]
        if not any(study.failed or study.failures for study in studies):
            return
        for study in (study for study in studies if study.failed or study.failures):
            write_report(self.plan.reports / study.id, [study])
        if "report" in rules:
            write_report(self.plan.reports, studies)
        self._list_studies(rules)
        _summarise(studies, self._pages(rules))
