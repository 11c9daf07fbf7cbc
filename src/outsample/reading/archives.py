"""Compressed files: gzip, bzip2, xz and zip."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from typing import Any

from outsample.errors import InputError
from outsample.reading import limits
from outsample.reading.source import Source, named, quoted

ZIP = b"PK\x03\x04"
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open}
_OPENERS |= {b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)}
_TABLES = (".csv", ".tsv", ".txt", ".dat", ".tsf", ".xlsx", ".parquet")


def read_bounded(stream: Any, source: Source) -> bytes:
    """All of a stream, which is refused as soon as it passes the limit."""
    content = io.BytesIO()
    while block := stream.read(1 << 20):
        limits.check_size(source.name, size=content.tell() + len(block))
        content.write(block)
    return content.getvalue()


def _from_zip(content: bytes, source: Source) -> bytes:
    """The largest table of an archive. A workbook, which is a zip file too, is left as it is."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        tables = [
            item
            for item in archive.infolist()
            if item.filename.lower().endswith(_TABLES) and not item.filename.startswith("__MACOSX")
        ]
        if not tables or "[Content_Types].xml" in archive.namelist():
            return content
        chosen = max(tables, key=lambda item: item.file_size)
        if others := [item.filename for item in tables if item is not chosen]:
            source.notify(
                f"Read {quoted(chosen.filename)}, the largest in the archive, not {named(others)}."
            )
        with archive.open(chosen) as stream:
            return read_bounded(stream, source)


def unpacked(content: bytes, source: Source) -> bytes:
    """What a compressed file holds; any other content as it is."""
    try:
        for signature, opener in _OPENERS.items():
            if content.startswith(signature):
                with opener(io.BytesIO(content)) as stream:
                    return read_bounded(stream, source)
        return _from_zip(content, source) if content.startswith(ZIP) else content
    except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as bad:
        raise InputError(
            f"{source.name} cannot be unpacked ({bad}). Fetch it again, or unpack it yourself."
        ) from None
