"""Chooses a data set's source, and keeps a receipt of what was fetched for it."""

import dataclasses
import importlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from outsample.datasets.fetching import Unobtainable, fetch, git_blob_sha1, in_mirror
from outsample.datasets.source import Data, DataSet, File
from outsample.errors import DataError
from outsample.paths import RAW

Receipt = dict[str, Any]


def _find(module: str, name: str) -> DataSet:
    datasets: tuple[DataSet, ...] = importlib.import_module(module).DATASETS
    return next(dataset for dataset in datasets if dataset.name == name)


def _mirror_checksum(file: File) -> str | None:
    """Identifies the mirror's copy of a file whose content no pin vouches for."""
    copy = None if file.checksum else in_mirror(file)
    return git_blob_sha1(copy.read_bytes()) if copy else None


def obtain(dataset: DataSet, cache: Path, *, strict: bool) -> Receipt:
    """Fetch the first obtainable source of ``dataset`` into ``cache``."""
    problems: list[str] = []
    for index, source in enumerate(dataset.sources):
        if strict and source.status != "original":
            break
        try:
            paths = [fetch(file, cache) for file in source.files]
        except Unobtainable as problem:
            print(f"No {source.status} for {dataset.name}: {problem}.")
            problems.append(str(problem))
            continue
        files = {
            file.path.as_posix(): {
                "checksum": git_blob_sha1(path.read_bytes()),
                "modified": path.stat().st_mtime_ns,
                "mirror": _mirror_checksum(file),
            }
            for file, path in zip(source.files, paths, strict=True)
        }
        return {"source": index, "status": source.status, "files": files}
    raise DataError(
        f"The original of {dataset.name} cannot be obtained: {'; '.join(problems)}. Connect to the "
        "network, set OUTSAMPLE_MIRROR, or allow other data with --config strict=false."
    )


def download(module: str, name: str, edition: int, strict: bool) -> Receipt:
    """The workflow's download step."""
    return {**obtain(_find(module, name), RAW, strict=strict), "edition": edition}


def prepare(module: str, name: str, receipt: Receipt) -> tuple[Data, dict[str, Any]]:
    """The workflow's prepare step: the tidy table, and what the reports say of its origin."""
    source = _find(module, name).sources[receipt["source"]]
    checksums = {path: entry["checksum"] for path, entry in receipt["files"].items()}
    paths = {
        file.name: fetch(dataclasses.replace(file, checksum=checksums[file.path.as_posix()]), RAW)
        for file in source.files
    }
    data = dataclasses.replace(source.read(paths), status=source.status)
    origin = {
        "status": source.status,
        "note": source.note,
        "comparable": source.comparable,
        "period": data.period,
        "frequency": data.frequency,
        "checksums": checksums,
    }
    return data, origin


def _repair(file: File, entry: Mapping[str, Any], cache: Path) -> None:
    """Check a cached file that was written to since its receipt, and replace it if damaged."""
    path = cache / file.path
    if path.is_file() and path.stat().st_mtime_ns != entry["modified"]:
        fetch(dataclasses.replace(file, checksum=entry["checksum"]), cache)
        os.utime(path, ns=(entry["modified"], entry["modified"]))


def edition(dataset: DataSet, receipt_path: Path, *, strict: bool) -> int:
    """A number that rises when the download has to be repeated, and so makes Snakemake rerun it.

    That is when the mirror holds a better source or changed files, or ``strict`` rules out the
    source in use. Taking the mirror away changes nothing. A damaged cached file is replaced.
    """
    if not receipt_path.is_file():
        return 0
    receipt = json.loads(receipt_path.read_text(encoding="utf-8"))["content"]
    better, in_use = dataset.sources[: receipt["source"]], dataset.sources[receipt["source"] :][:1]
    for file in (file for source in in_use for file in source.files):
        if entry := receipt["files"].get(file.path.as_posix()):
            _repair(file, entry, receipt_path.parent)
    stale = (
        (strict and receipt["status"] != "original")
        or any(all(in_mirror(file) for file in source.files) for source in better)
        or any(
            _mirror_checksum(file) not in (None, entry["mirror"])
            for source in in_use
            for file in source.files
            if (entry := receipt["files"].get(file.path.as_posix()))
        )
    )
    return int(receipt["edition"]) + stale
