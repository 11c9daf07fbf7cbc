"""Reruns each job whose result was not made as this run would make it.

Snakemake keeps its own memory of that in .snakemake/, which a copy of the project may lack, and
it trusts the times of files. Here the results speak for themselves: each one's header has the
recipe of its job and of every job behind it, and the checksums of the data behind it.
"""

import contextlib
import json
import sys
from collections import defaultdict
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from outsample import paths
from outsample.datasets import receipts
from outsample.datasets.catalogue import catalogue
from outsample.datasets.renewal import Renewal
from outsample.datasets.source import DataSet
from outsample.files.fingerprint import content_hash, recipe
from outsample.pipeline import storage
from outsample.pipeline.config import Config
from outsample.pipeline.startup import plain_errors


def _identity(status: str, checksums: Mapping[str, str | None]) -> str:
    return json.dumps([status, checksums], sort_keys=True)


class Freshness:
    """Checks the jobs of Snakemake's ``workflow`` as they enter its graph, and no others."""

    def __init__(self, workflow: Any, config: Config) -> None:
        self._workflow = workflow
        self._renewal = Renewal(paths.RAW, config.strict, config.opted, config.refetch)
        self._datasets = {paths.receipt(n).as_posix(): d for n, (_, d) in catalogue().items()}
        self._seen: set[str] = set()
        #: By a job's first output: how this run makes it, and how each stored result says it was.
        self._wanted: dict[str, str] = {}
        self._stored: defaultdict[str, dict[str, str | None]] = defaultdict(dict)

    def watch(self) -> None:
        """Give each rule an input function that adds no file, and so learn of each of its jobs."""
        for rule in self._workflow.rules:
            if rule.output and "call" in rule.params.keys():  # noqa: SIM118, as it is a list
                rule.set_input(self._watcher(rule))

    def _watcher(self, rule: Any) -> Callable[[Any], list[str]]:
        def check(wildcards: Any) -> list[str]:
            result, *others = map(str, rule.expand_output(dict(wildcards))[0])
            if result in self._seen:  # also when expand_input, below, calls this function
                return []
            self._seen.add(result)
            with plain_errors():
                if result in self._datasets:
                    self._check_receipt(result, self._datasets[result])
                else:
                    call = json.loads(rule.params["call"](wildcards))
                    inputs = rule.expand_input(dict(wildcards))[0]
                    self._want(result, recipe(call, map(Path, inputs)))
                    self._check_result(result, others)
            return []

        return check

    def _rerun(self, result: str) -> None:
        self._workflow.dag.forcefiles.add(result)

    def _want(self, path: str, identity: str) -> None:
        self._wanted[path] = identity
        for result, stored in self._stored.pop(path, {}).items():
            self._compare(result, path, stored)

    def _compare(self, result: str, path: str, stored: str | None) -> None:
        """Rerun ``result`` if ``path`` went into it as ``stored``, and is now made otherwise."""
        if path not in self._wanted:
            self._stored[path][result] = stored
        elif stored != self._wanted[path]:
            self._rerun(result)

    def _check_result(self, result: str, others: list[str]) -> None:
        if not Path(result).exists():
            if any(Path(path).exists() for path in others):
                self._rerun(result)
            return
        try:
            header = storage.load_header(Path(result))
        except storage.Damaged:
            print(f"{result} is damaged, and will be rebuilt.", file=sys.stderr)
            self._rerun(result)
            return
        written = header.get("files", {})
        if result not in header["steps"] or any(
            Path(path).is_file() and content_hash(Path(path)) != written.get(path)
            for path in others
        ):
            self._rerun(result)
        for path, step in header["steps"].items():
            if path not in self._datasets:
                self._compare(result, path, step.get("recipe"))
        for name, origin in header["data"].items():
            identity = _identity(origin["status"], origin["checksums"])
            self._compare(result, paths.receipt(name).as_posix(), identity)

    def _check_receipt(self, path: str, dataset: DataSet) -> None:
        renewal, workflow = self._renewal, self._workflow
        if not Path(path).exists():
            # An archive may leave out data/raw. What rests on the best source still stands.
            best = next(iter(receipts.allowed(dataset, strict=False, opted=renewal.opted).values()))
            pins = {file.path.as_posix(): file.checksum for file in best.files}
            self._want(path, _identity(best.status, pins))
            return
        runs_jobs = workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)
        receipt: Any = None
        with contextlib.suppress(storage.Damaged):
            receipt, _ = storage.load(Path(path))
        if not receipts.is_receipt(receipt):
            print(f"{path} is damaged, and will be written again.", file=sys.stderr)
            self._rerun(path)
            return
        self._want(path, _identity(receipt["status"], receipts.checksums(receipt)))
        with contextlib.redirect_stdout(sys.stderr):
            if renewal.is_due(dataset, receipt, may_fetch=runs_jobs):
                self._rerun(path)
