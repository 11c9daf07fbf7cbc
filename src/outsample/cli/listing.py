"""``outsample list``: the exhibits and their targets."""

from typing import Annotated

import typer

from outsample.cli import output
from outsample.cli.options import JsonFlag
from outsample.pipeline.names import check_names
from outsample.studies.manifest import STUDY_IDS, load_study


def list_exhibits(
    studies: Annotated[
        list[str] | None, typer.Argument(metavar="[STUDY...]", help="Only these studies.")
    ] = None,
    json: JsonFlag = False,
) -> None:
    """Show each figure and table with its caption, and the target that rebuilds it.

    Example: outsample list coroneo2024
    """
    check_names(studies or (), STUDY_IDS, "study")
    chosen = [load_study(study) for study in studies or STUDY_IDS]
    if json:
        exhibits = [
            {"study": s.id, "target": s.target(e), "label": s.label(e), "caption": e.caption}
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
