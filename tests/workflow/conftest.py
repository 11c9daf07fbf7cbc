import os
import re
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from project_copy import ROOT, copy_project


def _output(process, fails):
    output, _ = process.communicate()
    assert bool(process.returncode) == fails, output[-6000:]
    return output


@dataclass
class Project:
    """The real ``snakemake`` command on the project at ``root``, with results in ``folder``."""

    root: Path
    folder: Path
    config: tuple = ("scale=smoke",)
    environment: dict = field(default_factory=dict)

    def _process(self, *command, **options):
        environment = {k: v for k, v in os.environ.items() if k != "OUTSAMPLE_MIRROR"}
        environment["PYTHONPATH"] = str(self.root / "src")
        return subprocess.Popen(
            [sys.executable, "-m", *command, "--directory", self.folder],
            cwd=self.root,
            env=environment | self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def start(self, *arguments, config=(), **options):
        return self._process("snakemake", *arguments, "--config", *self.config, *config, **options)

    def run(self, *arguments, config=(), fails=False):
        return _output(self.start(*arguments, config=config), fails)

    def reproduce(self, *arguments, fails=False):
        """The same through ``outsample reproduce``."""
        changes = (f"--config={change}" for change in self.config)
        return _output(self._process("outsample", "reproduce", *arguments, *changes), fails)

    def planned(self, *arguments, config=()):
        """The rules that a run would execute."""
        output = self.run(*arguments, "--dry-run", config=config)
        return set(re.findall(r"^(\w+) +\d+$", output, re.MULTILINE)) - {"total"}

    def edit(self, path, old=None, new="\nCHANGED = True\n"):
        file = self.root / path
        text = file.read_text(encoding="utf-8")
        assert old is None or old in text
        file.write_text(text + new if old is None else text.replace(old, new), encoding="utf-8")

    def wait_for(self, name, process):
        """Wait until the running ``process`` has written to the file ``name``, and read that."""
        path = self.folder / name
        while not (path.is_file() and path.read_text()):
            assert process.poll() is None, process.communicate()[0]
            time.sleep(0.05)
        return path.read_text()

    def csv_files(self, folder="reports/smoke"):
        base = self.folder / folder
        return {path.relative_to(base): path.read_bytes() for path in base.rglob("*.csv")}


@pytest.fixture
def fresh(tmp_path):
    """The project with nothing built."""
    return Project(ROOT, tmp_path / "my results")


@pytest.fixture(scope="session")
def smoke(tmp_path_factory):
    """Everything built at smoke scale, with no mirror and no network, and what the run printed."""
    project = Project(ROOT, tmp_path_factory.mktemp("smoke") / "my results")
    return project, project.run("all", "--cores", "2")


@pytest.fixture
def built(smoke, tmp_path):
    """A copy of the project and of that run, for a test to change."""
    folder = tmp_path / "my project"
    shutil.copytree(smoke[0].folder, folder)
    shutil.copytree(ROOT / "reports/snapshot", folder / "reports/snapshot")  # the reports quote it
    return Project(copy_project(folder), folder)


def _example_in(root):
    config = ("scale=smoke", "studies=example2030")
    return Project(root, root, config, {"OUTSAMPLE_MIRROR": str(root / "mirror")})


def _new_example(root):
    shutil.copytree(Path(__file__).with_name("example2030"), copy_project(root), dirs_exist_ok=True)
    project = _example_in(root)
    project.edit("src/outsample/studies/manifest.py", "_IDS = (", '_IDS = (\n    "example2030",')
    return project


@pytest.fixture
def example(tmp_path):
    """The project with one more study, added as docs/adding-a-study.md says."""
    return _new_example(tmp_path / "my project")


@pytest.fixture(scope="session")
def finished_example(tmp_path_factory):
    """That study built from its mirror, as `make` would, and what the run printed."""
    project = _new_example(tmp_path_factory.mktemp("example") / "my project")
    return project, project.reproduce("--cores", "1")


@pytest.fixture
def archived(finished_example, tmp_path):
    """A copy of that without .snakemake/, and with the same time on every file."""
    root = tmp_path / "archive"
    shutil.copytree(finished_example[0].root, root, ignore=shutil.ignore_patterns(".snakemake"))
    for path in (*root.glob("data/**/*"), *root.glob("reports/**/*")):
        os.utime(path, (1e9, 1e9))
    return _example_in(root)


@pytest.fixture
def copy(tmp_path):
    """A copy of the project with nothing built."""
    return Project(copy_project(tmp_path / "my project"), tmp_path / "my results")
