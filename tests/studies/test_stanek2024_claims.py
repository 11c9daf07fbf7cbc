"""Placebos: on made-up losses, a finding holds with its effect in them, and not without."""

import functools
import itertools
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from outsample.datasets.m4 import FREQUENCIES
from outsample.datasets.source import Data
from outsample.pipeline.published_effects import published_effects
from outsample.reporting.published import published_path
from outsample.studies.stanek2024 import new_data
from outsample.studies.stanek2024.m4_table import MTMS, POOLED, Column, table2
from outsample.studies.stanek2024.m6_scores import PROBABILITIES
from outsample.studies.stanek2024.m6_tables import table_m6
from outsample.studies.stanek2024.manifest import STUDY
from outsample.studies.stanek2024.new_data_exhibits import table_new_data
from outsample.studies.stanek2024.settings import M4_FREQUENCIES, Clusters, Linear, NewData, Stage
from outsample.studies.stanek2024.sinusoid_tables import recovery, table1

ALL_SERIES = NewData(m4_panels=1, series=None, frequencies=("yearly", "quarterly", "monthly"))


def headlines(table):
    return [claim for claim in table.claims if claim.headline]


def waves(mtms, iterations=70_000, run=True):
    """Table 3.1, where MtMs's trainings have the errors ``mtms`` and Meta-SGD's have 0.5."""
    by_wave = np.tile([0.5, 1.5], 300)
    runs = {"new": np.outer(mtms, by_wave), "pooled": np.full((len(mtms), 600), 3.0)}
    rivals = [
        pd.DataFrame({"method": method, "shots": shots, "replication": 0, "error": level * by_wave})
        for method, level in (("MAML", 0.7), ("Meta-SGD", 0.5))
        for shots in (5, 10)
    ]
    return table1(
        runs | {"shots": 5},
        runs | {"shots": 10},
        SimpleNamespace(replications=len(mtms), training_tasks=1000, test_tasks=600),
        pd.concat(rivals) if run else pd.DataFrame(),
        SimpleNamespace(replications=1, iterations=iterations, batch_size=25),
    )


def test_table1_shows_the_median_training_with_the_mean_beside_it():
    table = waves([0.02, 2.9, 0.03, 0.019, 0.031])
    cells = {(cell.row, *cell.column): cell for cell in table.cells}
    assert cells["MtMs", "K=5", "MSE"].value == pytest.approx(0.03)
    assert cells["MtMs", "K=5", "±"].value == pytest.approx(1.96 * 0.015 / 599**0.5)
    assert cells["MtMs, mean training", "K=5", "MSE"].value == pytest.approx(0.6)
    assert cells["MAML (Finn et al. 2017)", "K=10", "MSE"].value == pytest.approx(0.7)
    quoted = {row.split()[0] for (row, *_), cell in cells.items() if cell.quoted}
    assert quoted == {"LayerLR", "MC1", "MC2", "MH"}
    assert all("is 0.600, and 1 stalled" in claim.caveat for claim in table.claims)


@pytest.mark.parametrize(
    ("error", "verdicts"), [(0.02, ["holds", "holds"]), (0.1, ["not reproduced", "fails"])]
)
def test_an_order_of_magnitude_means_ten_times_and_recovery_an_error_near_0(error, verdicts):
    lead, recovery = headlines(waves([error] * 5))
    assert [lead.verdict, recovery.verdict] == verdicts
    assert (lead.effects[0].value, recovery.effects[0].value) == pytest.approx((0.5 / error, error))


def test_one_stalled_training_leaves_the_median_and_spoils_the_mean():
    errors = np.outer([0.02, 2.9, 0.03, 0.019, 0.031], np.ones(600) + np.tile([-0.5, 0.5], 300))
    both = [{"new": errors, "pooled": errors + 3, "shots": shots} for shots in (5, 10)]
    sinusoid = SimpleNamespace(replications=5, training_tasks=1000)
    median, mean = (recovery(both, sinusoid, shown) for shown in ("median", "mean"))
    assert (median.verdict, mean.verdict) == ("holds", "inconclusive")
    assert mean.effects[0].value == pytest.approx(0.6)


def test_on_m4_the_mean_and_the_median_can_disagree():
    losses = {MTMS: pd.DataFrame([0.9] * 358 + [100]), POOLED: pd.DataFrame([1.0] * 359)}
    mean, median = (
        Column("weekly", losses, each).lead([POOLED], "") for each in ("mean", "median")
    )
    assert (mean.verdict, median.verdict, median.value) == ("fails", "holds", 0.9)


def test_rivals_that_are_trained_less_decide_nothing():
    table = waves([0.02] * 5, iterations=500)
    assert headlines(table)[0].verdict == "inconclusive"
    assert {cell.row[:4] for cell in table.cells if not cell.comparable} == {"MAML", "Meta"}
    assert headlines(waves([0.02] * 5, run=False))[0].verdict == "inconclusive"


def m4(mtms, *, ets=1.0, most=None, series=None):
    """Table 3.2, where each loss is a series' own level times the model's."""
    frames, fits = [], []
    for frequency in M4_FREQUENCIES:
        ids = np.arange(min(FREQUENCIES[frequency].count, most or np.inf))
        ids = ids[: 50 if frequency == "yearly" else None]
        level = 1.0 + ids % 3
        rows = pd.DataFrame({"frequency": frequency, "start": 0, "id": ids, "failed": False})
        models = {"ETS": ets, "pooled": 1.1, "clusters 2": 1.0}
        frames += [rows.assign(model=name, mase=factor * level) for name, factor in models.items()]
        fits.append({"ids": ids, "mase": mtms * level[None]})
    losses = pd.concat(frames)
    local = losses["model"] == "ETS"
    return headlines(table2(losses[~local], fits, losses[local], (2,), series))


def test_on_m4_mtms_must_beat_every_rival():
    assert [claim.verdict for claim in m4(0.95)] == ["holds", "holds"]
    assert [claim.verdict for claim in m4(1.0) + m4(0.95, ets=0.9)] == ["fails"] * 4


@pytest.mark.parametrize(("series", "other_data"), [(None, True), (3000, True), (400, False)])
def test_a_sample_of_m4_decides_nothing_and_says_whether_a_larger_run_would(series, other_data):
    for claim in m4(0.5, most=400, series=series):
        assert (claim.verdict, claim.other_data) == ("inconclusive", other_data)


def m6(gain, grids=4):
    """The table of M6, where MtMs departs from the pooled network after round 2."""
    scores = pd.DataFrame(
        itertools.product(("submitted", "mtms", "pooled", "uniform"), range(1, 13)),
        columns=["model", "round"],
    ).assign(symbol="A", training_assets=200, **dict.fromkeys(PROBABILITIES, 0.2))
    scores.loc[(scores["model"] == "mtms") & (scores["round"] > 2), "quintile1"] = 0.21
    scores["rps"] = 0.16 + (scores["model"] != "uniform") * (0.002 * (-1) ** scores["round"] - gain)
    blocks = SimpleNamespace(grids=grids, first_day=pd.Timestamp("2000"))
    return table_m6(
        scores, SimpleNamespace(blocks=blocks, network=SimpleNamespace(retrain_every=1))
    )


def test_in_m6_mtms_must_beat_the_uniform_forecast_and_says_where_it_is_the_pooled_network():
    assert headlines(m6(0.003))[0].verdict == "holds"
    assert headlines(m6(0.0))[0].verdict != "holds"
    assert headlines(m6(0.003, grids=1))[0].verdict == "inconclusive"
    assert "pooled network in rounds 1, 2:" in m6(0.003).notes[1]


def later(ratio, rng, count=200):
    """Losses on two panels, with shocks that ten neighbouring series share."""
    frames = []
    for frequency, (model, level) in itertools.product(
        ("quarterly", "monthly"), {"mtms": ratio, "pooled": 1.0}.items()
    ):
        mase = level * rng.uniform(0.5, 1.5, count // 10).repeat(10)
        rows = pd.DataFrame({"id": range(count), "position": (np.arange(count) + 0.5) / count})
        frames.append(rows.assign(frequency=frequency, model=model, mase=mase))
    return pd.concat(frames).assign(competition="M3", start=0)


def test_the_trials_interval_allows_for_dependent_neighbours():
    rng = np.random.default_rng(0)
    effects = [table_new_data(later(0.75, rng), ALL_SERIES).trial.effects[0] for _ in range(20)]
    assert np.mean([effect.low < 0.75 < effect.high for effect in effects]) >= 0.9
    assert np.mean([effect.high < 1 for effect in effects]) >= 0.9


def test_new_data_go_through_the_studys_models_with_their_own_horizon():
    rng = np.random.default_rng(0)
    rows = [
        (competition, "yearly", f"Y{number}", *np.split(rng.normal(size=40).cumsum(), [-horizon]))
        for competition, horizon in (("M1", 6), ("M3", 6), ("Tourism", 4))
        for number in range(25)
    ]
    data = Data(
        pd.DataFrame(rows, columns=["competition", "frequency", "id", "train", "test"]), "", ""
    )
    tuning = Stage(rates=(0.001,), batch_size=100, epochs=1, patience=1)
    linear = Linear(starts=2, mesa_size=2, ridge=0.1, max_rounds=5, fine_tuning=tuning)
    settings = NewData(m4_panels=1, series=None, frequencies=("yearly",))
    losses = new_data.forecast(data, settings, Clusters(counts=(2,), starts=1), linear, seed=1)
    table = table_new_data(losses, settings)
    means = losses.query("competition == 'Tourism'").groupby("model")["mase"].mean()
    cells = {(*cell.row, cell.column): cell.value for cell in table.cells}
    assert cells["pooled OLS", "Tourism yearly", "Estimate"] == pytest.approx(
        means["mtms"] / means["pooled"]
    )
    assert set(losses["competition"]) == {"M3", "Tourism"} and table.trial.obstacle


def test_the_published_effects_are_ours_by_name():
    printed = published_effects(STUDY, functools.partial(published_path, STUDY.id), [])
    effects = {name: float(text) for name, text in printed.items()}
    expected = [0.157, 21.91, 0.022, 18.43, 0.014, 0.976, 0.981, 0.966, 0.939, 0.963]
    assert list(effects.values()) == pytest.approx(expected, rel=0.001)
    trial = table_new_data(later(1, np.random.default_rng(0)), ALL_SERIES).trial
    judged = [*headlines(waves([0.02])), *m4(1, most=9), *headlines(m6(0)), trial]
    names = {e.published_as or e.name for each in judged for e in each.effects}
    assert set(effects) == names
