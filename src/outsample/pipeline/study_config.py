"""A study's settings at one scale, with the user's changes, checked against their schema."""

import importlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_jsonable_python

from outsample.errors import InputError
from outsample.pipeline.names import unknown_key
from outsample.pipeline.places import settings_file

#: Each scale's settings are those of the scale before it, with changes.
SCALES = ("paper", "quick", "smoke")
#: The key beside them that holds the robustness grid, which is no part of the settings.
GRID = "robustness"
#: Snakemake passes these values of --config as text.
_WORDS = {"null": None, "true": True, "false": False}


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        content = yaml.safe_load(path.read_text(encoding="utf-8"))
    except (yaml.YAMLError, UnicodeDecodeError) as error:
        raise InputError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must consist of lines such as `key: value`.")
    return content


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for name, value in changes.items():
        if isinstance(value, Mapping) and isinstance(result.get(name), Mapping):
            result[name] = merged(result[name], value)
        else:
            result[name] = _WORDS.get(value, value) if isinstance(value, str) else value
    return result


def _has_truth(value: Any) -> bool:
    return isinstance(value, bool) or (isinstance(value, list) and any(map(_has_truth, value)))


def _truths_as_numbers(given: Any, taken: Any, name: str) -> Iterator[str]:
    """The settings for which true or false was ``given``, and 1 or 0 was ``taken``."""
    if isinstance(given, dict) and isinstance(taken, dict):
        for key, value in given.items():
            yield from _truths_as_numbers(value, taken.get(key), f"{name}.{key}")
    elif _has_truth(given) and not _has_truth(taken):
        yield name


def _problem(error: Any, study: str, defaults: Mapping[str, Any]) -> str:
    *parents, last = map(str, error["loc"]) if error["loc"] else ("",)
    message = error["msg"]
    if error["type"] == "unexpected_keyword_argument":
        section: Any = defaults
        for parent in parents:
            section = section.get(parent, {}) if isinstance(section, dict) else {}
        message = unknown_key(last, section.keys() - {last})
    return f"{'.'.join([study, *parents, last])}: {message}"


def study_settings(study: str, scale: str, changes: Mapping[str, Any] | None = None) -> Any:
    """The settings of ``study`` at ``scale``, as an instance of its class ``Settings``."""
    by_scale = read_yaml(path := settings_file(study))
    for name in by_scale.keys() - {*SCALES, GRID}:
        raise InputError(f"{path}, {name}: {unknown_key(name, (*SCALES, GRID))}")
    defaults: dict[str, Any] = {}
    for name in SCALES[: SCALES.index(scale) + 1]:
        defaults = merged(defaults, by_scale.get(name) or {})
    schema = importlib.import_module(f"outsample.studies.{study}.settings").Settings
    values = merged(defaults, changes or {})
    try:
        settings = TypeAdapter(schema).validate_python(values)
        truths = _truths_as_numbers(values, to_jsonable_python(settings), study)
        problems = [f"{name}: Input should be a number, and not true or false" for name in truths]
    except ValidationError as invalid:
        problems = [_problem(error, study, defaults) for error in invalid.errors()]
    if problems:
        heading = f"Invalid settings (the defaults are in {path}):"
        raise InputError("\n  ".join([heading, *problems]))
    return settings
