"""Compilation with numba, cached on disk where that is possible."""

import contextlib
import functools
import logging
import multiprocessing
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import overload

from outsample.files.fingerprint import code_hash
from outsample.files.locks import in_turn

F = TypeVar("F", bound=Callable[..., Any])

#: The first and last versions with which ``callees`` was tested. Others compile in the plain way.
_KNOWN_NUMBA = (0, 61), (0, 68)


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


def _link_as_callee(
    name: Callable[..., Any], function: Callable[..., Any], options: Mapping[str, Any]
) -> None:
    """Make a call of ``name`` in compiled code run ``function``, with numba's ``options``."""
    if _KNOWN_NUMBA[0] <= numba.version_info.short <= _KNOWN_NUMBA[1]:
        with contextlib.suppress(ImportError, AttributeError):
            from outsample.numerics.callees import link_as_callee

            return link_as_callee(name, function, options)
    overload(name, jit_options=dict(options), strict=False)(lambda *types, **named: function)


def _entry_point(function: Callable[..., Any], options: Mapping[str, Any]) -> Any:
    njit = functools.partial(numba.njit, no_cfunc_wrapper=True, **options)
    try:
        return njit(cache=True)(function)
    except RuntimeError:  # numba has found no folder that it can write to
        _NOTICE.cached = False
        return njit(cache=False)(function)


def compiled(**options: Any) -> Callable[[F], F]:
    """``numba.njit`` with a disk cache, and with division by zero as in NumPy.

    numba keeps a cached function when a function or constant that it uses changes in another
    file. The cache is therefore named after the function's module and all that this imports from
    outsample, however deep. Processes make their first call in turn, so one compiles for all.
    """
    options = {"error_model": "numpy", **options}

    def decorate(function: F) -> F:
        if numba.config.DISABLE_JIT:
            return function
        function.__qualname__ += f"_{code_hash(function.__module__)}"
        entry: Any = None

        @functools.wraps(function)
        def call(*arguments: Any) -> Any:
            nonlocal entry
            if entry is not None:
                return entry(*arguments)
            entry = _entry_point(function, options)
            cache = entry.stats.cache_path
            with in_turn(Path(cache, "compiling.lock")) if cache else contextlib.nullcontext():
                return entry(*arguments)

        _link_as_callee(call, function, options)
        return cast(F, call)

    return decorate
