"""Keeps a job from storing its result if a file behind it was edited during the run.

The hashes of a job's code are taken as the run starts, and the code is read later. So the run
notes when each file was last changed. The system sets that time, and no edit can put it back.
"""

import json
import os
import sys
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from outsample.errors import OutsampleError

_VARIABLE = "OUTSAMPLE_FILES"


def modules_in(package: Path) -> Iterator[Path]:
    """The Python files below ``package``, but for those of a virtual environment."""
    for folder, below, names in os.walk(package):
        if "pyvenv.cfg" in names:
            below.clear()
        yield from (Path(folder, name) for name in names if name.endswith(".py"))


def _mark(path: Path) -> int | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return zlib.crc32(f"{status.st_ino} {status.st_ctime_ns} {status.st_size}".encode())


def note_files(files: Iterable[Path]) -> None:
    """Note the state of ``files``, for this run's jobs. It must precede every hash of them."""
    os.environ[_VARIABLE] = json.dumps([_mark(path) for path in files])


def refuse_edits(files: Iterable[Path] = ()) -> None:
    """Fail if one of ``files``, or a module of ours that is loaded, is not as the run noted it."""
    if _VARIABLE not in os.environ:
        return
    noted = set(json.loads(os.environ[_VARIABLE]))
    ours = (m for name, m in list(sys.modules.items()) if name.partition(".")[0] == "outsample")
    loaded = [Path(file) for module in ours if (file := getattr(module, "__file__", None))]
    for path in (*loaded, *files):
        if _mark(path) not in noted:
            raise OutsampleError(
                f"{path} was changed after the run had started, so this job's result is not kept. "
                "Run the same command again: it keeps every result that is still valid."
            )
