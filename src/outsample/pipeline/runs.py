"""Tells a live run from a killed one, by a lock that each run holds on a file of its own."""

import atexit
import os
import shutil
import socket
import sys
import threading
import time
from pathlib import Path

from outsample import paths
from outsample.files.locks import is_free, lock

_RUNS = Path(".snakemake", "runs")
_VARIABLE = "OUTSAMPLE_RUN"


def begin_run(*, waits_for_jobs: bool) -> None:
    """Take this run's lock, and clear up after killed runs unless another is still going on."""
    _RUNS.mkdir(parents=True, exist_ok=True)
    own = _RUNS / f"{socket.gethostname()}@{os.getpid()}-{time.time_ns()}.run"
    # Under its final name it is never seen unlocked.
    held = lock(own.with_suffix(".new"))
    own.with_suffix(".new").rename(own)
    atexit.register(held.close)
    atexit.register(own.absolute().unlink, missing_ok=True)
    os.environ[_VARIABLE] = str(own.absolute()) if waits_for_jobs else ""

    others = [path for path in _RUNS.glob("*.run") if path != own]
    if others and all(map(is_free, others)):
        shutil.rmtree(Path(".snakemake", "locks"), ignore_errors=True)
        for results in (paths.RAW, paths.DERIVED, paths.REPORTS):
            others += results.rglob(".*.partial")
        for leftover in others:
            leftover.unlink(missing_ok=True)


def end_with_run() -> None:
    """End this job as soon as its run has ended, so that it cannot write into a later run."""
    if not (name := os.environ.get(_VARIABLE)):
        return
    run = Path(name)

    def watch() -> None:
        if is_free(run, wait=True):
            print("The run has ended, and this job with it.", file=sys.stderr, flush=True)
            os._exit(1)

    # If a file system keeps each host's locks to itself, a live run looks ended from any other.
    elsewhere = run.name.partition("@")[0] != socket.gethostname()
    if not (elsewhere and run.exists() and is_free(run)):
        threading.Thread(target=watch, daemon=True).start()
