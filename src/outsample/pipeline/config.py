"""The run's configuration: the defaults and the user's changes, checked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jsonschema

from outsample.errors import InputError
from outsample.paths import CONFIG
from outsample.pipeline.choosing import choose_studies
from outsample.pipeline.names import unknown_key
from outsample.pipeline.places import locate, require
from outsample.pipeline.study_config import SCALES, merged, read_yaml, study_settings
from outsample.studies.manifest import STUDY_IDS

__all__ = ["OPT_INS", "SCALES", "Config", "load_config", "study_settings"]

#: The keys that admit a source of data which is not tried otherwise.
OPT_INS = ("dukascopy",)


@dataclass(frozen=True)
class Config:
    """``settings`` has the frozen settings of each study that the run includes.

    ``changes`` is what the user passed that departs from the defaults. ``opted`` has those of
    :data:`OPT_INS` that are true. ``data`` has the user's own file or folder for a data set, and
    ``published`` the folder of other transcriptions for a study. ``restyle`` may have the ``style``
    and the ``size`` of a second copy of each figure. ``robustness`` has the user's own grids.
    """

    scale: str
    seed: int
    strict: bool
    settings: dict[str, Any]
    changes: dict[str, Any]
    opted: tuple[str, ...] = ()
    refetch: bool = False
    progress: bool = False
    data: dict[str, Path] = field(default_factory=dict)
    published: dict[str, Path] = field(default_factory=dict)
    restyle: dict[str, Any] = field(default_factory=dict)
    robustness: dict[str, Any] = field(default_factory=dict)


def _validate(values: Mapping[str, Any], schema: Mapping[str, Any]) -> None:
    try:
        jsonschema.validate(values, schema)
    except jsonschema.ValidationError as error:
        meaning = schema["properties"][error.path[0]].get("description", "")
        raise InputError(f"Invalid config: {error.path[0]}: {error.message}. {meaning}") from None


def _revised(given: str | None, studies: Sequence[str]) -> dict[str, Path]:
    """The folder of other transcriptions for each study that has one."""
    if given is None:
        return {}
    folder = require(given, "published")
    if not any(folder.glob("*.csv")):
        found = {study: folder / study for study in studies if (folder / study).is_dir()}
    elif folder.name in studies:
        found = {folder.name: folder}
    else:
        found = {studies[0]: folder} if len(studies) == 1 else {}
    if not found:
        raise InputError(
            f"Invalid config: published: {folder} must be a folder that has a folder for a study, "
            f"with files such as {studies[0]}/table1.csv. If it has the files themselves, name "
            "their one study with studies=."
        )
    return found


def _restyle(style: str | None, size: str | None) -> dict[str, Any]:
    restyle: dict[str, Any] = {}
    if style is not None:
        from outsample.reporting.style import PRESETS, read_style

        restyle["style"] = style if style in PRESETS else str(locate(style))
        read_style(restyle["style"])
    if size is not None:
        inches = re.fullmatch(r"(\d+\.?\d*)x(\d+\.?\d*)", str(size))
        if not (inches and all(1 <= float(side) <= 50 for side in inches.groups())):
            raise InputError(
                f"Invalid config: size: {size}: give the width and the height in inches, each from "
                "1 to 50, as in size=8x4.5."
            )
        restyle["size"] = [float(side) for side in inches.groups()]
    return restyle


def load_config(changes: Mapping[str, Any]) -> Config:
    """Check Snakemake's ``config`` against the schemas, and resolve it."""
    schema = read_yaml(CONFIG / "schema.yaml")
    defaults = read_yaml(CONFIG / "config.yaml")
    values = merged(defaults, changes)
    _validate({"studies": values["studies"]}, schema)
    studies = choose_studies(values["studies"])
    schema["properties"] |= {study: {"type": "object"} for study in (*STUDY_IDS, *studies)}
    for name in values.keys() - schema["properties"]:
        raise InputError(f"Invalid config: {name}: {unknown_key(name, schema['properties'])}")
    _validate(values, schema)
    known = dict.fromkeys((*STUDY_IDS, *studies))
    for name in values["robustness"].keys() - known:
        raise InputError(f"Invalid config: robustness.{name}: {unknown_key(name, known)}")
    return Config(
        values["scale"],
        values["seed"],
        values["strict"],
        {study: study_settings(study, values["scale"], values.get(study)) for study in studies},
        {name: value for name, value in values.items() if value != defaults.get(name)},
        opted=tuple(name for name in OPT_INS if values[name]),
        refetch=values["refetch"],
        progress=values["progress"],
        data={name: require(path, f"data.{name}") for name, path in values["data"].items()},
        published=_revised(values["published"], studies),
        restyle=_restyle(values["style"], values["size"]),
        robustness=values["robustness"],
    )
