"""Data sets, their sources, and the tidy table that every source of a data set yields."""

import csv
import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from outsample.paths import SOURCES

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["original", "substitute", "stand-in", "own"]


@dataclass(frozen=True)
class Data:
    """A tidy table with its description. Readers leave ``status`` to the workflow."""

    frame: "pd.DataFrame"
    period: str
    frequency: str
    status: Status = "original"


@dataclass(frozen=True)
class File:
    """A file at ``folder/name``, in a mirror and in ``data/raw`` alike.

    ``checksum`` is what ``git hash-object`` prints. Without ``url``, only a mirror can supply it.
    Where no checksum is known, ``check`` raises ValueError for content that is not such a file.
    Without an ``optional`` file the source still serves, as a substitute.
    """

    folder: str
    name: str
    url: str | None = None
    checksum: str | None = None
    check: Callable[[bytes], object] | None = None
    optional: bool = False

    @property
    def path(self) -> Path:
        return Path(self.folder, self.name)


@dataclass(frozen=True)
class Source:
    """One way to obtain a data set; ``read`` gets the path of each file by its name.

    ``note`` says what it is, and how it departs from the paper's data. It is ``comparable`` if it
    can give the published numbers: the original, or a random subset of it. With ``opt_in``, it is
    tried only if the setting of that name is true.
    """

    status: Status
    note: str
    read: Callable[[Mapping[str, Path]], Data]
    comparable: bool
    files: tuple[File, ...] = ()
    opt_in: str = ""


@dataclass(frozen=True)
class DataSet:
    """A data set with its sources, best first. The last needs no files, so that all can run."""

    name: str
    title: str
    citation: str
    terms: str
    sources: tuple[Source, ...]


@functools.cache
def pinned(folder: str, *, optional: bool = False) -> tuple[File, ...]:
    """The files that ``data/sources.csv`` lists under ``folder``."""
    with SOURCES.open(encoding="utf-8", newline="") as stream:
        return tuple(
            File(folder, row["file"], row["url"], row["git_blob_sha1"], optional=optional)
            for row in csv.DictReader(stream)
            if row["dataset"] == folder
        )
