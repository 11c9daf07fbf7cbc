"""A copy of the project that can be run and changed, for tests and benchmarks/workflow.py."""

import shutil
from pathlib import Path

ROOT = Path(__file__).parents[2]
PARTS = ("Snakefile", "profiles", "workflow", "src")
PARTS += ("data/sources.csv", "data/published", "environment.yml")


def copy_project(target, *, compiled=True, source=ROOT):
    """Copy what the workflow needs to ``target``, with or without the code compiled so far."""
    ignore = None if compiled else shutil.ignore_patterns("__pycache__")
    for part in PARTS:
        (target / part).parent.mkdir(parents=True, exist_ok=True)
        if (source / part).is_dir():
            shutil.copytree(source / part, target / part, ignore=ignore)
        else:
            shutil.copy2(source / part, target / part)
    return target
