"""Brings a file into the cache, from the mirror or the network, verified or not at all."""

import hashlib
import lzma
import os
import shutil
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

from outsample.atomic import atomic_path, write_text
from outsample.datasets.source import File
from outsample.errors import DataError

ATTEMPTS = 3
PAUSE_SECONDS = 0.5
TIMEOUT_SECONDS = (4, 30)  # to connect, and between bytes
UNREACHABLE = ".unreachable"


class Unobtainable(DataError):
    """A file cannot be had now; the next source may be tried."""


def git_blob_sha1(content: bytes) -> str:
    """What ``git hash-object`` prints for ``content``."""
    return hashlib.sha1(b"blob %d\0" % len(content) + content, usedforsecurity=False).hexdigest()


def in_mirror(file: File) -> Path | None:
    """The mirror's copy of ``file``, plain or packed, if there is one."""
    mirror = os.environ.get("OUTSAMPLE_MIRROR")
    if not mirror:
        return None
    plain = Path(mirror, file.path)
    return next((p for p in (plain, plain.with_name(f"{plain.name}.xz")) if p.is_file()), None)


def forget_unreachable_hosts(cache: Path) -> None:
    """Let the next download try again the hosts that did not answer."""
    shutil.rmtree(cache / UNREACHABLE, ignore_errors=True)


def fetch(file: File, cache: Path) -> Path:
    """Return the cached copy of ``file``, fetching it unless it is there and sound.

    Raises :class:`Unobtainable` if it cannot be had, and :class:`DataError` on a wrong checksum.
    """
    target = cache / file.path
    copy = in_mirror(file)
    cached = target.is_file()
    if cached:
        if git_blob_sha1(target.read_bytes()) == file.checksum or not (file.checksum or copy):
            return target
        if file.checksum:
            print(f"{target} is damaged: wrong checksum. Fetching it again.", file=sys.stderr)
    try:
        content, origin = (_unpack(copy), copy) if copy else (_download(file, cache), file.url)
    except Unobtainable as problem:
        if not cached:
            raise
        raise DataError(
            f"{target} is damaged, and cannot be replaced: {problem}. Connect to the network or "
            "set OUTSAMPLE_MIRROR; or delete the file, to go on without it."
        ) from None
    if file.checksum and git_blob_sha1(content) != file.checksum:
        raise DataError(
            f"Wrong checksum for {origin}: expected {file.checksum}, found "
            f"{git_blob_sha1(content)}. It is not the pinned file. Put a sound copy at "
            f"{file.path} in a folder, and point OUTSAMPLE_MIRROR to that folder."
        )
    with atomic_path(target) as partial:
        partial.write_bytes(content)
    return target


def _unpack(path: Path) -> bytes:
    try:
        return lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
    except lzma.LZMAError as error:
        raise DataError(f"{path} is damaged ({error}). Replace it in the mirror.") from None


def _download(file: File, cache: Path) -> bytes:
    if file.url is None:
        raise Unobtainable(f"{file.path} is not in the mirror, and has no address")
    if os.environ.get("OUTSAMPLE_OFFLINE", "0") not in ("", "0"):
        raise Unobtainable(f"{file.path} is not in the mirror, and OUTSAMPLE_OFFLINE is set")
    import requests

    host = urlsplit(file.url).netloc
    # Jobs are separate processes, so the one that finds a host dead tells the rest by a file.
    marker = cache / UNREACHABLE / host
    if marker.exists():
        raise Unobtainable(f"{host} did not answer earlier in this run")
    answered = False
    for attempt in range(ATTEMPTS):
        time.sleep(attempt * PAUSE_SECONDS)
        try:
            with requests.get(file.url, timeout=TIMEOUT_SECONDS, stream=True) as response:
                answered = True
                if response.ok:
                    return response.content
                problem = f"HTTP status {response.status_code}"
                if response.status_code < 500 and response.status_code != 429:
                    break
        except requests.RequestException as error:
            problem = type(error).__name__
            if isinstance(error, requests.Timeout) and not answered:
                break
    if not answered:
        write_text(marker, problem)
    raise Unobtainable(f"{file.url} could not be downloaded ({problem})")
