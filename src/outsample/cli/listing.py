"""``outsample list``: the exhibits and their targets."""

from pathlib import Path
from typing import Annotated

import typer

from outsample.cli import output
from outsample.cli.options import JsonFlag
from outsample.pipeline.choosing import choose_studies
from outsample.pipeline.names import check_names
from outsample.studies.manifest import STUDY_IDS, load_study


def list_exhibits(
    studies: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[STUDY...]", help="Only these studies; one of your own by its folder."
        ),
    ] = None,
    json: JsonFlag = False,
) -> None:
    """Show each figure and table with its caption, and the target that rebuilds it.

    Example: outsample list coroneo2024
    """
    ours = [study for study in studies or () if not Path(study).is_dir()]
    check_names(ours, STUDY_IDS, "study")
    chosen = [load_study(study) for study in choose_studies(studies or None)]
    if json:
        exhibits = [
            {"study": s.id, "target": s.target(e), "label": s.label(e), "caption": e.caption}
            | {"in_paper": e.in_paper}
            for s in chosen
            for e in s.exhibits
        ]
        output.print_json({"exhibits": exhibits})
        return
    for study in chosen:
        output.say(f"{study.id}: {study.title}\n")
        rows = [(study.target(e), study.label(e), e.caption) for e in study.exhibits]
        output.print_table(("target", "exhibit", "caption"), rows, left=3)
        output.say()
