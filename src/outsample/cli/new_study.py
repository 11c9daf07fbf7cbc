"""``outsample new-study``: a small study that runs at once, to be turned into another paper's."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from outsample.cli import output
from outsample.errors import InputError
from outsample.files.atomic import write_text
from outsample.paths import NEW_STUDY
from outsample.pipeline.choosing import check_id

#: The study's id in the files of the template.
_PLACEHOLDER = "mystudy2030"


def new_study(
    study: Annotated[
        str, typer.Argument(metavar="ID", help="Small letters and a year, such as smith2026.")
    ],
    directory: Annotated[
        Path, typer.Option(metavar="D", help="Where to make the study's folder.")
    ] = Path(),
) -> None:
    """Write the folder ID, with a table, a figure, a headline claim and published numbers.

    Example: outsample new-study smith2026
    """
    folder = directory / study
    check_id(folder.name)
    if folder.exists():
        raise InputError(f"{folder} exists already. Give another id, or another --directory.")
    files = [p for p in NEW_STUDY.rglob("*") if p.is_file() and "__pycache__" not in p.parts]
    try:
        for path in files:
            text = path.read_text(encoding="utf-8").replace(_PLACEHOLDER, folder.name)
            write_text(folder / path.relative_to(NEW_STUDY), text)
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written ({error.strerror}). Give another --directory."
        ) from None
    setting = shlex.quote(f"studies={folder}")
    output.say(f"The study is in {folder}. To build and audit it, run:")
    output.say(f"  outsample reproduce {folder.name} --config {setting}")
