"""Checks of the files that a command is to save, made before any work is done."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

from outsample.errors import InputError


def _is_same(path: Path, name: str) -> bool:
    """Whether the path leads to the input of this name, by a link or a redirection too."""
    with suppress(OSError):
        return os.path.samestat(path.stat(), os.stat(0 if name == "-" else name))  # noqa: PTH116
    return False


def _try_writing(path: Path) -> None:
    """Leaves the file as it was. Files are saved under another name first, so the folder counts."""
    TemporaryFile(dir=path.parent).close()
    if not path.exists():
        path.touch()
        path.unlink()
    elif not path.is_fifo():
        path.open("ab").close()


def check_destinations(paths: Mapping[str, Path], inputs: Sequence[str]) -> None:
    """Refuse a path, given by its flag, that is an input, another output, or not writable."""
    flags: dict[Path, str] = {}
    for flag, path in paths.items():
        real = Path(os.path.realpath(path))
        if any(_is_same(path, name) for name in inputs):
            raise InputError(f"{flag} {path} would overwrite the data. Give another name.")
        if flags.setdefault(real, flag) != flag:
            raise InputError(f"{flags[real]} and {flag} both name {path}. Give each its own file.")
        try:
            if real.exists() and not (real.is_file() or real.is_fifo()):
                # Saving would put a file in the place of a device.
                raise InputError(f"{flag} {path} is a folder or a device. Give the name of a file.")
            _try_writing(real)
        except FileNotFoundError:
            raise InputError(
                f"{flag} {path}: there is no folder {real.parent} to save in. Create it first."
            ) from None
        except OSError as error:
            raise InputError(
                f"{flag} {path} cannot be written: {error.strerror}. Give another place."
            ) from None
