"""The robustness targets, on the example study with a grid added to it."""

import json

import pytest

from outsample.reporting.audit_files import read_rows

pytestmark = pytest.mark.xdist_group("example")
STUDY, REPORTS = "src/outsample/studies/example2030", "reports/smoke/example2030"
CHOICES = """
from outsample.studies.settings import settings

@settings
class Choices:
    shift: float = 0

EXPERIMENTS = {"mean": Choices}
"""
ROBUSTNESS = """
from outsample.errors import InputError
from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Effect
from outsample.reporting.specifications import specification_result
from outsample.studies.example2030.choices import Choices

def mean(choices: Choices, data):
    if choices.shift > 100:
        raise InputError("That shift is too large.")
    effect = Effect("Mean of the data", data.frame["value"].mean() + choices.shift, "above", 1)
    claim = judge("The mean is above <b>1</b>.", effect, where="Table 2")
    return specification_result([claim], "all values")
"""
VARY = 'vary(grid("example2030", "mean"), "example2030.robustness:mean", data=dataset("example"))\n'


def own_grid(*shifts):
    return [f"robustness={json.dumps({'example2030': {'mean': {'shift': shifts}}})}"]


def test_the_reports_show_robustness_once_it_is_run_and_while_it_is_current(archived):
    project, folder = archived, archived.folder / REPORTS

    def shown():
        (headline,) = json.loads((folder / "verdict.json").read_bytes())["headlines"]
        assert ("Holds in" in (folder / "index.html").read_text("utf-8")) == bool(headline["curve"])
        return headline["robustness"]

    assert "no robustness grid" in project.run("robustness", fails=True)
    (project.root / STUDY / "choices.py").write_text(CHOICES)
    (project.root / STUDY / "robustness.py").write_text(ROBUSTNESS)
    project.edit("workflow/rules/example2030.smk", new=VARY)
    project.edit("workflow/config/example2030.yaml", new="robustness: {mean: {shift: [1, -50]}}\n")
    assert not shown()

    project.run("robustness", "--cores=1")
    assert shown().startswith("Holds in 2 of 3 specifications. It fails with “shift: -50”.")
    rows = read_rows(folder.parent / "robustness.csv")
    assert [(row["specification"], row["verdict"]) for row in rows] == [
        ("paper", "holds"),
        ("shift: 1", "holds"),
        ("shift: -50", "fails"),
    ]
    assert float(rows[1]["estimate"]) == pytest.approx(float(rows[0]["estimate"]) + 1)
    assert not project.planned("all", config=own_grid(7))

    project.edit(f"{STUDY}/robustness.py")
    assert "example2030_vary_mean" not in project.run("all", "--cores=1")
    assert not shown()

    project.run("example2030_robustness", "--cores=1", config=own_grid(500), fails=True)
    assert not shown()
    project.run("example2030_robustness", "--cores=1", config=own_grid(7))
    assert shown() == "Holds in 2 of 2 specifications. Size: all values. The grid is your own."
