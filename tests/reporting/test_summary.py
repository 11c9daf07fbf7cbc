from dataclasses import replace
from pathlib import Path

import pytest

from outsample.errors import DataError
from outsample.pipeline.causes import account, applicable, explained
from outsample.pipeline.published_effects import published_effects
from outsample.reporting import scoreboard
from outsample.reporting.audit import audit_claims, audit_exhibit
from outsample.reporting.audit_files import read_rows, write_audit
from outsample.reporting.dossier import Dossier
from outsample.reporting.exhibit import Cell, Claim, Effect, Trial
from outsample.reporting.pages import verdicts_part
from outsample.reporting.published import Printed
from outsample.reporting.record import Record
from outsample.reporting.results import ExhibitResult, StudyResult
from outsample.reporting.site import study_pages
from outsample.reporting.summary import as_text, read_summary, summarise, write_summary
from outsample.reporting.trials import judge_effect, judge_trial
from outsample.studies.manifest import Cause, Study

GAIN = Effect("Gain, %", 10.0, "above", 0, digits=1).with_error(1.0)
CELLS = [
    Cell("a", "loss", 1.1, kind="loss"),
    Cell("b", "loss", 3.0, kind="loss"),
    Cell("c", "loss", 1.02, kind="loss"),
    Cell("d", "loss", 1.0, kind="loss", fitted=True),
]
CAUSES = [
    Cause("Row a is odd. It is so.", cells=["a"], gap=(0.05, 0.15)),
    Cause("No trend.", claims=["trend"]),
]


def study(claims=(), trial=None, status="original"):
    origin = {"status": status, "comparable": status != "stand-in", "note": "", "period": ""}
    record = Record("all", [], [""], CELLS, list(claims), {"set": origin}, {}, trial)
    published = {(cell.row, "loss"): Printed.parse("1.00") for cell in CELLS}
    findings = explained(audit_exhibit("s", "table1", record, published), CAUSES)
    exhibit = ExhibitResult(
        "table1", "Table 1", "", "", "", "", Path(), record, findings, audit_claims(record)
    )
    effects = {GAIN.name: "20.0"}
    return StudyResult(
        "s", "A title", "", (), ("A <slip>.",), "paper", 1, {}, [exhibit], {}, effects
    )


def headlines(*verdicts):
    return [Claim("It is so.", verdict, "", headline=True) for verdict in verdicts]


@pytest.mark.parametrize(
    ("verdicts", "status", "expected"),
    [
        (("holds", "holds"), "original", "reproduced"),
        (("holds", "fails"), "original", "reproduced in part"),
        (("holds", "not reproduced"), "original", "reproduced in part"),
        (("holds", "inconclusive"), "original", "reproduced where testable"),
        (("fails", "fails"), "original", "not reproduced"),
        (("fails", "inconclusive"), "original", "not reproduced where testable"),
        (("inconclusive", "inconclusive"), "original", "not testable at this size"),
        (("holds", "holds"), "stand-in", "not testable on these data"),
        ((), "original", "not judged"),
    ],
)
def test_the_verdict_on_a_paper_rests_on_its_headline_claims(verdicts, status, expected):
    others = [Claim("A detail.", "holds", ""), Claim("Another.", "fails", "")]
    assert summarise(study([*headlines(*verdicts), *others], status=status)).verdict == expected


def test_a_study_with_a_failed_exhibit_gets_no_verdict():
    built = study(headlines("holds"))
    failed = replace(built.exhibits[0], record=None, claims=[], findings=[])
    assert summarise(replace(built, exhibits=[*built.exhibits, failed])).verdict == "not built"


def test_material_differences_come_largest_first_with_their_causes():
    assert [(d.place, d.ours, d.short_cause) for d in summarise(study()).differences] == [
        ("b, loss", "3.000", "No cause is on record for this run."),
        ("a, loss", "1.100", "Row a is odd."),
    ]


def test_changed_settings_give_no_verdict_on_the_paper():
    changed = replace(study(headlines("holds")), changes=("window: 20 (the paper has 40)",))
    assert as_text([changed]).startswith("s: no verdict on the paper\n  Changed: window: 20 (")


def test_a_tally_shows_what_one_word_hides():
    assert summarise(study(headlines("holds", "holds"))).tally == "2 of 2 hold"
    assert summarise(study(headlines("holds", "fails"))).tally == "1 of 2 holds, 1 fails"
    effects = (replace(GAIN, name="a"), replace(GAIN, name="b"), GAIN.with_error(9))
    (trial,) = summarise(study(trial=Trial("?", "later years", effects))).new_data
    assert trial.tally == "2 of 3 hold, 1 cannot be told, none fails"


def test_published_effects_follow_the_tables_and_cannot_contradict_them(tmp_path):
    paper = Study("s", "", "", (), published_effects=lambda t: {GAIN.name: t("table1")["x"].mean()})
    typed, table = tmp_path / "effects.csv", tmp_path / "table1.csv"
    records = [study(trial=Trial("?", "", (GAIN,))).exhibits[0].record]
    typed.write_text("row,published\nIn the text,22\n")
    table.write_text("row,x\na,1.00**\nb,(2.02)\n")
    assert published_effects(paper, typed.with_stem, records) == {
        "In the text": "22",
        GAIN.name: "1.5",
    }
    typed.write_text(f'row,published\n"{GAIN.name}",22\n')
    with pytest.raises(DataError, match="Delete it"):
        published_effects(paper, typed.with_stem, records)
    table.write_text("row,y\na,1\n")
    with pytest.raises(DataError, match="lack an entry"):
        published_effects(paper, typed.with_stem, records)


def test_a_cause_is_shown_only_for_the_run_that_it_explains():
    causes = [
        Cause("by its gap", cells=["*"], gap=(0, 1)),
        Cause("a subset", claims=["a"], substitutes=("m4",)),
        Cause("released", cells=""),
        Cause("released, any scale", cells="", any_scale=True),
    ]

    def shown(scale, status):
        return [causes.index(c) for c in applicable(causes, scale, {"m4": {"status": status}})]

    assert shown("paper", "substitute") == [0, 1, 2, 3]
    assert shown("quick", "original") == [0, 3]


@pytest.mark.parametrize(
    ("cells", "gap", "expected"),
    [
        (["*"], (0, 0.5), "ac"),
        (["loss"], (1, 3), "b"),
        ([("a", "loss"), ("b", "other")], (0, 3), "a"),
        (["a"], (-0.2, 0), ""),
        (["a"], None, ""),
        ("^[ab],", None, "ab"),
    ],
)
def test_a_cause_goes_by_keys_and_lasts_while_its_gap_does(cells, gap, expected):
    findings = explained(study().findings, [Cause("Why.", cells=cells, gap=gap)])
    assert "".join(finding.row for finding in findings if finding.cause) == expected


def test_a_cause_is_shown_only_if_what_it_explains_happened():
    findings = study().findings
    assert account(findings[1:], [Claim("So.", "holds", "", key="trend")], CAUSES) == ""
    assert account(findings[1:], [Claim("So.", "fails", "", key="trend")], CAUSES) == "No trend."
    assert account(findings, [], CAUSES) == CAUSES[0].text


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("low", "high", "published", "expected"),
    [
        (5, 25, 20, "holds"),
        (5, 15, None, "holds"),
        (5, 15, 20, "is weaker"),
        (-5, 15, 20, "cannot be told"),
        (-5, 5, None, "cannot be told"),
        (float("nan"), float("nan"), 20, "cannot be told"),
        (-5, 5, 20, "fails"),
        (-9, -1, None, "fails"),
    ],
)
def test_the_rule_on_new_data(low, high, published, expected, sign):
    low, high = sorted((sign * low, sign * high))
    effect = Effect("", (low + high) / 2, "above" if sign > 0 else "below", 0, low=low, high=high)
    assert judge_effect(effect, published and sign * published) == expected


def test_a_finding_holds_on_new_data_only_if_all_its_effects_do():
    assert judge_trial(["holds", "holds"]) == "holds"
    assert judge_trial(["holds", "fails"]) == "is weaker"
    assert judge_trial(["cannot be told", "fails"]) == "fails"
    assert judge_trial(["holds", "cannot be told"]) == "cannot be told"
    assert judge_trial([]) == "cannot be told"


def test_new_data_stay_apart_from_the_verdict_and_the_counts():
    trial = Trial("Does it gain?", "later years", (GAIN,))
    plain, tried = study(headlines("holds")), study(headlines("holds"), trial)
    assert as_text([tried]) == "s: reproduced\n  ✓ It is so.\n  On new data: is weaker."
    assert scoreboard.Score.of(plain) == scoreboard.Score.of(tried)
    for other in (study(trial=trial, status="stand-in"), study(trial=replace(trial, obstacle="!"))):
        assert summarise(other).new_data[0].verdict == "cannot be told"


def test_fitted_numbers_are_counted_apart():
    own, fitted = scoreboard.rows([scoreboard.Score.of(study())])
    assert (own[3:7], fitted[3:7]) == (["0", "0", "0", "3"], ["1", "0", "0", "0"])


def test_the_files_mark_severity_fit_and_headlines(tmp_path):
    claims = [
        Claim("So.", "holds", "Seen.", headline=True, caveat="But.", where="§2"),
        Claim("", "fails", ""),
    ]
    write_audit(tmp_path, [study(claims)])
    assert [list(row.values())[-3:] for row in read_rows(tmp_path / "audit.csv")] == [
        [CAUSES[0].text, "material", "false"],
        ["", "material", "false"],
        ["", "minor", "false"],
        ["", "", "true"],
    ]
    assert [list(row.values())[-3:] for row in read_rows(tmp_path / "claims.csv")] == [
        ["Seen. But.", "true", "§2"],
        ["", "false", ""],
    ]


def test_a_summary_is_stored_whole_and_its_text_stays_text(tmp_path):
    open_ended = replace(GAIN, name="<i>", high=float("inf"))
    claim = Claim.from_effects("A <b>|", GAIN, open_ended, headline=True, caveat="But <u>.")
    result = study([claim], Trial("Does it gain?", "later years", (GAIN,)))
    write_summary(tmp_path, summarise(result))
    assert read_summary(tmp_path) == summarise(result)

    markdown = verdicts_part({"s": read_summary(tmp_path)}, plot=False)
    assert r"A \<b\>\| *But \<u\>.*<br>" in markdown
    assert "Gain, %: **10.0 (8.0 to 12.0)**, published 20.0." in markdown
    page = study_pages(Dossier(result, {"commit": "", "versions": {}}))["index.html"]
    assert not any(tag in page for tag in ("<i>", "<u>", "<slip>", "A <b>"))
    assert page.index("10.0 (8.0 to 12.0)") < page.index('id="exhibits"')

    path = tmp_path / "verdict.json"
    path.write_text(path.read_text("utf-8").replace('"format": 2', '"format": 3'), "utf-8")
    with pytest.raises(DataError, match="newer outsample"):
        read_summary(tmp_path)
    path.write_text("{")
    with pytest.raises(DataError, match="Restore it"):
        read_summary(tmp_path)
