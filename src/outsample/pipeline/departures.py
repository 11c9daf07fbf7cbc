"""The settings of a run that are not the paper's, and the jobs on which each bears."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic_core import to_jsonable_python

from outsample.pipeline.study_config import differences, study_settings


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


def departures(study: str, scale: str, settings: Any) -> list[Departure]:
    """Each of ``settings`` that is not as the study's file has it at ``scale``."""
    usual, paper = (to_jsonable_python(study_settings(study, s)) for s in (scale, "paper"))
    reduced = {name for name, _, _ in differences(paper, usual)}
    found = []
    for name, old, new in differences(usual, to_jsonable_python(settings)):
        whose = f"{scale} scale" if name in reduced else "the paper"
        text = f"{name}: {json.dumps(new)} ({whose} has {json.dumps(old)})"
        found.append(Departure(text, _holders(settings, name)))
    return found
