"""A study's robustness grid: the specifications that its YAML, or a user's config, asks for."""

import dataclasses
import hashlib
import importlib
import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_jsonable_python

from outsample.errors import InputError
from outsample.files.fingerprint import source_file
from outsample.pipeline.names import unknown_key
from outsample.pipeline.places import settings_file
from outsample.pipeline.study_config import GRID, read_yaml
from outsample.reporting.robustness import PAPER

#: The key that lists the choices to try in all combinations. The rest vary one at a time.
CROSSED = "crossed"
MOST_SPECIFICATIONS = 1000


def _words(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(map(_words, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.12g}" if isinstance(value, float) else "none" if value is None else str(value)


def _file_name(choice: str, value: Any) -> str:
    text = _words(to_jsonable_python(value))
    if not re.fullmatch(r"[\w.-]{1,24}", text, re.ASCII):
        digest = hashlib.sha256(text.encode()).hexdigest()[:6]
        text = f"{re.sub(r'[^A-Za-z0-9.]+', '_', text)[:24]}-{digest}"
    return f"{choice}={text}"


@dataclass(frozen=True)
class Specification:
    """``choices`` are an experiment's, of which those named in ``varied`` are not the paper's."""

    choices: Any
    varied: tuple[str, ...]

    def variant(self, *names: str) -> str:
        """A name for files, which specifications share if they agree in the choices ``names``."""
        parts = (_file_name(n, getattr(self.choices, n)) for n in self.varied if n in names)
        return "+".join(parts) or PAPER

    @property
    def name(self) -> str:
        return self.variant(*self.varied)

    @property
    def changed(self) -> dict[str, str]:
        """The varied choices and their values, in words."""
        values = to_jsonable_python(self.choices)
        return {name.replace("_", " "): _words(values[name]) for name in self.varied}


@dataclass(frozen=True)
class Experiment:
    """One experiment's specifications by name, the paper's first; none if the grid omits it."""

    study: str
    name: str
    specifications: Mapping[str, Specification]

    def choices(self, wildcards: Any) -> Any:
        """The choices of the wildcard ``variant``, for a rule's ``step``."""
        return self.specifications[wildcards.variant].choices


def _mapping(given: Any, place: str, example: str) -> Mapping[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"{place}: expected entries such as `{example}`, and not {given!r}.")
    return given


def _as_list(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given]


def _specification(schema: type, changes: Mapping[str, Any], place: str) -> Specification:
    try:
        choices, paper = (TypeAdapter[Any](schema).validate_python(c) for c in (changes, {}))
    except ValidationError as invalid:
        raise InputError(f"{place}, {dict(changes)}: {invalid.errors()[0]['msg']}.") from None
    for name, value in changes.items():
        if isinstance(value, bool) and not isinstance(getattr(choices, name), bool):
            raise InputError(f"{place}.{name}: expected a number, and not true or false.")
    names = (field.name for field in dataclasses.fields(choices))
    varied = tuple(name for name in names if getattr(choices, name) != getattr(paper, name))
    return Specification(choices, varied)


def _specifications(schema: type, grid: Any, place: str) -> dict[str, Specification]:
    known = [field.name for field in dataclasses.fields(schema)]
    entries = dict(_mapping(grid or {}, place, f"{known[0]}: [...]"))
    crossed = _as_list(entries.pop(CROSSED, []))
    for name in (name for name in entries if name not in known):
        raise InputError(f"{place}.{name}: {unknown_key(name, known)}")
    for name in (name for name in map(str, crossed) if name not in entries):
        raise InputError(f"{place}.{CROSSED} names {name}, which has no alternatives in the grid.")
    steps = {name: [{name: value} for value in _as_list(v)] for name, v in entries.items()}
    combined = itertools.product(*([{}, *steps[name]] for name in crossed))
    changes = [{}, *itertools.chain(*steps.values())]
    for parts in itertools.islice(combined, MOST_SPECIFICATIONS + 1):
        changes.append({name: value for part in parts for name, value in part.items()})
    found = {s.name: s for s in (_specification(schema, change, place) for change in changes)}
    if len(found) > MOST_SPECIFICATIONS:
        raise InputError(f"{place} has over {MOST_SPECIFICATIONS:,} specifications. Cross fewer.")
    return found


def read_grid(study: str, own: Mapping[str, Any] | None = None) -> dict[str, Experiment]:
    """Each experiment of the study, with the specifications of its YAML or of a user's ``own``."""
    module = f"outsample.studies.{study}.choices"
    schemas = importlib.import_module(module).EXPERIMENTS if source_file(module) else {}
    path = settings_file(study)
    place = f"{path}, {GRID}" if own is None else f"Invalid config: {GRID}.{study}"
    given = (read_yaml(path).get(GRID) or {}) if own is None else own
    grid = _mapping(given, place, "experiment: {choice: [...]}")
    if grid and not schemas:
        raise InputError(f"{place}: the study has no choices.py, and so offers no choices.")
    for name in (name for name in grid if name not in schemas):
        raise InputError(f"{place}.{name}: {unknown_key(name, schemas)}")
    found = {name: _specifications(schemas[name], v, f"{place}.{name}") for name, v in grid.items()}
    return {name: Experiment(study, name, found.get(name, {})) for name in schemas}
