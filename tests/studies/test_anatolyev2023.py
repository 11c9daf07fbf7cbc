import importlib
import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from outsample import CAW, stein_loss
from outsample.datasets.fetching import fetch
from outsample.datasets.realized_covariance import DATASETS
from outsample.inference.normal_residuals import residual_tests
from outsample.models.volatility.estimation import Stopping
from outsample.models.volatility.tuning import PENALTY_GRID
from outsample.paths import PUBLISHED
from outsample.reporting.exhibit import key
from outsample.reporting.published import read_published
from outsample.studies.anatolyev2023 import tables
from outsample.studies.anatolyev2023.averages import SIZES, average
from outsample.studies.anatolyev2023.design import LENGTHS, Window, asset_set, set_count, windows
from outsample.studies.anatolyev2023.experiment import covariances, evaluate_window, forecast
from outsample.studies.anatolyev2023.figures_over_time import figure4
from outsample.studies.anatolyev2023.manifest import STUDY
from outsample.studies.anatolyev2023.residuals import decompose
from outsample.studies.anatolyev2023.scoring import score, vary_confidence_sets
from outsample.studies.anatolyev2023.settings import ConfidenceSet

pytestmark = pytest.mark.xdist_group("anatolyev2023")

ORIGINAL, STAND_IN = DATASETS[0].sources
CONFIDENCE_SET = ConfidenceSet(level=0.05, statistic="range", block_size=3, replications=20)


@pytest.fixture(scope="module")
def currencies():
    return STAND_IN.read({})


@pytest.fixture(scope="module")
def offered(currencies):
    """What the rules offer the exhibits, for one pair of assets and five windows."""
    shard = forecast(currencies, 2, 0, (2, 3), Stopping(), seed=1)
    return {
        "data": currencies,
        "shards": [shard],
        "runs": score([shard], CONFIDENCE_SET, seed=1),
        "variants": vary_confidence_sets(shard, CONFIDENCE_SET, seed=1),
        "residuals": decompose(currencies, 2, Stopping()),
        "confidence_set": CONFIDENCE_SET,
        "level": 0.01,
    }


def test_the_design_has_33_asset_sets_and_70_windows():
    sets = {tuple(asset_set(n, draw, 1)) for n in SIZES for draw in range(set_count(n, 4))}
    assert len(sets) == 33
    assert [sum(w.length == length for w in windows()) for length in LENGTHS] == [*range(13, 6, -1)]
    assert Window(4, 1).slices(2242) == (slice(0, 504), slice(504, 630))
    assert Window(10, 13).slices(2242) == (slice(756, 2016), slice(2016, 2142))
    assert min(window.slices(2242)[0].start for window in windows()) == 0


def test_the_stored_losses_are_those_of_the_librarys_models(currencies):
    training, test = np.split(covariances(currencies, [0, 1, 2])[:200], [180])
    result = evaluate_window(training, test, Stopping())
    models = [CAW("scalar"), CAW("diagonal"), CAW("full"), CAW("regularized", validation=20)]
    for i, fit in enumerate(model.fit(training) for model in models):
        assert_allclose(result["stein"][i], stein_loss(test, fit.one_step(test)))
        assert_allclose(result["in_sample_stein"][i], stein_loss(training, fit.fitted).mean())
    assert tuple(PENALTY_GRID[i] for i in result["chosen"]) == fit.penalties
    scalar, diagonal, full, _ = result["stein"].mean(axis=1)
    assert_allclose(result["diagonal_path"][::7], [diagonal, scalar])
    assert_allclose(result["off_diagonal_path"][::7], [full, diagonal])


def test_a_test_day_changes_no_loss_before_it(currencies):
    training, test = np.split(covariances(currencies, [0, 1])[:120], [100])
    shocked = test * np.where(np.arange(20) == 12, 3, 1)[:, None, None]
    before, after = (evaluate_window(training, each, Stopping()) for each in (test, shocked))
    assert (before["stein"][:, :12] == after["stein"][:, :12]).all()
    assert (before["stein"][:, 12:] != after["stein"][:, 12:]).all()


@pytest.mark.parametrize("exhibit", STUDY.exhibits, ids=lambda exhibit: exhibit.name)
def test_each_exhibit_says_its_size_and_has_a_cell_for_each_published_number(offered, exhibit):
    module, name = STUDY.source(exhibit).split(":")
    function = getattr(importlib.import_module(module), name)
    result = function(**{need: offered[need] for need in exhibit.needs})
    assert "windows" in result.size
    assert not any("nan" in claim.evidence.split() for claim in result.claims)
    path = PUBLISHED / STUDY.id / f"{exhibit.name}.csv"
    if path.exists():
        assert set(read_published(path)) <= {(key(c.row), key(c.column)) for c in result.cells}


def test_ranks_sum_to_ten_and_what_was_not_run_says_so(offered):
    cells = tables.table1(offered["runs"]).cells
    ranks = [cell.value for cell in cells if (cell.row[1], cell.column) == ("2y", "n=2")]
    assert sum(ranks) == pytest.approx(10)
    assert {(cell.value, cell.note) for cell in cells if cell.column == "n=9"} == {
        (None, "not run")
    }
    assert not any(cell.comparable for cell in cells if cell.column == "all" and not cell.missing)


def test_a_known_rise_in_the_losses_is_measured_by_the_year(offered):
    shard = dict(offered["shards"][0])
    days = np.arange(shard["stein"].shape[-1])
    shard["stein"] = np.broadcast_to(1 + 0.1 * (days - days.mean()) / len(days), (5, 4, len(days)))
    assert figure4(offered["runs"], [shard]).cells[1].value == pytest.approx(20)


def test_standard_errors_match_the_spread_over_asset_sets():
    rng, means, errors = np.random.default_rng(0), [], []
    population = {n: rng.normal(size=count) for n, count in [(2, 45), (9, 10)]}
    runs = pd.DataFrame(
        itertools.product(population, range(4), [10], range(7, 14)),
        columns=["n", "draw", "length", "test_period"],
    )
    for _ in range(100):
        drawn = [rng.choice(effects, 4, replace=False) for effects in population.values()]
        mean = average(runs.assign(loss=np.repeat(drawn, 7)), "loss")
        means.append(mean.value)
        errors.append(mean.std_error)
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(np.std(means), rel=0.2)


def test_all_ten_assets_in_all_windows_have_no_sampling_error():
    runs = pd.DataFrame(map(vars, windows())).assign(n=10, draw=0, loss=np.arange(70.0))
    mean = average(runs, "loss", n=10)
    assert (mean.value, mean.std_error, mean.paper_std_error) == pytest.approx((34.5, 0, 0))
    assert average(runs[runs["test_period"] % 2 == 1], "loss", n=10).std_error > 0


def test_the_scalar_model_gives_its_row_of_table_2_3(mirror, tmp_path):
    stocks = ORIGINAL.read({file.name: fetch(file, tmp_path) for file in ORIGINAL.files})
    matrices = covariances(stocks, list(range(10)))
    samples = [matrices[w.slices(len(matrices))[0]] for w in windows() if w.length == 10]
    tests = [residual_tests(CAW("scalar").fit(sample).residuals()).values() for sample in samples]
    rates = np.mean([[test.rejects(0.01) for test in own] for own in tests], axis=0)
    published = read_published(PUBLISHED / STUDY.id / "table3.csv")
    expected = [printed.value for (row, _), printed in published.items() if row == "sCAW"]
    assert_allclose(rates, expected, atol=5e-4)
