"""The headline claims: they hold with the paper's effect in, and never with it taken out."""

import dataclasses
import math

import numpy as np
import pandas as pd
import pytest

from outsample import paths
from outsample.datasets.m4 import FREQUENCIES
from outsample.pipeline.config import study_settings
from outsample.reporting.exhibit import key
from outsample.reporting.published import read_published
from outsample.studies.stanek2023 import (
    choices,
    claims,
    efficiency,
    figures,
    m4_tables,
    published,
    robustness,
)
from outsample.studies.stanek2023.choices import COMPLETE, Competition
from outsample.studies.stanek2023.m4_tests import summarise

SETTINGS = study_settings("stanek2023", "paper")
SNAPSHOT = paths.PROJECT / paths.SNAPSHOT / "stanek2023"
NO_BIAS = pd.DataFrame(
    {"gap": 0.0, "std_error": 1.0, "loss": 1.0, "spread": 0.3}, index=["fixed", "estimated"]
)


def printed(name):
    entries = read_published(paths.PUBLISHED / "stanek2023" / f"{name}.csv")
    return pd.Series({place: entry.value for place, entry in entries.items()}).unstack()


def headline(exhibit):
    return next(claim for claim in exhibit.claims if claim.headline)


def figure4(ratios):
    return headline(figures.figure4(ratios, SETTINGS.efficiency, NO_BIAS, SETTINGS.bias))


def test_the_variance_claim_needs_the_gain_and_the_papers_designs():
    ratios = pd.read_csv(SNAPSHOT / "figure4.csv")
    assert figure4(ratios).verdict == "holds"
    assert figure4(ratios.assign(ratio=1.0)).verdict == "fails"
    assert figure4(ratios.query("window <= 450")).verdict == "inconclusive"


def test_the_power_claim_needs_more_power_and_no_worse_a_size():
    def verdict(power, size, settings=SETTINGS.power):
        return headline(figures.figure5(power, settings, size, SETTINGS.size)).verdict

    def with_rates(rates, affine):
        """The affine tests' rates replaced by a function of the plain tests'."""
        plain = rates[rates["test"].isin(["DM", "IM"])]
        return pd.concat([plain, plain.assign(test="A" + plain["test"], rate=affine(plain.rate))])

    power = pd.read_csv(SNAPSHOT / "figure5.csv")
    size = pd.DataFrame(
        [
            (*map(int, row.split(" / ")), 1, column.split(" / ")[1], 0.05, rate)
            for (row, column), rate in printed("table1").filter(like="0.05").stack().items()
        ],
        columns=["horizon", "test_length", "loss_ratio", "test", "level", "rate"],
    )
    assert verdict(power, size) == "holds"
    assert verdict(with_rates(power, lambda rate: rate), size) == "fails"
    assert verdict(power, with_rates(size, lambda rate: rate + 0.02)) == "fails"
    fewer = dataclasses.replace(SETTINGS.power, test_lengths=(10, 20))
    assert verdict(power.query("test_length <= 20"), size, fewer) == "inconclusive"


def invented(counts, represents=1.0):
    """Estimates and classes of series on which ACV has half the noise of CV."""
    rng, frequency = np.random.default_rng(0), np.repeat(list(counts), list(counts.values()))
    rows = pd.DataFrame({"frequency": frequency, "id": range(len(frequency))})
    classes = rows.assign(
        trending=rng.random(len(rows)) < 0.9,
        seasonal=rng.random(len(rows)) < 0.4,
        training_length=50,
        test_length=6,
        represents=represents,
    )
    rows = rows.assign(horizon=1, fits=12)
    for model in ("ets", "arima"):
        loss, later, noise = rng.normal(size=(3, len(rows)))
        parts = {"incurred": later, "cv": 2 * noise, "acv": noise, "aic": 9 * noise}
        rows = rows.assign(**{f"{model}_{name}": 9 + loss + x for name, x in parts.items()})
        costs = ("fallbacks", "seconds", "cv_seconds", "acv_seconds")
        rows = rows.assign(**{f"{model}_{name}": 0 for name in costs})
    return rows.assign(difference_acv=rows["ets_acv"] - rows["arima_acv"]), classes


def m4_exhibits(rows, classes):
    summary = summarise(rows, classes)
    return m4_tables.table2(summary, SETTINGS.m4), m4_tables.table3(summary, SETTINGS.m4)


def cells(table):
    return {(key(cell.row), key(cell.column)): cell for cell in table.cells}


@pytest.fixture(scope="module")
def whole():
    return invented(dict.fromkeys(FREQUENCIES, 600))


def test_no_claim_on_m4_holds_with_acv_set_equal_to_cv(whole):
    rows, classes = whole
    for table in m4_exhibits(rows, classes):
        assert {claim.verdict for claim in table.claims if claim.headline} == {"holds"}
        assert all(cell.std_error == cell.paper_std_error == 0 for cell in table.cells)
    placebo = rows.assign(
        ets_acv=rows["ets_cv"],
        arima_acv=rows["arima_cv"],
        difference_acv=rows["ets_cv"] - rows["arima_cv"],
    )
    for table in m4_exhibits(placebo, classes):
        holding = [claim.statement for claim in table.claims if claim.verdict == "holds"]
        assert all("AIC" in text or "have a trend, so" in text for text in holding)


def test_the_headlines_take_the_complete_frequencies_whatever_else_was_run(whole):
    rows, classes = whole
    complete = m4_exhibits(rows[rows["frequency"].isin(COMPLETE)], classes)
    lacking = m4_exhibits(rows[rows["frequency"] != "hourly"], classes)
    for tables in zip(m4_exhibits(rows, classes), complete, lacking, strict=True):
        first, second, third = map(headline, tables)
        assert first.effects == second.effects
        assert (third.statement, third.verdict) == (first.statement, "inconclusive")


def test_a_subset_has_its_own_error_and_a_small_one_gives_no_verdict():
    rows, classes = invented({"monthly": 400, "daily": 100}, represents=2.0)
    table = m4_exhibits(rows, classes)[0]
    found, monthly = cells(table), rows[rows["frequency"] == "monthly"]
    error = ((monthly["ets_incurred"] - monthly["ets_cv"]) ** 2).sem() * math.sqrt(1 / 2)
    assert found["Monthly", "ETS / MSE CV"].std_error == pytest.approx(error)
    assert found["Monthly", "ETS / ΔMSE %"].comparable
    assert not found["Monthly", "ETS / MSE CV"].comparable
    assert not found["Daily", "ETS / ΔMSE %"].comparable
    about = {claim.statement.split()[2]: claim for claim in table.claims}
    assert about["monthly"].verdict == "holds"
    assert (about["daily"].verdict, about["daily"].other_data) == ("inconclusive", True)


def test_the_published_effects_are_those_worked_out_from_the_tables():
    expected = {
        "Variance ratio with a third held out": 0.420,
        "Power that the weights add to the DM test": 0.218,
        "Power that the weights add to the IM test": 0.351,
        "Size that the weights add to the DM test, n ≤ 50": -0.036,
        "Change in MSE for ETS, %": -15.3,
        "Change in MSE for autoARIMA, %": -11.3,
        "Change in the loss that selection can avoid, %": -1.2,
        "All of M4: change in MSE, %": -11.7,
    }
    found = published.effects(printed)
    for name, value in expected.items():
        assert round(found[name], 3 if abs(value) < 1 else 1) == value, name


def test_the_gain_must_remain_on_seasonal_series_too(whole):
    rows, classes = whole
    no_gain = rows.assign(ets_acv=rows["ets_acv"].mask(classes["seasonal"], rows["ets_cv"]))
    claims = {claim.key: claim for claim in m4_exhibits(no_gain, classes)[0].claims}
    verdicts = [effect.verdict for effect in claims["stationarity"].effects]
    assert verdicts == ["holds", "holds", "fails", "holds"]


@pytest.mark.parametrize(
    ("gap", "error", "expected"),
    [(0.0005, 0.0005, "holds"), (0.004, 0.0006, "fails"), (0.004, 0.008, "inconclusive")],
)
def test_a_small_run_does_not_show_that_there_is_no_bias(gap, error, expected):
    found = claims.bias_claims(NO_BIAS.assign(gap=gap, std_error=error), SETTINGS.bias)
    assert {claim.verdict for claim in found} == {expected}


def varied(result):
    """The values of a specification's effects, by the key of their claim."""
    return {c["key"]: [effect["value"] for effect in c["effects"]] for c in result["claims"]}


def test_the_papers_specification_is_the_exhibits_own(whole):
    small = dataclasses.replace(SETTINGS.bias, replications=3000)
    shown = claims.bias_claims(efficiency.bias(small, 0), small)[0].effects[0].value
    assert varied(robustness.bias(choices.Bias(), 3000, 0)) == {"bias": [shown]}
    design = {"test_lengths": (50,), "replications": 40, "covariance_draws": 2000}
    cell = efficiency.variance_ratios(dataclasses.replace(SETTINGS.efficiency, **design), 450, 0)
    assert varied(robustness.variance(choices.Variance(), 40, 0))["variance"][1] == cell["ratio"][0]
    headlines = [c for table in m4_exhibits(*whole) for c in table.claims if c.headline]
    expected = {claim.key: [effect.value for effect in claim.effects] for claim in headlines}
    assert varied(robustness.m4(Competition(), *whole)) == expected


def test_a_choice_counts_only_for_the_claims_that_it_can_touch(whole):
    by_model = Competition(selection_weights="of each model")
    assert list(varied(robustness.m4(by_model, *whole))) == ["selection"]
    by_halves = Competition(trend_test="halves of the training part")
    assert list(varied(robustness.m4(by_halves, *whole))) == ["stationarity"]


@pytest.mark.parametrize("estimate", ["ets_cv", "ets_acv"])
def test_trimming_drops_an_outlier_of_either_estimate_and_leaves_no_subset(whole, estimate):
    rows, classes = whole
    spoilt = rows.assign(**{estimate: rows[estimate].mask(rows["id"] == 0, 1e4)})
    result = robustness.m4(Competition(trimmed=0.01), spoilt, classes)
    effect = result["claims"][0]["effects"][0]
    assert effect["value"] == pytest.approx(-60, abs=5)  # a variance of 2 against 5
    assert effect["low"] is None
