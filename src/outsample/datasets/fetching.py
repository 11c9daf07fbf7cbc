"""Brings a file into the cache, from the mirror or the network, verified or not at all."""

import hashlib
import lzma
import os
import sys
from pathlib import Path

from outsample.datasets.network import Unobtainable, download, offline
from outsample.datasets.source import File
from outsample.errors import DataError
from outsample.files.atomic import atomic_path
from outsample.files.study_folders import study_folders


def git_blob_sha1(content: bytes) -> str:
    """What ``git hash-object`` prints for ``content``."""
    return hashlib.sha1(b"blob %d\0" % len(content) + content, usedforsecurity=False).hexdigest()


def in_mirror(file: File) -> Path | None:
    """The copy of ``file``, plain or packed, in the mirror or in a study's folder ``data``."""
    mirrors = [os.environ.get("OUTSAMPLE_MIRROR"), *(f / "data" for f in study_folders().values())]
    copies = (Path(m, f"{file.path}{packed}") for m in mirrors if m for packed in ("", ".xz"))
    return next(filter(Path.is_file, copies), None)


def decodes(file: File, content: bytes) -> bool:
    """Whether ``content`` passes the file's own check, if it has one."""
    try:
        if file.check:
            file.check(content)
    except ValueError:
        return False
    return True


def fetch(file: File, cache: Path) -> Path:
    """Return the cached copy of ``file``, fetching it unless it is there and sound.

    Raises :class:`Unobtainable` if it cannot be had, and :class:`DataError` on a wrong checksum.
    """
    target = cache / file.path
    copy = in_mirror(file)
    if target.is_file() and file.check and not decodes(file, target.read_bytes()):
        target.unlink()
    cached = target.is_file()
    if cached:
        if git_blob_sha1(target.read_bytes()) == file.checksum or not (file.checksum or copy):
            return target
        if file.checksum:
            print(f"{target} is damaged: wrong checksum. Fetching it again.", file=sys.stderr)
    try:
        content = _unpack(file, copy) if copy else _download(file, cache)
    except Unobtainable as problem:
        if not cached:
            raise
        raise DataError(
            f"{target} is damaged, and cannot be replaced: {problem}. Connect to the network or "
            "set OUTSAMPLE_MIRROR; or delete the file, to go on without it."
        ) from None
    if file.checksum and git_blob_sha1(content) != file.checksum:
        raise DataError(
            f"Wrong checksum for {copy or file.url}: expected {file.checksum}, found "
            f"{git_blob_sha1(content)}. It is not the pinned file. Put a sound copy at "
            f"{file.path} in a folder, and point OUTSAMPLE_MIRROR to that folder."
        )
    with atomic_path(target) as partial:
        partial.write_bytes(content)
    return target


def _unpack(file: File, path: Path) -> bytes:
    try:
        content = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
        if file.check:
            file.check(content)
    except (lzma.LZMAError, ValueError) as error:
        raise DataError(f"{path} is damaged ({error}). Replace it in the mirror.") from None
    return content


def _download(file: File, cache: Path) -> bytes:
    if file.url is None:
        raise Unobtainable(f"{file.path} is not in the mirror, and has no address")
    if offline():
        raise Unobtainable(f"{file.path} is not in the mirror, and OUTSAMPLE_OFFLINE is set")
    return download(file.url, cache, file.check)
