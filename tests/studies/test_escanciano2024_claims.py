"""The claims hold on the paper's own tables, and not once its effects are taken away."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from outsample.paths import PUBLISHED
from outsample.pipeline.published_effects import published_effects
from outsample.reporting.published import read_published
from outsample.studies.escanciano2024.manifest import STUDY
from outsample.studies.escanciano2024.rate_tables import table4, table5
from outsample.studies.escanciano2024.simulation_tables import table1, table3

SHARES = {"π=1": 0.5, "π=0.25": 0.2}
EFFECTS = published_effects(STUDY, lambda name: PUBLISHED / STUDY.id / f"{name}.csv", [])


def printed(name):
    return read_published(PUBLISHED / "escanciano2024" / f"{name}.csv")


def draws_with_the_printed_rates(name, labels, values, count=500):
    """Draws of which the printed shares take the first one, two and three of four ``values``."""
    rates, rng, frames = {}, np.random.default_rng(0), []
    for (row, column), entry in printed(name).items():
        *cell, split = row.split(" / ")
        size = int(column.split()[0].removeprefix("T="))
        rates.setdefault((*cell, size, SHARES[split]), []).append(entry.value)
    for cell, shares in rates.items():
        counts = np.diff(np.round(count * np.array([0, *sorted(shares), 1]))).astype(int)
        place = dict(zip((*labels, "size", "test_share"), cell, strict=True))
        frames.append(pd.DataFrame({**place, "value": rng.permutation(np.repeat(values, counts))}))
    return pd.concat(frames, ignore_index=True)


def lasso(count=500):
    draws = draws_with_the_printed_rates("table1", ["design"], [1, 1.8, 2.2, 3], count)
    return draws.rename(columns={"value": "delta"}).assign(loss_deviation=1.0)


@pytest.fixture(scope="module")
def rejections():
    parts = (
        draws_with_the_printed_rates(name, ["process", "test"], [0.005, 0.03, 0.07, 0.5])
        for name in ("table2", "table3")
    )
    return pd.concat(parts, ignore_index=True).rename(columns={"value": "pvalue"})


def power(draws):
    return table3(draws[draws["test"] != "AP"], draws[draws["test"] == "AP"])


def pvalues(name):
    rows = [
        (pair, 5000, row.split(" / ")[1], SHARES[row.split(" / ")[0]], entry.value)
        for (row, pair), entry in printed(name).items()
    ]
    return pd.DataFrame(rows, columns=["pair", "size", "test", "test_share", "pvalue"])


def headlines(table):
    return [claim.verdict for claim in table.claims if claim.headline]


def test_the_printed_tables_bear_out_the_claims_and_give_the_published_effects(rejections):
    tables = (
        table1(lasso()),
        power(rejections),
        table4(pvalues("table4")),
        table5(pvalues("table5")),
    )
    claims = [claim for table in tables for claim in table.claims]
    assert [claim.statement for claim in claims if claim.is_unmet] == []
    marked = [claim for claim in claims if claim.headline]
    assert [claim.verdict for claim in marked] == ["holds"] * 3
    published = EFFECTS
    for effect in (effect for claim in (*marked, tables[2].claims[0]) for effect in claim.effects):
        assert f"{effect.value:.3f}" == published[effect.name]


def test_no_headline_on_coverage_holds_without_estimation_risk_or_on_a_few_draws():
    draws = lasso()
    draws["delta"] = np.random.default_rng(0).standard_normal(len(draws))
    assert "holds" not in headlines(table1(draws))
    assert headlines(table1(lasso(5))) == ["inconclusive"] * 2


def test_the_headline_on_ridge_needs_both_its_power_and_its_size(rejections):
    is_ridge, is_null = rejections["test"] == "Ridge", rejections["process"] == "GARCH(1,1)"
    as_ap, oversized = rejections.copy(), rejections.copy()
    as_ap.loc[is_ridge, "pvalue"] = rejections.loc[rejections["test"] == "AP", "pvalue"].to_numpy()
    oversized.loc[is_ridge & is_null, "pvalue"] /= 2
    assert headlines(power(as_ap)) != ["holds"]
    assert headlines(power(oversized)) == ["not reproduced"]


def test_the_claim_on_hong_kong_needs_the_learners_rejections_and_the_stated_regressors():
    daily = pvalues("table4")
    few_lags = SimpleNamespace(lags=5, degree=4, interactions=True)
    assert table4(daily, few_lags).claims[0].verdict == "inconclusive"
    daily["pvalue"] = daily.groupby(["pair", "test_share"])["pvalue"].transform("last")  # AP's
    assert table4(daily).claims[0].verdict == "not reproduced"
