"""Intermediate files: Parquet, npz or JSON, each with a header that tells where it came from."""

import contextlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from outsample.errors import DataError
from outsample.files.atomic import atomic_path, write_text

FORMAT = 1
_KEY = "outsample"

#: ``data`` describes the data sets behind a file, and ``steps`` the jobs, each by its name.
#: ``changes`` has the settings behind it that are not the paper's, in words.
#: ``inputs`` has a hash of each file that the job read, and ``files`` of each other that it wrote.
Header = dict[str, Any]


class Damaged(DataError):
    """A stored file cannot be read."""


def _plain(value: Any) -> Any:
    """NumPy's scalars and arrays as Python's, for JSON."""
    return value.tolist()


def save(path: Path, content: Any, header: Mapping[str, Any]) -> None:
    """Store a DataFrame as Parquet, a dict of arrays as npz, or plain values as JSON.

    The entry ``axes`` of a dict of arrays goes into the header. It names the dimensions of each
    array, and an array with the name of a dimension holds its labels.
    """
    header = {"format": FORMAT, **header}
    if path.suffix == ".npz" and isinstance(content.get("axes"), Mapping):
        content = dict(content)
        header["axes"] = content.pop("axes")
    if path.suffix == ".json":
        write_text(path, json.dumps({**header, "content": content}, default=_plain))
        return
    with atomic_path(path) as partial, partial.open("wb") as stream:
        if path.suffix == ".npz":
            import numpy as np

            arrays: dict[str, Any] = {**content, _KEY: np.array(json.dumps(header))}
            np.savez(stream, allow_pickle=False, **arrays)
        else:
            import pyarrow as pa
            import pyarrow.parquet as pq

            table = pa.Table.from_pandas(content)
            metadata = {**table.schema.metadata, _KEY: json.dumps(header)}
            pq.write_table(table.replace_schema_metadata(metadata), stream, compression="zstd")


def load(path: Path) -> tuple[Any, Header]:
    """The content and the header of a file that :func:`save` wrote."""
    header = load_header(path)
    with _reading(path):
        return _content(path, header), header


def load_header(path: Path) -> Header:
    """The header alone, which is quick to read. That of a JSON file holds the content too."""
    with _reading(path):
        header = _header(path)
        newer = header["format"] > FORMAT
    if newer:
        raise DataError(f"{path} was written by a newer outsample. Upgrade, or delete the file.")
    return header


def inherit(header: Header, origin: Header) -> None:
    """Add to ``header`` the data sets, jobs and changed settings behind one of its inputs."""
    header["data"] |= origin["data"]
    header["steps"] |= origin["steps"]
    header["changes"] = sorted({*header.get("changes", ()), *origin.get("changes", ())})


@contextlib.contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (ValueError, KeyError, TypeError, OSError, EOFError, BadZipFile) as error:
        raise Damaged(
            f"{path} cannot be read ({error}). Delete it, and it will be rebuilt."
        ) from None


def _header(path: Path) -> Header:
    if path.suffix == ".json":
        text = path.read_bytes()
    elif path.suffix == ".npz":
        import numpy as np

        with np.load(path) as archive:
            text = archive[_KEY].item()
    else:
        import pyarrow.parquet as pq

        text = pq.read_schema(path).metadata[_KEY.encode()]
    return dict(json.loads(text))


def _content(path: Path, header: Header) -> Any:
    if path.suffix == ".json":
        return header.pop("content")
    if path.suffix == ".npz":
        import numpy as np

        with np.load(path) as archive:
            return {name: archive[name] for name in archive if name != _KEY}
    import pyarrow.parquet as pq

    with pq.ParquetFile(path) as parquet:
        return parquet.read(use_threads=False).to_pandas(use_threads=False)
