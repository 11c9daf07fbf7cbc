import subprocess
import sys

import pytest

from outsample.cli import reproduce, workflow


def test_list_shows_each_exhibit_with_its_target_and_caption(run):
    exhibits = run("list", "--json").json["exhibits"]
    assert sum(entry["in_paper"] for entry in exhibits) == 72
    listed = run("list", "anatolyev2023").out
    assert "anatolyev2023_table4" in listed
    assert "Table 2.4" in listed
    assert "coroneo2024" not in listed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["reproduce", "coroneo2024_tabel6"], "Did you mean coroneo2024_table6?"),
        (["reproduce", "kejriwal2023_figurea1"], "Did you mean kejriwal2023_figureA1?"),
        (["reproduce", "table7"], "Did you mean coroneo2024_table7?"),
        (["reproduce", "--config", "seed"], "KEY=VALUE"),
        (["reproduce", "--directory", __file__], "cannot be made a folder"),
        (["list", "coroneo"], "Did you mean coroneo2024?"),
    ],
)
def test_a_mistake_gets_its_cure(run, arguments, message):
    outcome = run(*arguments)
    assert (outcome.status, outcome.out) == (1, "")
    assert message in outcome.err


@pytest.mark.parametrize(("absent", "extra"), [("snakemake", "workflow"), ("optax", "neural")])
def test_a_missing_extra_is_named(run, monkeypatch, absent, extra):
    for module in (reproduce, workflow):
        monkeypatch.setattr(module, "find_spec", lambda name: name != absent)
    monkeypatch.setattr(reproduce.os, "execv", lambda *_: pytest.fail("Snakemake was started"))
    assert f"needs the '{extra}' extra" in run("reproduce").err


def test_intel_macos_builds_the_studies_that_need_no_jax(run, monkeypatch, tmp_path):
    commands = []
    monkeypatch.setattr(reproduce, "find_spec", lambda name: name != "optax")
    monkeypatch.setattr(reproduce, "_jax_is_built", lambda: False)
    monkeypatch.setattr(reproduce.os, "execv", lambda _, command: commands.extend(command))
    assert "It is left out" in run("reproduce", "--directory", tmp_path).err
    (studies,) = (word for word in commands if word.startswith("studies="))
    assert "stanek2023" in studies
    assert "stanek2024" not in studies
    assert "not built for Intel macOS" in run("reproduce", "stanek2024").err


def test_windows_is_sent_to_wsl_before_anything_needs_fcntl():
    script = """import sys
sys.modules["fcntl"] = None
from outsample.cli import main, reproduce
from outsample.pipeline import startup
startup.sys = type("Windows", (), {"platform": "win32"})
main.main(["reproduce"])"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("error: The workflow runs on Linux and macOS. On Windows")


def test_an_exhibit_is_rebuilt_in_any_folder(tmp_path):
    arguments = ["coroneo2024_table1", "--scale", "smoke", "--directory", "my results"]
    arguments += ["--config", "coroneo2024={simulation: {replications: 77}}"]
    command = [sys.executable, "-m", "outsample", "reproduce", *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Table 1 is " in done.stderr
    table = tmp_path / "my results/reports/smoke/coroneo2024/table1.md"
    assert "Size: 77 " in table.read_text("utf-8")
    assert [path.name for path in tmp_path.iterdir()] == ["my results"]
