"""Studies in folders of their own, which are imported as ``outsample.studies.<folder's name>``.

The folders are kept in the environment, so that every job of a run knows them.
"""

import json
import os
from collections.abc import Iterable
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

_VARIABLE = "OUTSAMPLE_STUDY_FOLDERS"


def study_folders() -> dict[str, Path]:
    """The folder of each such study, by its id."""
    return {path.name: path for path in map(Path, json.loads(os.environ.get(_VARIABLE, "[]")))}


def set_study_folders(folders: Iterable[Path]) -> None:
    os.environ[_VARIABLE] = json.dumps([str(folder) for folder in folders])


class StudyFinder:
    """For ``sys.meta_path``."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, study = name.rpartition(".")
        if package != "outsample.studies" or study not in study_folders():
            return None
        return spec_from_file_location(name, study_folders()[study] / "__init__.py")
