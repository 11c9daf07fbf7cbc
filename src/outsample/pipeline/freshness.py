"""Reruns each job whose result was not made as this run would make it.

Snakemake keeps its own memory of that in .snakemake/, which a copy of the project may lack, and
it trusts the times of files. Here the results speak for themselves: each one's header has the
recipe of its job and of every job behind it, the checksums of the data behind it, and a hash of
each of its inputs.
"""

import contextlib
import json
import os
import sys
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from outsample import paths
from outsample.datasets import receipts
from outsample.datasets.catalogue import catalogue
from outsample.datasets.renewal import Renewal
from outsample.datasets.source import DataSet
from outsample.files.fingerprint import content_hash, file_hash, recipe
from outsample.pipeline import storage
from outsample.pipeline.config import Config
from outsample.pipeline.snakemake_internals import Snakemake
from outsample.pipeline.startup import plain_errors


def _identity(status: str, checksums: Mapping[str, str | None]) -> str:
    return json.dumps([status, checksums], sort_keys=True)


def _modified(path: Path) -> int:
    return path.stat().st_mtime_ns


class _Times:
    """Puts the times of files back in the order of their jobs, where a copy has shuffled them."""

    def __init__(self) -> None:
        self._users: defaultdict[Path, list[tuple[dict[Path, str], list[Path]]]] = defaultdict(list)

    def add(self, inputs: dict[Path, str], outputs: list[Path]) -> None:
        """Take in a job's files, with the hash that each input had when the job read it."""
        for path in inputs:
            self._users[path].append((inputs, outputs))
        self._catch_up(inputs, outputs)

    def _catch_up(self, inputs: dict[Path, str], outputs: list[Path]) -> None:
        made = min(map(_modified, outputs))
        newer = [path for path in inputs if _modified(path) > made]
        if not newer or any(file_hash(path) != inputs[path] for path in newer):
            return
        latest = max(map(_modified, newer))
        for path in outputs:
            with contextlib.suppress(OSError):  # a file of another user's is made again
                os.utime(path, ns=(latest, latest))
        for path in outputs:
            for job in self._users[path]:
                self._catch_up(*job)


class Freshness:
    """Checks the jobs of ``snakemake`` as they enter its graph, and no others."""

    def __init__(self, snakemake: Snakemake, config: Config) -> None:
        self._snakemake, self._rerun = snakemake, snakemake.rerun
        self._renewal = Renewal(paths.RAW, config.strict, config.opted, config.refetch)
        self._datasets = {paths.receipt(n).as_posix(): d for n, (_, d) in catalogue().items()}
        self._times = _Times()
        #: By a job's first output: how this run makes it, and how each stored result says it was.
        self._wanted: dict[str, str] = {}
        self._stored: defaultdict[str, dict[str, str | None]] = defaultdict(dict)

    @plain_errors()
    def check(self, call: Mapping[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
        result = outputs[0].as_posix()
        if result in self._datasets:
            self._check_receipt(result, self._datasets[result])
        else:
            self._want(result, recipe(call, inputs))
            self._check_result(result, outputs)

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

    def _check_result(self, result: str, outputs: list[Path]) -> None:
        present = [path for path in outputs if path.is_file()]
        if Path(result) not in present:
            if present:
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
            content_hash(path) != written.get(path.as_posix()) for path in present[1:]
        ):
            self._rerun(result)
        read = {Path(path): digest for path, digest in header.get("inputs", {}).items()}
        self._times.add({path: digest for path, digest in read.items() if path.is_file()}, present)
        for path, step in header["steps"].items():
            if path not in self._datasets:
                self._compare(result, path, step.get("recipe"))
        for name, origin in header["data"].items():
            identity = _identity(origin["status"], origin["checksums"])
            self._compare(result, paths.receipt(name).as_posix(), identity)

    def _check_receipt(self, path: str, dataset: DataSet) -> None:
        renewal = self._renewal
        if not Path(path).exists():
            # An archive may leave out data/raw. What rests on the best source still stands.
            best = next(iter(receipts.allowed(dataset, strict=False, opted=renewal.opted).values()))
            pins = {file.path.as_posix(): file.checksum for file in best.files}
            self._want(path, _identity(best.status, pins))
            return
        receipt: Any = None
        with contextlib.suppress(storage.Damaged):
            receipt, _ = storage.load(Path(path))
        if not receipts.is_receipt(receipt):
            print(f"{path} is damaged, and will be written again.", file=sys.stderr)
            self._rerun(path)
            return
        self._want(path, _identity(receipt["status"], receipts.checksums(receipt)))
        with contextlib.redirect_stdout(sys.stderr):
            if renewal.is_due(dataset, receipt, may_fetch=self._snakemake.runs_jobs):
                self._rerun(path)
