"""No result and no data are lost to a bad path, a closed pipe, or a user's own model."""

import json
import os
import socket
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")
COMMAND = [sys.executable, "-m", "outsample", "evaluate", "data.csv"]
NOISY = """
import atexit, ctypes, os
from outsample import Mean

print("imported")
os.system("echo from a child")
ctypes.CDLL(None).printf(b"from C")
atexit.register(print, "at exit")
model = Mean()
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 4)), columns=list("abcd"))
    frame.to_csv("data.csv", index=False)
    return tmp_path


@posix_only
@pytest.mark.parametrize("command", ["evaluate", "combine", "volatility", "compare"])
def test_no_output_overwrites_an_input(run, folder, command):
    before = (folder / "data.csv").read_bytes()
    (folder / "link.png").symlink_to("data.csv")
    inputs = ["absent.csv", "--actuals", "data.csv"] if command == "compare" else ["data.csv"]
    outcome = run(command, *inputs, "--plot", "link.png")
    assert (outcome.status, (folder / "data.csv").read_bytes()) == (1, before)
    assert "would overwrite the data" in outcome.err


@posix_only
def test_an_unwritable_place_is_refused_before_the_file_is_read(run, folder):
    (folder / "plot.png").symlink_to("data.csv/inside.png")
    outcome = run("combine", "absent.csv", "--plot", "plot.png")
    assert outcome.err.startswith("error: --plot plot.png cannot be written")


@posix_only
def test_what_is_no_file_is_not_replaced(run, folder):
    with socket.socket(socket.AF_UNIX) as own:
        own.bind("special")
    (folder / "plot.png").symlink_to("special")
    assert "is a folder or a device" in run("combine", "data.csv", "--plot", "plot.png").err
    assert (folder / "special").is_socket()


def test_a_failed_save_loses_no_result(run, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("pathlib.Path.write_bytes", fail)
    outcome = run("combine", "data.csv", "--column", "a", "--plot", "plot.png", "--json")
    assert (outcome.status, json.loads(outcome.out)["nobs"]) == (1, 60)
    assert "No space left" in outcome.err


def test_the_check_leaves_no_file(run, folder):
    assert run("combine", "absent.csv", "--plot", "plot.png").status == 1
    assert [path.name for path in folder.iterdir()] == ["data.csv"]


@posix_only
def test_a_closed_pipe_loses_no_file(folder):
    reader, writer = os.pipe()
    os.close(reader)
    options = ["--model", "mean,naive", "--forecast", "next.csv"]
    subprocess.run([*COMMAND, *options], stdout=writer, stderr=writer, check=False)
    os.close(writer)
    assert len(pd.read_csv(folder / "next.csv")) == 4


@posix_only
def test_a_model_s_output_stays_out_of_the_json(folder):
    (folder / "noisy.py").write_text(NOISY)
    options = ["--model", "noisy.py:model", "--column", "a", "--json"]
    done = subprocess.run([*COMMAND, *options], capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["format_version"] == 1
    assert all(text in done.stderr for text in ("imported", "a child", "from C", "at exit"))


@pytest.mark.parametrize("code", ["sys.exit(0)", "def model(y, horizon): sys.exit(0)"])
def test_a_model_that_exits_is_a_failure(run, folder, code):
    (folder / "quitter.py").write_text(f"import sys\n{code}\n")
    outcome = run("evaluate", "data.csv", "--model", "quitter.py:model", "--json")
    assert (outcome.status, outcome.out) == (1, "")
    assert "sys.exit(0)" in outcome.err


@posix_only
def test_workers_end_with_their_parent(folder):
    psutil = pytest.importorskip("psutil")
    (folder / "slow.py").write_text(
        "import multiprocessing, pathlib, time, outsample\n"
        "if multiprocessing.parent_process():\n"
        "    pathlib.Path('started').touch()\n"
        "    time.sleep(100)\n"
        "model = outsample.Mean()\n"
    )
    parent = subprocess.Popen([*COMMAND, "--model", "slow.py:model", "--jobs", "2"])
    while not (folder / "started").exists():
        assert parent.poll() is None
        time.sleep(0.1)
    children = psutil.Process(parent.pid).children()
    parent.kill()
    parent.wait()

    def alive(child):
        try:
            return child.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 30
    while (left := list(filter(alive, children))) and time.monotonic() < deadline:
        time.sleep(0.1)
    for child in left:
        child.kill()
    assert not left
