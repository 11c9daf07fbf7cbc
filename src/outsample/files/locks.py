"""Locks that the system lifts however their process ends.

They are POSIX locks on regular files, the one kind that NFS shares between hosts. A process loses
its lock if it closes the file anywhere, so it must never look at a lock of its own.
"""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO


def lock(path: Path) -> IO[bytes]:
    """Wait for sole use of ``path``, and keep it until the returned file is closed.

    Where the system has no locks, the file is merely opened.
    """
    stream = path.open("ab")
    with contextlib.suppress(ImportError, OSError):
        import fcntl

        fcntl.lockf(stream, fcntl.LOCK_EX)
    return stream


@contextlib.contextmanager
def in_turn(path: Path) -> Iterator[None]:
    """Hold the lock ``path`` during the block, if that file can be written."""
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):
            held.enter_context(lock(path))
        yield


def is_free(path: Path, *, wait: bool = False) -> bool:
    """Whether it is certain that no process holds ``path``; with ``wait``, once none does."""
    import fcntl

    try:
        with path.open("rb") as stream:
            fcntl.lockf(stream, fcntl.LOCK_SH if wait else fcntl.LOCK_SH | fcntl.LOCK_NB)
    except FileNotFoundError:
        return True
    except OSError:
        return False
    return True
