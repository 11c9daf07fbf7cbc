"""``outsample list``: the exhibits and their targets."""

import difflib
from collections.abc import Collection, Sequence
from typing import Annotated

import typer

from outsample.cli import output
from outsample.cli.options import JsonFlag
from outsample.errors import InputError
from outsample.studies.manifest import STUDY_IDS, load_study


def check_names(names: Sequence[str], known: Collection[str], kind: str) -> None:
    """Refuse a name that is not ``known``, and suggest the nearest that are."""
    by_lower_case = {name.lower(): name for name in known}
    for name in (name for name in names if name not in known):
        close = difflib.get_close_matches(name.lower(), by_lower_case, n=1)
        close = [n for n in by_lower_case if n.endswith(f"_{name.lower()}")] or close
        hint = f"Did you mean {' or '.join(by_lower_case[n] for n in close)}? " * bool(close)
        raise InputError(f"There is no {kind} {name!r}. {hint}`outsample list` shows them all.")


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
