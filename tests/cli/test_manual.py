"""The tutorial, the page on files and the library's reference say what the code does."""

import re
import shlex
import sys
from pathlib import Path

import pytest

import outsample
from outsample.errors import InputError
from outsample.reading import limits
from outsample.reading.series import read_panel, read_series
from outsample.reading.source import Source

DOCS = Path(__file__).parents[2] / "docs"
NUMBER = re.compile(r"-?\d+(?:\.\d+)?")


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def blocks(name):
    return re.findall(r"^```(\w+)\n(.*?)^```", page(name), re.MULTILINE | re.DOTALL)


def examples(label):
    (row,) = re.findall(rf"^\| {label} \|(.*)", page("files"), re.MULTILINE)
    return re.findall(r"`(.+?)`", row)


def words(text):
    return re.findall(r"[A-Za-z]+", text)


def numbers(text):
    return [float(number) for number in NUMBER.findall(text)]


@pytest.fixture
def source(tmp_path):
    def source(text):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return Source(tmp_path / "data.csv", notify=lambda note: None)

    return source


def test_the_tutorial(run, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    names, commands = {}, set()
    for language, text in blocks("own-data"):
        if file := re.match(r"# (\w+\.py)\n", text):
            Path(file[1]).write_text(text)
        elif language == "python":
            exec(text, names)
            capsys.readouterr()
        for command, shown in re.findall(r"^\$ outsample (.*)\n([^$]*)", text, re.MULTILINE):
            outcome = run(*shlex.split(command))
            assert outcome.status == 0, outcome.err
            commands.add(command.split()[0])
            if shown:
                assert words(outcome.out) == words(shown)
                assert numbers(outcome.out) == pytest.approx(numbers(shown), rel=0.05, abs=0.05)
    assert commands == {"evaluate", "compare", "combine", "mdh", "volatility"}


def test_the_layouts_shown(source):
    panels = [text for _, text in blocks("files")]
    assert len(panels) == 2
    for text in panels:
        found = {series.name: series.values.tolist() for series in read_panel(source(text))}
        assert found == {"north": [10.5, 11.2, 12], "south": [7.1, 7.4, 6.9]}


@pytest.mark.parametrize("cell", examples("Number"))
def test_the_numbers_shown(source, cell):
    series = read_series(source(f"date\ty\n2024-01-01\t{cell}\n"))
    assert series.values[0] in (1234.5, 1200, -12.5, 5)


@pytest.mark.parametrize("cell", examples("Missing"))
def test_the_missing_values_shown(source, cell):
    with pytest.raises(InputError, match="no value in row 3"):
        read_series(source(f"t\ty\n1\t5\n2\t{cell}\n3\t7\n"))


@pytest.mark.parametrize("kind", ["Day", "Time", "Month", "Other period"])
def test_the_dates_shown(source, kind):
    for cell in examples(kind):
        (label,) = read_series(source(f"date\ty\n{cell}\t5\n")).labels
        assert re.match(r"2024($|-0[14]-)", label), cell


def test_the_flags_and_limits_shown(run):
    flags = re.findall(r"(--[a-z-]+)(?: \S+)?\s+Reading:", run("compare", "--help").out)
    assert flags == re.findall(r"^\| `(--[a-z-]+)", page("files"), re.MULTILINE)
    for limit in (value for name, value in vars(limits).items() if name.startswith("MAX_")):
        assert f"| {limit:,} |" in page("files")


def test_the_reference_lists_every_public_name_and_no_other():
    cells = re.findall(r"^\| (`.*?) \|", page("library"), re.MULTILINE)
    listed = {name for cell in cells for name in re.findall(r"`(\w+)[(`]", cell)}
    assert listed == set(outsample.__all__)
