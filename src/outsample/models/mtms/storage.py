"""Fitted models as npz files: named arrays and a JSON description, with no pickle."""

import json
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from outsample.errors import InputError
from outsample.files.atomic import atomic_path

VERSION = 1
T = TypeVar("T")


def save(path: str | Path, kind: str, description: dict[str, Any], arrays: dict[str, Any]) -> None:
    """Write ``path`` in one step, so that a failure leaves any earlier file as it was."""
    header = json.dumps({"format": kind, "version": VERSION, **description})
    if not Path(path).name:
        raise InputError(f"{str(path)!r} names no file. Give a path such as model.npz.")
    try:
        with atomic_path(Path(path)) as partial, partial.open("wb") as file:
            np.savez(file, header=header, **arrays)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another path.") from None


def load(path: str | Path, kind: str, build: Callable[[dict[str, Any], dict[str, Any]], T]) -> T:
    """Return ``build(description, arrays)`` for the model of this ``kind`` stored in ``path``."""
    try:
        with Path(path).open("rb") as file, np.load(file, allow_pickle=False) as stored:
            arrays = dict(stored)
        header = json.loads(arrays.pop("header").item())
        found = header["format"], header["version"]
        if found == (kind, VERSION):
            return build(header, arrays)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except (ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile):
        raise InputError(f"{path} is damaged, or was not written by {kind}.save.") from None
    raise InputError(
        f"{path} holds {found[0]!r} in format {found[1]!r}, not {kind!r} in format {VERSION}. "
        "Load it with that class, and with the version of outsample that wrote it."
    )
