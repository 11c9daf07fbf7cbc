"""Where an exhibit, or one of its numbers, came from: read from the exhibit's stored record."""

import difflib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from outsample import paths
from outsample.errors import InputError
from outsample.files.fingerprint import source_file
from outsample.pipeline import storage
from outsample.pipeline.names import check_names
from outsample.reporting.audit import audit_exhibit
from outsample.reporting.audit_files import read_rows
from outsample.reporting.exhibit import key
from outsample.reporting.published import published_path, read_published
from outsample.reporting.record import Record


def find_record(directory: Path, target: str, scale: str | None) -> Path:
    """The record of the exhibit ``target`` at ``scale``, or else the one that was built last."""
    records = (directory / paths.DERIVED).glob(f"{scale or '*'}/*/exhibits/*.json")
    by_time = sorted(records, key=lambda path: path.stat().st_mtime)
    built = {f"{path.parents[1].name}_{path.stem}": path for path in by_time}
    where = f"in {directory.resolve()}" + (f" at {scale} scale" if scale else "")
    advice = f"Only what is built {where} can be traced: see `outsample reproduce`."
    check_names([target], built, "built exhibit", advice)
    return built[target]


def _known(name: str, names: Iterable[str], kind: str) -> None:
    if name not in (known := list(dict.fromkeys(names))):
        close = difflib.get_close_matches(name, known, n=3, cutoff=0)
        hint = f"The nearest are {', '.join(map(repr, close))}." if close else "Leave it out."
        raise InputError(f"The exhibit has no {kind} {name!r}. {hint}")


def _cause(audit: Path, exhibit: str, finding: Any) -> str:
    """The study's note on ``finding``, if its audit was of this very number."""
    wanted = (exhibit, finding.row, finding.column, finding.published, finding.reproduced)
    for row in read_rows(audit) if audit.is_file() else ():
        if tuple(row.values())[1:6] == wanted:
            return row["note"]
    return str(finding.note)


def _cell(path: Path, stored: Mapping[str, Any], row: str, column: str) -> dict[str, Any]:
    record, study, exhibit = Record.from_json(stored), path.parents[1].name, path.stem
    cells = {(key(cell.row), key(cell.column)): cell for cell in record.cells}
    _known(row, (r for r, _ in cells), "row")
    _known(column, (c for r, c in cells if r == row), "column")
    cell = cells[row, column]
    facts = {"row": row, "column": column, "shown": cell.text, "value": cell.value}
    facts |= {"std_error": cell.std_error, "verdict": "not published", "note": cell.note}
    source = Path(stored["content"].get("published") or published_path(study, exhibit))
    source = source if source.is_file() else published_path(study, exhibit)
    if printed := read_published(source).get((row, column)):
        (finding,) = audit_exhibit(study, exhibit, record, {(row, column): printed})
        reports = path.parents[5] / paths.REPORTS / path.parents[2].name / study
        facts |= {"published": printed.text, "transcription": str(source)}
        facts |= {"verdict": finding.verdict, "severity": finding.severity}
        facts["note"] = _cause(reports / "audit.csv", exhibit, finding)
    return facts


def _jobs(steps: Mapping[str, Mapping[str, Any]]) -> list[dict[str, Any]]:
    """The jobs by function, each function after all whose results it read."""
    by_function: dict[str, list[str]] = {}
    for output, step in steps.items():  # a header lists each job after those behind it
        by_function.setdefault(step["function"], []).append(output)
    jobs = []
    for function, outputs in by_function.items():
        own = [steps[output] for output in outputs]
        source = source_file(function.partition(":")[0]) or own[0].get("source")
        jobs.append(
            {
                "function": function,
                "source": str(source) if source else None,
                "code": sorted({step["code"] for step in own} - {""}),
                "commits": sorted({step["commit"] for step in own} - {""}),
                "seed": own[0]["seed"],
                "cpu_seconds": round(sum(step["cpu_seconds"] for step in own), 1),
                "inputs": list(dict.fromkeys(p for step in own for p in step.get("inputs", ()))),
                "outputs": outputs,
            }
        )
    return jobs


def trace(path: Path, cell: tuple[str, str] | None) -> dict[str, Any]:
    """The facts on the exhibit whose record is ``path``, and on its ``cell`` if one is named."""
    stored = storage.load_header(path)
    return {
        "study": path.parents[1].name,
        "exhibit": path.stem,
        "scale": path.parents[2].name,
        "size": stored["content"]["size"],
        "changes": stored.get("changes", []),
        "cell": _cell(path, stored, *cell) if cell else None,
        "jobs": _jobs(stored["steps"]),
        "data": stored["data"],
    }
