"""A line of progress in place of Snakemake's account of each job, which stays in its log."""

import contextlib
import csv
import logging
import shutil
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from outsample.pipeline.launch import cost_file
from outsample.pipeline.snakemake_internals import Job, Snakemake

#: Where the output is not a terminal, a line is printed at most this often.
QUIET_SECONDS = 30
#: Guesses for each kind of job, until one of that kind has finished.
GUESSED_SECONDS = {"data": 3.0, "exhibits": 3.0, "experiments": 10.0, "closing": 0.0}
SHOWN_LOG_LINES = 8


@dataclass
class Task:
    """A job, with the seconds that it took in an earlier run, and its times in this one."""

    rule: str
    kind: str
    earlier: float | None = None
    started: float | None = None
    seconds: float | None = None


def seconds_left(tasks: list[Task], cores: int, now: float) -> float:
    """Each job is expected to take as long as before, else as its rule's, else as its kind's."""
    known: defaultdict[str, list[float]] = defaultdict(list)
    for task in tasks:
        if (seconds := task.seconds or task.earlier) is not None:
            known[task.rule].append(seconds)
            known[task.kind].append(seconds)
    means = GUESSED_SECONDS | {name: statistics.fmean(times) for name, times in known.items()}
    left = [0.0]
    for task in (task for task in tasks if task.seconds is None):
        expected = task.earlier or means.get(task.rule, means[task.kind])
        spent = 0.0 if task.started is None else now - task.started
        left.append(max(expected - spent, spent / 4))  # a job that is overdue has more to come
    return max(sum(left) / cores, *left)


def in_words(seconds: float) -> str:
    if seconds < 60:
        return "under a minute"
    minutes = round(seconds / 60)
    return f"about {minutes} min" if minutes < 100 else f"about {minutes / 60:.1f} h"


def _task(job: Job) -> Task:
    task = Task(job.rule, "experiments")
    if task.rule.startswith(("download_", "prepare_")):
        task.kind = "data"
    elif len(job.outputs) != 1:
        task.kind = "exhibits" if job.outputs else "closing"
    with (
        contextlib.suppress(OSError, LookupError, ValueError, TypeError, StopIteration),
        cost_file(job.logs[0]).open(encoding="utf-8") as stream,
    ):
        task.earlier = float(next(csv.DictReader(stream, delimiter="\t"))["s"])
    return task


class Progress(LogHandlerBase):
    """Follows the events of Snakemake's logger, and passes on to ``terminal`` what may matter.

    ``when_idle`` is called if there was nothing to do, as then Snakemake calls no hook.
    """

    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False

    def __init__(
        self, snakemake: Snakemake, terminal: logging.Handler, when_idle: Callable[[], None]
    ) -> None:
        super().__init__(snakemake.output_settings, None)
        self._snakemake, self._terminal, self._when_idle = snakemake, terminal, when_idle
        self._tasks: dict[int, Task] = {}
        self._failed: set[int] = set()
        self._idle = True
        self._shown_at = time.monotonic()
        self._width = 0

    def _start(self) -> None:
        self._idle = False
        self._tasks = {job.id: _task(job) for job in self._snakemake.unfinished()}
        logs = ", ".join(self._snakemake.log_files)
        self._say(f"Running {len(self._tasks):,} jobs. The details are in {logs}")

    def close(self) -> None:
        idle, self._idle = self._idle, False
        if idle and self._snakemake.runs_jobs and sys.exception() is None:
            self._say("Nothing to be done: all is up to date.")
            self._when_idle()
        super().close()

    def clear(self) -> None:
        """Remove the line of progress, so that other text can follow."""
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)
            self._width = 0

    def _say(self, text: str) -> None:
        self.clear()
        print(text, file=sys.stderr, flush=True)

    def emit(self, record: logging.LogRecord) -> None:
        fields, now = vars(record), time.monotonic()
        match fields.get("event"):
            case LogEvent.RUN_INFO if self._idle and "stats" in fields:
                self._start()
            case LogEvent.JOB_INFO if task := self._tasks.get(fields["jobid"]):
                task.started = now
                self._show(now)
            case LogEvent.JOB_FINISHED if task := self._tasks.get(fields["job_id"]):
                task.seconds = now - (task.started or now)
                self._show(now)
            case LogEvent.JOB_ERROR:
                self._report_failure(fields["jobid"])
            case LogEvent.ERROR if self._tasks and fields.get("exception") == "RuleException":
                pass  # a job's command has failed, and JOB_ERROR follows
            # After a failure, Snakemake's further errors only repeat it.
            case _ if record.levelno >= logging.WARNING and not self._failed:
                self._idle &= record.levelno < logging.ERROR
                self.clear()
                self._terminal.handle(record)

    def _report_failure(self, jobid: int) -> None:
        if jobid in self._failed:
            return
        self._failed.add(jobid)
        job, *later = self._snakemake.resting_on(jobid)
        for dropped in (job, *later):
            self._tasks.pop(dropped.id, None)
        logs = [log for log in job.logs if log.is_file()]
        self._say(f"{job.rule} failed." + "".join(f" The end of {log}:" for log in logs))
        for log in logs:
            lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
            self._say("\n".join(f"    {line}" for line in lines[-SHOWN_LOG_LINES:]))

    def _show(self, now: float) -> None:
        tasks = list(self._tasks.values())
        done = sum(task.seconds is not None for task in tasks)
        running = [task for task in tasks if task.started and task.seconds is None]
        if all(task.kind == "closing" for task in running):  # these print their own results
            self.clear()
            return
        left = in_words(seconds_left(tasks, self._snakemake.cores, now))
        line = f"{done:,} of {len(tasks):,} jobs done, {left} left: {running[-1].rule}"
        if sys.stderr.isatty():
            self.clear()
            line = line[: shutil.get_terminal_size().columns - 1]
            print(line, end="\r", file=sys.stderr, flush=True)
            self._width = len(line)
        elif now - self._shown_at >= QUIET_SECONDS:
            self._shown_at = now
            self._say(line)
