"""What happens once, when Snakemake loads the workflow."""

import atexit
import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from outsample import paths
from outsample.datasets.network import forget_hosts, offline
from outsample.errors import InputError, OutsampleError
from outsample.files.study_folders import study_folders
from outsample.pipeline.build import current_commit
from outsample.pipeline.edits import modules_in, note_files
from outsample.pipeline.launch import ONE_THREAD, PRELOADER
from outsample.pipeline.places import CALLED_FROM, locate
from outsample.pipeline.runs import begin_run
from outsample.pipeline.snakemake_internals import Snakemake

if TYPE_CHECKING:
    from outsample.pipeline.plan import Plan

# glibc returns a large array's memory to the system at once, and the next array then pays for each
# of its pages again: a fifth of some simulations' time. Other allocators ignore these settings.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": 32 << 20, "MALLOC_TRIM_THRESHOLD_": 128 << 20}
_WRITTEN = (Path(".snakemake"), paths.RAW, paths.DERIVED, paths.REPORTS, paths.LOGS)


@contextlib.contextmanager
def plain_errors() -> Iterator[None]:
    """End on an expected failure with its message, where Snakemake would print a traceback."""
    try:
        yield
    except OutsampleError as error:
        sys.exit(f"Error: {error}")


def check_system() -> None:
    """Refuse Windows: the rules are commands for bash, and a run holds a POSIX lock."""
    if sys.platform == "win32":
        raise InputError(
            "The workflow runs on Linux and macOS. On Windows, run it in WSL; the library and "
            "the other commands need no WSL."
        )


def check_writable(directory: Path) -> None:
    """Refuse a folder of results in which this user cannot write all that a run may."""
    for top in (directory / name for name in _WRITTEN):
        nearest = next(folder for folder in (top, *top.parents) if folder.exists())
        for folder in (nearest, *(Path(below) for below, _, _ in os.walk(top))):
            if not os.access(folder, os.W_OK | os.X_OK):
                raise InputError(
                    f"You cannot write to {folder.resolve()}. Give a --directory of your own, or "
                    "ask the folder's owner to share it: chmod -R g+w, and umask 002 for each run."
                )


def _set_job_environment(*, in_conda: bool) -> None:
    """Tell jobs which interpreter and source to use, their commit, and to reuse their memory."""
    for name, size in _KEEP_MEMORY.items():
        os.environ.setdefault(name, str(size))
    os.environ["OUTSAMPLE_PYTHON"] = "python" if in_conda else sys.executable
    os.environ["OUTSAMPLE_COMMIT"] = current_commit()
    # Each job's command sets PYTHONPATH from this, as Snakemake drops it in a conda environment.
    source = str(paths.PROJECT / "src") if (paths.PROJECT / "src").is_dir() else ""
    others = "" if in_conda else os.environ.get("PYTHONPATH", "")
    os.environ["OUTSAMPLE_PATH"] = os.pathsep.join(filter(None, [source, others]))


def _start_preloader() -> None:
    """Start a preloader that ends with this process, and tell jobs of it."""
    with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        folder = tempfile.mkdtemp(prefix="outsample-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        listener.bind(address := str(Path(folder, "jobs")))
        listener.listen(socket.SOMAXCONN)
        environment = os.environ | ONE_THREAD | {"JE_ARROW_MALLOC_CONF": "background_thread:false"}
        script = Path(__file__).with_name("preloader.py")
        process = subprocess.Popen(
            [sys.executable, "-P", script, str(listener.fileno())],
            env=environment | {"PYTHONPATH": os.environ["OUTSAMPLE_PATH"]},
            pass_fds=[listener.fileno()],
            stdin=subprocess.PIPE,  # which closes however this process ends
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        atexit.register(process.kill)
        os.environ[PRELOADER] = address


def prepare_jobs(*, in_conda: bool, preload: bool) -> None:
    """Set the environment of jobs. Only on Linux is it safe to copy a preloader's process."""
    _set_job_environment(in_conda=in_conda)
    os.environ.pop(PRELOADER, None)
    if preload and not in_conda and sys.platform == "linux":
        _start_preloader()


def _locate_mirror() -> None:
    """Make a relative OUTSAMPLE_MIRROR absolute, since --directory has changed the folder."""
    if given := os.environ.get("OUTSAMPLE_MIRROR"):
        os.environ["OUTSAMPLE_MIRROR"] = str(mirror := locate(given))
        if not mirror.is_dir():
            print(f"Warning: OUTSAMPLE_MIRROR is {mirror}, which is no folder.", file=sys.stderr)


@plain_errors()
def start(snakemake: Snakemake, changes: Mapping[str, Any]) -> "Plan":
    """Check the system and the user's ``changes``, and make all ready for the run's jobs."""
    from outsample.pipeline.config import load_config
    from outsample.pipeline.plan import Plan

    check_system()
    if snakemake.is_main:
        os.environ[CALLED_FROM] = str(snakemake.called_from)
        _locate_mirror()
    plan = Plan(load_config(changes))
    packages = (paths.PACKAGE, *study_folders().values())
    note_files([*(path for folder in packages for path in modules_in(folder)), *plan.read_by_jobs])
    real_run = snakemake.is_main and not snakemake.dry_run
    prepare_jobs(in_conda=snakemake.in_conda, preload=real_run)
    if real_run:
        check_writable(Path())
        begin_run(waits_for_jobs=snakemake.waits_for_jobs)
        forget_hosts(paths.RAW)
        if plan.config.refetch and offline():
            print("Warning: OUTSAMPLE_OFFLINE is set, so only a mirror is tried.", file=sys.stderr)
    return plan
