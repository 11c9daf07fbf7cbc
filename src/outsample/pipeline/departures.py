"""The settings of a run that are not the paper's, and the jobs on which each bears."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from outsample.pipeline.study_config import study_settings
from outsample.reporting.published import published_folder


@dataclass(frozen=True)
class Departure:
    """A changed setting in words. ``holders`` are the sections around it, and then its value."""

    text: str
    holders: tuple[Any, ...]

    def is_in(self, arguments: Iterable[Any]) -> bool:
        """Whether one of a job's ``arguments`` is this setting, or a section that holds it."""
        return any(type(a) is type(h) and a == h for a in arguments for h in self.holders)


def _holders(settings: Any, name: str) -> tuple[Any, ...]:
    holders = [settings]
    for part in name.split("."):
        section = holders[-1]
        holders.append(
            section.get(part) if isinstance(section, Mapping) else getattr(section, part)
        )
    return tuple(holders)


def flattened(value: Any, name: str = "") -> dict[str, Any]:
    """Nested settings by their dotted names."""
    if not isinstance(value, dict):
        return {name: value}
    parts = (flattened(part, f"{name}.{key}" if name else key) for key, part in value.items())
    return {dotted: leaf for part in parts for dotted, leaf in part.items()}


def _flat_settings(study: str, scale: str) -> dict[str, Any]:
    """What the study's YAML file gives at ``scale``, by dotted names."""
    return flattened(to_jsonable_python(study_settings(study, scale)))


def specification_file(study: str) -> Path:
    """The record of the paper's settings, by which an edit to the YAML file is noticed too."""
    return published_folder(study) / "settings.json"


def specification(study: str) -> str:
    """The text of that record, with a line for each setting."""
    settings = _flat_settings(study, "paper").items()
    lines = ",\n".join(f" {json.dumps(name)}: {json.dumps(value)}" for name, value in settings)
    return f'{{"format": 1, "settings": {{\n{lines}\n}}}}\n'


def departures(study: str, scale: str, settings: Any) -> list[Departure]:
    """Each of ``settings`` that is not the paper's, nor what ``scale`` has in its place."""
    usual, paper = _flat_settings(study, scale), _flat_settings(study, "paper")
    record = specification_file(study)
    recorded = json.loads(record.read_bytes())["settings"] if record.is_file() else {}
    found = []
    for name, value in flattened(to_jsonable_python(settings)).items():
        whose, expected = "the paper", recorded.get(name, paper.get(name))
        if usual.get(name) != paper.get(name):
            whose, expected = f"{scale} scale", usual.get(name)
        if value != expected:
            text = f"{name}: {json.dumps(value)} ({whose} has {json.dumps(expected)})"
            found.append(Departure(text, _holders(settings, name)))
    return found
