import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.linear_model import Lasso

from outsample.studies.escanciano2024.settings import ZeroMean
from outsample.studies.escanciano2024.zero_mean import draw_errors, mean_absolute_error, simulate
from outsample.studies.escanciano2024.zero_mean_table import table_zero_mean
from outsample.studies.settings import Draws


@pytest.mark.parametrize(("skew", "shape"), [(0, 1), (1, 1), (-1, 4)])
def test_errors_have_mean_0_and_variance_1_on_either_side_and_the_stated_risk(skew, shape):
    errors = draw_errors(np.repeat([2.0, -1.0], 100_000), skew, shape, np.random.default_rng(0))
    for side, sign in zip(np.split(errors, 2), (1, -1), strict=True):
        assert (side.mean(), side.var()) == pytest.approx((0, 1), abs=0.03)
        assert stats.skew(side) == pytest.approx(2 * skew * sign / math.sqrt(shape), abs=0.1)
    assert np.abs(errors).mean() == pytest.approx(mean_absolute_error(skew, shape), abs=0.005)


def test_the_experiment_agrees_with_one_that_draws_every_regressor():
    rng, size, risks = np.random.default_rng(0), 730, []
    for _ in range(60):
        x = rng.standard_normal((size, size))
        signal = x[:, :5] @ [1, -1, 1, -1, 1]
        noise = -np.sign(signal) * (rng.exponential(size=size) - 1)
        fit = Lasso(math.sqrt(math.log(size) / 365), fit_intercept=False)
        misses = (signal + noise)[365:] - fit.fit(x[:365], (signal + noise)[:365]).predict(x[365:])
        risks.append(math.sqrt(365) * np.mean(np.abs(misses) - np.abs(noise[365:])))
    settings = ZeroMean(sample_sizes=(size,), test_share=0.5, shape=1)
    ours = simulate(settings, 1, Draws(replications=100, shard_size=100), 0, 1)
    ours = ours.query("loss == 'Absolute'").groupby("errors")["estimation_risk"]
    assert stats.ks_2samp(ours.get_group("Skewed inwards"), risks).pvalue > 0.01
    assert stats.ks_2samp(ours.get_group("Skewed outwards"), risks).pvalue < 0.001


@pytest.mark.parametrize(
    ("bias", "others", "verdict"), [(2, 0, "holds"), (0, 0, "fails"), (2, 2, "fails")]
)
def test_the_headline_needs_coverage_with_a_zero_mean_and_none_without(bias, others, verdict):
    cells = [["Squared", "Absolute"], ["Normal", "Skewed inwards"], range(500)]
    draws = pd.MultiIndex.from_product(cells, names=["loss", "errors", "draw"]).to_frame(
        index=False
    )
    shift = np.where((draws["loss"] == "Absolute") & (draws["errors"] != "Normal"), bias, others)
    draws["delta"] = draws["estimation_risk"] = np.random.default_rng(0).normal(shift)
    table = table_zero_mean(draws.assign(size=2000, test_share=0.5, loss_deviation=1.0))
    assert table.claims[0].verdict == verdict
