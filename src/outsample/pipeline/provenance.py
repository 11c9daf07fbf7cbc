"""What a run was made with: commit, versions, settings and data."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from outsample.errors import DataError
from outsample.files.atomic import write_text
from outsample.pipeline.build import this_build
from outsample.reporting.exhibit import key

if TYPE_CHECKING:
    from outsample.reporting.results import StudyResult

FORMAT = 1
_AND = " and "


def _joined(values: Iterable[str]) -> str:
    return _AND.join(sorted({part for value in values for part in value.split(_AND)} - {""}))


def _software(builds: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """The system and the versions of all ``builds`` that state them, joined where they differ."""
    builds = [build for build in builds if "versions" in build]
    names = dict.fromkeys(name for build in builds for name in build["versions"])
    versions = {name: _joined(b["versions"].get(name, "") for b in builds) for name in names}
    machine = {name: _joined(b.get(name, "") for b in builds) for name in ("system", "hardware")}
    return {**machine, "versions": versions} if builds else {}


def describe_build(studies: Iterable["StudyResult"] = ()) -> dict[str, Any]:
    """The commits, systems and versions that made the numbers of ``studies``; else this build."""
    steps = [step for study in studies for step in study.steps.values()]
    commits = {"commit": _joined(step["commit"] for step in steps)} if steps else {}
    return this_build() | _software(steps) | commits


def seed_behind(steps: Iterable[Mapping[str, Any]], default: int) -> int:
    """The root seed from which ``steps`` drew, or ``default`` if none drew random numbers."""
    seeds = sorted({step["seed"] for step in steps} - {None})
    if len(seeds) > 1:
        raise DataError(f"The stored results mix the seeds {seeds}. Build the whole study again.")
    return seeds[0] if seeds else default


def describe_study(study: "StudyResult") -> dict[str, Any]:
    """A study's entry. Jobs that had no need to rerun keep the commit and versions they had."""
    steps = study.steps.values()
    return {
        "title": study.title,
        "scale": study.scale,
        "seed": study.seed,
        "settings": study.settings,
        "data": dict(sorted(study.data.items())),
        "commits": sorted({step["commit"] for step in steps} - {""}),
        **_software(steps),
        "code": {step["function"]: step["code"] for step in steps if step["code"]},
        "jobs": len(steps),
        "cpu_seconds": round(sum(step["cpu_seconds"] for step in steps), 1),
        "exhibits": {
            exhibit.name: {
                "function": exhibit.function,
                "size": exhibit.record.size,
                "data": sorted(exhibit.record.data),
                "cpu_seconds": exhibit.cpu_seconds,
                "labels": len(exhibit.record.row_headers),
                "quoted": [[key(c.row), key(c.column)] for c in exhibit.record.cells if c.quoted],
            }
            for exhibit in study.exhibits
            if exhibit.record
        },
    }


def write_provenance(folder: Path, studies: Mapping[str, Any]) -> None:
    """Write the entries of ``studies``, under the present commit and the software behind them."""
    content = {"format": FORMAT, **this_build(), **_software(studies.values()), "studies": studies}
    write_text(folder / "provenance.json", json.dumps(content, indent=1, ensure_ascii=False) + "\n")


def read_provenance(folder: Path) -> dict[str, Any]:
    """The provenance in ``folder``; it lists no studies if there is none."""
    path = folder / "provenance.json"
    if not path.is_file():
        return {"studies": {}}
    try:
        content: dict[str, Any] = json.loads(path.read_bytes())
        newer = content["format"] > FORMAT
    except (ValueError, KeyError, TypeError) as error:
        raise DataError(f"{path} cannot be read ({error}). Restore it, or delete it.") from None
    if newer:
        raise DataError(f"{path} was written by a newer outsample. Upgrade, or delete it.")
    return content
