"""Keeps a study's robustness for the reports, which show it only while it is current.

The target ``all`` must not start that long run, so no rule of its own can keep the record fresh.
The record says instead what it was made from, and is passed over once any of that has changed.
"""

import dataclasses
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from outsample import paths
from outsample.files.atomic import write_text
from outsample.files.fingerprint import code_hash, file_hash, source_file
from outsample.pipeline.places import rules_file
from outsample.reporting.record import Record, read_claim
from outsample.reporting.robustness import Curve, Outcome, Robustness

FORMAT = 1


def record_file(scale: str, study: str) -> Path:
    return paths.REPORTS / scale / study / "robustness.json"


def _basis(study: str, setup: Mapping[str, Any], modules: Sequence[str]) -> dict[str, Any]:
    """All behind the results that can be told without running a job. The grid is no part of it."""
    return {
        "seed": setup["seed"],
        "settings": setup["settings"],
        "rules": file_hash(rules_file(study)),
        "modules": list(modules),
        "code": code_hash(*filter(source_file, modules)),
    }


def _origins(records: Iterable[Record]) -> dict[str, Any]:
    """The recipe of each job behind ``records``, and the checksums of each data set."""
    origins: dict[str, Any] = {}
    for record in records:
        origins |= {path: step.get("recipe") for path, step in record.steps.items()}
        origins |= {name: data.get("checksums") for name, data in record.data.items()}
    return origins


def write_record(found: Robustness, setup: Mapping[str, Any], records: Sequence[Record]) -> None:
    """Store what was ``found`` from the ``records`` of the specifications."""
    modules = {step["function"].partition(":")[0] for r in records for step in r.steps.values()}
    stored = {
        "format": FORMAT,
        "basis": _basis(found.study, setup, sorted(modules)),
        "origins": _origins(records),
        "own_grid": found.own_grid,
        "curves": [[dataclasses.asdict(o) for o in curve.outcomes] for curve in found.curves],
    }
    # JSON has no NaN and no infinity: such a value or end is stored as text.
    plain = json.loads(json.dumps(stored), parse_constant=str)
    write_text(record_file(setup["scale"], found.study), json.dumps(plain) + "\n")


def read_current(
    study: str, setup: Mapping[str, Any], records: Iterable[Record] = ()
) -> Robustness | None:
    """The stored robustness, if it rests on the code and settings of this run.

    It must also have the data and the jobs that it shares with the exhibits' ``records``. A file
    that cannot be read counts as none, since the target writes it again.
    """
    path = record_file(setup["scale"], study)
    try:
        stored = json.loads(path.read_bytes())
        basis = _basis(study, setup, stored["basis"]["modules"])
        moved = any(stored["origins"].get(name, o) != o for name, o in _origins(records).items())
        if moved or (stored["format"], stored["basis"]) != (FORMAT, basis):
            return None
        curves = tuple(
            Curve(tuple(Outcome(**o | {"claim": read_claim(o["claim"])}) for o in outcomes))
            for outcomes in stored["curves"]
        )
        return Robustness(study, curves, path.parent, stored["own_grid"])
    except (OSError, ValueError, LookupError, TypeError):
        return None
