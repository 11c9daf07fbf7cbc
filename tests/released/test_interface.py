"""Programs written against a release keep working, and what it saved still opens."""

import json
import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent
NOW = runpy.run_path(str(HERE / "interface.py"))


@pytest.fixture(params=["61ed24a", "85707da"])
def release(request):
    """The folder with what a released commit wrote."""
    return HERE / request.param


@pytest.fixture
def released(release):
    return json.loads((release / "interface.json").read_text("utf-8"))


def accepts_old_calls(old, new):
    def positional(parameters):
        return [name for name, kind, _ in parameters if kind.startswith("POSITIONAL")]

    defaults = {name: default for name, _, default in new}
    added = [p for p in new if p[0] not in {name for name, _, _ in old}]
    return (
        positional(new)[: len(positional(old))] == positional(old)
        and all(name in defaults and default in (None, defaults[name]) for name, _, default in old)
        and all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    )


def test_the_check_notices_a_break():
    x, y = ["x", "POSITIONAL_OR_KEYWORD", None], ["y", "POSITIONAL_OR_KEYWORD", "1"]
    assert accepts_old_calls([x], [x, y])
    for new in ([x], [y, x], [x, [*y[:2], "2"]], [x, y, ["z", "KEYWORD_ONLY", None]]):
        assert not accepts_old_calls([x, y], new)


def test_names_and_arguments(released):
    now = NOW["library"]()
    old = released["library"]
    assert [n for n in old if n not in now or not accepts_old_calls(old[n], now[n])] == []


@pytest.mark.parametrize(("part", "describe"), [("flags", "flags"), ("json", "json_fields")])
def test_the_commands(released, part, describe):
    now = NOW[describe]()
    assert [(c, x) for c, old in released[part].items() for x in old if x not in now[c]] == []


def test_targets(released):
    assert set(released["targets"]["names"]) - set(NOW["targets"]()) == set()


def test_saved_files_give_the_same_values(release, released):
    now = NOW["saved_values"](release / "saved")
    for name, values in released["saved"].items():
        assert now[name] == pytest.approx(values, rel=1e-5), name
