"""The run's configuration: defaults, a scale's settings and the user's changes, checked."""

import difflib
import importlib
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jsonschema
import yaml
from pydantic import TypeAdapter, ValidationError

from outsample.errors import InputError
from outsample.paths import CONFIG
from outsample.studies.manifest import STUDY_IDS

#: Each scale's settings are those of the scale before it, with changes.
SCALES = ("paper", "quick", "smoke")
#: The keys that admit a source of data which is not tried otherwise.
OPT_INS = ("dukascopy",)
#: Snakemake passes these values of --config as text.
_WORDS = {"null": None, "true": True, "false": False}


@dataclass(frozen=True)
class Config:
    """``settings`` has the frozen settings of each study that the run includes.

    ``changes`` is what the user passed that departs from the defaults. ``opted`` has those of
    :data:`OPT_INS` that are true.
    """

    scale: str
    seed: int
    strict: bool
    settings: dict[str, Any]
    changes: dict[str, Any]
    opted: tuple[str, ...] = ()
    refetch: bool = False
    progress: bool = False


def _read(path: Path) -> dict[str, Any]:
    try:
        return dict(yaml.safe_load(path.read_text(encoding="utf-8")))
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not valid YAML: {error}") from None


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for name, value in changes.items():
        if isinstance(value, Mapping) and isinstance(merged.get(name), Mapping):
            merged[name] = _merged(merged[name], value)
        else:
            merged[name] = _WORDS.get(value, value) if isinstance(value, str) else value
    return merged


def _unknown(name: str, known: typing.Iterable[str]) -> str:
    names = list(known)
    close = difflib.get_close_matches(name, names, n=1)
    return f"unknown key. Did you mean {close[0]}?" if close else f"unknown key; use one of {names}"


def study_settings(study: str, scale: str, changes: Mapping[str, Any] | None = None) -> Any:
    """The settings of ``study`` at ``scale``, as an instance of its class ``Settings``."""
    path = CONFIG / f"{study}.yaml"
    by_scale = _read(path)
    for name in by_scale.keys() - SCALES:
        raise InputError(f"{path}, {name}: {_unknown(name, SCALES)}")
    values: dict[str, Any] = {}
    for name in SCALES[: SCALES.index(scale) + 1]:
        values = _merged(values, by_scale.get(name) or {})
    schema = importlib.import_module(f"outsample.studies.{study}.settings").Settings
    try:
        return TypeAdapter(schema).validate_python(_merged(values, changes or {}))
    except ValidationError as invalid:
        problems = []
        for error in invalid.errors():
            *parents, last = map(str, error["loc"]) if error["loc"] else ("",)
            message = error["msg"]
            if error["type"] == "unexpected_keyword_argument":
                section = values
                for parent in parents:
                    section = section.get(parent, {}) if isinstance(section, dict) else {}
                message = _unknown(last, section.keys() - {last})
            problems.append(f"{'.'.join([study, *parents, last])}: {message}")
        raise InputError(
            "\n  ".join([f"Invalid settings (the defaults are in {path}):", *problems])
        ) from None


def load_config(changes: Mapping[str, Any]) -> Config:
    """Check Snakemake's ``config`` against the schemas, and resolve it."""
    schema = _read(CONFIG / "schema.yaml")
    schema["properties"] |= {study: {"type": "object"} for study in STUDY_IDS}
    defaults = _read(CONFIG / "config.yaml")
    values = _merged(defaults, changes)
    for name in values.keys() - schema["properties"]:
        raise InputError(f"Invalid config: {name}: {_unknown(name, schema['properties'])}")
    try:
        jsonschema.validate(values, schema)
    except jsonschema.ValidationError as error:
        raise InputError(f"Invalid config: {error.path[0]}: {error.message}") from None
    chosen = values["studies"] or STUDY_IDS
    chosen = [name.strip() for name in chosen.split(",")] if isinstance(chosen, str) else chosen
    for name in set(chosen) - set(STUDY_IDS):
        raise InputError(f"Invalid config: studies: {name}: {_unknown(name, STUDY_IDS)}")
    settings = {
        study: study_settings(study, values["scale"], values.get(study))
        for study in STUDY_IDS
        if study in chosen
    }
    changed = {name: value for name, value in values.items() if value != defaults.get(name)}
    return Config(
        values["scale"],
        values["seed"],
        values["strict"],
        settings,
        changed,
        opted=tuple(name for name in OPT_INS if values[name]),
        refetch=values["refetch"],
        progress=values["progress"],
    )
