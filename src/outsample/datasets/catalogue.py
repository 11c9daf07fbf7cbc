"""Finds the data sets: each module of this package may declare a tuple ``DATASETS``."""

import importlib
import re
from pathlib import Path

from outsample.datasets.source import DataSet

_DECLARES = re.compile(r"^DATASETS\b", re.MULTILINE)


def catalogue() -> dict[str, tuple[str, DataSet]]:
    """Each data set by its name, with the name of the module that declares it."""
    found = {}
    for path in sorted(Path(__file__).parent.glob("*.py")):
        if _DECLARES.search(path.read_text(encoding="utf-8")):
            module = f"outsample.datasets.{path.stem}"
            for dataset in importlib.import_module(module).DATASETS:
                found[dataset.name] = (module, dataset)
    return found
