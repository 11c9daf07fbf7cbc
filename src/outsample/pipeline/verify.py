"""Compares a rebuilt run with the snapshot as ``outsample diff`` does, and fails on any move."""

from collections.abc import Iterator, Mapping
from typing import Any

from outsample import paths
from outsample.errors import OutsampleError
from outsample.pipeline.diff import StudyDiff, diff_study
from outsample.pipeline.gather import Setup
from outsample.pipeline.places import find_snapshot
from outsample.pipeline.provenance import read_provenance
from outsample.pipeline.stored_run import read_studies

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


def _moves(diff: StudyDiff, exhibit: str) -> Iterator[str]:
    for claim in (claim for claim in diff.claims if claim.exhibit == exhibit):
        yield f"{claim.name}: {claim.a} -> {claim.b}"
    rejudged = (m for m in diff.revised if m.verdicts[0] != m.verdicts[1] and not m.size)
    for move in (move for move in (*diff.numbers, *rejudged) if move.exhibit == exhibit):
        old, new = (" ".join(side).strip() for side in zip(move.ours, move.verdicts, strict=True))
        yield f"{move.row}, {move.column}: {old} -> {new}"


def verify(setups: Mapping[str, Setup]) -> None:
    """Print what moved, and fail if anything did or nothing could be compared."""
    snapshot, skipped = read_studies(find_snapshot()), obstacles(setups)
    compared = moved = 0
    for study in [study for study in setups if study not in skipped]:
        run = read_studies(paths.REPORTS / setups[study]["scale"] / study)[study]
        diff = diff_study(study, snapshot[study], run)
        skipped |= diff.not_compared
        other_data = {change.name for change in diff.data}
        for exhibit in diff.compared:
            target = f"{study}_{exhibit}"
            if other := sorted(other_data.intersection(run.entry["exhibits"][exhibit]["data"])):
                skipped[target] = f"the snapshot has other data for {', '.join(other)}"
                continue
            changes = list(_moves(diff, exhibit))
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
