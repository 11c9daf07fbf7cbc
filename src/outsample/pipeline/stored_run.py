"""A finished run or a snapshot, as its files give it."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from outsample import paths
from outsample.errors import DataError, InputError
from outsample.pipeline.places import find_snapshot
from outsample.pipeline.provenance import read_provenance
from outsample.reporting.audit_files import COLUMNS, is_first_format
from outsample.reporting.exhibit import key
from outsample.reporting.summary import Summary, read_summary

#: An exhibit's name, a row and a column.
Place = tuple[str, str, str]


def _lines(path: Path) -> list[list[str]]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.reader(stream))
    except (OSError, UnicodeDecodeError, csv.Error) as error:
        raise DataError(f"{path} cannot be read ({error}). Build that study again.") from None


@dataclass(frozen=True)
class StoredStudy:
    """One study's ``folder`` of reports, with its ``entry`` in the provenance."""

    folder: Path
    entry: Mapping[str, Any]

    def _rows(self, name: str) -> list[dict[str, str]]:
        header, *rows = _lines(self.folder / name) or [[]]
        if header[:4] != [*COLUMNS[name][:4]] or any(len(row) != len(header) for row in rows):
            raise DataError(f"{self.folder / name} is damaged. Build that study again.")
        return [dict(zip(header, row, strict=True)) for row in rows]

    def audit(self) -> dict[Place, dict[str, str]]:
        return {(r["exhibit"], r["row"], r["column"]): r for r in self._rows("audit.csv")}

    def claims(self) -> dict[tuple[str, str], str]:
        """The verdict on each claim, by its exhibit and its statement."""
        return {(row["exhibit"], row["claim"]): row["verdict"] for row in self._rows("claims.csv")}

    @property
    def is_judged_as_today(self) -> bool:
        return not is_first_format(self.folder)

    def summary(self) -> Summary | None:
        return read_summary(self.folder)

    def values(self, exhibit: str, labels: int) -> dict[Place, str] | None:
        """The entries of an exhibit's CSV file, if it has one. ``labels`` columns name the rows."""
        if not (path := self.folder / f"{exhibit}.csv").is_file():
            return None
        header, *rows = _lines(path) or [[]]
        return {
            (exhibit, key(tuple(row[:labels])) or f"line {line}", column): text
            for line, row in enumerate(rows, start=2)
            for column, text in zip(header[labels:], row[labels:], strict=False)
        }


def read_studies(folder: Path) -> dict[str, StoredStudy]:
    """The studies in a folder of reports. One that was built alone later has its own provenance."""
    studies = {}
    for place in (folder, *sorted(path.parent for path in folder.glob("*/provenance.json"))):
        for study, entry in read_provenance(place)["studies"].items():
            own = place / study if (place / study).is_dir() else place
            if (own / "audit.csv").is_file():
                studies[study] = StoredStudy(own, entry)
    return studies


def find_run(name: str) -> Path:
    """The folder of reports that ``name`` stands for: itself, a scale, or the snapshot."""
    if name == "snapshot" and not Path(name).is_dir():
        return find_snapshot()
    folder = next(filter(Path.is_dir, (Path(name), paths.REPORTS / name)), Path(name))
    if folder.name == paths.REPORTS.name or (folder / paths.REPORTS).is_dir():
        reports = folder / paths.REPORTS if (folder / paths.REPORTS).is_dir() else folder
        runs = [run for run in sorted(reports.iterdir()) if run.is_dir() and read_studies(run)]
        runs = [run for run in runs if run.name != paths.SNAPSHOT.name] or runs
        if len(runs) > 1:
            raise InputError(f"{name} has several runs. Name one: {', '.join(map(str, runs))}.")
        folder = runs[0] if runs else folder
    if not read_studies(folder):
        raise InputError(
            f"{name} holds no audited study. Name a folder such as reports/quick, or the word "
            "snapshot. A study is audited by its own target, as in `snakemake coroneo2024`."
        )
    return folder
