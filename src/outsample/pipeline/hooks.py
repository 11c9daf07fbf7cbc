"""What happens when a run starts, succeeds or fails. ``dag`` is Snakemake's graph of jobs."""

import sys
import time
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any

from outsample import paths
from outsample.datasets import receipts
from outsample.datasets.catalogue import catalogue
from outsample.pipeline import storage
from outsample.pipeline.gather import gather, gather_exhibit
from outsample.pipeline.plan import Plan
from outsample.pipeline.progress import Progress
from outsample.reporting import scoreboard, summary
from outsample.reporting.record import data_stamps
from outsample.reporting.results import StudyResult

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
    def __init__(self, plan: Plan, workflow: Any) -> None:
        self.plan = plan
        self.started = time.time()
        self._progress = None
        if plan.config.progress and workflow.is_main_process:
            self._progress = Progress.install(workflow, lambda: self.succeed(workflow.dag))

    def _audited(self, rules: Iterable[str]) -> list[str]:
        return [study.id for study in self.plan.studies if f"{study.id}_audit" in rules]

    def _pages(self, rules: Iterable[str]) -> list[Path]:
        if "report" in rules:
            return [self.plan.reports / "index.html"]
        return [self.plan.reports / study / "index.html" for study in self._audited(rules)]

    def start(self) -> None:
        if self._progress:
            self._progress.start()

    def succeed(self, dag: Any) -> None:
        """Print the audit of what was asked for, and where to find it."""
        rules = {job.rule.name for job in dag.jobs}
        if "verify" in rules:
            return
        _tell_of_data(rules)
        audited = self._audited(rules)
        for study in (study for study in self.plan.studies if study.id not in audited):
            for exhibit in (e for e in study.exhibits if study.target(e) in rules):
                built = gather_exhibit(study, exhibit, self.plan.setup(study.id), built=True)
                counts = ", ".join(built.tally.values())
                lines = [
                    f"{built.label} is {built.stem.resolve()}.{{{','.join(exhibit.formats)}}}",
                    f"Audit: {counts}. {built.gaps.capitalize()}".strip() * bool(counts),
                    *built.shifts,
                    *(f"Claim {c.verdict}: {c.statement} {c.remark}".strip() for c in built.claims),
                    *data_stamps(built.record.data if built.record else {}),
                ]
                _say("\n".join(filter(None, lines)))
        if audited:
            _summarise([gather(s, self.plan.setup(s)) for s in audited], self._pages(rules))

    def _failed(self, dag: Any) -> dict[Any, Path]:
        """The jobs that started in this run and did not finish, with their logs."""
        logs = {job: Path(job.log[0]) for job in dag.needrun_jobs() if job.log}
        return {j: p for j, p in logs.items() if p.is_file() and p.stat().st_mtime >= self.started}

    def fail(self, dag: Any) -> None:
        """Withdraw what rests on a failed job, and report on the rest."""
        from outsample.pipeline.report import write_report

        logs: dict[str, dict[str, str]] = {}
        unbuilt = {job.rule.name for job in dag.needrun_jobs()}
        for job, log in self._failed(dag).items():
            if job.rule.name.endswith("_audit"):  # then its records cannot be read here either
                unbuilt |= {exhibit.rule.name for exhibit in dag.dependencies[job]}
            tail = _tail(log)
            # Left in place, an old result would pass for up to date in the next run.
            for later in dag.bfs(dag.depending, job):
                logs.setdefault(later.rule.name, {})[log.as_posix()] = tail
                for output in later.output:
                    Path(output).unlink(missing_ok=True)
        rules = {job.rule.name for job in dag.jobs}
        studies = [
            gather(study, self.plan.setup(study), unbuilt, logs.get(f"{study}_audit"))
            for study in self._audited(rules)
        ]
        if not any(study.failed for study in studies):
            return
        for study in (study for study in studies if study.failed):
            write_report(self.plan.reports / study.id, [study])
        if "report" in rules:
            write_report(self.plan.reports, studies)
        _summarise(studies, self._pages(rules))
