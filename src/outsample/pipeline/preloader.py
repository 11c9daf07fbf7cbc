"""A process that imports the libraries once, and gives each job of a local run a copy of itself.

Imports would otherwise take a third of a quick run. The preloader runs no job itself, so no job
can leave anything behind for another. Without it, as on a cluster, a job imports what it needs.
"""

import atexit
import contextlib
import gc
import importlib
import json
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path
from typing import NoReturn

from outsample.pipeline.launch import PRELOADER, execute
from outsample.pipeline.provenance import this_build
from outsample.pipeline.run import ONE_THREAD

#: These load while Snakemake works out the jobs. None may start a thread, as JAX does.
_FIRST = (
    "pandas", "pyarrow.parquet", "pyarrow.pandas_compat",
    "outsample.studies.settings", "matplotlib.figure", "matplotlib.backends.backend_pdf",
    "matplotlib.backends.backend_agg", "fontTools.subset",
)  # fmt: skip
#: These pay only in a run of more than ``_MANY`` jobs.
_LATER = ("scipy.special", "scipy.linalg", "numba", "scipy.stats", "sklearn.cluster")
_MANY = 25


def start(*, wanted: bool) -> None:
    """Start a preloader that ends with this process, and tell jobs of it.

    Only on Linux is it safe to copy a process that has loaded these libraries.
    """
    os.environ.pop(PRELOADER, None)
    if not wanted or sys.platform != "linux":
        return
    with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        folder = tempfile.mkdtemp(prefix="outsample-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        listener.bind(address := str(Path(folder, "jobs")))
        listener.listen(socket.SOMAXCONN)
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            env=os.environ | ONE_THREAD | {"JE_ARROW_MALLOC_CONF": "background_thread:false"},
            pass_fds=[listener.fileno()],
            stdin=subprocess.PIPE,  # which closes however this process ends
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        atexit.register(process.kill)
        os.environ[PRELOADER] = address


def _take_over(launcher: socket.socket) -> list[str]:
    """Adopt the launcher's output, folder and environment, and return its arguments."""
    import fcntl

    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    for number, descriptor in enumerate(socket.recv_fds(launcher, 1, 2)[1], start=1):
        os.dup2(descriptor, number)
        os.close(descriptor)
    arguments, folder, environment = json.loads(launcher.makefile("rb").readline())
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    # If the launcher is killed, its end of the socket closes, and SIGIO ends this process too.
    fcntl.fcntl(launcher, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(launcher, fcntl.F_SETFL, os.O_ASYNC)
    if select.select([launcher], [], [], 0)[0]:
        sys.exit(1)
    return list(arguments)


def _serve(launcher: socket.socket) -> NoReturn:
    """Run one job, and send its status."""
    status = 1
    try:
        execute(*_take_over(launcher))
        status = 0
    except SystemExit as stop:
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
        status = int(bool(stop.code))
    except BaseException:
        traceback.print_exc()
    finally:
        with contextlib.suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            launcher.send(bytes([status]))
        os._exit(status)


def _preload(name: str) -> None:
    with contextlib.suppress(ImportError):
        module = importlib.import_module(name)
        if name == "numba":  # which loads half of itself on first use
            module.njit(lambda: 0)()


def main() -> None:
    gc.disable()
    this_build()  # which keeps the versions that it looks up
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    listener, pending, served = socket.socket(fileno=int(sys.argv[1])), list(_FIRST), 0
    while True:
        ready = select.select([listener, sys.stdin], [], [], 0 if pending else None)[0]
        if sys.stdin in ready:
            return
        if not ready:
            _preload(pending.pop(0))
            continue
        with listener.accept()[0] as launcher:
            gc.freeze()
            if os.fork() == 0:
                listener.close()
                gc.enable()
                _serve(launcher)
        served += 1
        pending += _LATER * (served == _MANY)


if __name__ == "__main__":
    main()
