"""A user's own files in place of a data set's, read as the originals are."""

import dataclasses
import warnings
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from outsample.datasets import receipts
from outsample.datasets.fetching import fetch, git_blob_sha1
from outsample.datasets.network import Unobtainable
from outsample.datasets.source import Data, DataSet, Source
from outsample.errors import DataError, InputError
from outsample.paths import RAW

if TYPE_CHECKING:
    import pandas as pd

#: Stands for the one file of a data set that is installed with a package: its tidy table.
_TIDY = "table.parquet"
_UNREADABLE = (ValueError, LookupError, TypeError, AttributeError, OSError, zipfile.BadZipFile)


def own_files(dataset: DataSet, given: Path) -> dict[str, Path]:
    """The files in ``given``, each by the name of the original whose place it takes.

    In a folder, and for a data set of several files, a file must have that name itself.
    """
    found = sorted(given.rglob("*")) if given.is_dir() else [given]
    for source in dataset.sources:
        names = {file.path.name: file.name for file in source.files}
        if named := {names[path.name]: path for path in found if path.name in names}:
            return named
    originals = [file.name for file in dataset.sources[0].files] or [_TIDY]
    if len(originals) == 1 and given.is_file():
        return {originals[0]: given}
    listed = ", ".join(originals[:6]) + (" and others" if len(originals) > 6 else "")
    raise InputError(
        f"Invalid config: data.{dataset.name}: {given} has no file named like one of the "
        f"originals: {listed}. Give each of your files the name of the one that it replaces."
    )


def checksums(files: Mapping[str, Path]) -> dict[str, str]:
    return {name: git_blob_sha1(path.read_bytes()) for name, path in files.items()}


def _source(dataset: DataSet, files: Mapping[str, Path]) -> Source:
    def names(source: Source) -> set[str]:
        return {file.name for file in source.files}

    return next((s for s in dataset.sources if files.keys() <= names(s)), dataset.sources[0])


def _others(source: Source, files: Mapping[str, Path]) -> dict[str, Path]:
    """The originals that the user has not replaced."""
    try:
        return {file.name: fetch(file, RAW) for file in source.files if file.name not in files}
    except Unobtainable as problem:
        raise DataError(f"{problem}. Put that file in one folder with yours.") from None


def _check_like(frame: "pd.DataFrame", usual: "pd.DataFrame") -> None:
    """Raise ValueError unless ``frame`` is a tidy table of the same make as ``usual``."""
    if frame.empty:
        raise ValueError("it has no rows in the period that is read")
    if frame.shape[1] != usual.shape[1]:
        raise ValueError(f"it gives {frame.shape[1]} columns, and not {usual.shape[1]}")
    for (name, ours), (_, theirs) in zip(usual.items(), frame.items(), strict=True):
        if ours.dtype.kind not in "iuf":
            continue
        if theirs.dtype.kind not in "iuf":
            raise ValueError(f"some of its values for {name} are not numbers")
        if theirs.isna().any() and not ours.isna().any():
            raise ValueError(f"{theirs.isna().sum():,} of its values for {name} are missing")


def prepare(
    module: str, name: str, files: dict[str, Path], pins: dict[str, str]
) -> tuple[Data, dict[str, Any]]:
    """The workflow's prepare step for a user's ``files``, which had the checksums ``pins``."""
    import pandas as pd

    dataset = receipts.find(module, name)
    source, others = _source(dataset, files), {}
    usual = dataset.sources[-1].read({}) if not dataset.sources[-1].files else None
    shown = ", ".join(map(str, files.values()))
    try:
        with warnings.catch_warnings(action="ignore"):
            if source.files:
                others = _others(source, files)
                data = source.read({**others, **files})
            else:
                frame = pd.read_parquet(files[_TIDY])
                data = Data(frame, f"{len(frame):,} rows", usual.frequency if usual else "")
        _check_like(data.frame, usual.frame if usual else data.frame)
    except _UNREADABLE as error:
        original = next((f.url or f.path for f in source.files if f.name in files), None)
        model = original or f"data/derived/<scale>/data/{name}.parquet"
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error).strip()
        raise InputError(
            f"{shown} cannot be read as the data set {name}: {cause}. Give it the columns and the "
            f"format of the original, {model}."
        ) from None
    if checksums(files) != pins:
        raise InputError(f"{shown} was changed after the run had started. Run the command again.")
    named = [f"{path.name} (checksum {pins[original][:12]})" for original, path in files.items()]
    note = ", ".join(named[:6]) + (f" and {len(named) - 6} more files" if len(named) > 6 else "")
    origin = {
        "title": dataset.title,
        "status": "own",
        "note": f"{note}{', with the original other files' if others else ''}; {data.period}",
        "comparable": source.comparable,
        "remedy": "",
        "period": data.period,
        "frequency": data.frequency,
        "checksums": checksums(others) | pins,
    }
    return dataclasses.replace(data, status="own"), origin
