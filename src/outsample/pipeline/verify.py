"""Compares a rebuilt run with the snapshot, and lists what moved."""

import csv
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from outsample.errors import OutsampleError
from outsample.pipeline.gather import Setup, gather
from outsample.pipeline.places import find_snapshot
from outsample.pipeline.provenance import read_provenance
from outsample.reporting.audit_files import is_first_format, read_rows
from outsample.reporting.exhibit import key
from outsample.reporting.results import ExhibitResult

#: Another processor may round the last digits otherwise.
TOLERANCE = 1e-6
SHOWN = 10


def _agree(stored: Any, settings: Any) -> bool:
    """Whether two runs' settings are equal. One that only a later version has cannot differ."""
    if isinstance(stored, dict) and isinstance(settings, dict):
        return all(name in settings and _agree(old, settings[name]) for name, old in stored.items())
    return bool(stored == settings)


def obstacles(setups: Mapping[str, Setup]) -> dict[str, str]:
    """Why a study's run cannot be compared with the snapshot, for each study where it cannot."""
    entries = read_provenance(find_snapshot())["studies"]
    reasons = {}
    for study, setup in setups.items():
        if (entry := entries.get(study)) is None:
            reasons[study] = "it is in no snapshot; `snakemake snapshot` makes one"
        elif entry["seed"] != setup["seed"] or not _agree(entry["settings"], setup["settings"]):
            flags = f"--config scale={entry['scale']} seed={entry['seed']}"
            reasons[study] = f"the snapshot has other settings; it was made with {flags}"
    return reasons


def _same(old: str, new: str) -> bool:
    try:
        return old == new or math.isclose(float(old), float(new), rel_tol=TOLERANCE, abs_tol=1e-12)
    except ValueError:
        return False


def _moved_audit(
    exhibit: ExhibitResult, stored: Sequence[Sequence[Mapping[str, str]]], *, judged: bool
) -> Iterator[str]:
    """Each audited number and each claim that is not as in the ``stored`` rows of each.

    Unless those are ``judged`` by today's rule, the numbers alone are compared.
    """
    audit, claims = ([row for row in rows if row["exhibit"] == exhibit.name] for rows in stored)
    old = {f"{r['row']}, {r['column']}": (r["reproduced"], r["verdict"] * judged) for r in audit}
    new = {f.place: (f.reproduced, f.verdict * judged) for f in exhibit.findings}
    if judged:
        old |= {row["claim"]: ("", row["verdict"]) for row in claims}
        new |= {claim.statement: ("", claim.verdict) for claim in exhibit.claims}
    for place in old | new:
        before, after = (entries.get(place, ("", "absent")) for entries in (old, new))
        if not _same(before[0], after[0]) or before[1] != after[1]:
            yield f"{place}: {' '.join(before).strip()} -> {' '.join(after).strip()}"


def _moved_values(exhibit: ExhibitResult, stored: Path) -> Iterator[str]:
    """Each entry of the exhibit's CSV file that moved, but for those that the audit covers."""
    files = (stored / f"{exhibit.name}.csv", exhibit.stem.with_suffix(".csv"))
    if exhibit.record is None or not any(path.is_file() for path in files):
        return
    old, new = (
        list(csv.reader(path.read_text(encoding="utf-8").splitlines())) if path.is_file() else []
        for path in files
    )
    if len(old) != len(new) or old[0] != new[0]:
        yield "its rows or columns changed"
        return
    labels = len(exhibit.record.row_headers)
    covered = {(finding.row, finding.column) for finding in exhibit.findings}
    covered |= {(key(cell.row), key(cell.column)) for cell in exhibit.record.cells if cell.quoted}
    for line, rows in enumerate(zip(old, new, strict=True), start=1):
        row = key(tuple(rows[1][:labels])) or f"line {line}"
        for column, before, after in zip(new[0], *rows, strict=False):
            if (row, column) not in covered and not _same(before, after):
                yield f"{row}, {column}: {before} -> {after}"


def _other_data(exhibit: ExhibitResult, stored: Mapping[str, Any]) -> list[str]:
    def identity(origin: Mapping[str, Any]) -> tuple[Any, Any]:
        return origin["status"], origin["checksums"]

    data = exhibit.record.data if exhibit.record else {}
    return [n for n, v in data.items() if n in stored and identity(v) != identity(stored[n])]


def verify(setups: Mapping[str, Setup]) -> None:
    """Print what moved, and fail if anything did or nothing could be compared."""
    snapshot, skipped = find_snapshot(), obstacles(setups)
    entries = read_provenance(snapshot)["studies"]
    compared = moved = 0
    for study in (study for study in setups if study not in skipped):
        stored = [read_rows(snapshot / study / name) for name in ("audit.csv", "claims.csv")]
        judged = not is_first_format(snapshot / study)
        if not judged:
            skipped[f"the verdicts of {study}"] = "the snapshot's are by the rule of format 1"
        for exhibit in gather(study, setups[study]).exhibits:
            target = f"{study}_{exhibit.name}"
            if exhibit.name not in entries[study]["exhibits"]:
                skipped[target] = "the snapshot has no such exhibit"
                continue
            if other := _other_data(exhibit, entries[study]["data"]):
                skipped[target] = f"the snapshot has other data for {', '.join(other)}"
                continue
            changes = [
                *_moved_audit(exhibit, stored, judged=judged),
                *_moved_values(exhibit, snapshot / study),
            ]
            compared, moved = compared + 1, moved + bool(changes)
            for change in changes[:SHOWN]:
                print(f"Moved in {target}: {change}")
            if len(changes) > SHOWN:
                print(f"Moved in {target}: {len(changes) - SHOWN:,} more entries")
    for name, reason in skipped.items():
        print(f"Not compared: {name}: {reason}.")
    if not compared:
        raise OutsampleError("Nothing could be compared with the snapshot, for the reasons above.")
    if moved:
        raise OutsampleError(f"{moved} of the {compared} exhibits compared moved.")
    print(f"Nothing moved in the {compared} exhibits compared.")
