"""Compilation with numba, cached on disk where that is possible."""

import functools
import logging
import multiprocessing
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from outsample.fingerprint import code_hash

F = TypeVar("F", bound=Callable[..., Any])


class _Notice(event.Listener):
    """Says once that a first use is compiling, which could pass for a hang."""

    said = False
    cached = True

    def on_start(self, started: event.Event) -> None:
        if self.said or not started.data["dispatcher"].py_func.__module__.startswith("outsample."):
            return
        self.said = True
        # Workers compile side by side, and the first speaks for all.
        worker = multiprocessing.current_process().name.rpartition("-")[2]
        if worker.isdigit() and worker != "1":
            return
        after = (
            "Later runs skip this."
            if self.cached
            else "It cannot be kept for later runs: set NUMBA_CACHE_DIR to a writable folder."
        )
        logging.getLogger("outsample").warning(
            "Compiling the model for its first use, which can take a minute. %s", after
        )

    def on_end(self, ended: event.Event) -> None:
        pass


_NOTICE = _Notice()
event.register("numba:compile", _NOTICE)


def compiled(**options: Any) -> Callable[[F], F]:
    """``numba.njit`` with a disk cache, and with division by zero as in NumPy.

    numba keeps a cached function when a function or constant that it uses changes in another
    file. The cache is therefore named after the function's module and all that this imports from
    outsample, however deep.
    """

    def decorate(function: F) -> F:
        function.__qualname__ += f"_{code_hash(function.__module__)}"
        njit = functools.partial(numba.njit, **{"error_model": "numpy", **options})
        try:
            return cast(F, njit(cache=options.get("cache", True))(function))
        except RuntimeError:  # numba has found no folder that it can write to
            _NOTICE.cached = False
            return cast(F, njit(cache=False)(function))

    return decorate
