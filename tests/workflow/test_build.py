"""The whole workflow at smoke scale, on stand-ins."""

import csv
import json
import os

import pytest

import outsample
from outsample.datasets.catalogue import catalogue
from outsample.paths import PUBLISHED
from outsample.pipeline import storage
from outsample.reporting.published import read_published
from outsample.studies.manifest import STUDY_IDS, load_study

pytestmark = pytest.mark.xdist_group("smoke")

STUDIES = [load_study(study) for study in STUDY_IDS]
EXHIBITS = {study.target(e): (study, e) for study in STUDIES for e in study.exhibits}
CONCLUSIONS = {"all", "report", *(f"{study}_audit" for study in STUDY_IDS)}


@pytest.fixture
def reports(smoke):
    return smoke[0].folder / "reports" / "smoke"


def test_all_72_exhibits_are_built_in_every_format(reports):
    assert sum(exhibit.in_paper for _, exhibit in EXHIBITS.values()) == 72
    for study, exhibit in EXHIBITS.values():
        for ending in exhibit.formats:
            assert (reports / study.id / f"{exhibit.name}.{ending}").stat().st_size > 30


def test_the_audit_has_a_row_for_each_published_number(reports):
    with (reports / "audit.csv").open(encoding="utf-8") as stream:
        header, *rows = csv.reader(stream)
    released = "study,exhibit,row,column,published,reproduced,std_error,verdict,note"
    assert ",".join(header) == f"{released},severity,fitted"
    assert sorted(tuple(row[:5]) for row in rows) == sorted(
        (path.parent.name, path.stem, *place, printed.text)
        for path in PUBLISHED.glob("*/*.csv")
        if path.name != "effects.csv"
        for place, printed in read_published(path).items()
    )


def test_a_run_of_one_study_lists_it_and_a_whole_run_warns_of_nothing(example, smoke):
    example.run("example2030")
    listing = (example.folder / "reports/smoke/index.html").read_text("utf-8")
    assert 'href="example2030/index.html"' in listing
    assert "Warning" not in smoke[1]


def test_finished_jobs_leave_no_timers_that_wake_the_scheduler(example):
    count = "sum(isinstance(thread, threading.Timer) for thread in threading.enumerate())"
    example.edit("Snakefile", "HOOKS.succeed()", f"import threading; print('Timers:', {count})")
    assert "Timers: 0" in example.run("example2030")


def test_stand_ins_are_declared_and_never_compared(smoke, reports):
    assert "Stand-in for hicp" in smoke[1]
    assert "adding --refetch" in smoke[1]
    assert f"The report is {reports / 'index.html'}" in smoke[1]
    for ending in ("md", "tex"):
        assert "Stand-in for hicp" in (reports / f"coroneo2024/table6.{ending}").read_text("utf-8")
    with (reports / "coroneo2024" / "audit.csv").open(encoding="utf-8") as stream:
        verdicts = {row["verdict"] for row in csv.DictReader(stream) if row["exhibit"] == "table6"}
    assert verdicts == {"not comparable"}
    studies = json.loads((reports / "provenance.json").read_bytes())["studies"]
    statuses = {name: d["status"] for s in studies.values() for name, d in s["data"].items()}
    installed = {name: dataset.sources[-1].status for name, (_, dataset) in catalogue().items()}
    assert statuses.items() <= installed.items()


def test_every_intermediate_loads_as_a_labelled_table(smoke):
    for path in (smoke[0].folder / "data/derived").rglob("*.*"):
        arrays, header = storage.load(path)
        for name in header.get("axes") or [None]:
            columns = outsample.load_intermediate(path, name).columns
            assert all(isinstance(c, str) and not c.startswith("axis ") for c in columns), path
        if path.suffix == ".npz":
            assert {n for n, array in arrays.items() if array.ndim > 1} <= {*header.get("axes", ())}


def test_a_setting_edited_in_the_studys_file_is_stamped_where_it_bears(built):
    built.edit("workflow/config/coroneo2024.yaml", "    window: 40", "    window: 20")
    printed = built.run("coroneo2024_table6", "coroneo2024_table1")
    assert printed.count("specification: application.window: 20 (the paper has 40)") == 1
    tables = built.folder / "reports/smoke/coroneo2024"
    assert "the paper has 40" in (tables / "table6.tex").read_text("utf-8")
    assert "the paper has 40" not in (tables / "table1.tex").read_text("utf-8")


def test_a_second_run_does_nothing_even_after_touch(built):
    for folder in ("src", "workflow", "data/published", "data/derived/smoke/data"):
        for path in (built.root / folder).rglob("*"):
            os.utime(path)
    assert "Nothing to be done" in built.run("all")


def test_one_exhibit_builds_only_its_ancestors_and_one_core_gives_the_same_bytes(smoke, fresh):
    assert fresh.planned("coroneo2024_table6") == {
        "download_hicp",
        "prepare_hicp",
        "coroneo2024_forecast",
        "coroneo2024_test",
        "coroneo2024_table6",
    }
    fresh.run("stanek2023_table1", "coroneo2024_table1", "--cores", "1")
    assert len(fresh.csv_files()) == 2
    assert fresh.csv_files().items() <= smoke[0].csv_files().items()


def test_a_changed_plotting_module_reruns_no_experiment(built):
    built.edit("src/outsample/reporting/style.py")
    figures = {target for target, (_, exhibit) in EXHIBITS.items() if not exhibit.is_table}
    assert figures <= built.planned("all") <= EXHIBITS.keys() | CONCLUSIONS


def test_a_changed_estimator_reruns_its_users_and_refits_no_model(built):
    built.edit("src/outsample/evaluation/weights.py")
    planned = built.planned("all")
    assert {"stanek2023_weights", "stanek2023_tests", "stanek2023_table2"} <= planned
    assert not {"stanek2023_contrasts", "coroneo2024_simulate", "anatolyev2023_audit"} & planned


def test_a_changed_rho_limit_refits_no_model(smoke):
    planned = smoke[0].planned("all", config=["stanek2023={m4: {rho_limit: 0.9}}"])
    assert "stanek2023_weights" in planned
    assert not {"stanek2023_contrasts", "stanek2023_table1", "coroneo2024_audit"} & planned


def test_a_changed_published_number_reruns_the_audit_and_no_experiment(built):
    built.edit("data/published/coroneo2024/table6.csv", "2.312", "9.999")
    assert built.planned("all") == {"coroneo2024_table6", "coroneo2024_audit", "report", "all"}


def test_a_deleted_figure_is_made_again(built):
    (built.folder / "reports/smoke/coroneo2024/figure1.pdf").unlink()
    assert built.planned("all") == {"coroneo2024_figure1", "coroneo2024_audit", "report", "all"}


def test_snakemakes_own_report_needs_no_network(built):
    built.run("--report", built.folder / "report.html")
    assert "Inflation and three forecasts" in (built.folder / "report.html").read_text("utf-8")
