"""What happens once, when Snakemake loads the workflow."""

import contextlib
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from outsample import paths
from outsample.datasets.network import forget_hosts, offline
from outsample.errors import InputError, OutsampleError
from outsample.pipeline.provenance import current_commit

# glibc returns a large array's memory to the system at once, and the next array then pays for each
# of its pages again: a fifth of some simulations' time. Other allocators ignore these settings.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": 32 << 20, "MALLOC_TRIM_THRESHOLD_": 128 << 20}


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


def set_job_environment(*, in_conda: bool) -> None:
    """Tell jobs which interpreter to use, which commit they run, and to reuse their memory."""
    for name, size in _KEEP_MEMORY.items():
        os.environ.setdefault(name, str(size))
    os.environ["OUTSAMPLE_PYTHON"] = "python" if in_conda else sys.executable
    os.environ["OUTSAMPLE_COMMIT"] = current_commit()
    if (source := paths.PROJECT / "src").is_dir():
        others = os.environ.get("PYTHONPATH")
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(source), others]))


def locate_mirror(called_from: Path) -> None:
    """Make a relative OUTSAMPLE_MIRROR absolute, since --directory has changed the folder."""
    if not (given := os.environ.get("OUTSAMPLE_MIRROR")):
        return
    places = [folder / Path(given).expanduser() for folder in (called_from, Path.cwd())]
    found = next(filter(Path.is_dir, places), None)
    if found is None:
        print(f"Warning: OUTSAMPLE_MIRROR is {places[0]}, which is no folder.", file=sys.stderr)
    os.environ["OUTSAMPLE_MIRROR"] = str(found or places[0])


def allow_downloads(*, refetch: bool) -> None:
    """Give every host a new chance, and say if a ``refetch`` cannot ask any."""
    forget_hosts(paths.RAW)
    if refetch and offline():
        print("Warning: OUTSAMPLE_OFFLINE is set, so only a mirror is tried.", file=sys.stderr)


def recover_from_kill() -> None:
    """Remove the locks and half-written files of a killed run, unless a run is still going on.

    Every run holds a shared lock on its folder, which the system lifts however the run ends.
    """
    import fcntl

    folder = os.open(".", os.O_RDONLY)
    locks = Path(".snakemake", "locks")
    # The exclusive lock fails beside a live run, and where the file system has no locks.
    with contextlib.suppress(OSError):
        fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if any(locks.glob("*.lock")):
            shutil.rmtree(locks)
            for results in (paths.RAW, paths.DERIVED, paths.REPORTS):
                for partial in results.rglob(".*.partial"):
                    partial.unlink()
    with contextlib.suppress(OSError):
        fcntl.flock(folder, fcntl.LOCK_SH)
