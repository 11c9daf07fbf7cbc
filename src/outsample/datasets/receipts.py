"""Chooses a data set's source, and keeps a receipt of what was fetched for it.

A receipt has the ``source`` by its index, its ``status`` and its ``files``. It may also list the
optional files that are ``missing``, those that a host says are ``gone``, and the ``failures`` of
downloads in words.
"""

import dataclasses
import importlib
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from outsample.datasets.fetching import fetch, git_blob_sha1, in_mirror
from outsample.datasets.network import DownloadFailed, Gone, Unobtainable
from outsample.datasets.source import Data, DataSet, File, Source
from outsample.errors import DataError
from outsample.paths import RAW

Receipt = dict[str, Any]

#: A source that lacks more optional files than this gives way to the next.
MOST_MISSING = 10


def find(module: str, name: str) -> DataSet:
    datasets: tuple[DataSet, ...] = importlib.import_module(module).DATASETS
    return next(dataset for dataset in datasets if dataset.name == name)


def mirror_checksum(file: File) -> str | None:
    """Identifies the mirror's copy of a file whose content no pin vouches for."""
    copy = None if file.checksum else in_mirror(file)
    return git_blob_sha1(copy.read_bytes()) if copy else None


def checksums(receipt: Receipt) -> dict[str, str]:
    """The checksum of each file that was fetched, by its path."""
    return {path: entry["checksum"] for path, entry in receipt["files"].items()}


def is_receipt(value: Any) -> bool:
    """Whether ``value`` has all that any version of a receipt has."""
    match value:
        case {"source": int(), "status": str(), "files": dict(files)}:
            return all(
                isinstance(entry, dict) and {"checksum", "modified", "mirror"} <= entry.keys()
                for entry in files.values()
            )
    return False


def allowed(dataset: DataSet, *, strict: bool, opted: Collection[str] = ()) -> dict[int, Source]:
    """The sources that a run may use, best first, by their indices.

    A strict run takes a substitute only where no original is on offer.
    """
    offered = {i: s for i, s in enumerate(dataset.sources) if s.opt_in in ("", *opted)}
    if not strict:
        return offered
    best = "original" if any(s.status == "original" for s in offered.values()) else "substitute"
    return {index: source for index, source in offered.items() if source.status == best}


def _fetch_all(
    source: Source, cache: Path, spare: int, problems: dict[str, Unobtainable]
) -> Receipt:
    """Fetch a source's files but for ``spare`` optional ones, adding to ``problems`` by path."""
    files, missing = {}, []
    for file in source.files:
        try:
            path = fetch(file, cache)
        except Unobtainable as problem:
            problems[file.path.as_posix()] = problem
            missing.append(file.path.as_posix())
            if not file.optional or len(missing) > spare:
                raise
            print(f"Going on without {file.path}: {problem}.")
            continue
        files[file.path.as_posix()] = {
            "checksum": git_blob_sha1(path.read_bytes()),
            "modified": path.stat().st_mtime_ns,
            "mirror": mirror_checksum(file),
        }
    status = "substitute" if missing else source.status
    return {"status": status, "files": files, "missing": missing}


def obtain(dataset: DataSet, cache: Path, *, strict: bool, opted: Collection[str] = ()) -> Receipt:
    """Fetch the first obtainable source of ``dataset`` into ``cache``."""
    problems: dict[str, Unobtainable] = {}
    for index, source in allowed(dataset, strict=strict, opted=opted).items():
        try:
            fetched = _fetch_all(source, cache, 0 if strict else MOST_MISSING, problems)
        except Unobtainable as problem:
            print(f"No {source.status} for {dataset.name}: {problem}.")
            continue
        return {
            "source": index,
            **fetched,
            "gone": [path for path, problem in problems.items() if isinstance(problem, Gone)],
            "failures": [str(p) for p in problems.values() if isinstance(p, DownloadFailed)],
        }
    raise DataError(
        f"The original of {dataset.name} cannot be obtained: "
        f"{'; '.join(map(str, problems.values()))}. Connect to the network, set OUTSAMPLE_MIRROR, "
        "or allow other data with --config strict=false."
    )


def download(module: str, name: str, strict: bool, opted: Sequence[str] = ()) -> Receipt:
    """The workflow's download step."""
    return obtain(find(module, name), RAW, strict=strict, opted=opted)


def verified_files(dataset: DataSet, receipt: Receipt) -> dict[File, Path]:
    """The cached copy of each file that ``receipt`` lists, checked against it."""
    known = checksums(receipt)
    return {
        file: fetch(dataclasses.replace(file, checksum=known[file.path.as_posix()]), RAW)
        for file in dataset.sources[receipt["source"]].files
        if file.path.as_posix() in known
    }


def describe(dataset: DataSet, receipt: Receipt) -> dict[str, Any]:
    """What the reports say of a data set. ``remedy`` is the setting that may bring better data."""
    source, missing = dataset.sources[receipt["source"]], receipt.get("missing")
    without = f"; without {', '.join(missing)}, which could not be fetched" if missing else ""
    remedies = [better.opt_in or "refetch" for better in dataset.sources[: receipt["source"]]]
    return {
        "title": dataset.title,
        "citation": dataset.citation,
        "terms": dataset.terms,
        "status": receipt["status"],
        "note": source.note + without,
        "comparable": source.comparable,
        "remedy": "refetch" if missing else remedies[-1] if remedies else "",
    }


def prepare(module: str, name: str, receipt: Receipt) -> tuple[Data, dict[str, Any]]:
    """The workflow's prepare step: the tidy table, and what the reports say of its origin."""
    dataset = find(module, name)
    paths = {file.name: path for file, path in verified_files(dataset, receipt).items()}
    data = dataset.sources[receipt["source"]].read(paths)
    origin = describe(dataset, receipt)
    origin |= {"period": data.period, "frequency": data.frequency, "checksums": checksums(receipt)}
    return dataclasses.replace(data, status=receipt["status"]), origin
