"""The pages and the PDF of a small invented study."""

import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from browser import chromium
from PIL import Image

from outsample.paths import PROJECT, SNAPSHOT
from outsample.pipeline.report import list_studies, write_report
from outsample.reporting.audit import CLAIM_VERDICTS, audit_claims, audit_exhibit
from outsample.reporting.claims import judge
from outsample.reporting.dossier import material_differences
from outsample.reporting.exhibit import Cell, Effect, Trial
from outsample.reporting.legend import NUMBERS, WORDS
from outsample.reporting.published import Printed
from outsample.reporting.record import Record
from outsample.reporting.rendering import prose
from outsample.reporting.results import ExhibitResult, StudyResult
from outsample.reporting.robustness import Curve, Outcome, Robustness
from outsample.reporting.sheet import Sheet
from outsample.reporting.summary import CHANGED, read_summary

MARKUP = '<i>#panic("x") *a* $b$ @c ] \\'
GAIN = Effect("Gain", 10.0, "above", 0).with_error(1.0)
# Against a printed 1.00, the second column is material, minor and off in the last digit.
VALUES = {"a": (1.0, 2.0), "b": (1.0, 1.03), "c": (1.0, 1.01), "d": (1.0, 1.0)}
CELLS = [
    Cell(row, f"x{i}", value, kind="loss") for row in VALUES for i, value in enumerate(VALUES[row])
]
PRICES = {"status": "original", "comparable": True, "note": "", "period": "2001"}
PRICES |= {"title": "Prices", "citation": "The Bureau", "terms": "Free with credit"}


def exhibit(name, label, cells, claims=(), trial=None, data=PRICES, changes=()):
    record = Record("9 draws", [], [""], cells, list(claims), {"prices": data}, {}, trial, changes)
    printed = {} if trial else {(c.row, c.column): Printed.parse("1.00") for c in cells}
    findings = audit_exhibit("s", name, record, printed)
    findings = [replace(f, cause="See table_later.") if f.row == "a" else f for f in findings]
    claims = audit_claims(record)
    return ExhibitResult(
        name, label, "", "", "", "", Path(name), record, findings, claims, not trial
    )


def study(first=None, **fields):
    claim = judge(f"It gains {MARKUP}.", GAIN, where="Section 9", headline=True)
    loss = Trial("Does it gain?", "later years", (replace(GAIN, side="below"),))
    exhibits = [
        first or exhibit("table1", "Table 1", CELLS, [claim]),
        exhibit("table2", "Table 2", [Cell(MARKUP, "x", 1.0)]),
        exhibit("table_later", "Later years", CELLS[:1], trial=loss),
    ]
    result = StudyResult("s", MARKUP, "", (), (MARKUP,), "quick", 1, {}, exhibits, {}, {})
    return replace(result, questions=("Which seed?",), **fields)


def texts(folder, result):
    """The words of the study's page, and of its PDF where that can be read."""
    write_report(folder / result.id, [result])
    found = [(folder / result.id / "index.html").read_text("utf-8").replace("&#39;", "'")]
    if shutil.which("pdftotext"):
        command = ["pdftotext", folder / result.id / "report.pdf", "-"]
        found.append(subprocess.run(command, capture_output=True, encoding="utf-8").stdout)
    return [" ".join(text.split()) for text in found]


def test_a_users_text_stays_text_and_nothing_is_said_of_our_papers(tmp_path):
    page, *pdf = texts(tmp_path, study(reduced=True))
    assert "<i>" not in page
    assert all(text.count(MARKUP) >= 4 for text in pdf)
    for text in (page, *pdf):
        assert not re.search("ACV|model-made|contacted|snapshot", text)
        for words in ("reduced run", "Section 9", "Which seed?", "The Bureau", "Free with credit"):
            assert words in text


def test_a_reduced_run_says_first_what_the_snapshot_found(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    full = read_summary(PROJECT / SNAPSHOT / "stanek2023")
    for text in texts(tmp_path, study(id="stanek2023", reduced=True)):
        opening = text[: text.index("Headline claims: 1 of 1")]
        assert f"found the paper “{full.verdict}”" in opening
        assert material_differences(full) in opening
        assert "Table 2" in opening
        assert "model-made" in text
    assert not any("reduced run" in text for text in texts(tmp_path, study(id="stanek2023")))


def test_changed_settings_and_own_data_are_stamped_and_not_credited(tmp_path):
    changes, own = (
        ("window: 20 (the paper has 40)",),
        PRICES | {"status": "own", "note": "my.csv", "remedy": ""},
    )
    result = study(changes=changes)
    first = exhibit("table1", "Table 1", CELLS, data=own, changes=changes)
    for text in texts(tmp_path, replace(result, exhibits=[first])):
        assert text.count(changes[0]) == text.count("Your own data for prices: my.csv") == 2
        assert "The Bureau" not in text


def test_robustness_is_shown_in_the_overview_the_page_and_the_pdf(tmp_path):
    result = study()
    (holds,), fails = result.claims, replace(result.claims[0], verdict="fails")
    curve = Curve((Outcome("e", {}, holds, "all"), Outcome("e", {"lag": "2"}, fails, "all")))
    (tmp_path / "s").mkdir()
    Image.new("RGB", (30, 20)).save(tmp_path / "s" / curve.file)
    result = replace(result, robustness=Robustness("s", (curve,), tmp_path / "s"))
    page, *pdf = texts(tmp_path, result)
    for text in (page, *pdf):
        assert "Holds in 1 of 2 specifications. It fails with “lag: 2”." in text
    assert f'src="{curve.file}" width="30" height="20"' in page
    write_report(tmp_path, [result])
    assert ">1 of 2<" in (tmp_path / "index.html").read_text("utf-8")


def test_a_study_built_alone_links_to_a_page_that_the_overview_replaces(tmp_path):
    write_report(tmp_path / "s", [study()])
    list_studies(tmp_path)
    assert 'href="s/index.html"' in (tmp_path / "index.html").read_text("utf-8")
    write_report(tmp_path, [study()])
    first = (tmp_path / "s/report.pdf").read_bytes()
    write_report(tmp_path / "s", [study()])
    list_studies(tmp_path)
    assert "Robustness" in (tmp_path / "index.html").read_text("utf-8")
    assert (tmp_path / "s/report.pdf").read_bytes() == first


@pytest.mark.parametrize("exhibits", [0, 1, 2], ids=["none", "empty", "failed"])
def test_a_study_with_nothing_to_show_still_has_a_report(tmp_path, exhibits):
    empty = exhibit("table1", "Table 1", [])
    failed = replace(empty, name="figure1", record=None)
    for text in texts(tmp_path, replace(study(), exhibits=[empty, failed][:exhibits])):
        opening = text.lower().partition("headline claims:")[0]
        assert ("not built" if exhibits == 2 else "not judged") in opening


def test_the_key_has_a_mark_of_its_own_for_each_grade_and_every_verdict_word():
    assert len({mark for mark, _, _ in NUMBERS}) == len(NUMBERS)
    assert {*CLAIM_VERDICTS, CHANGED} <= {word for words in WORDS.values() for word in words}


@pytest.mark.parametrize(("error", "shown"), [(1187.0, "1200"), (0.0000123, "0.000012")])
def test_an_error_has_no_exponent(error, shown):
    table = exhibit("table1", "", [Cell("a", "x", 1.0, std_error=error)])
    assert Sheet.of(table).entries["a", "x"].theirs == f"✓ 1.00 ±{shown}"


def test_exhibits_are_linked_and_exponents_raised():
    links = {"Table 2": ("#t2", "Table 2"), "table_a": ("#a", "<A>")}
    assert prose("Table 2, Table 2.1, table_ab, table_a: T^(1/2)<", links) == (
        '<a href="#t2">Table 2</a>, Table 2.1, table_ab, <a href="#a">&lt;A&gt;</a>: '
        "T<sup>1/2</sup>&lt;"
    )


SHOWN = """
document.getElementById("filter").value = "{}";
[...document.querySelectorAll("{}")]
  .filter(e => e.checkVisibility({{visibilityProperty: true}})).map(e => e.textContent).join()
"""


def test_filters_keys_and_links_to_cells_in_a_browser(tmp_path):
    wide = [Cell(f"row {i}", f"column {j}", 1.0) for i in range(60) for j in range(30)]
    result = study()
    result.exhibits.append(exhibit("table3", "Table 3", wide))
    write_report(tmp_path / "s", [result])
    with chromium(tmp_path / "profile") as browser:
        browser.emulate(800, 600)
        browser.open((tmp_path / "s/differences.html").as_uri())
        assert browser.run(SHOWN.format("differs", "tbody th")) == "a, x1,b, x1,c, x1"
        assert (
            browser.run(SHOWN.format("material", "tbody th, .cause")) == "See “Later years”.,a, x1"
        )

        browser.open(browser.run("document.querySelector('tbody th a').href"))
        assert browser.run(SHOWN.format("minor", "td:target")) == "2.000✗✗✗ 1.00"
        assert (
            browser.run("getComputedStyle(document.querySelector(':target')).outlineStyle")
            == "solid"
        )
        browser.run("location.hash = 'top'")
        ours = "#s_table1 td > span, #s_table2 td > span"
        assert browser.run(SHOWN.format("differs", ours)) == "2.000,1.030,1.010"
        assert browser.run(SHOWN.format("last-digit", ours)) == "1.010"
        assert "On new data: fails" in browser.run(SHOWN.format("material", "article .badge"))

        corners = browser.run("""
            document.getElementById("filter").value = "";
            const sheet = document.querySelector("#s_table3 .sheet");
            sheet.scrollTo(500, 500);
            const [frame, head, label] = [sheet, sheet.querySelector("thead"),
              sheet.querySelector("tbody th")].map(e => e.getBoundingClientRect());
            [sheet.scrollLeft, sheet.scrollTop, head.top - frame.top, label.left - frame.left]
        """)
        assert corners == [500, 500, 0, 0]
        browser.run("document.querySelector('#s_table3 button').click()")
        assert "our number is on top" in browser.run(SHOWN.format("", "#key p"))
