import numpy as np
import pytest

from outsample.reporting.audit import audit_claims, audit_exhibit, verdict
from outsample.reporting.errors import rate_cell
from outsample.reporting.exhibit import Cell, Claim
from outsample.reporting.published import Printed, read_published
from outsample.reporting.record import Record


@pytest.mark.parametrize(
    ("printed", "value", "options", "expected"),
    [
        ("0.12", 0.1249, {}, "match"),
        ("0.12", 0.1251, {}, "differs"),
        ("0.120", 0.1249, {}, "differs"),
        ("1.2e+03", 1249, {}, "match"),
        ("(0.12)", 0.12, {}, "match"),
        ("-0.12", 0.12, {}, "differs"),
        ("2.30**", 2.3, {"stars": "**"}, "match"),
        ("2.30**", 2.3, {"stars": "*"}, "differs"),
        # The errors 0.03 and 0.04 add to 0.05, so the bound is 0.15 plus 0.005 of rounding.
        ("1.00", 1.154, {"std_error": 0.03, "paper_std_error": 0.04}, "consistent"),
        ("1.00", 1.156, {"std_error": 0.03, "paper_std_error": 0.04}, "differs"),
        ("1.00", 5.0, {"std_error": float("inf")}, "differs"),
        ("AGA", "AGA", {}, "match"),
        ("AGA", "CGA", {}, "differs"),
    ],
)
def test_the_rule(printed, value, options, expected):
    assert verdict(Printed.parse(printed), Cell("r", "c", value, **options)) == expected


def test_the_rule_passes_equal_rates_and_catches_unequal_ones():
    def share_that_differs(ours, theirs):
        rng = np.random.default_rng(0)
        rates = zip(rng.binomial(500, ours, 2000), rng.binomial(10_000, theirs, 2000), strict=True)
        cells = ((f"{b / 10_000:.3f}", rate_cell("r", "c", a / 500, 500, 10_000)) for a, b in rates)
        return np.mean([verdict(Printed.parse(text), cell) == "differs" for text, cell in cells])

    assert share_that_differs(0.05, 0.05) < 0.01
    assert share_that_differs(0.15, 0.05) > 0.99


def record(cells=(), claims=(), comparable=True):
    data = {"set": {"status": "stand-in", "comparable": comparable}}
    return Record("", [], [], list(cells), list(claims), data, {})


def test_each_published_number_gets_a_finding(tmp_path):
    path = tmp_path / "table1.csv"
    path.write_text("# A comment\nrow,a,b,c,d,e,f\nT=5 / x,1.0,1.0,1.0,1.0,1.0,\n")
    cells = [
        Cell(("T=5", "x"), "a", 1.0),
        Cell(("T=5", "x"), "b", 3.0),
        Cell(("T=5", "x"), "c", 3.0, quoted=True),
        Cell(("T=5", "x"), "d", None, note="not run at this scale"),
    ]
    findings = audit_exhibit("s", "table1", record(cells), read_published(path), "A cause.")
    assert [(f.column, f.verdict, f.gap) for f in findings] == [
        ("a", "match", 0),
        ("b", "differs", 2),
        ("c", "quoted", None),
        ("d", "not comparable", None),
        ("e", "not comparable", None),
    ]
    assert [f.note for f in findings[:4]] == ["", "A cause.", "", "not run at this scale"]


def test_other_data_can_neither_match_nor_settle_a_claim():
    cells = [Cell("r", "a", 1.0), Cell("r", "b", 1.0, data=())]
    other = record(cells, [Claim("It is so.", "holds", "")], comparable=False)
    published = {("r", column): Printed.parse("1.0") for column in "ab"}
    verdicts = [finding.verdict for finding in audit_exhibit("s", "t", other, published)]
    assert verdicts == ["not comparable", "match"]
    assert audit_claims(other)[0].verdict == "inconclusive"


def test_a_claim_within_two_standard_errors_is_open():
    verdicts = [Claim.from_margin("", margin, 1, "").verdict for margin in (2.1, 1.9, -1.9, -2.1)]
    assert verdicts == ["holds", "inconclusive", "inconclusive", "fails"]
