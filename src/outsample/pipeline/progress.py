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
from pathlib import Path
from typing import Any

from outsample.pipeline.launch import cost_file

#: Where the output is not a terminal, a line is printed at most this often.
QUIET_SECONDS = 30
#: Guesses for each kind of job, until one of that kind has finished.
GUESSED_SECONDS = {"data": 3.0, "exhibits": 3.0, "experiments": 10.0, "closing": 0.0}
SHOWN_LOG_LINES = 8
#: What Snakemake says around a failed job, which :class:`Progress` reports by itself.
_ECHOES = ("CalledProcessError", "At least one job did not", "Exiting because a job")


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


def _task(job: Any) -> Task:
    task = Task(job.rule.name, "experiments")
    if task.rule.startswith(("download_", "prepare_")):
        task.kind = "data"
    elif len(job.output) != 1:
        task.kind = "exhibits" if job.output else "closing"
    with (
        contextlib.suppress(OSError, LookupError, ValueError, TypeError, StopIteration),
        cost_file(job.log[0]).open(encoding="utf-8") as stream,
    ):
        task.earlier = float(next(csv.DictReader(stream, delimiter="\t"))["s"])
    return task


class Progress(logging.Handler):
    """Stands between Snakemake's logger and the ``terminal``, its handler for the screen.

    ``when_idle`` is called if there is nothing to do, as then Snakemake calls no hook.
    """

    def __init__(
        self, workflow: Any, terminal: logging.Handler, when_idle: Callable[[], None]
    ) -> None:
        super().__init__()
        self._workflow, self._terminal, self._when_idle = workflow, terminal, when_idle
        self._tasks: dict[int, Task] = {}
        self._shown_at = time.monotonic()
        self._width = 0

    @classmethod
    def install(cls, workflow: Any, when_idle: Callable[[], None]) -> "Progress | None":
        """Take over the terminal, unless a logger plugin has it."""
        logger = logging.getLogger("snakemake.logging")
        for terminal in (h for h in logger.handlers if h.name == "DefaultStreamHandler"):
            logger.removeHandler(terminal)
            logger.addHandler(progress := cls(workflow, terminal, when_idle))
            return progress
        return None

    def start(self) -> None:
        dag = self._workflow.dag
        self._tasks = {dag.jobid(job): _task(job) for job in dag.needrun_jobs()}
        logs = ", ".join(self._workflow.logger_manager.get_logfile())
        self._say(f"Running {len(self._tasks):,} jobs. The details are in {logs}")

    def clear(self) -> None:
        """Remove the line of progress, so that other text can follow."""
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)
            self._width = 0

    def _say(self, text: str) -> None:
        self.clear()
        print(text, file=sys.stderr, flush=True)

    def emit(self, record: logging.LogRecord) -> None:
        fields, message = vars(record), str(record.msg)
        event, now = str(fields.get("event")), time.monotonic()
        if self._workflow.dryrun:
            self._terminal.handle(record)
        elif event == "job_info" and fields["jobid"] in self._tasks:
            self._tasks[fields["jobid"]].started = now
            self._show(now)
        elif event == "job_finished" and (task := self._tasks.get(fields["job_id"])):
            task.seconds = now - (task.started or now)
            self._show(now)
        elif event == "job_error":
            self._report_failure(fields["jobid"])
        elif message.startswith("Nothing to be done"):
            self._say("Nothing to be done: all is up to date.")
            self._when_idle()
        elif record.levelno >= logging.WARNING and not any(echo in message for echo in _ECHOES):
            self.clear()
            self._terminal.handle(record)

    def _report_failure(self, jobid: int) -> None:
        dag = self._workflow.dag
        job = next(job for job in dag.jobs if dag.jobid(job) == jobid)
        for later in dag.bfs(dag.depending, job):
            self._tasks.pop(dag.jobid(later), None)
        logs = [log for log in map(Path, job.log) if log.is_file()]
        self._say(f"{job.rule.name} failed." + "".join(f" The end of {log}:" for log in logs))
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
        left = in_words(seconds_left(tasks, self._workflow.cores, now))
        line = f"{done:,} of {len(tasks):,} jobs done, {left} left: {running[-1].rule}"
        if sys.stderr.isatty():
            self.clear()
            line = line[: shutil.get_terminal_size().columns - 1]
            print(line, end="\r", file=sys.stderr, flush=True)
            self._width = len(line)
        elif now - self._shown_at >= QUIET_SECONDS:
            self._shown_at = now
            self._say(line)
