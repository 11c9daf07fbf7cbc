"""Every use of parts of Snakemake that it does not document. Check it first after an upgrade.

Snakemake offers a workflow no way to look at its graph of jobs, to ask for a rerun, to choose its
own logger, or to start jobs with no limit on their rate.
"""

import json
import logging
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple


class Job(NamedTuple):
    id: int
    rule: str
    outputs: tuple[Path, ...]
    logs: tuple[Path, ...]


class Snakemake:
    """The running Snakemake, given the ``workflow`` object of a Snakefile."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        #: False in the Snakemake that a cluster starts for each job.
        self.is_main: bool = workflow.is_main_process
        self.called_from = Path(workflow.rundir)
        self.output_settings = workflow.output_settings
        self.dry_run: bool = workflow.output_settings.dryrun
        methods = workflow.deployment_settings.deployment_method
        self.in_conda = any(method.name == "CONDA" for method in methods)
        remote = workflow.remote_execution_settings
        self.waits_for_jobs = not (remote and remote.immediate_submit)

    @property
    def runs_jobs(self) -> bool:
        """False in a dry run, and under options such as ``--list`` and ``--report``."""
        workflow = self._workflow
        return workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)

    def targets(self) -> list[str]:
        """The rules and files asked for, or a cluster job's rule. Known once the rules are read."""
        asked = self._workflow.dag_settings
        return [*map(str, asked.targets), *(job.rulename for job in asked.target_jobs or ())]

    @property
    def cores(self) -> int:
        return int(self._workflow.cores)

    @property
    def log_files(self) -> list[str]:
        return list(self._workflow.logger_manager.get_logfile())

    def lift_rate_limit(self) -> None:
        """Start local jobs at any rate. A cluster keeps its limit. This serves in ``onstart``.

        Under a limit, each finished job adds a timer that wakes the scheduler every second until
        the run ends. After some hundreds of jobs, that takes a fifth of a core.
        """
        if self._workflow.local_exec:
            self._workflow.scheduler.job_rate_limiter = None

    def rules(self) -> list[str]:
        return [rule.name for rule in self._workflow.rules]

    def tell_rules_their_names(self) -> None:
        """Give each rule the param ``rule``. As it takes the input, a change reruns nothing."""
        for rule in self._workflow.rules:
            rule.set_params(rule=lambda wildcards, input, name=rule.name: name)

    def _described(self, jobs: Iterable[Any]) -> list[Job]:
        jobid = self._workflow.dag.jobid
        return [
            Job(jobid(job), job.rule.name, tuple(map(Path, job.output)), tuple(map(Path, job.log)))
            for job in jobs
        ]

    def jobs(self) -> list[Job]:
        """All jobs behind the targets, up to date or not."""
        return self._described(self._workflow.dag.jobs)

    def unfinished(self) -> list[Job]:
        return self._described(self._workflow.dag.needrun_jobs())

    def resting_on(self, jobid: int) -> list[Job]:
        """The job ``jobid``, and all that need its result, however indirectly."""
        dag = self._workflow.dag
        first = next(job for job in dag.jobs if dag.jobid(job) == jobid)
        return self._described(dag.bfs(dag.depending, first))

    def watch(self, check: Callable[[dict[str, Any], list[Path], list[Path]], None]) -> None:
        """Pass to ``check`` the call, inputs and outputs of each job as it enters the graph."""
        seen: set[str] = set()

        def watcher(rule: Any) -> Callable[[Any], list[str]]:
            def no_input(wildcards: Any) -> list[str]:
                outputs = rule.expand_output(dict(wildcards))[0]
                if outputs[0] not in seen:  # expand_input, below, calls this function again
                    seen.add(outputs[0])
                    inputs = rule.expand_input(dict(wildcards))[0]
                    call = json.loads(rule.params["call"](wildcards))
                    check(call, [*map(Path, inputs)], [*map(Path, outputs)])
                return []

            return no_input

        for rule in self._workflow.rules:
            if rule.output and "call" in rule.params.keys():  # noqa: SIM118, as it is a list
                rule.set_input(watcher(rule))

    def rerun(self, output: str) -> None:
        """Force the job that makes ``output``. This serves only while the graph is built."""
        self._workflow.dag.forcefiles.add(output)

    def replace_terminal(self, make: Callable[[logging.Handler], logging.Handler]) -> None:
        """Put ``make(handler)`` in place of the handler for the screen, unless a plugin has it."""
        logger = logging.getLogger("snakemake.logging")
        for terminal in [h for h in logger.handlers if h.name == "DefaultStreamHandler"]:
            logger.removeHandler(terminal)
            logger.addHandler(make(terminal))
