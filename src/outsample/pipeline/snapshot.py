"""Copies a run's results to where they are committed. No rule reads them but ``verify``."""

import shutil
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from outsample import paths
from outsample.atomic import write_text
from outsample.pipeline.gather import Setup, gather
from outsample.pipeline.provenance import describe_study, read_provenance, write_provenance
from outsample.pipeline.report import COLUMNS, read_rows
from outsample.reporting.pages import snapshot_index, study_page
from outsample.reporting.results import StudyResult
from outsample.reporting.scoreboard import Score, data_status
from outsample.reporting.table_files import csv_text
from outsample.studies.manifest import STUDY_IDS

ENDINGS = (".csv", ".md", ".png")


def read_scores(snapshot: Path) -> list[Score]:
    """The scoreboard of the snapshot in the folder ``snapshot``."""
    return [
        Score(
            study,
            entry["scale"],
            data_status(entry["data"]),
            Counter(row["verdict"] for n in COLUMNS for row in read_rows(snapshot / study / n)),
        )
        for study, entry in read_provenance(snapshot)["studies"].items()
    ]


def _copy_study(study: StudyResult) -> None:
    folder = paths.SNAPSHOT / study.id
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    files = [exhibit.stem.with_suffix(ending) for exhibit in study.exhibits for ending in ENDINGS]
    files += [paths.REPORTS / study.scale / study.id / name for name in COLUMNS]
    for path in filter(Path.is_file, files):
        shutil.copyfile(path, folder / path.name)
    write_text(folder / "README.md", study_page(study))


def snapshot(setups: Mapping[str, Setup]) -> None:
    """Replace the studies of ``setups`` in the snapshot; the others stay as they were run."""
    entries = read_provenance(paths.SNAPSHOT)["studies"]
    for study_id, setup in setups.items():
        study = gather(study_id, setup)
        _copy_study(study)
        entries[study_id] = describe_study(study)
    entries = {study: entries[study] for study in STUDY_IDS if study in entries}
    write_provenance(paths.SNAPSHOT, entries)
    for name, columns in COLUMNS.items():
        rows = [list(r.values()) for s in entries for r in read_rows(paths.SNAPSHOT / s / name)]
        write_text(paths.SNAPSHOT / name, csv_text([columns, *rows]))
    index = snapshot_index(entries, read_scores(paths.SNAPSHOT))
    write_text(paths.SNAPSHOT / "README.md", index)
    print(f"The snapshot is in {paths.SNAPSHOT}.")
