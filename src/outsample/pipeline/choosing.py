"""Which studies a run has: ours by their ids, and others by their folders."""

import keyword
import re
from collections.abc import Sequence
from pathlib import Path

from outsample.errors import InputError
from outsample.files.study_folders import set_study_folders
from outsample.pipeline.names import unknown_key
from outsample.pipeline.places import locate
from outsample.studies.manifest import STUDY_IDS, load_study

#: What the folder of a study must hold.
STUDY_FILES = ("__init__.py", "manifest.py", "settings.py", "settings.yaml", "rules.smk")


def check_id(study: str) -> None:
    """Refuse a name that cannot be a new study's id. Its year keeps it apart from our own names."""
    if not re.fullmatch(r"[a-z]+[0-9]+[a-z]?", study) or keyword.iskeyword(study):
        raise InputError(
            f"{study!r} cannot be a study's id, which is also the name of its folder. Use small "
            "letters and then a year, as in smith2026."
        )
    if study in STUDY_IDS:
        raise InputError(f"{study} is the id of a study that outsample has. Choose another.")


def _folder(given: str) -> Path:
    folder = locate(given)
    if not folder.is_dir():
        problem = f"{folder} is no folder." if "/" in given else unknown_key(given, STUDY_IDS)
        raise InputError(f"Invalid config: studies: {given}: {problem}")
    if lacking := [name for name in STUDY_FILES if not (folder / name).is_file()]:
        raise InputError(
            f"The study in {folder} lacks {', '.join(lacking)}. `outsample new-study` writes a "
            "folder with all that is needed."
        )
    check_id(folder.name)
    return folder


def choose_studies(given: str | Sequence[str] | None) -> list[str]:
    """The ids for the setting ``studies``. From now on, the folders in it can be imported."""
    if isinstance(given, str):
        given = [name.strip() for name in given.split(",")]
    names = STUDY_IDS if given is None else [name for name in given if name]
    if not names:
        raise InputError("Invalid config: studies: name at least one, or leave it out for all.")
    folders = list(dict.fromkeys(_folder(name) for name in names if name not in STUDY_IDS))
    others = [folder.name for folder in folders]
    for twice in (study for study in others if others.count(study) > 1):
        raise InputError(f"Invalid config: studies: two folders are named {twice}. Run each alone.")
    set_study_folders(folders)
    for folder in folders:
        if (study := load_study(folder.name).id) != folder.name:
            raise InputError(f"The study in {folder} has the id {study}. Give both the same name.")
    return [study for study in STUDY_IDS if study in names] + others
