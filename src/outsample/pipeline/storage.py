"""Intermediate files: Parquet, npz or JSON, each with a header that tells where it came from."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from outsample.atomic import atomic_path, write_text
from outsample.errors import DataError

FORMAT = 1
_KEY = "outsample"

#: ``data`` describes the data sets behind a file, and ``steps`` the jobs, each by its name.
Header = dict[str, Any]


def _plain(value: Any) -> Any:
    """NumPy's scalars and arrays as Python's, for JSON."""
    return value.tolist()


def save(path: Path, content: Any, header: Mapping[str, Any]) -> None:
    """Store a DataFrame as Parquet, a dict of arrays as npz, or plain values as JSON."""
    header = {"format": FORMAT, **header}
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
    try:
        content, header = _read(path)
    except (ValueError, KeyError, OSError, EOFError, BadZipFile) as error:
        raise DataError(
            f"{path} cannot be read ({error}). Delete it, and it will be rebuilt."
        ) from None
    if header["format"] > FORMAT:
        raise DataError(f"{path} was written by a newer outsample. Upgrade, or delete the file.")
    return content, header


def _read(path: Path) -> tuple[Any, Header]:
    if path.suffix == ".json":
        header = json.loads(path.read_text(encoding="utf-8"))
        return header.pop("content"), header
    if path.suffix == ".npz":
        import numpy as np

        with np.load(path) as archive:
            arrays = dict(archive)
        return arrays, json.loads(arrays.pop(_KEY).item())
    import pyarrow.parquet as pq

    with pq.ParquetFile(path) as parquet:
        table = parquet.read(use_threads=False)
    return table.to_pandas(use_threads=False), json.loads(table.schema.metadata[_KEY.encode()])
