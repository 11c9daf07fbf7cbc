"""Compilation with numba, cached on disk."""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


@functools.cache
def _folder_digest(folder: Path) -> str:
    sources = [path.read_bytes() for path in sorted(folder.glob("*.py"))]
    compiled_sources = [source for source in sources if b"outsample.jit" in source]
    return hashlib.sha256(b"".join(compiled_sources)).hexdigest()[:10]


def compiled(**options: Any) -> Callable[[F], F]:
    """``numba.njit`` with a disk cache, and with division by zero as in NumPy.

    numba keeps a cached function when a function that it calls changes in another file. The
    cache is therefore named after all the compiled modules of the folder, so compiled functions
    may call each other within a folder, but not across folders.
    """

    def decorate(function: F) -> F:
        folder = Path(function.__code__.co_filename).parent
        function.__qualname__ += f"_{_folder_digest(folder)}"
        return cast(F, numba.njit(**{"cache": True, "error_model": "numpy", **options})(function))

    return decorate
