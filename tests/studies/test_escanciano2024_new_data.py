import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

from outsample.datasets import fx_h10
from outsample.datasets.fetching import fetch
from outsample.datasets.fx import DAILY_PAIRS
from outsample.datasets.fx_later import DATASETS
from outsample.datasets.source import Data
from outsample.inference.fixed_scheme import training_size
from outsample.paths import PUBLISHED
from outsample.pipeline.config import load_config
from outsample.pipeline.published_effects import published_effects
from outsample.reporting.published import read_published
from outsample.reporting.trials import judge_effect
from outsample.studies.escanciano2024.exchange_rates import (
    apply_tests_jointly,
    apply_tests_with_linear,
)
from outsample.studies.escanciano2024.h10_trial import table_h10
from outsample.studies.escanciano2024.manifest import STUDY
from outsample.studies.escanciano2024.new_data import mean_score, table_new_data
from outsample.studies.escanciano2024.processes import simulate

SMOKE = load_config({"scale": "smoke", "studies": "escanciano2024"}).settings["escanciano2024"]
ORIGINAL, SUBSTITUTE = DATASETS[0].sources
EFFECTS = published_effects(STUDY, lambda name: PUBLISHED / STUDY.id / f"{name}.csv", [])


def test_both_sources_start_where_the_paper_ends(mirror, tmp_path):
    original = ORIGINAL.read({file.name: fetch(file, tmp_path) for file in ORIGINAL.files})
    both = [original, SUBSTITUTE.read({})]
    assert {data.period for data in both} == {"2007-11-15 to 2015-01-16"}
    fred, ecb = (data.frame.set_index(["pair", "time"])["price"] for data in both)
    assert (fred / ecb - 1).abs().groupby("pair").median().max() < 0.005


def test_the_trial_finds_the_one_predictable_rate():
    shocks = np.random.default_rng(0).standard_normal((1800, 6))
    changes = pd.DataFrame(simulate("GARCH(1,1)", shocks, "shock"), columns=DAILY_PAIRS)
    changes["HKD/USD"] = lfilter([1], [1, -0.5], changes["HKD/USD"])
    prices = changes.cumsum().melt(var_name="pair", value_name="price", ignore_index=False)
    data = Data(prices.reset_index(names="time"), "", "")
    later = apply_tests_jointly(data, SMOKE.rates, SMOKE.learners)
    trial = table_new_data(later, SMOKE.learners).trial
    assert [judge_effect(effect, None) for effect in trial.effects] == ["holds"] * 3
    assert "other regressors" in trial.obstacle
    row = later.query("pair == 'AUD/USD' and test == 'Ridge' and test_share == 0.5").iloc[0]
    score = mean_score(later, "Ridge", 0.5, "AUD/USD").value
    assert stats.norm.sf(score * np.sqrt(len(row["products"]))) == pytest.approx(row["pvalue"])


def test_the_interval_of_the_mean_covers_when_the_rates_move_together():
    rng, covered = np.random.default_rng(1), []
    frame = pd.DataFrame({"pair": DAILY_PAIRS, "test": "Ridge", "test_share": 0.5})
    for _ in range(300):
        products = rng.standard_t(4, 900) + 0.5 * rng.standard_t(4, (6, 900))
        effect = mean_score(frame.assign(products=list(products)), "Ridge", 0.5, *DAILY_PAIRS)
        covered.append(effect.low < 0 < effect.high)
    assert 0.92 < np.mean(covered) < 0.98


def test_the_printed_pvalues_give_the_published_scores():
    folder, rows = PUBLISHED / "escanciano2024", []
    for (row, pair), entry in read_published(folder / "table4.csv").items():
        share, test = 0.5 if row.startswith("π=1") else 0.2, row.split(" / ")[1]
        score = stats.norm.isf(entry.value) / np.sqrt(5032 - training_size(5032, share))
        products = score + np.sqrt(1 - score**2) * np.array([1, -1])
        rows.append((pair, 5032, test, share, entry.value, products))
    later = pd.DataFrame(rows, columns=["pair", "size", "test", "test_share", "pvalue", "products"])
    trial, published = table_new_data(later, None).trial, EFFECTS
    for effect in trial.effects:
        assert f"{effect.value:.3f}" == published[effect.name]
    assert trial.caveat == "Rejections at 5%: 2 of 36 tests (Ridge and OLS for HKD)."


def test_h10_continues_the_papers_rates_and_its_classes_differ_in_volatility(mirror, tmp_path):
    release, cross_rates = fx_h10.DATASETS[0].sources
    files = {file.name: fetch(file, tmp_path) for file in (*release.files, *ORIGINAL.files)}
    h10, fred, ecb = (
        source.read(files).frame.pivot(index="time", columns="pair", values="price")
        for source in (release, ORIGINAL, cross_rates)
    )
    assert h10.dropna().shape == (4546, 22)
    assert (h10 - fred).abs().max().dropna().tolist() == [0] * 6
    assert (h10 / ecb - 1)["HKD/USD"].abs().median() < 0.001
    deviations = np.log(h10).diff().std()
    assert set(deviations.index[deviations < 0.005]) == set(fx_h10.MANAGED)


@pytest.mark.parametrize(("slope", "verdict"), [(0.6, "holds"), (0, "inconclusive")])
def test_the_trial_on_h10_tells_nonlinear_from_linear_dependence(slope, verdict):
    pairs = ["HKD/USD", "AUD/USD", "CAD/USD", "EUR/USD", "JPY/USD"]
    changes = pd.DataFrame(np.random.default_rng(0).standard_normal((4500, 5)), columns=pairs)
    changes["HKD/USD"] += (
        slope
        * changes["HKD/USD"].shift(1, fill_value=0)
        * changes["HKD/USD"].shift(2, fill_value=0)
    )
    prices = changes.cumsum().melt(var_name="pair", value_name="price", ignore_index=False)
    tests = apply_tests_with_linear(
        Data(prices.reset_index(names="time"), "", ""), SMOKE.h10, SMOKE.learners
    )
    table = table_h10(tests, None)
    assert [effect.verdict for effect in table.trial.effects] == [verdict, "holds"]
    bold = {(cell.row[1], cell.column[1]) for cell in table.cells if cell.bold}
    assert bold == ({("HKD/USD", "OLS"), ("HKD/USD", "Ridge")} if slope else set())
