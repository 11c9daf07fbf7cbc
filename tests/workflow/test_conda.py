"""Both routes through conda, for real. They need micromamba, conda-forge and PyPI."""

import os
import shutil
import subprocess

import pytest
from project_copy import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("micromamba"), reason="needs micromamba")
TABLE = "reports/smoke/coroneo2024/table1.csv"


def run(*command, cwd, path=()):
    environment = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")}
    environment["PATH"] = os.pathsep.join([*map(str, path), os.defpath])
    environment["PIP_NO_COMPILE"] = "0"  # to pip this means no bytecode, which saves a minute
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[-6000:]
    return done.stdout


def test_environment_yml_installs_everything_and_jobs_run_in_their_own(copy, tmp_path):
    for name in ("environment.yml", "requirements.txt", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy.root)
    clone, tools = copy.root.rename(tmp_path / "clone"), tmp_path / "env/bin"
    micromamba = [shutil.which("micromamba"), "--yes", "--root-prefix", tmp_path / "mamba"]
    run(*micromamba, "create", "--prefix", tools.parent, "--file", "environment.yml", cwd=clone)
    assert "coroneo2024_table1" in run("outsample", "list", cwd=clone, path=[tools])
    build = ["snakemake", "coroneo2024_table1", "--config", "scale=smoke", "studies=coroneo2024"]
    assert "mem_mb=" in run(*build, "-n", "--workflow-profile", "slurm", cwd=clone, path=[tools])
    run(*build, cwd=clone, path=[tools])
    expected = (clone / TABLE).read_bytes()

    conda = tmp_path / "conda"
    run(*micromamba, "create", "--prefix", conda, "--channel", "conda-forge", "conda", cwd=clone)
    run(*build, "--forceall", "--sdm", "conda", cwd=clone, path=[tools, conda / "bin"])
    assert any(clone.glob(".snakemake/conda/*/lib/python3.11/site-packages/pandas"))
    assert (clone / TABLE).read_bytes() == expected
    shutil.rmtree(tmp_path)  # several gigabytes
