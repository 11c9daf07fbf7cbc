"""The M4 experiment, from contrasts to tables."""

import lzma

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from outsample import AutoARIMA, AutoETS, backtest, estimate_loss
from outsample.datasets import m4
from outsample.datasets.source import Data
from outsample.paths import PUBLISHED
from outsample.pipeline.config import study_settings
from outsample.reporting.exhibit import key
from outsample.reporting.published import read_published
from outsample.reporting.sampling import subset_error
from outsample.studies.stanek2023 import m4_tables
from outsample.studies.stanek2023.m4_classes import classify
from outsample.studies.stanek2023.m4_contrasts import contrasts
from outsample.studies.stanek2023.m4_tests import Sample, compare_engines, summarise
from outsample.studies.stanek2023.m4_weights import estimates
from outsample.studies.stanek2023.samples import samples

SETTINGS = study_settings("stanek2023", "paper")


def walks(frequency, count):
    """Random walks that pose as a subset of M4."""
    rng, n = np.random.default_rng(0), m4.FREQUENCIES[frequency].horizon
    paths = [100 + rng.normal(0.5, 2, size=30 + 2 * n + i).cumsum() for i in range(count)]
    rows = [(f"{frequency}{i}", y[:-n], y[-n:]) for i, y in enumerate(paths)]
    return Data(pd.DataFrame(rows, columns=["id", "train", "test"]), "", frequency, "substitute")


def estimated(data, series=None, per_shard=100, shard=0):
    ets, arima = (
        contrasts(data, data.frequency, engine, series, per_shard, shard, seed=0)
        for engine in (SETTINGS.m4.ets, SETTINGS.m4.arima)
    )
    return estimates(ets, arima, data.frequency, rho_limit=0.99)


def read_m4(mirror, frequency, folder):
    """The first source whose files the mirror holds."""
    dataset = m4.DATASETS[list(m4.FREQUENCIES).index(frequency)]
    for source in dataset.sources[:-1]:
        paths = {}
        for file in source.files:
            plain, packed = mirror / file.path, mirror / f"{file.path}.xz"
            if packed.is_file():
                plain = folder / file.name
                plain.write_bytes(lzma.decompress(packed.read_bytes()))
            paths[file.name] = plain
        if all(path.is_file() for path in paths.values()):
            return source.read(paths)
    pytest.skip(f"the mirror has no {frequency} series of M4")


def test_stored_contrasts_give_what_separate_backtests_give():
    data = walks("yearly", 2)
    rows = estimated(data).set_index(["id", "horizon"])
    for (name, horizon), row in rows.iterrows():
        train, test = data.frame.set_index("id").loc[name]
        options = {"window": len(train) - 6, "horizon": horizon, "loss": "smape"}
        earlier = {}
        for label, model in (("ets", AutoETS(like_r=True)), ("arima", AutoARIMA(like_r=True))):
            earlier[label] = backtest(train, model, **options)
            estimate = estimate_loss(earlier[label])
            later = backtest(np.r_[train, test][6:], model, **options)
            np.testing.assert_allclose(
                row[[f"{label}_{name}" for name in ("cv", "acv", "incurred", "aic")]].tolist(),
                [
                    estimate.conventional,
                    estimate.optimal,
                    later.out_of_sample.mean(),
                    model.fit(train).aic,
                ],
                rtol=1e-5,
            )
        if horizon == 1:
            difference = estimate_loss(earlier["ets"] - earlier["arima"]).optimal
            assert row["difference_acv"] == pytest.approx(difference, abs=1e-5)


@pytest.mark.parametrize(("loss", "power"), [("absolute", 1), ("squared", 2)])
def test_other_losses_follow_from_the_stored_errors(loss, power):
    data = walks("yearly", 1)
    stored = contrasts(data, "yearly", "ets_like_r", None, 1, 0, seed=0)
    row = estimates(stored, stored, "yearly", 0.99, loss).iloc[0]
    _, train, test = data.frame.iloc[0]
    direct = estimate_loss(backtest(train, AutoETS(like_r=True), window=len(train) - 6, loss=loss))
    unit = np.std(np.r_[train, test], ddof=1) ** power
    assert row["ets_acv"] == pytest.approx(direct.optimal / unit, rel=1e-5)


def test_shards_hold_each_sampled_series_once():
    data = walks("yearly", 9)
    parts = [estimated(data, series=5, per_shard=3, shard=shard) for shard in range(3)]
    assert [len(part) for part in parts] == [9, 6, 0]
    columns = ["id", "ets_acv", "arima_acv"]
    joined = pd.concat(parts[:2], ignore_index=True)
    pd.testing.assert_frame_equal(joined[columns], estimated(data, series=5)[columns])
    for frequency, part in samples(SETTINGS)["m4"].items():
        assert len(part.shards) * part.per_shard >= m4.FREQUENCIES[frequency].count


@pytest.mark.parametrize("frequency", ["yearly", "quarterly", "weekly", "hourly"])
def test_counts_of_trending_and_seasonal_series_are_the_papers(mirror, tmp_path, frequency):
    counts = classify([read_m4(mirror, frequency, tmp_path)]).value_counts(["trending", "seasonal"])
    published = read_published(PUBLISHED / "stanek2023" / "table2.csv")
    for trending in (False, True):
        for seasonal in (False, True):
            row = key((frequency.capitalize(), "FT"[trending], "FT"[seasonal]))
            assert counts.get((trending, seasonal), 0) == published[row, "N"].value


def test_weekly_estimates_are_those_of_r_series_by_series(mirror, reference, tmp_path):
    ours = estimated(read_m4(mirror, "weekly", tmp_path), series=20)
    both = ours.merge(pd.read_csv(reference / "m4_weekly_ets.csv"), on=["id", "horizon"])
    assert len(both) == 60
    for own, theirs in (("ets_cv", "cv"), ("ets_acv", "acv"), ("ets_incurred", "test_loss")):
        np.testing.assert_allclose(both[own], both[theirs], rtol=1e-3)


def test_equal_weights_give_the_textbook_error_and_test():
    base, noise = np.random.default_rng(0).exponential(size=(2, 5000))
    gain = 0.05 * (noise - base)
    sample = Sample(np.full(5000, 4.0))
    mean = sample.mean(base)
    assert mean["std_error"] == pytest.approx(stats.sem(base))
    assert mean["subset_error"] == pytest.approx(subset_error(stats.sem(base), 5000, 20_000))
    change = sample.change(gain, base)
    assert change["pvalue"] == pytest.approx(stats.ttest_1samp(gain, 0).pvalue, abs=1e-4)
    left_out = 100 * (gain.sum() - gain) / (base.sum() - base)
    assert change["std_error"] == pytest.approx(left_out.std() * np.sqrt(4999), rel=0.01)


@pytest.fixture(scope="module")
def experiment():
    data = [walks("yearly", 12), walks("weekly", 5), walks("hourly", 0)]
    rows = pd.concat(map(estimated, data[:2]), ignore_index=True)
    return rows[rows["horizon"] == 1], summarise(rows, classify(data))


def cells(table):
    return {(key(cell.row), key(cell.column)): cell for cell in table.cells}


def test_all_weights_the_frequencies_by_their_true_counts(experiment):
    rows, summary = experiment
    means = ((rows["ets_incurred"] - rows["ets_acv"]) ** 2).groupby(rows["frequency"]).mean()
    table = cells(m4_tables.table2(summary, SETTINGS.m4))
    overall = table["All", "ETS / MSE ACV"]
    assert table["Weekly", "ETS / MSE ACV"].value == pytest.approx(means["weekly"])
    assert overall.value == pytest.approx(np.average(means, weights=[359, 23_000]))
    assert not overall.comparable
    assert table["Hourly", "ETS / MSE ACV"].missing
    assert table["Daily", "N"].data == ()  # or the audit would look for the absent data set
    assert {claim.verdict for claim in m4_tables.table5(summary, SETTINGS.m4).claims} == {
        "inconclusive"
    }


def test_selection_follows_each_criterion(experiment):
    rows, summary = experiment
    rows, table = rows[rows["frequency"] == "yearly"], cells(m4_tables.table3(summary, SETTINGS.m4))
    incurred = rows[["ets_incurred", "arima_incurred"]].to_numpy()
    by_cv = incurred[range(12), rows[["ets_cv", "arima_cv"]].to_numpy().argmin(axis=1)]
    by_acv = incurred[range(12), (rows["difference_acv"] > 0).astype(int)]
    best = incurred.min(axis=1)
    assert table["Yearly", "CV / P(best)"].value == pytest.approx(np.mean(by_cv == best))
    assert table["Yearly", "ACV / Loss"].value == pytest.approx(by_acv.mean())
    change = 100 * (by_acv - by_cv).mean() / (by_cv - best).mean()
    assert table["Yearly", "ΔLoss % / CV vs ACV"].value == pytest.approx(change)


@pytest.mark.parametrize("name", ["table2", "table3", "table4", "table5", "table6"])
def test_every_published_entry_has_a_cell(experiment, name):
    table = getattr(m4_tables, name)(experiment[1], SETTINGS.m4)
    assert read_published(PUBLISHED / "stanek2023" / f"{name}.csv").keys() <= {
        place for place, cell in cells(table).items() if cell.kind
    }


def test_engines_are_compared_on_the_same_series(experiment):
    ours = experiment[0]
    theirs = ours.assign(arima_acv=ours["arima_cv"])
    comparison = compare_engines(ours, theirs, ours[:0], ours[:0])
    table = cells(m4_tables.table_engines(comparison, SETTINGS.engines))
    for column, sign in (("ΔMSE %", -1), ("s.e.", 1)):
        assert table["Table 2's / ETS / difference", column].value == 0
        own = table["Table 2's / autoARIMA / like R", column].value
        gap = table["Table 2's / autoARIMA / difference", column].value
        assert gap == pytest.approx(sign * own)
        assert table["Small / ETS / difference", column].missing
