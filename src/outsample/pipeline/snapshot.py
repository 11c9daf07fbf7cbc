"""Copies a run's results to where they are committed. They save no later run any work."""

import io
import shutil
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from PIL import Image

from outsample import paths
from outsample.files.atomic import atomic_path, write_text
from outsample.pipeline.gather import Setup, gather
from outsample.pipeline.provenance import (
    describe_build,
    describe_study,
    read_provenance,
    write_provenance,
)
from outsample.reporting import robustness
from outsample.reporting.audit_files import COLUMNS, is_first_format, read_rows
from outsample.reporting.dossier import Dossier
from outsample.reporting.headline_plot import headline_plot
from outsample.reporting.pages import snapshot_index, study_page, verdicts_part
from outsample.reporting.results import StudyResult
from outsample.reporting.scoreboard import Score, data_status
from outsample.reporting.summary import Summary, read_summary, write_summary
from outsample.reporting.table_files import csv_text
from outsample.studies.manifest import STUDY_IDS

ENDINGS = (".csv", ".md", ".png")
PLOT = "headlines.png"


def _read_score(folder: Path, entry: Mapping[str, Any]) -> Score:
    rows = [row for name in COLUMNS for row in read_rows(folder / name)]
    counts = Counter(row["verdict"] for row in rows if row.get("fitted") != "true")
    fitted = Counter(row["verdict"] for row in rows if row.get("fitted") == "true")
    data = data_status(entry["data"])
    return Score(
        folder.name, entry["scale"], data, counts, None if is_first_format(folder) else fitted
    )


def read_scores(snapshot: Path) -> list[Score]:
    """The scoreboard of the snapshot in the folder ``snapshot``."""
    return [_read_score(snapshot / s, e) for s, e in read_provenance(snapshot)["studies"].items()]


def _read_summaries(snapshot: Path) -> dict[str, Summary | None]:
    return {study: read_summary(snapshot / study) for study in read_provenance(snapshot)["studies"]}


def read_verdicts(snapshot: Path) -> str:
    """Markdown on each paper of the snapshot, for its first page."""
    summaries, plot = _read_summaries(snapshot), (snapshot / PLOT).is_file()
    return verdicts_part(summaries, plot=plot, shipped=summaries.keys() <= set(STUDY_IDS))


def _shrunk(png: bytes) -> bytes:
    """The picture with a palette of 256 colours, which takes a third of the space."""
    picture, stream = Image.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    picture.quantize(dither=Image.Dither.NONE).save(stream, "png", optimize=True)
    return stream.getvalue()


def _write_plot(snapshot: Path) -> None:
    if not (plot := headline_plot([s for s in _read_summaries(snapshot).values() if s])):
        (snapshot / PLOT).unlink(missing_ok=True)
        return
    with atomic_path(snapshot / PLOT) as partial:
        partial.write_bytes(_shrunk(plot))


def _copy_study(study: StudyResult) -> None:
    folder = paths.SNAPSHOT / study.id
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    files = [exhibit.stem.with_suffix(ending) for exhibit in study.exhibits for ending in ENDINGS]
    files += [paths.REPORTS / study.scale / study.id / name for name in (*COLUMNS, "report.pdf")]
    files += study.robustness.files if study.robustness else []
    for path in filter(Path.is_file, files):
        content = path.read_bytes()
        (folder / path.name).write_bytes(_shrunk(content) if path.suffix == ".png" else content)
    dossier = Dossier(study, describe_build([study]), shipped=study.id in STUDY_IDS)
    write_text(folder / "README.md", study_page(dossier))
    write_summary(folder, dossier.summary)


def _join_tables(studies: Iterable[str], name: str, columns: Sequence[str]) -> None:
    """Write the table ``name`` of all ``studies`` that have one."""
    files = [path for study in studies if (path := paths.SNAPSHOT / study / name).is_file()]
    if not files:
        (paths.SNAPSHOT / name).unlink(missing_ok=True)
        return
    rows = ([row.get(column, "") for column in columns] for f in files for row in read_rows(f))
    write_text(paths.SNAPSHOT / name, csv_text([columns, *rows]))


def snapshot(setups: Mapping[str, Setup]) -> None:
    """Replace the studies of ``setups`` in the snapshot; the others stay as they were run."""
    entries = read_provenance(paths.SNAPSHOT)["studies"]
    for study_id, setup in setups.items():
        study = gather(study_id, setup)
        _copy_study(study)
        entries[study_id] = describe_study(study)
    entries = {study: entries[study] for study in (*STUDY_IDS, *entries) if study in entries}
    write_provenance(paths.SNAPSHOT, entries)
    for name, columns in (COLUMNS | {robustness.TABLE: robustness.COLUMNS}).items():
        _join_tables(entries, name, columns)
    _write_plot(paths.SNAPSHOT)
    index = snapshot_index(entries, read_verdicts(paths.SNAPSHOT), read_scores(paths.SNAPSHOT))
    write_text(paths.SNAPSHOT / "README.md", index)
    print(f"The snapshot is in {paths.SNAPSHOT}.")
