from dataclasses import replace

import numpy as np
import pytest

from outsample.reporting.audit import audit_claims, audit_exhibit, severity, verdict
from outsample.reporting.exhibit import Cell, Claim, Effect
from outsample.reporting.materiality import MATERIAL
from outsample.reporting.published import Printed, read_published
from outsample.reporting.record import Record
from outsample.reporting.sampling import rate_cell, subset_error
from outsample.reporting.shifts import common_shifts

CHANGE = {"kind": "per cent change"}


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
        ("10.00", 10.154, {"std_error": 0.03, "paper_std_error": 0.04}, "consistent"),
        ("10.00", 10.156, {"std_error": 0.03, "paper_std_error": 0.04}, "differs"),
        # 5% of a loss is material: the band must end below 10.5.
        ("10.00", 10.1, {"std_error": 0.13, "kind": "loss"}, "consistent"),
        ("10.00", 10.1, {"std_error": 0.14, "kind": "loss"}, "imprecise"),
        ("1.7", 627.9, {"std_error": 700, **CHANGE}, "imprecise"),
        ("-1.0", -0.8, {"std_error": 0.4, **CHANGE}, "consistent"),
        ("-1.0*", -0.8, {"std_error": 0.4, **CHANGE}, "imprecise"),
        ("-1.0*", -0.8, {"std_error": 0.2, **CHANGE}, "consistent"),
        ("0.995*", 0.997, {"std_error": 0.002, "kind": "ratio"}, "imprecise"),
        ("0.045", 0.044, {"std_error": 0.003, "kind": "rate"}, "consistent"),
        ("0.045", 0.044, {"std_error": 0.003, "kind": "p-value"}, "imprecise"),
        ("1.00", 5.0, {"std_error": float("inf")}, "differs"),
        ("AGA", "AGA", {}, "match"),
        ("AGA", "CGA", {}, "differs"),
    ],
)
def test_the_rule(printed, value, options, expected):
    assert verdict(Printed.parse(printed), Cell("r", "c", value, **options)) == expected


@pytest.mark.parametrize(
    ("printed", "value", "options", "expected"),
    [
        ("0.971", 0.9717, {"kind": "ratio"}, "last digit"),
        ("0.971", 0.974, {"kind": "ratio"}, "minor"),
        ("0.960", 1.262, {"kind": "ratio"}, "material"),
        ("0.971**", 0.971, {"kind": "ratio", "stars": "*"}, "minor"),
        ("(0.003)", 0.0036, {"kind": "loss"}, "last digit"),
        ("0", 1, {"kind": "count"}, "material"),
        ("81", 80, {"kind": "count"}, "last digit"),
        ("0.045", 0.055, {"kind": "p-value"}, "material"),
        ("0.045", 0.055, {"kind": "rate"}, "minor"),
        ("AGA", "CGA", {}, "material"),
    ],
)
def test_the_class_of_a_gap(printed, value, options, expected):
    assert severity(Printed.parse(printed), Cell("r", "c", value, **options)) == expected


def test_a_last_digit_is_one_unit_off_and_a_word_for_a_number_is_material():
    classes = [severity(Printed.parse("2.00"), Cell("r", "c", v)) for v in (2.0149, 2.0151, "AGA")]
    assert classes == ["last digit", "minor", "material"]
    assert severity(Printed.parse("AGA"), Cell("r", "c", 2.0)) == "material"


def test_a_finding_names_its_place_and_its_error():
    record = Record("", [], [], [Cell("r", "c", 2.01, std_error=0.02)], [], {}, {})
    (found,) = audit_exhibit("study", "table1", record, {("r", "c"): Printed.parse("2.00")})
    facts = (found.study, found.exhibit, found.row, found.column, found.published, found.std_error)
    assert facts == ("study", "table1", "r", "c", "2.00", "0.02")


@pytest.mark.parametrize("kind", MATERIAL)
def test_what_passes_stops_passing_when_moved_by_a_material_amount(kind):
    rng = np.random.default_rng(0)
    passed = 0
    for truth in rng.uniform(0.01, 1, 1000) * (100 if kind in ("percentage", "count") else 1):
        printed, amount = Printed.parse(f"{truth:.3f}"), MATERIAL[kind].amount(truth)
        error = amount * 10 ** rng.uniform(-2, 1)
        cell = Cell("r", "c", rng.normal(truth, error), kind=kind, std_error=error)
        if verdict(printed, cell) == "consistent":
            passed += 1
            for moved in (cell.value - amount, cell.value + amount):
                assert verdict(printed, replace(cell, value=moved)) in ("differs", "imprecise")
    assert 250 < passed < 600


def test_a_subset_has_the_error_of_drawing_without_replacement():
    rng = np.random.default_rng(0)
    population = rng.exponential(size=200)
    means = [rng.choice(population, 150, replace=False).mean() for _ in range(4000)]
    usual = population.std(ddof=1) / np.sqrt(150)
    assert subset_error(usual, 150, 200) == pytest.approx(np.std(means), rel=0.05)
    assert subset_error(usual, 200, 200) == 0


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
        Cell(("T=5", "x"), "b", 3.0, fitted=True),
        Cell(("T=5", "x"), "c", 3.0, quoted=True),
        Cell(("T=5", "x"), "d", None, note="not run at this scale"),
    ]
    findings = audit_exhibit("s", "table1", record(cells), read_published(path))
    assert [(f.column, f.verdict, f.gap) for f in findings] == [
        ("a", "match", 0),
        ("b", "differs", 2),
        ("c", "quoted", None),
        ("d", "not comparable", None),
        ("e", "not comparable", None),
    ]
    assert [f.note for f in findings[:4]] == ["", "", "", "not run at this scale"]
    assert [(f.severity, f.fitted) for f in findings[:3]] == [("", 0), ("material", 1), ("", 0)]


def test_a_common_shift_is_found_though_each_cell_passes():
    def shifts(bias, seed):
        values = np.random.default_rng(seed).normal(0.5 + bias, 0.01, 60).clip(0.475, 0.525)
        cells = [Cell("r", str(i), v, kind="rate", std_error=0.01) for i, v in enumerate(values)]
        published = {("r", cell.column): Printed.parse("0.500") for cell in cells}
        findings = audit_exhibit("s", "t", record(cells), published)
        assert {finding.verdict for finding in findings} <= {"match", "consistent"}
        return common_shifts(findings)

    assert shifts(-0.015, 0)[0].startswith("Ours is lower in 5")
    assert np.mean([bool(shifts(0.01, seed)) for seed in range(50)]) > 0.9
    assert not any(shifts(0, seed) for seed in range(50))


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


def test_a_tie_is_no_effect():
    assert Claim.from_margin("", 0, 0, "").verdict == "fails"
    assert Claim.from_effects("", Effect("gain", 0, "above", 0)).verdict == "fails"


def test_a_claim_is_as_strong_as_its_weakest_effect():
    clear, vague, wrong = (Effect("ratio", v, "below", 1).with_error(0.1) for v in (0.7, 0.9, 1.3))
    unknown = clear.with_error(float("nan"))
    groups = [(clear, clear), (clear, vague), (clear, unknown), (clear, vague, wrong), ()]
    assert [Claim.from_effects("", *effects).verdict for effects in groups] == [
        "holds",
        "inconclusive",
        "inconclusive",
        "fails",
        "inconclusive",
    ]
