"""``outsample trace``: the chain of jobs, files and data behind an exhibit or a number."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from outsample.cli import output
from outsample.cli.options import JsonFlag
from outsample.cli.workflow import require_workflow
from outsample.errors import InputError


def _some(names: Sequence[str], most: int = 3) -> str:
    rest = f", and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def _cell(cell: Mapping[str, Any]) -> Iterator[str]:
    yield f"\n{cell['row']}, {cell['column']}"
    error = f", with a standard error of {cell['std_error']:.3g}" if cell["std_error"] else ""
    yield f"  ours       {cell['shown']} (in full {cell['value']}){error}"
    if "published" in cell:
        yield f"  published  {cell['published']}, in {cell['transcription']}"
    gap = f" (the gap is {cell['severity']})" if cell.get("severity") else ""
    yield f"  verdict    {cell['verdict']}{gap}"
    if cell["note"]:
        yield f"  note       {cell['note']}"


def _job(number: int, job: Mapping[str, Any]) -> Iterator[str]:
    facts = [f"{len(job['outputs']):,} jobs"] if len(job["outputs"]) > 1 else []
    facts += [f"{job['cpu_seconds']} CPU-seconds"]
    facts += [] if job["seed"] is None else [f"seed {job['seed']}"]
    facts += [f"commit {commit}" for commit in job["commits"]]
    facts += [f"code hash {code}" for code in job["code"]]
    yield f"{number}. {job['function']} ({', '.join(facts)})"
    if job["source"]:
        yield f"   source  {job['source']}"
    if job["inputs"]:
        yield f"   read    {_some(job['inputs'])}"
    yield f"   wrote   {_some(job['outputs'])}"


def _lines(facts: Mapping[str, Any]) -> Iterator[str]:
    yield f"{facts['study']}_{facts['exhibit']} at {facts['scale']} scale: {facts['size']}."
    if facts["changes"]:
        yield f"Not the paper's specification: {'; '.join(facts['changes'])}."
    if facts["cell"]:
        yield from _cell(facts["cell"])
    yield "\nThe jobs behind it, first to last:"
    for number, job in enumerate(facts["jobs"], start=1):
        yield from _job(number, job)
    yield "\nThe data behind it:" if facts["data"] else "\nIt uses no data."
    for name, origin in facts["data"].items():
        yield f"{name} ({origin['status']}, {origin['period']}): {origin['note']}"
        if files := [f"{path} ({checksum})" for path, checksum in origin["checksums"].items()]:
            yield f"   files   {_some(files)}"


def trace(
    exhibit: Annotated[
        str, typer.Argument(metavar="EXHIBIT", help="Its target, such as coroneo2024_table6.")
    ],
    row: Annotated[
        str | None, typer.Argument(metavar="[ROW", help="A cell's row, as audit.csv spells it.")
    ] = None,
    column: Annotated[str | None, typer.Argument(metavar="COLUMN]", help="Its column.")] = None,
    scale: Annotated[
        Literal["smoke", "quick", "paper"] | None,
        typer.Option(help="The run to trace. [default: the one built last]"),
    ] = None,
    directory: Annotated[Path, typer.Option(metavar="D", help="The folder of the run.")] = Path(),
    json: JsonFlag = False,
) -> None:
    """Show a number's value and verdict, and the jobs, functions, files and data behind it.

    Example: outsample trace coroneo2024_table6 'RA / T^(2/9)' h=1
    """
    require_workflow("outsample trace")
    from outsample.pipeline import trace as tracing

    if row is not None and column is None:
        raise InputError("Give both a row and a column, each in quotes if it has spaces.")
    cell = None if row is None or column is None else (row, column)
    facts = tracing.trace(tracing.find_record(directory, exhibit, scale), cell)
    if json:
        output.print_json(facts)
    else:
        output.say("\n".join(_lines(facts)))
