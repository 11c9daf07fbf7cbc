"""The sine waves and M4: experiments, and the tables and figures made from them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from outsample import AutoETS, FitError, LinearMtMs
from outsample.datasets import m4
from outsample.datasets.fetching import fetch
from outsample.datasets.source import Data
from outsample.models.mtms.panel import LaggedPanel
from outsample.studies.stanek2024 import (
    figures,
    m4_clusters,
    m4_local,
    m4_mtms,
    m4_table,
    new_data_exhibits,
    short_series,
    sinusoid,
    variants,
)
from outsample.studies.stanek2024.choices import M4Choices
from outsample.studies.stanek2024.m4_series import scaled_series
from outsample.studies.stanek2024.settings import Clusters, Linear, Local, Sinusoid, Stage

STAGE = Stage(rates=(0.001,), batch_size=1000, epochs=29, patience=10)
LINEAR = Linear(starts=1, mesa_size=2, ridge=0.1, max_rounds=1000, fine_tuning=STAGE)
WAVES = Sinusoid(
    replications=1,
    training_tasks=300,
    test_tasks=50,
    test_points=20,
    hidden=(40, 40),
    mesa_size=2,
    pretraining=Stage(rates=(0.001,), batch_size=100, epochs=30, patience=10),
    training=Stage(rates=(0.001,), batch_size=10, epochs=99, patience=10),
    adaptation_steps=99,
)


def values(table):
    return {(cell.row, cell.column): cell for cell in table.cells}


def test_samples_of_a_task_lie_on_one_sine_wave():
    few, many = sinusoid.draw_waves(200, (2, 30), np.random.default_rng(0))
    for task in range(200):
        x, y = (np.append(few[i][few[2] == task], many[i][many[2] == task]) for i in (0, 1))
        (sine, cosine), residual, *_ = np.linalg.lstsq(np.column_stack([np.sin(x), np.cos(x)]), y)
        assert residual < 1e-20 and np.abs(x).max() <= 5
        assert 0.1 <= np.hypot(sine, cosine) <= 5 and cosine >= 0  # a phase from 0 to π


def test_a_small_experiment_learns_the_family_of_waves():
    pytest.importorskip("optax", reason="needs the 'neural' extra")
    runs = sinusoid.replicate(WAVES, shots=10, seed=1)
    assert runs["new"].shape == (1, 50)
    assert runs["new"].mean() < 0.1 * runs["pooled"].mean()
    plot = figures.figure2(runs, WAVES)
    assert len(plot.values) == 2 * 5 * 101 and plot.claims[0].effects[0].verdict == "holds"


def quarterly(count=12):
    rng, rows = np.random.default_rng(0), []
    for number in range(count):
        y = 100 + rng.normal(size=24 + 3 * number).cumsum() * (1 + number)
        rows.append((f"Q{number}", y[:-8], y[-8:]))
    return Data(pd.DataFrame(rows, columns=["id", "train", "test"]), "simulated", "quarterly")


def test_losses_are_mean_absolute_scaled_errors():
    data = quarterly()
    scaled = scaled_series(data, None, seed=1)
    naive = scaled.losses("naive", np.array([y[-1:] for y in scaled.train]))
    for mase, (_, _, y, test) in zip(naive["mase"], data.frame.itertuples(), strict=True):
        assert mase == pytest.approx(np.abs(test - y[-1]).mean() / np.abs(y[4:] - y[:-4]).mean())


def test_a_sample_of_long_series_keeps_the_lags_of_all_m4():
    data = quarterly()
    long_ones = replace(data, frame=data.frame[5:])
    assert m4_mtms.localise(long_ones, None, LINEAR, seed=1)["loadings"].shape == (15, 2)


def test_a_variant_of_the_linear_model_takes_its_choices():
    choices = M4Choices(lags="half", mesa_size=1, ridge=2, fine_tuning="none")
    found = variants.localise(choices, quarterly(), None, LINEAR, seed=1)
    scaled = scaled_series(quarterly(), None, seed=1)
    fit = LinearMtMs(lags=8, mesa_size=1, season=4, ridge=2, fine_tuning=None).fit(scaled.train)
    assert found["loadings"].shape == (8, 1)
    assert_allclose(found["mase"][0], scaled.losses("", fit.forecast(8))["mase"], rtol=1e-3)


def test_panels_take_their_size_and_length_from_m3():
    data = quarterly(40)
    m3 = data.frame[:15].assign(competition="M3", frequency="quarterly")
    linear = replace(LINEAR, max_rounds=5, fine_tuning=replace(STAGE, epochs=1))
    panels = short_series.imitate(data, replace(data, frame=m3), 5, linear, seed=1)
    assert panels[["panel", "series", "length"]].max().tolist() == [1, 15, 16 + 3 * 7]
    whole, cut = (panels[panels["cut"] == each] for each in (False, True))
    assert (whole["pooled"].to_numpy() != cut["pooled"].to_numpy()).all()
    cells = values(new_data_exhibits.table_short_series(panels))
    ratio = (cut["mtms"] / cut["pooled"]).prod() ** 0.5
    assert cells["Cut to their last 37 values", "Estimate"].value == pytest.approx(ratio)


def test_each_cluster_gets_its_own_regression():
    series, clusters = list(quarterly().frame["train"]), np.arange(12) % 3
    panel = LaggedPanel(series, 2)
    found = m4_clusters.cluster_coefficients(panel, clusters)
    rows = np.vstack([np.column_stack([y[2:], y[1:-1], y[:-2]]) for y in series[1::3]])
    assert_allclose(found[1::3], [np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0]] * 4)
    assert m4_clusters.cluster_coefficients(LaggedPanel(series, 15), np.arange(12)) is None


@pytest.mark.parametrize("like_r", [True, False])
def test_the_local_models_are_the_librarys_in_the_mode_that_is_set(like_r):
    data, settings = quarterly(4), Local(like_r=like_r, series=None, shards=1)
    scaled = scaled_series(data, None, seed=1)
    forecasts = np.array([AutoETS(4, like_r=like_r).fit(y).forecast(8) for y in scaled.train])
    losses = m4_local.forecast([data], settings, "ETS", 0, seed=1)
    assert_allclose(losses["mase"], scaled.losses("ETS", forecasts)["mase"])


def test_a_failed_local_fit_forecasts_the_last_value_and_is_marked(monkeypatch):
    monkeypatch.setattr(AutoETS, "fit_many", lambda _, many: [FitError("no fit")] * len(many))
    data, settings = quarterly(), Local(like_r=True, series=None, shards=5)
    losses = pd.concat(m4_local.forecast([data], settings, "ETS", shard, 1) for shard in range(5))
    scaled = scaled_series(data, None, seed=1)
    naive = scaled.losses("naive", np.array([y[-1:] for y in scaled.train]))
    assert losses["failed"].all()
    assert_allclose(losses.set_index("id").loc[naive["id"], "mase"], naive["mase"])


def test_table2_leaves_blank_what_a_sample_cannot_support():
    data, counts = quarterly(), (2, 12, 1024)
    regressions = m4_clusters.regress(data, None, Clusters(counts=counts, starts=4), seed=1)
    localised = m4_mtms.localise(data, None, LINEAR, seed=1)
    local = regressions.query("model == 'pooled'")[:5].assign(model="ETS", failed=False)
    table = m4_table.table2(regressions, [{}, localised, {}, {}], local, counts)
    cells = {row: cell for (row, column), cell in values(table).items() if column == "Quarterly"}
    assert cells[m4_table.MTMS].value == pytest.approx(localised["mase"].mean())
    assert cells["ETS"].std_error == pytest.approx(local["mase"].sem(), rel=1e-3)
    assert cells["OLS (12 clusters)"].missing and cells["OLS (1024 clusters)"].missing
    assert not cells["OLS (2 clusters)"].missing and not cells["OLS (2 clusters)"].comparable
    assert "12 quarterly series (M4 has 24,000), ETS and ARIMA on 5" in table.size


@pytest.mark.parametrize(
    ("peaks", "verdict"), [([1, 12, 24, 36], "holds"), (range(2, 12), "fails")]
)
def test_figure4_judges_where_the_loadings_peak(peaks, verdict):
    loadings = np.random.default_rng(0).normal(0, 0.01, (41, 2))
    loadings[np.array(peaks) - 1, 1] = -1
    assert figures.figure4({"loadings": loadings, "ids": range(400)}).claims[0].verdict == verdict


def test_weekly_series_give_the_published_losses(mirror, tmp_path):
    source = next(one for one in m4.DATASETS if one.name == "m4_weekly").sources[0]
    data = source.read({file.name: fetch(file, tmp_path) for file in source.files})
    scaled = scaled_series(data, None, seed=1)
    assert scaled.lags == min(map(len, scaled.train)) - 1
    for mesa_size, published in ((0, 2.275), (2, 2.104)):
        fit = LinearMtMs(mesa_size=mesa_size, fine_tuning=None).fit(scaled.train)
        mase = scaled.losses("", fit.forecast(13))["mase"].mean()
        assert mase == pytest.approx(published, abs=0.0005)
