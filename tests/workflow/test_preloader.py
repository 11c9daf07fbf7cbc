"""A job behaves alike in a copy of the preloader and in a process of its own."""

import csv
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from outsample.pipeline import launch as launch_module
from outsample.pipeline.launch import PRELOADER

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="the preloader runs on Linux alone"),
    pytest.mark.xdist_group("preloader"),
]
HOST = f"""
import os, sys
from outsample.pipeline.startup import prepare_jobs
prepare_jobs(in_conda=False, preload=True)
print(os.environ["{PRELOADER}"], flush=True)
sys.stdin.read()
"""
JOBS = """
import os, time
from outsample.errors import InputError

def tell():
    print(os.getcwd(), os.environ["WORD"])
    print(os.getpid())
def refuse(): raise InputError("Mend it.")
def crash(): 1 / 0
def die(): os.kill(os.getpid(), 9)
def wait(): print(os.getpid(), flush=True); time.sleep(60)
"""


@pytest.fixture(scope="module")
def environments(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("jobs")).joinpath("jobs.py").write_text(JOBS)
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    alone = os.environ | {"PYTHONPATH": path}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", HOST], env=alone, **pipes) as host:
        address = host.stdout.readline().strip()
        gone = alone | {PRELOADER: f"{address}.gone"}
        yield {"alone": alone, "gone": gone, "preloaded": alone | {PRELOADER: address}}
    assert not Path(address).parent.exists()


def launch(function, folder, environment):
    call = f'{{"function": "jobs:{function}", "arguments": {{}}}}'
    command = ["-m", "outsample.pipeline.launch", "conclude", "my_rule", "job.log", call]
    return subprocess.Popen(
        [sys.executable, *command],
        cwd=folder,
        env=environment | {"WORD": "här"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


@pytest.mark.parametrize("way", ["alone", "gone", "preloaded"])
def test_a_job_has_its_launchers_folder_and_environment(environments, way, tmp_path):
    job = launch("tell", tmp_path, environments[way])
    told, process = job.communicate()[0].splitlines()
    assert (job.returncode, told) == (0, f"{tmp_path} här")
    assert (int(process) != job.pid) == (way == "preloaded")
    (cost,) = csv.DictReader((tmp_path / "job.tsv").read_text().splitlines(), delimiter="\t")
    assert cost["rule_name"] == "my_rule"
    assert 5 < float(cost["max_rss"]) < 2000


@pytest.mark.parametrize(
    ("function", "last_words"),
    [("refuse", "Error: Mend it."), ("crash", "ZeroDivisionError"), ("die", "was killed")],
)
def test_a_failure_reaches_the_launcher(environments, function, last_words, tmp_path):
    job = launch(function, tmp_path, environments["preloaded"])
    assert last_words in job.communicate()[0].splitlines()[-1]
    assert job.returncode == 1
    assert not (tmp_path / "job.tsv").exists()


def test_the_preloader_holds_no_module_of_ours():
    script = Path(launch_module.__file__).with_name("preloader.py")
    loading = f"""import runpy, sys
preloader = runpy.run_path({str(script)!r})
for name in (*preloader["_FIRST"], *preloader["_LATER"]): preloader["_preload"](name)
assert "pandas" in sys.modules and "outsample" not in sys.modules"""
    subprocess.run([sys.executable, "-P", "-c", loading], check=True)


def test_a_job_ends_with_its_launcher(environments, tmp_path):
    with launch("wait", tmp_path, environments["preloaded"]) as job:
        process = Path("/proc", job.stdout.readline().strip())
        job.kill()
    deadline = time.monotonic() + 30
    while process.exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    assert not process.exists()
