import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import outsample
from outsample.paths import PROJECT

PYPROJECT = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PYPROJECT["optional-dependencies"]
LINUX = {"sys_platform": "linux", "platform_machine": "x86_64"}
INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64"}


def by_name(lines, machine=LINUX):
    requirements = (Requirement(line) for line in lines if line and not line.startswith("#"))
    applying = (r for r in requirements if not r.marker or r.marker.evaluate(machine))
    return {canonicalize_name(r.name): r.specifier for r in applying}


PINNED = (PROJECT / "requirements.txt").read_text().splitlines()
PINS = by_name(PINNED)


@pytest.mark.parametrize("machine", [LINUX, INTEL_MAC])
def test_every_dependency_is_pinned_within_its_range(machine):
    extras = [line for extra, lines in EXTRAS.items() if extra != "all" for line in lines]
    for name, allowed in by_name(PYPROJECT["dependencies"] + extras, machine).items():
        (pin,) = by_name(PINNED, machine)[name]
        assert pin.operator == "=="
        assert pin.version in allowed, name


def test_the_jobs_conda_environment_has_what_they_need_at_the_pinned_versions():
    environment = yaml.safe_load((PROJECT / "workflow/envs/jobs.yaml").read_text())
    needed = by_name(PYPROJECT["dependencies"] + EXTRAS["workflow"] + EXTRAS["neural"])
    assert by_name(environment["dependencies"][-1]["pip"]) == {name: PINS[name] for name in needed}


def test_the_version_is_the_same_everywhere():
    citation = yaml.safe_load((PROJECT / "CITATION.cff").read_text("utf-8"))
    assert PYPROJECT["version"] == outsample.__version__ == citation["version"]
