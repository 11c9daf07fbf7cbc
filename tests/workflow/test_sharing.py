"""A folder that several users or hosts work in."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from outsample import paths
from outsample.pipeline.build import current_commit

as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as a second user")
NOBODY = 65534
BEGIN = "from outsample.pipeline.runs import begin_run; begin_run(waits_for_jobs=True)"
#: NFS keeps a flock on a folder to one host, so to any other it seems to succeed.
ANOTHER_HOST = "import fcntl, socket; fcntl.flock = print; socket.gethostname = lambda: 'other'; "


def test_a_second_host_clears_up_only_after_a_run_that_has_died(tmp_path):
    left = [tmp_path / ".snakemake/locks/0.output.lock", tmp_path / "reports/.a.csv.1.partial"]
    for path in left:
        path.parent.mkdir(parents=True)
        path.touch()
    command = [sys.executable, "-c", f"{BEGIN}; print(flush=True); input()"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    second = [sys.executable, "-c", ANOTHER_HOST + BEGIN]
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as first:
        first.stdout.readline()
        subprocess.run(second, cwd=tmp_path, check=True)
        assert all(path.exists() for path in left)
        first.kill()
    subprocess.run(second, cwd=tmp_path, check=True)
    assert not any(path.exists() for path in left)
    assert not list(tmp_path.glob(".snakemake/runs/*"))


@as_root
def test_a_second_user_is_told_which_folder_is_closed():
    attempt = f"""import os, pathlib
from outsample.pipeline.startup import check_writable, plain_errors
os.setuid({NOBODY})
with plain_errors(): check_writable(pathlib.Path())"""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o777)
        Path(name, "data/derived/quick").mkdir(parents=True)
        for folder in ("data", "data/derived"):
            Path(name, folder).chmod(0o777)
        done = subprocess.run([sys.executable, "-c", attempt], cwd=name, capture_output=True)
    assert done.stderr.startswith(b"Error: You cannot write to ")
    assert b"data/derived/quick. Give a --directory of your own" in done.stderr


@as_root
def test_a_clone_of_another_owner_records_its_commit(tmp_path, monkeypatch):
    git = ["git", "-C", tmp_path, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    subprocess.run([*git, "init", "--quiet"], check=True)
    subprocess.run([*git, "commit", "--quiet", "--allow-empty", "--message=First"], check=True)
    commit = subprocess.check_output([*git, "rev-parse", "--short=12", "HEAD"], text=True).strip()
    for path in (tmp_path, *tmp_path.rglob("*")):
        os.chown(path, NOBODY, NOBODY)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(paths, "PROJECT", tmp_path)
    assert current_commit() == commit
