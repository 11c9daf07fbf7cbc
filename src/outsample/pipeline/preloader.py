"""A process that imports the libraries once, and gives each job of a local run a copy of itself.

Imports would otherwise take a third of a quick run. The preloader runs no job itself, so no job
can leave anything behind for another. Without it, as on a cluster, a job imports what it needs.

It is run as a script, and imports nothing of outsample: each job reads our code for itself.
"""

import contextlib
import gc
import importlib
import json
import os
import select
import signal
import socket
import sys
import traceback
from typing import NoReturn

#: These load while Snakemake works out the jobs. None may start a thread, as JAX does.
_FIRST = (
    "pandas", "pyarrow.parquet", "pyarrow.pandas_compat", "pydantic.dataclasses",
    "importlib.metadata", "matplotlib.figure", "matplotlib.backends.backend_pdf",
    "matplotlib.backends.backend_agg", "fontTools.subset",
)  # fmt: skip
#: These pay only in a run of more than ``_MANY`` jobs.
_LATER = ("scipy.special", "scipy.linalg", "numba", "scipy.stats", "sklearn.cluster")
_MANY = 25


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
        arguments = _take_over(launcher)
        importlib.import_module("outsample.pipeline.launch").execute(*arguments)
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
