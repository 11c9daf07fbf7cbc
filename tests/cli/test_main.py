import subprocess
import sys

import numpy as np
import pytest

from outsample.cli import output
from outsample.cli.main import COMMANDS
from outsample.cli.plotting import saved_figure


def test_help_lists_the_commands_and_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "outsample", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert all(f"  {name} " in done.stdout for name in COMMANDS)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "pandas", "matplotlib", "rich.console"}


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help(run, name):
    outcome = run(name, "--help")
    assert outcome.status == 0
    on_studies = ("reproduce", "list", "diff", "trace", "new-study")
    assert ("--date-order" in outcome.out) == (name not in on_studies)


def test_a_failure_is_one_line_on_standard_error(run, tmp_path):
    outcome = run("evaluate", tmp_path / "absent.csv", "--model", "mean", "--json")
    assert (outcome.status, outcome.out) == (1, "")
    assert outcome.err.startswith("error: Cannot read")
    assert outcome.err.count("\n") == 1


def test_a_misspelt_command_gets_a_suggestion(run):
    outcome = run("evalute")
    assert outcome.status == 2
    assert "evaluate" in outcome.err


@pytest.mark.parametrize(("name", "cause"), [("a.csv", "must end in"), ("no/a.png", "no folder")])
def test_a_plot_file_is_checked_before_the_work(run, tmp_path, name, cause):
    outcome = run("evaluate", "absent.csv", "--model", "mean", "--plot", tmp_path / name)
    assert outcome.status == 1
    assert cause in outcome.err


def test_json_has_no_nan(capsys):
    output.print_json({"a": np.array([[1.5, np.nan]]), "b": (np.float64("inf"), np.True_)})
    compact = "".join(capsys.readouterr().out.split())
    assert compact == '{"format_version":1,"a":[[1.5,null]],"b":[null,true]}'


def test_users_text_stays_text(capsys, tmp_path):
    name = "[/bold] $\\nonsense{$ \x1b[31m"
    output.print_table(["model"], [[name]])
    output.warn(name)
    for stream in capsys.readouterr():
        assert "[/bold] $\\nonsense{$ \\x1b[31m" in stream
    with saved_figure(tmp_path / "plot.svg") as figure:
        figure.suptitle("$\\nonsense{$")
    assert "nonsense" in (tmp_path / "plot.svg").read_text()


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.0, "0"), (1.5, "1.500"), (999.96, "1000"), (-123456.7, "-123457"), (2e-9, "2.000e-09")],
)
def test_numbers(value, text):
    assert output.format_number(value) == text
