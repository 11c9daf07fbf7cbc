"""Where a study's files are, and the files and folders that a user names."""

import os
from collections.abc import Mapping
from pathlib import Path

from outsample import paths
from outsample.errors import InputError
from outsample.files.study_folders import study_folders
from outsample.reporting.published import published_folder

#: The environment variable with the folder in which the user gave the command.
CALLED_FROM = "OUTSAMPLE_CALLED_FROM"


def settings_file(study: str) -> Path:
    if study in study_folders():
        return study_folders()[study] / "settings.yaml"
    return paths.CONFIG / f"{study}.yaml"


def rules_file(study: str) -> Path:
    if study in study_folders():
        return study_folders()[study] / "rules.smk"
    return paths.PROJECT / "workflow" / "rules" / f"{study}.smk"


def report_sources(revised: Mapping[str, str | Path | None]) -> list[Path]:
    """The templates and transcriptions behind a report, given each study's ``revised`` folder."""
    files = sorted(filter(Path.is_file, (paths.PACKAGE / "reporting" / "templates").rglob("*")))
    for study, other in revised.items():
        for folder in filter(None, (published_folder(study), other)):
            files += sorted(Path(folder).glob("*.csv"))
    return files


def find_snapshot() -> Path:
    """The snapshot in the run's folder, or else the one in the clone."""
    return paths.SNAPSHOT if paths.SNAPSHOT.is_dir() else paths.PROJECT / paths.SNAPSHOT


def locate(given: str) -> Path:
    """A user's path, from the folder of the command or else from that of ``--directory``."""
    folders = (Path(os.environ.get(CALLED_FROM, "")), Path())
    places = [(folder / Path(given).expanduser()).resolve() for folder in folders]
    return next(filter(Path.exists, places), places[0])


def require(given: str, key: str) -> Path:
    """The path that the setting ``key`` gives, which must exist."""
    if not (path := locate(given)).exists():
        raise InputError(f"Invalid config: {key}: {path} does not exist.")
    return path
