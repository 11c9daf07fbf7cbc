"""Decides whether a data set has to be fetched again."""

import dataclasses
import os
import sys
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from outsample.datasets import receipts
from outsample.datasets.fetching import decodes, fetch, git_blob_sha1, in_mirror
from outsample.datasets.network import offline
from outsample.datasets.receipts import Receipt
from outsample.datasets.source import DataSet, File
from outsample.errors import DataError


def _rank(receipt: Receipt) -> tuple[int, int]:
    return receipt["source"], len(receipt.get("missing", ()))


@dataclass(frozen=True)
class Renewal:
    """A run's demands on the data in ``cache``. ``refetch`` asks again for files that were gone."""

    cache: Path
    strict: bool = False
    opted: tuple[str, ...] = ()
    refetch: bool = False

    def is_due(self, dataset: DataSet, receipt: Receipt, *, may_fetch: bool) -> bool:
        """Whether a download would now give other data than ``receipt`` has.

        Snakemake reruns all that follows a job, whatever the job's result. So better data are
        fetched here, if ``may_fetch``, and another failure leaves the results as they are.
        A damaged cached file is replaced. Taking the mirror away changes nothing.
        """
        sources = receipts.allowed(dataset, strict=self.strict, opted=self.opted)
        source, missing = sources.get(receipt["source"]), receipt.get("missing", ())
        if source is None or (self.strict and missing):
            return True
        files = {file.path.as_posix(): file for file in source.files}
        if files.keys() != {*receipt["files"], *missing}:
            return True
        for path, entry in receipt["files"].items():
            if self._changed(files[path], entry):
                return True
            if may_fetch:
                self._repair(files[path], entry)

        gone = () if self.refetch else receipt.get("gone", ())
        better = [s.files for index, s in sources.items() if index < receipt["source"]]
        hopeful = any(self._within_reach(files[path], gone) for path in missing)
        if not (hopeful or any(self._enough_within_reach(wanted, gone) for wanted in better)):
            return False
        return not may_fetch or self._fetches_better(dataset, receipt)

    def _changed(self, file: File, entry: Mapping[str, Any]) -> bool:
        """Whether the pin, the mirror, or a download that has no pin, departs from the receipt."""
        if file.checksum:
            return file.checksum != entry["checksum"]
        if receipts.mirror_checksum(file) not in (None, entry["mirror"]):
            return True
        if not file.url:
            return False
        path = self.cache / file.path
        content = path.read_bytes() if path.is_file() else b""
        return git_blob_sha1(content) != entry["checksum"] or not decodes(file, content)

    def _repair(self, file: File, entry: Mapping[str, Any]) -> None:
        """Check a cached file that was written to since its receipt, and replace it if damaged."""
        path = self.cache / file.path
        if path.is_file() and path.stat().st_mtime_ns != entry["modified"]:
            fetch(dataclasses.replace(file, checksum=entry["checksum"]), self.cache)
            os.utime(path, ns=(entry["modified"], entry["modified"]))

    def _within_reach(self, file: File, gone: Collection[str]) -> bool:
        if in_mirror(file) or (self.cache / file.path).is_file():
            return True
        return bool(file.url) and not offline() and file.path.as_posix() not in gone

    def _enough_within_reach(self, files: Sequence[File], gone: Collection[str]) -> bool:
        lacking = [file for file in files if not self._within_reach(file, gone)]
        return len(lacking) <= receipts.MOST_MISSING and all(file.optional for file in lacking)

    def _fetches_better(self, dataset: DataSet, receipt: Receipt) -> bool:
        print(f"Trying again to fetch {dataset.name}.", file=sys.stderr, flush=True)
        try:
            renewed = receipts.obtain(dataset, self.cache, strict=self.strict, opted=self.opted)
        except DataError:
            return True  # the job fails in the same way, and stops no other
        return _rank(renewed) < _rank(receipt)
