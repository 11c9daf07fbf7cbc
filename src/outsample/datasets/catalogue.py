"""Finds the data sets: a module here, or a study's datasets.py, declares a tuple ``DATASETS``."""

import importlib
import re
from pathlib import Path

from outsample.datasets.source import DataSet
from outsample.errors import InputError
from outsample.files.study_folders import study_folders

_DECLARES = re.compile(r"^DATASETS\b", re.MULTILINE)


def catalogue() -> dict[str, tuple[str, DataSet]]:
    """Each data set by its name, with the name of the module that declares it."""
    files = {f"outsample.datasets.{p.stem}": p for p in sorted(Path(__file__).parent.glob("*.py"))}
    for study, folder in study_folders().items():
        files[f"outsample.studies.{study}.datasets"] = folder / "datasets.py"
    found: dict[str, tuple[str, DataSet]] = {}
    for module, path in files.items():
        if path.is_file() and _DECLARES.search(path.read_text(encoding="utf-8")):
            for dataset in importlib.import_module(module).DATASETS:
                if dataset.name in found:
                    raise InputError(f"{path}: there is a data set {dataset.name}. Rename yours.")
                found[dataset.name] = (module, dataset)
    return found
