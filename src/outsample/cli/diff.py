"""``outsample diff``: what differs between two runs."""

import dataclasses
from pathlib import Path
from typing import Annotated, Any

import typer

from outsample.cli import output
from outsample.cli.destinations import check_destinations
from outsample.cli.options import JsonFlag
from outsample.cli.workflow import require_workflow
from outsample.errors import InputError
from outsample.files.atomic import write_text

_RUN = "A folder of reports such as reports/quick, a run's --directory, or the word snapshot."


def _as_json(diff: Any) -> dict[str, Any]:
    revised = [{**dataclasses.asdict(move), "outcome": move.outcome} for move in diff.revised]
    return {**dataclasses.asdict(diff), "revised": revised}


def diff(
    a: Annotated[str, typer.Argument(metavar="A", help=_RUN)],
    b: Annotated[str, typer.Argument(metavar="B", help="Another.")],
    top: Annotated[
        int, typer.Option(metavar="N", min=1, help="How many rows of each list are printed.")
    ] = 20,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the whole comparison as a page.")
    ] = None,
    json: JsonFlag = False,
) -> None:
    """Compare two runs: their settings, data and code, and the claims and numbers that moved.

    Example: outsample diff snapshot reports/quick
    """
    require_workflow("outsample diff")
    from outsample.pipeline.diff import diff_study
    from outsample.pipeline.diff_report import conclusion, sections
    from outsample.pipeline.stored_run import find_run, read_studies
    from outsample.reporting.rendering import render

    folders = find_run(a), find_run(b)
    if html:
        read = [str(path) for folder in folders for path in folder.rglob("*")]
        check_destinations({"--html": html}, read)
    old, new = map(read_studies, folders)
    diffs = [diff_study(study, old[study], new[study]) for study in new if study in old]
    if not diffs:
        raise InputError(
            f"The runs have no study in common: {a} has {', '.join(old)}, and {b} has "
            f"{', '.join(new)}. Build the same study in both."
        )
    left_out = {s: f"only {'A' if s in old else 'B'} has it" for s in sorted({*old} ^ {*new})}
    left_out |= {name: reason for each in diffs for name, reason in each.not_compared.items()}
    studies = [(each, conclusion(each), sections(each)) for each in diffs]
    names = {"a": str(folders[0]), "b": str(folders[1])}
    if html:
        write_text(html, render("diff.html", **names, studies=studies, left_out=left_out))
    if json:
        output.print_json({**names, "studies": [*map(_as_json, diffs)], "not_compared": left_out})
        return
    output.say(f"A is {folders[0]}\nB is {folders[1]}")
    for each, sentence, parts in studies:
        output.say(f"\n{each.study}: {sentence}")
        for part in parts:
            output.say(f"\n{part.heading}")
            output.print_table(part.header, part.rows[:top], left=part.labels)
            if len(part.rows) > top:
                output.say(f"And {len(part.rows) - top:,} more: see --top, --html or --json.")
    if left_out:
        output.say()
    for name, reason in left_out.items():
        output.say(f"Not compared: {name}: {reason}.")
